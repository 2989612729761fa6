"""The scenarios that an upgrade of the engine changed, and why."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import takewhile

import sifcalc
from core.models import Plant
from lopa.models.scenarios import Scenario, ScenarioResult
from lopa.scenarios.upgrade import ENGINE_UPDATED
from lopa.worksheet.presentation import required

# How the cause of a result ends if it only followed a SIF or a fault tree that was worked out again.
FOLLOWING = (ENGINE_UPDATED, " was verified.", " was solved.")
CUTS_CREDIT = ("bpcs_layer_count", "instrumented_credit_limit", "shared_equipment", "cause_defeats_sif")
NO_RULE = "No credit rule cuts a claim that it did not cut before."
OTHER_FIGURES = "The figures or the equipment that it takes from a SIF or a fault tree have changed."


@dataclass(frozen=True)
class ScenarioChange:
    scenario: Scenario
    old: ScenarioResult
    new: ScenarioResult
    latest: ScenarioResult  # `new`, unless the scenario has been worked on since

    @property
    def before(self) -> str:
        return outcome_text(self.old)

    @property
    def after(self) -> str:
        return outcome_text(self.new)

    @property
    def now(self) -> str:
        return outcome_text(self.latest)

    @property
    def why(self) -> list[str]:
        if self.new.output is None:
            return [each["message"] for each in self.new.missing]
        known = {(each["code"], each["path"]) for each in (self.old.output or {}).get("findings", ())}
        found = (each for each in self.new.output["findings"] if (each["code"], each["path"]) not in known)
        reasons = list(dict.fromkeys(each["message"] for each in found if each["code"] in CUTS_CREDIT))
        if not self.new.cause.endswith(FOLLOWING):
            reasons.append(f"It was changed at the same time: {self.new.cause}")
        elif self.new.document_hash != self.old.document_hash:
            reasons.append(OTHER_FIGURES)
        return reasons or [NO_RULE]


def outcome_text(result: ScenarioResult) -> str:
    if result.output is None:
        return "Incomplete"
    if any(each["code"] == "cause_defeats_sif" for each in result.output["findings"]):
        return "No SIF that shares equipment with a cause can meet it"
    return required(result.output)


def scenario_changes(plant: Plant) -> list[ScenarioChange]:
    """In the order of their references, in three queries. A scenario that still awaits this engine is left out."""
    scenarios = Scenario.objects.filter(plant=plant, archived=False).select_related("plant", "sif")
    stored = ScenarioResult.objects.filter(plant=plant, scenario__archived=False).order_by("pk")
    histories: dict[int, list[tuple[int, str, str]]] = defaultdict(list)
    for scenario_id, pk, engine, cause in stored.values_list("scenario", "pk", "engine_version", "cause"):
        histories[scenario_id].append((pk, engine, cause))
    ids = {
        scenario_id: found for scenario_id, history in histories.items() if (found := list(_around_upgrade(history)))
    }
    results = ScenarioResult.objects.defer("document").in_bulk({pk for each in ids.values() for pk in each})
    changes = (ScenarioChange(each, *(results[pk] for pk in ids[each.pk])) for each in scenarios if each.pk in ids)
    return [change for change in changes if change.before != change.after]


def _around_upgrade(history: list[tuple[int, str, str]]) -> Iterator[int]:
    """The last result of another engine, the result once the upgrade had settled, and the latest."""
    since = list(takewhile(lambda row: row[1] == sifcalc.ENGINE_VERSION, reversed(history)))[::-1]
    if since and len(since) < len(history):
        settled = [since[0], *takewhile(lambda row: row[2].endswith(FOLLOWING), since[1:])]
        yield from (history[-len(since) - 1][0], settled[-1][0], since[-1][0])
