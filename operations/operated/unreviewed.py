"""What one person did that makes a SIF in service look better, and that no second person has reviewed."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import NamedTuple

from django.db.models import F, Max, Q, QuerySet
from django.urls import reverse

from core.models import AuditEvent, Plant
from operations.records import easing
from sif_registry.models import Instrument, Sif, SifPart
from sif_registry.models.lifecycle import ChangeRequest, Lifecycle, Phase
from sif_registry.models.revisions import Revision
from verification.models import Result, Status, is_current

REMEMBERED = timedelta(days=365)
CAUSES_TOLD = 3
BATCH = 500


class Unreviewed(NamedTuple):
    sif: int
    time: datetime
    message: str
    url: str


def eased_records(plant: Plant, sifs: QuerySet[Sif], now: datetime) -> Iterator[Unreviewed]:
    """The corrections of the last year, the latest first."""
    uses = SifPart.objects.filter(sif__in=sifs.values("pk"), instrument__isnull=False)
    of_sifs = Q(action=f"{Sif.record_type}.{easing.VERB}", record_id__in=sifs.values("pk"))
    of_tags = Q(action=f"{Instrument.record_type}.{easing.VERB}", record_id__in=uses.values("instrument"))
    actions = [f"{model.record_type}.{easing.VERB}" for model in (Sif, Instrument)]
    recent = AuditEvent.objects.filter(chain=plant.pk, action__in=actions, time__range=(now - REMEMBERED, now))
    # Sorted here, or the database may walk the whole trail in that order.
    events = sorted(recent.filter(of_sifs | of_tags).order_by(), key=lambda event: -event.pk)
    tags = [event.record_id for event in events if event.record_type == Instrument.record_type]
    users: dict[int | None, set[int]] = defaultdict(set)
    for instrument, sif in uses.filter(instrument__in=tags).values_list("instrument", "sif"):
        users[instrument].add(sif)
    for event in events:
        line, (route, pk) = event.detail["differences"][0], event.detail["record"]
        day = event.time.astimezone(plant.zone).date()
        message = f"The record “{line['label']}” was {line['after']} by {event.actor} on {day}. Reason: {event.reason}"
        for sif in [event.record_id] if event.record_type == Sif.record_type else users[event.record_id]:
            yield Unreviewed(sif, event.time, message, reverse(route, args=[plant.code, pk]))


def unreviewed_passes(plant: Plant, sifs: QuerySet[Sif]) -> Iterator[Unreviewed]:
    """SIFs that failed in service and pass now, with neither a change request for it nor an approval since."""
    serving = sifs.filter(is_current(), standing__status=Status.PASS, lifecycle__phase=Phase.OPERATION)
    failures = Result.objects.filter(sif__in=serving.values("pk"), status=Status.FAIL).order_by()
    last_failures = list(failures.values_list("sif").annotate(Max("pk")))
    for start in range(0, len(last_failures), BATCH):
        yield from _unreviewed(plant, dict(last_failures[start : start + BATCH]))


def _unreviewed(plant: Plant, last_failure: dict[int, int]) -> Iterator[Unreviewed]:
    results = Result.objects.filter(sif__in=last_failure, pk__gte=min(last_failure.values()))
    since_failing: dict[int, list[Result]] = defaultdict(list)
    for result in results.only("sif", "status", "cause", "created_at").order_by("pk"):
        so_far = since_failing[result.sif_id]
        if result.pk >= last_failure[result.sif_id] and not (so_far and so_far[-1].status == Status.PASS):
            so_far.append(result)
    accepted, requested = _accepted_at(plant, list(last_failure)), _passed_by_request(plant)
    for sif, (failure, *steps) in since_failing.items():
        turned = steps[-1].created_at
        if turned < accepted.get(sif, turned) or any(failure.created_at <= time <= turned for time in requested[sif]):
            continue
        causes = list(dict.fromkeys(step.cause for step in steps))[:CAUSES_TOLD]
        message = (
            f"It failed until {turned.astimezone(plant.zone).date()}, and passes by a change that no second person "
            f"has reviewed. {' '.join(cause.rstrip('.') + '.' for cause in causes if cause)} "
            "Have a new revision approved to confirm it."
        )
        yield Unreviewed(sif, turned, message, reverse("sif-results", args=[plant.code, sif]))


def _accepted_at(plant: Plant, sifs: list[int]) -> dict[int, datetime]:
    """The last approval or entry into service. The entry's own date can be any in the past, so the trail gives it."""
    approved = Revision.objects.filter(sif__in=sifs, state=Revision.State.APPROVED)
    times = dict(approved.annotate(time=F("approved_at")).values_list("sif", "time"))
    sif_of = dict(Lifecycle.objects.filter(sif__in=sifs).values_list("pk", "sif"))
    for event in AuditEvent.objects.filter(chain=plant.pk, record_type=Lifecycle.record_type, record_id__in=sif_of):
        if event.detail["after"].get("phase") == Phase.OPERATION:
            sif = sif_of[event.record_id]
            times[sif] = max(event.time, times.get(sif, event.time))
    return times


def _passed_by_request(plant: Plant) -> dict[int, list[datetime]]:
    """When each SIF was reached by a request whose approved impact showed it passing."""
    times: dict[int, list[datetime]] = defaultdict(list)
    shown = (Status.PASS, Status.OUTDATED)  # the latter was approved as not computed
    for impact, applied in ChangeRequest.objects.filter(plant=plant).values_list("impact", "applied_at"):
        for row in impact["rows"]:
            if applied and row["record_type"] == Sif.record_type and row["after"]["status"] in shown:
                times[row["id"]].append(applied)
    return times
