"""The engine's example of each finding, stored as a SIF with its devices."""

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


def from_example(code):
    def build(plant):
        return stored(plant, EXAMPLES[code])

    build.__name__ = code
    return recipe(code)(build)


# These have recipes of their own, since records say them otherwise than a document does.
OTHERWISE = {"shared_instrument"}

for code in sorted(EXAMPLES.keys() - OTHERWISE):
    from_example(code)
