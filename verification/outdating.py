"""Marks the SIFs that a change touches as out of date, in the change's own transaction, and has them verified."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django.db.models import F, QuerySet

import sifcalc
from core.bearing import Bearing, bearing_of, fields_bearing_on
from core.changes import SYSTEM, Change, Saved
from core.jobs import RunningJob, enqueue, job_kind, periodic
from core.models import Plant
from sif_registry.models import DeviceModel, Instrument, Requirement, Sif
from sif_registry.models.srs import Srs
from sif_registry.models.timing import SuppliedTimes
from verification.concerns.checks import sifs_reached_by
from verification.models import Standing, not_current
from verification.services import verify

VERIFIED_BEFORE_RESPONDING = 10
REVERIFY = "verification.reverify"
PLACING = {"plant", "unit", "archived"}

Preparation = Callable[[RunningJob], None]
_preparations: list[Preparation] = []


def outdate_touched_sifs(change: Change, batch: list[Saved]) -> None:
    touched: dict[int, Plant] = {}
    told: dict[int, list[str]] = {}
    for saved in batch:
        if isinstance(saved.record, Requirement):
            for pk, cause in saved.record.causes.items():
                told.setdefault(pk, []).append(cause)
        if isinstance(saved.record, Sif) and saved.fields & PLACING:
            _place(saved.record.pk)
        for sifs in (_sifs_touched_by(saved), *sifs_reached_by(saved)):
            if sifs is not None and _mark(sifs, _cause(change, saved)):
                plant = saved.record if isinstance(saved.record, Plant) else saved.record.plant  # type: ignore[attr-defined]
                touched[plant.pk] = plant
    for pk, causes in told.items():
        Standing.objects.filter(sif=pk).update(cause=" ".join(dict.fromkeys(causes)))
    for plant in touched.values():
        waiting = list(_waiting(plant).values_list("pk", flat=True)[: VERIFIED_BEFORE_RESPONDING + 1])
        if len(waiting) > VERIFIED_BEFORE_RESPONDING:
            enqueue_reverification(plant)
            # The SIF that was just saved does not wait behind the others.
            waiting = [saved.record.pk for saved in batch if isinstance(saved.record, Sif)]
        if len(waiting) <= VERIFIED_BEFORE_RESPONDING:
            for pk in sorted(waiting):
                change.afterwards(partial(verify, pk))


def verify_again(change: Change, sif_id: int, cause: str) -> None:
    """For evidence about a SIF that is stored without saving a record."""
    _mark(Sif.objects.filter(pk=sif_id), cause)
    if (standing := _waiting().filter(sif=sif_id).select_related("plant").first()) is None:
        return
    if standing.engine_version in ("", sifcalc.ENGINE_VERSION):
        change.afterwards(partial(verify, sif_id))
    else:  # just upgraded: the job first renews the rest of its evidence
        enqueue_reverification(standing.plant)


def _mark(sifs: QuerySet[Sif], cause: str) -> int:
    return Standing.objects.filter(sif__in=sifs).update(outdated=True, cause=cause, generation=F("generation") + 1)


def outdated_sifs(plant: Plant | None = None) -> QuerySet[Sif]:
    return Sif.objects.filter(pk__in=_waiting(plant).values("sif"))


def _waiting(plant: Plant | None = None) -> QuerySet[Standing]:
    standings = Standing.objects.filter(not_current(), archived=False)
    return standings.filter(plant=plant) if plant else standings


def _place(pk: int) -> None:
    """From the stored SIF: a change may have saved it more than once."""
    placing = Standing.placing(Sif.objects.only(*PLACING).get(pk=pk))
    if not Standing.objects.filter(sif=pk).update(**placing):
        Standing.objects.create(sif_id=pk, **placing)


@periodic(seconds=60)
def reverify_what_was_left() -> None:
    """Catches up after an upgrade of the engine, or a web process that died between a save and its verification."""
    for plant in Plant.objects.filter(pk__in=_waiting().values("plant")):
        enqueue_reverification(plant)


def before_reverifying(prepare: Preparation) -> Preparation:
    """Have a plant's job first renew the results that its SIFs rest on, which an upgrade outdates along with them."""
    _preparations.append(prepare)
    return prepare


@job_kind(REVERIFY, automatic=True)
def reverify(job: RunningJob) -> dict[str, Any] | None:
    for prepare in _preparations:
        prepare(job)
    waiting = list(outdated_sifs(job.plant).values_list("pk", flat=True))
    for done, pk in enumerate(waiting):
        job.progress(done, len(waiting))
        verify(pk)
        if job.turn_is_over:
            return job.continue_later()
    return None


def enqueue_reverification(plant: Plant) -> None:
    enqueue(REVERIFY, plant=plant, by=SYSTEM, title="Verify the SIFs that are out of date", once=True)


def _sifs_touched_by(saved: Saved) -> QuerySet[Sif] | None:
    """Archived SIFs too, so that their old result is not shown as current."""
    if bearing_of(type(saved.record), saved.fields) < Bearing.RESULT:
        return None
    match saved.record:
        case Sif(pk=pk) if "archived" not in saved.fields or saved.created or not saved.record.archived:
            return Sif.objects.filter(pk=pk)
        case Requirement(sif_id=pk):
            return Sif.objects.filter(pk__in=[pk, saved.before.get("sif", pk)])
        case Srs(sif_id=pk) if not saved.created or _gives_an_input(saved.record):
            return Sif.objects.filter(pk=pk)
        case SuppliedTimes(sif_id=pk):
            return Sif.objects.filter(pk=pk)
        case DeviceModel(pk=pk) if not saved.created:
            return Sif.including(devices=[pk])
        case Instrument(pk=pk) if not saved.created:
            return Sif.including(instruments=[pk])
        case Plant(pk=pk):
            return Sif.objects.filter(plant=pk)
    return None


def _gives_an_input(srs: Srs) -> bool:
    return any(getattr(srs, name) for name in fields_bearing_on(Bearing.RESULT, Srs))


def _cause(change: Change, saved: Saved) -> str:
    record, who = saved.record, change.by.username
    if saved.created:
        return f"{who} created the {record._meta.verbose_name} {record}."
    fields = ", ".join(str(field.verbose_name) for field in record.audited_fields() if field.name in saved.fields)
    cause = f"{who} changed the {record._meta.verbose_name} {record}: {fields}."
    return f"{cause} Reason: {change.reason}" if change.reason else cause
