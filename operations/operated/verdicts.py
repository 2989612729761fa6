"""The verdict as operated: the stored assessment, with what the records say now."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.db.models import Exists, F, OuterRef, QuerySet
from django.urls import reverse
from django.utils import timezone

from core.concerns import Concern, Severity, Source, sif_concern
from operations.models import OperatedStanding
from operations.operated.assessment import Assessment
from operations.operated.concerns import concerns_in_operation
from operations.operated.standings import State, passing_by_design, ranked, verdict_of
from sif_registry.models import Sif
from sif_registry.verdicts import Verdict
from verification.models import Standing, Status, not_current

BY_STATE = {
    State.FAIL.value: sif_concern("short_as_operated", Severity.ERROR, Source.OPERATION),
    State.DEGRADED.value: sif_concern("degraded", Severity.WARNING, Source.OPERATION),
    State.UNAVAILABLE.value: sif_concern("no_figure_as_operated", Severity.WARNING, Source.OPERATION),
    State.WAITING.value: sif_concern("awaiting_assessment", Severity.INFO, Source.OPERATION),
}
DESIGN_IN_DOUBT = sif_concern("design_in_doubt", Severity.ERROR, Source.OPERATION)
NOT_IN_SERVICE = "not_in_service"


def verdicts(sifs: Sequence[Sif]) -> dict[int, Verdict]:
    rows = ranked(OperatedStanding.objects.filter(sif__in=[sif.pk for sif in sifs]), timezone.now()).annotate(
        unverified=Exists(Standing.objects.filter(not_current(), sif=OuterRef("sif"))),
        design_in_doubt=F("sif__standing__doubtful"),
    )
    by_sif, recorded = {row.sif_id: row for row in rows}, concerns_in_operation(sifs)
    return {sif.pk: _verdict(sif, by_sif.get(sif.pk), recorded[sif.pk]) for sif in sifs}


def _verdict(sif: Sif, row: Any, recorded: list[Concern]) -> Verdict:
    if row is None:
        return Verdict.of(NOT_IN_SERVICE, recorded)
    if row.unverified or row.status == State.SET_ASIDE:
        return Verdict.of(State.SET_ASIDE, recorded)
    return Verdict.of(row.state, [*_of_the_assessment(sif, row), *recorded])


def _of_the_assessment(sif: Sif, row: Any) -> Iterator[Concern]:
    if kind := BY_STATE.get(row.state):
        yield kind(verdict_of(row), url=reverse("sif-as-operated", args=[sif.plant.code, sif.pk]))
    if row.design_in_doubt:
        yield design_in_doubt(sif)


def design_in_doubt(sif: Sif) -> Concern:
    message = "Its pass as designed is in doubt, and the figures as operated rest on that design."
    return DESIGN_IN_DOUBT(message, url=sif.get_absolute_url())


def needing_attention(plant: int) -> QuerySet[Any]:
    now = timezone.now()
    plain_pass = OperatedStanding.conditions(now)[State.PASS] & ~OperatedStanding.in_doubt(now)
    return ranked(passing_by_design([plant]).exclude(plain_pass), now).values_list("sif", flat=True)


def verdict_now(sif: Sif, assessment: Assessment | None) -> Verdict:
    """By an assessment just made, which the stored one follows within moments. Its sentence stands beside this."""
    concerns = concerns_in_operation([sif])[sif.pk]
    if assessment and assessment.basis.result.as_designed.doubtful:
        concerns.append(design_in_doubt(sif))
    if assessment and assessment.state != State.FAIL and assessment.basis.result.status != Status.PASS:
        return Verdict.of(State.SET_ASIDE, concerns)
    return Verdict.of(assessment.state if assessment else State.UNAVAILABLE, concerns)
