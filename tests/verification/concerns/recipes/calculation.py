"""The engine's example of each finding, stored as a SIF with its devices."""

from collections import defaultdict
from itertools import count

from core.changes import SYSTEM
from core.services.plants import save_plant
from sif_registry.design.document import DEVICE_KEYS
from sif_registry.models import DeviceModel
from sif_registry.models.sifs import BUDGET_FIELDS
from tests.factories import make, make_sif
from tests.sifcalc.finding_examples import EXAMPLES
from tests.verification.concerns.recipes import recipe

OWN_FIELDS = ("mode", "mission_time", "route", "demand_rate", "max_spurious_trip_rate")


def stored(plant, document):
    numbers = count(1)

    def element(given):
        data = {key: value for key, value in given.items() if key in DEVICE_KEYS}
        device = make(DeviceModel, plant, name=f"Device {next(numbers)}", **data)
        settings = {key: value for key, value in given.items() if key not in (*DEVICE_KEYS, "tag")}
        return settings | {"device": device.pk}

    def group(given):
        if "channels" in given:
            return given | {"channels": [list(map(element, channel)) for channel in given["channels"]]}
        return given | {"channel": list(map(element, given["channel"]))}

    subsystems = [part | {"groups": list(map(group, part["groups"]))} for part in document["subsystems"]]
    valve = element({"lambda_du": 1e-8, "type": "A"})
    subsystems.append({"role": "final_element", "groups": [{"voting": "1oo2", "beta": 0.1, "channel": [valve]}]})
    plant.method = document.get("method", plant.method)
    save_plant(plant, by=SYSTEM)
    target = document.get("target", {"sil": 1})
    fields = {key: document[key] for key in OWN_FIELDS if key in document}
    fields |= {BUDGET_FIELDS[role]: share for role, share in document.get("budget", {}).items()}
    fields |= {"target_sil": target.get("sil"), "target_pfh": target.get("pfh")}
    fields["target_rrf"] = 1 / target["pfd"] if "pfd" in target else target.get("rrf")
    return make_sif(plant, design={"subsystems": subsystems}, **fields)


def combined(name, codes):
    """Examples that differ only in their subsystems are one SIF, which keeps the contract quick."""

    def build(plant):
        subsystems = [part for code in codes for part in EXAMPLES[code]["subsystems"]]
        return stored(plant, EXAMPLES[codes[0]] | {"subsystems": subsystems})

    build.__name__ = name
    return recipe(*codes)(build)


# Records say these otherwise than a document does, so they have recipes of their own.
OTHERWISE = {"shared_instrument", "target_does_not_suit_mode"}
# No stored SIF can have these: its records are refused, or it is incomplete before the engine sees it.
ONLY_IN_DOCUMENTS = {"certificate_term_unused", "partial_test_not_credited"}
OF_THE_WHOLE = {"formula_optimistic", "missing_subsystem", "often_unavailable", "spurious_trip_limit_unproven"}
TOGETHER = 8

alike = defaultdict(list)
for code in sorted(EXAMPLES.keys() - OTHERWISE - ONLY_IN_DOCUMENTS):
    document = EXAMPLES[code]
    apart = code in OF_THE_WHOLE or "target" in document
    alike[code if apart else repr(sorted((document | {"subsystems": None}).items()))].append(code)
for codes in alike.values():
    for start in range(0, len(codes), TOGETHER):
        combined(codes[start], codes[start : start + TOGETHER])
