"""The line from a SIF's hazard to its tests. Each step gathers what its providers find."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from django.db.models import Q
from django.urls import reverse

from core.errors import Refused
from lopa.models.determinations import Determination
from lopa.scenarios import results as lopa
from operations.models import DueTest, ProofTest
from operations.operated.assessment import assess
from operations.operated.verdicts import verdict_now
from operations.records.times import today_in
from sif_registry.design.needs import needs_of
from sif_registry.models import Hazard, Sif
from sif_registry.models.design_wording import element_label
from sif_registry.models.library import Library
from sif_registry.revisions import basis
from sif_registry.revisions.summary import in_one_sentence, only_awaited
from sif_registry.schemas.design import Design
from sif_registry.verdicts import NOT_JUDGED
from sifcalc.units import format_scientific
from verification.models import current_result
from verification.requirement.summary import summary_of

LATEST_TESTS = 10


@dataclass(frozen=True)
class Item:
    label: str
    text: str = ""
    url: str = ""
    gap: str = ""  # what is wrong or lacking


Provider = Callable[[Sif], Iterable[Item]]


@dataclass(frozen=True)
class Step:
    label: str
    if_empty: str
    providers: list[Provider]


@dataclass(frozen=True)
class Traced:
    step: str
    label: str
    items: list[Item]
    gaps: list[str]


def trace(sif: Sif) -> list[Traced]:
    found = []
    for key, step in STEPS.items():
        items = [item for provider in step.providers for item in provider(sif)]
        found.append(
            Traced(key, step.label, items, [item.gap for item in items if item.gap] if items else [step.if_empty])
        )
    return found


def _hazards(sif: Sif) -> Iterator[Item]:
    linked = Q(pk=sif.hazard_id) | Q(pk__in=sif.scenarios.filter(archived=False).values("hazard"))
    linked |= Q(pk__in=Determination.objects.filter(sif=sif, archived=False).values("hazard"))
    for hazard in Hazard.objects.filter(linked).select_related("plant"):
        yield Item(str(hazard), hazard.title, hazard.get_absolute_url(), "It is archived." if hazard.archived else "")


def _scenarios(sif: Sif) -> Iterator[Item]:
    for scenario in sif.scenarios.filter(archived=False).select_related("plant"):
        result = lopa.current_result(scenario)
        gap = "It is out of date." if result is None else "" if result.complete else result.verdict
        gap = gap or ("" if scenario.hazard_id else "It names no hazard.")
        yield Item(f"LOPA scenario {scenario}", scenario.title, scenario.get_absolute_url(), gap)
    for record in Determination.objects.filter(sif=sif, archived=False).select_related("plant"):
        text = f"{record.title}: {record.result}"
        yield Item(f"SIL determination {record}", text, record.get_absolute_url(), " ".join(record.result.errors))


def _requirements(sif: Sif) -> Iterator[Item]:
    needs = needs_of(sif)
    if len(needs.everything) > 1 and not needs.problems:
        yield Item("Required", summary_of(sif).origin_text)
    if needs.own:
        yield Item("Own minimum", needs.own.target_text)
    for source in needs.sources:
        yield Item(
            f"From {source}", "" if source.incomplete else source.text, source.get_absolute_url(), source.incomplete
        )


def _design(sif: Sif) -> Iterator[Item]:
    design = Design.read(sif.design)
    library = Library.for_design(sif.plant_id, design)
    for subsystem in design.subsystems:
        groups = [
            f"{group.voting} {' + '.join(dict.fromkeys(element_label(part, library) for _, part in group.elements()))}"
            for group in subsystem.groups
        ]
        if subsystem.reserved:
            groups.append("Its share of the requirement is reserved.")
        elif subsystem.error_probability:
            groups.append(f"Error probability {format_scientific(subsystem.error_probability)}.")
        yield Item(subsystem.label, "; ".join(groups), sif.get_absolute_url(), "" if groups else "It has no devices.")


def _result(sif: Sif) -> Iterator[Item]:
    if result := current_result(sif):
        verdict = result.as_designed
        gap = "" if verdict.is_plain_pass else f"As designed: {verdict.label}. {verdict.why}"
        yield Item(f"Result {result.pk}", result.verdict, result.get_absolute_url(), gap)


def _approval(sif: Sif) -> Iterator[Item]:
    if revision := basis.approved_revision(sif):
        text = f"Approved by {revision.title_block['approver']} on {revision.approved_at:%Y-%m-%d}."
        text += f" {revision.approver_involvement}" if revision.approver_involvement else ""
        text += f" With a deviation: {revision.deviation}" if revision.deviation else ""
        present = basis.freeze(sif, brief=True)
        changes = basis.compare(basis.comparable(revision), present)
        gap = (
            f"What it rests on has changed since ({in_one_sentence(changes)})."
            if changes and not only_awaited(changes)
            else " ".join(basis.outdated(present))
        )
        yield Item(f"Revision {revision.number}", text, revision.get_absolute_url(), gap)


def _tests(sif: Sif) -> Iterator[Item]:
    tests = ProofTest.objects.current().filter(sif=sif).select_related("plant", "sif")
    count, today = tests.count(), today_in(sif.plant)
    for due in DueTest.objects.filter(sif=sif):
        label = f"Next {due.get_kind_display().lower()}"
        gaps = {DueTest.State.OVERDUE: f"It is overdue: it was due by {due.deadline}.", DueTest.State.UNKNOWN: due.note}
        when = f"deferred from {due.due_on} to {due.deferred_until}" if due.deferred_until else f"due on {due.due_on}"
        text = f"{due.covers}: {when}." if due.due_on else due.covers
        gap = gaps.get(due.state(today), "") or ("" if count else STEPS["tests"].if_empty)
        yield Item(label, text, reverse("sif-operation", args=[sif.plant.code, sif.pk]), gap)
    for place, test in enumerate(tests[:LATEST_TESTS]):
        found, left = test.get_as_found_display().lower(), test.get_as_left_display().lower()
        text = f"By {test.performed_by}: found {found}, left {left}. {test.faults}".strip()
        gap = "The latest test left it failed." if place == 0 and not test.gives_credit else ""
        yield Item(str(test), text, test.get_absolute_url(), gap)
    if count > LATEST_TESTS:
        url = reverse("proof_test-list", args=[sif.plant.code], query={"sif": sif.tag})
        yield Item("Earlier tests", f"{count - LATEST_TESTS:,} more.", url)


def _as_operated(sif: Sif) -> Iterator[Item]:
    """Tests on time say nothing of an open bypass, or of a failure that is not repaired."""
    try:
        assessment = assess(sif)
    except Refused:
        return
    verdict = verdict_now(sif, assessment)
    if not verdict.is_plain_pass and verdict.status not in NOT_JUDGED:
        gap = f"As operated: {verdict.label}. {verdict.why if verdict.doubtful else ''}".strip()
        yield Item("As operated", assessment.verdict, reverse("sif-as-operated", args=[sif.plant.code, sif.pk]), gap)


STEPS = {
    "hazard": Step("Hazard", "No hazard is linked.", [_hazards]),
    "scenario": Step("Scenario", "No LOPA scenario or SIL determination names this SIF.", [_scenarios]),
    "requirement": Step("Requirement", "Nothing is required of this SIF.", [_requirements]),
    "design": Step("Design", "There is no design.", [_design]),
    "result": Step("Result", "No result stands: the SIF is archived or awaits verification.", [_result]),
    "approval": Step("Approval", "No revision is approved.", [_approval]),
    "tests": Step("Tests", "No test is recorded.", [_tests, _as_operated]),
}
