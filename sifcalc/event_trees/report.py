"""The result of an `event_tree` document."""

from collections.abc import Mapping
from math import fsum
from typing import Any

from sifcalc.documents import Json
from sifcalc.event_trees.document import EventTreeDocument, Initiator, Node
from sifcalc.event_trees.models import Models, key_of
from sifcalc.event_trees.rules import validate

HOURS_PER_DAY = 24


def initiating_frequency(initiator: Initiator) -> float:
    """Per year. A pool is the weighted mean of its sources."""
    if sources := initiator.sources:
        return fsum(each.weight * each.frequency for each in sources) / fsum(each.weight for each in sources)
    assert initiator.frequency is not None
    return initiator.frequency


class _Walk:
    """A path's probability is the product of its plain branches times the joint probability of its models' states."""

    def __init__(self, document: EventTreeDocument) -> None:
        self.document, self.models = document, Models(document)
        self.frequency = initiating_frequency(document.initiator)
        self.branches: dict[str, Json] = {}
        self.sequences: list[Json] = []
        self._visit(document.tree, "tree", [], 1.0, {})

    def _visit(self, node: Node, path: str, steps: list[Json], plain: float, states: dict[str, bool]) -> None:
        joint = self.models.probability(states)
        if not node.branches:
            self._end(node, path, steps, plain * joint)
        key = next((key_of(branch) for branch in node.branches if branch.failure_of), None)
        rest = max(0.0, 1 - fsum(branch.probability or 0 for branch in node.branches))
        for index, branch in enumerate(node.branches):
            failed, onward = bool(branch.failure_of), states
            share: float | None
            if key is None:
                factor = share = rest if branch.probability is None else branch.probability
            elif key in states:  # an earlier fork has settled it
                factor = share = float(states[key] == failed)
            else:
                factor, onward = 1.0, states | {key: failed}
                share = min(1.0, self.models.probability(onward) / joint) if joint else None
            place, frequency = f"{path}.branches.{index}", self.frequency * plain * factor
            self.branches[place] = {"probability": share, "frequency": frequency * self.models.probability(onward)}
            step = {"barrier": node.barrier, "branch": branch.name}
            self._visit(branch, place, [*steps, step], plain * factor, onward)

    def _end(self, node: Node, path: str, steps: list[Json], probability: float) -> None:
        fatalities, downtime, cost = node.fatalities or 0.0, node.downtime or 0.0, node.cost or 0.0
        loss = cost + fatalities * (self.document.value_of_fatality or 0)
        loss += downtime / HOURS_PER_DAY * (self.document.value_of_day or 0)
        frequency = self.frequency * probability
        self.sequences.append(
            {
                "path": path,
                "steps": steps,
                "outcome": node.outcome,
                "probability": probability,
                "frequency": frequency,
                "fatalities": fatalities,
                "downtime": downtime,
                "cost": cost,
                "loss": loss,
                "expected_loss": frequency * loss,
            }
        )


def _totals(sequences: list[Json]) -> Json:
    keys = ("loss", "fatalities", "downtime", "cost")
    return {f"expected_{key}": fsum(each["frequency"] * each[key] for each in sequences) for key in keys}


def _outcomes(sequences: list[Json]) -> Json:
    groups: dict[str, list[Json]] = {}
    for sequence in sequences:
        groups.setdefault(sequence["outcome"], []).append(sequence)
    return {
        name: {key: fsum(each[key] for each in group) for key in ("probability", "frequency")} | _totals(group)
        for name, group in groups.items()
    }


def _fn_curve(sequences: list[Json]) -> list[Json]:
    """For each number of fatalities, the frequency of that many or more."""
    fatal = [each for each in sequences if each["fatalities"] and each["frequency"]]
    return [
        {"fatalities": count, "frequency": fsum(each["frequency"] for each in fatal if each["fatalities"] >= count)}
        for count in sorted({each["fatalities"] for each in fatal})
    ]


def calculate(document: Mapping[str, Any]) -> Json:
    """Frequencies and expected figures are per year, and downtime is in hours. Raises DocumentError."""
    parsed = validate(document)
    walk = _Walk(parsed)
    return {
        "kind": "event_tree",
        "name": parsed.name,
        "currency": parsed.currency,
        "frequency": walk.frequency,
        **_totals(walk.sequences),
        "outcomes": _outcomes(walk.sequences),
        "sequences": walk.sequences,
        "branches": walk.branches,
        "fn_curve": _fn_curve(walk.sequences),
        "shared_events": walk.models.shared_events,
        "findings": [each.as_json() for each in walk.models.findings],
    }
