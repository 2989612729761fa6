"""Keeps every SIF's assessment as operated current. A change only marks it; workers calculate."""

import logging
from collections.abc import Collection
from datetime import datetime, timedelta
from typing import Any

from django.db.models import Case, Exists, OuterRef, Q, QuerySet, Value, When
from django.utils import timezone

from core.changes import SYSTEM, Change, Saved
from core.errors import Refused
from core.jobs import RunningJob, enqueue
from core.models import Job, Plant
from core.models.jobs import ACTIVE_STATES
from operations.models import Bypass, Demand, Event, Failure, OperatedStanding, ProofTest
from operations.operated.assessment import assess
from operations.operated.concerns import concerns_in_operation, next_error_by_time
from operations.records.checks import CLOCK_DRIFT
from sif_registry.models import Sif, SifPart
from verification.models import Standing, Status, not_current

State = OperatedStanding.State
REASSESS = "operations.reassess"
WITHOUT_A_JOB = 10
DAILY = timedelta(days=1)
BATCH = 500
NO_VERDICT = "It is waiting to be assessed by its latest records."

logger = logging.getLogger(__name__)


def passing_by_design(plants: Collection[int] | None = None) -> QuerySet[OperatedStanding]:
    """A SIF whose verification is out of date is left out: it is counted as that."""
    rows = OperatedStanding.objects.all() if plants is None else OperatedStanding.objects.filter(plant__in=plants)
    unverified = Standing.objects.filter(not_current(), sif=OuterRef("sif"))
    return rows.exclude(status=State.SET_ASIDE).exclude(Exists(unverified))


def ranked(rows: QuerySet[OperatedStanding], now: datetime) -> QuerySet[Any]:
    """With `state` as it is at `now`, the gravest first."""
    conditions = OperatedStanding.conditions(now)
    states = [name for name in State.values if name in conditions]
    rows = rows.annotate(state=Case(*(When(conditions[name], then=Value(name)) for name in states)))
    gravity = Case(*(When(conditions[name], then=place) for place, name in enumerate(states)))
    return rows.order_by(gravity, "-doubtful", "-share_of_target", "sif_id")


def verdict_of(row: Any) -> str:
    """Of a row from `ranked`. What has lapsed is not repeated."""
    return NO_VERDICT if row.state == State.WAITING else str(row.verdict)


def follow_verification(standing: Standing) -> None:
    OperatedStanding.reset(Q(sif=standing.sif_id), design_passes=standing.status == Status.PASS)


def follow_records(_: Change, batch: list[Saved]) -> None:
    sifs: set[int] = set()
    instruments: set[int] = set()
    events = [saved.record for saved in batch if isinstance(saved.record, Event)]
    for event in [*events, *(event.corrects for event in events if event.corrects)]:
        if isinstance(event, ProofTest | Demand | Bypass):
            sifs.add(event.sif_id)
        if isinstance(event, Failure):
            instruments.add(event.instrument_id)
        if isinstance(event, Bypass):
            instruments.update(event.instruments)
    sifs |= _using(instruments)
    # What a test left failed is out in other SIFs too, until this one's records say otherwise.
    for some in _in_batches(sifs):
        left_failed = ProofTest.objects.filter(sif__in=some, as_left=ProofTest.Condition.FAIL)
        sifs |= _using({pk for named in left_failed.values_list("instruments", flat=True) for pk in named})
    for some in _in_batches(sifs):
        OperatedStanding.outdate(some)


def _in_batches(ids: Collection[int]) -> list[list[int]]:
    ordered = sorted(ids)
    return [ordered[start : start + BATCH] for start in range(0, len(ordered), BATCH)]


def _using(instruments: Collection[int]) -> set[int]:
    parts = (SifPart.objects.filter(instrument__in=some) for some in _in_batches(instruments))
    return {pk for some in parts for pk in some.values_list("sif", flat=True)}


def reassess(sif_id: int) -> None:
    """Call it outside a transaction: the calculation may be slow."""
    row = OperatedStanding.objects.filter(sif=sif_id).exclude(status=State.SET_ASIDE)
    if (generation := row.values_list("generation", flat=True).first()) is None:
        return
    now = timezone.now()
    found: dict[str, Any] = {
        "status": State.UNAVAILABLE,
        "share_of_target": 0,
        "misses_at": None,
        "review_at": now + DAILY,
    }
    try:
        found |= _assessed(Sif.objects.select_related("plant").get(pk=sif_id), now)
    except Refused as refusal:
        found["verdict"] = str(refusal)
    except Exception:
        logger.exception("The assessment of SIF %s as operated failed", sif_id)
        found["verdict"] = "The calculation failed. The server's log has the details."
    row.filter(generation=generation).update(assessed_at=now, **found)


def _assessed(sif: Sif, now: datetime) -> dict[str, Any]:
    assessment = assess(sif, now + CLOCK_DRIFT)  # a record may be dated that far ahead
    output, misses_at = assessment.output, assessment.misses_at
    status = State(assessment.state)
    worse = 1.0 if assessment.fails_now else max(output["as_operated"][key] for key in ("running", "mean_to_date"))
    # The forecast assumes that nothing is done, and whatever is done marks the row.
    lasts_until = misses_at or assessment.basis.moment(output["horizon"])
    doubtful = assessment.basis.result.has_errors or any(each.is_error for each in concerns_in_operation([sif])[sif.pk])
    # An error may lapse by itself, and time alone may bring one.
    lasts_until = min(filter(None, [lasts_until, now + DAILY if doubtful else next_error_by_time(sif)]))
    return {
        "status": status,
        "doubtful": doubtful,
        "verdict": assessment.verdict,
        "share_of_target": worse / output["target"] if output["target"] else 0,
        "misses_at": now if status == State.FAIL else misses_at,
        "review_at": now + DAILY if status == State.FAIL else lasts_until,
    }


def _due() -> QuerySet[OperatedStanding]:
    return passing_by_design().filter(review_at__lte=timezone.now()).order_by("review_at")


def reassess_what_is_due() -> None:
    """A few are done at once, so that each record does not leave a job behind."""
    first = list(_due().values_list("sif", flat=True)[: WITHOUT_A_JOB + 1])
    if len(first) <= WITHOUT_A_JOB:
        for pk in first:
            reassess(pk)
        return
    busy = Job.objects.filter(kind=REASSESS, state__in=ACTIVE_STATES).values("plant")
    for plant in Plant.objects.filter(pk__in=_due().values("plant")).exclude(pk__in=busy):
        enqueue(REASSESS, plant=plant, by=SYSTEM, title="Assess the SIFs as operated", once=True)


def reassess_plant(job: RunningJob) -> dict[str, Any] | None:
    due = list(_due().filter(plant=job.plant).values_list("sif", flat=True))
    for done, pk in enumerate(due):
        job.progress(done, len(due))
        reassess(pk)
        if job.turn_is_over:
            return job.continue_later()
    return None
