"""The kinds of calculation in a bundle.

The checker runs without Django, so it cannot read the apps' `ResultKind`s. Each takes a row here, and a test holds
the two to the same fingerprint.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from reports.regulator.checking import recomputing
from reports.regulator.checking.layout import calculation_folder
from sifcalc import document_hash
from sifcalc.documents import Json


def _hash_of(result: Json, *keys: str) -> str:
    return document_hash({key: result[key] for key in keys})


def _plain(*hashed: str) -> Callable[[Json, Json], Json]:
    """The event holds the result's other keys as they are, so that a key added to the file shows too."""

    def fingerprint(document: Json, result: Json) -> Json:
        rest = {key: value for key, value in result.items() if key not in hashed}
        return rest | {"document_hash": document_hash(document), "output_hash": _hash_of(result, *hashed)}

    return fingerprint


def _determination(document: Json, result: Json) -> Json:
    rest = {key: value for key, value in result.items() if key != "output"}
    return rest | {"hash": document_hash({"document": document, "output": result["output"]})}


def _simulation(document: Json, result: Json) -> Json:
    rest = {key: value for key, value in result.items() if key != "settings"}
    settings = {"settings_hash": document_hash(result["settings"])}
    return _plain("output", "convergence", "comparison")(document, rest) | settings


@dataclass(frozen=True)
class Stored:
    """Results that are stored, each with an event that records its `fingerprint` and, under `key`, its id."""

    name: str
    actions: tuple[str, ...]
    fingerprint: Callable[[Json, Json], Json]
    recompute: Callable[[Json, Json, recomputing.Allowance], Json] = recomputing.calculate
    key: str = "result"

    def folder(self, event: Mapping[str, Any]) -> str:
        return calculation_folder(self.name, event["detail"]["after"][self.key], event["record_label"])


SIMULATED = ("sif.simulation_finished", "net.simulation_finished")
STORED = [
    Stored("sif", ("sif.verified",), _plain("output")),
    Stored("lopa", ("scenario.calculated",), _plain("output", "missing")),
    Stored("determination", ("determination.calculated",), _determination),
    Stored("fault_tree", ("tree.solved",), _plain("output"), recomputing.solve_tree),
    Stored("hydraulic_sequence", ("sequence.simulated",), _plain("output"), recomputing.integrate),
    Stored("hydraulic_sizing", ("sizing.calculated",), _plain("output")),
    Stored("simulation", SIMULATED, _simulation, recomputing.simulate, "simulation"),
]
BY_ACTION = {action: kind for kind in STORED for action in kind.actions}

# Kinds that are calculated when read, by the type of their record. A bundle has one for each record not archived.
LIVE = {"eventtree": "event_tree", "coststudy": "cost_benefit"}
