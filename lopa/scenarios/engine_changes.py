"""The scenarios that an upgrade of the engine changed, and why."""

from dataclasses import dataclass

from core.models import Plant
from core.results.upgrades import upgraded
from lopa.models.scenarios import Scenario, ScenarioResult
from lopa.scenarios.wording import required

CUTS_CREDIT = ("bpcs_layer_count", "instrumented_credit_limit", "shared_equipment", "cause_defeats_sif")
NO_RULE = "No credit rule cuts a claim that it did not cut before."
OTHER_FIGURES = "The figures or the equipment that it takes from a SIF or a fault tree have changed."


@dataclass(frozen=True)
class ScenarioChange:
    scenario: Scenario
    old: ScenarioResult
    new: ScenarioResult
    latest: ScenarioResult  # `new`, unless the scenario has been worked on since
    edit: str  # the cause of an edit that came before this engine had settled the scenario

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
        if self.edit:
            reasons.append(f"It was changed at the same time: {self.edit}")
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
    found = upgraded(ScenarioResult.objects.filter(plant=plant, scenario__archived=False), "scenario", "cause")
    ends = [row for each in found.values() for step in each.steps for row in (step.before, step.after, each.latest)]
    results = ScenarioResult.objects.defer("document").in_bulk({row.pk for row in ends})
    changes = []
    for scenario in scenarios:
        if (history := found.get(scenario.pk)) and (
            step := history.change_in(lambda row: outcome_text(results[row.pk]))
        ):
            old, new, latest = (results[row.pk] for row in (step.before, step.after, history.latest))
            changes.append(ScenarioChange(scenario, old, new, latest, step.edited.cause if step.edited else ""))
    return changes
