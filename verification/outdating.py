"""Marks the SIFs that a change touches as out of date, in the change's own transaction, and has them verified."""

from functools import partial

from django.db.models import F, QuerySet

import sifcalc
from core.bearing import Bearing, bearing_of, fields_bearing_on
from core.changes import CauseCode, Change, Saved
from core.models import Plant
from core.results.catching_up import enqueue_catching_up
from sif_registry.models import DeviceModel, Instrument, Requirement, Sif
from sif_registry.models.srs import Srs
from sif_registry.models.timing import SuppliedTimes
from verification.concerns.checks import sifs_reached_by
from verification.models import Standing, not_current
from verification.models.results import with_cause_code
from verification.services import verify

VERIFIED_BEFORE_RESPONDING = 10
LOCATION_FIELDS = {"plant", "unit", "archived"}


def outdate_touched_sifs(change: Change, batch: list[Saved]) -> None:
    touched: dict[int, Plant] = {}
    told: dict[int, list[str]] = {}
    for saved in batch:
        if isinstance(saved.record, Requirement):
            for pk, cause in saved.record.causes.items():
                told.setdefault(pk, []).append(cause)
        if isinstance(saved.record, Sif) and saved.fields & LOCATION_FIELDS:
            _copy_location(saved.record.pk)
        for sifs in (_sifs_touched_by(saved), *sifs_reached_by(saved)):
            if sifs is not None and _mark(sifs, _cause(change, saved), change.cause_code):
                plant = saved.record if isinstance(saved.record, Plant) else saved.record.plant  # type: ignore[attr-defined]
                touched[plant.pk] = plant
    for pk, causes in told.items():
        Standing.objects.filter(sif=pk).update(cause=" ".join(dict.fromkeys(causes)))
    for plant in touched.values():
        waiting = list(_waiting(plant).values_list("pk", flat=True)[: VERIFIED_BEFORE_RESPONDING + 1])
        if len(waiting) > VERIFIED_BEFORE_RESPONDING:
            enqueue_catching_up(plant)
            # The SIF that was just saved does not wait behind the others.
            waiting = [saved.record.pk for saved in batch if isinstance(saved.record, Sif)]
        if len(waiting) <= VERIFIED_BEFORE_RESPONDING:
            for pk in sorted(waiting):
                change.afterwards(partial(verify, pk))


def verify_again(change: Change, sif_id: int, cause: str) -> None:
    """For evidence about a SIF that is stored without saving a record."""
    _mark(Sif.objects.filter(pk=sif_id), cause, change.cause_code)
    if (standing := _waiting().filter(sif=sif_id).select_related("plant").first()) is None:
        return
    if standing.engine_version in ("", sifcalc.ENGINE_VERSION):
        change.afterwards(partial(verify, sif_id))
    else:  # just upgraded: the job first renews the rest of its evidence
        enqueue_catching_up(standing.plant)


def _mark(sifs: QuerySet[Sif], cause: str, code: CauseCode) -> int:
    why = {"cause": cause, "cause_code": with_cause_code(code), "held": False}
    return Standing.objects.filter(sif__in=sifs).update(outdated=True, generation=F("generation") + 1, **why)


def outdated_sifs(plant: Plant | None = None) -> QuerySet[Sif]:
    return Sif.objects.filter(pk__in=_waiting(plant).values("sif"))


def _waiting(plant: Plant | None = None) -> QuerySet[Standing]:
    standings = Standing.objects.filter(not_current(), archived=False)
    return standings.filter(plant=plant) if plant else standings


def _copy_location(pk: int) -> None:
    """From the stored SIF: a change may have saved it more than once."""
    location = Standing.location_of(Sif.objects.only(*LOCATION_FIELDS).get(pk=pk))
    if not Standing.objects.filter(sif=pk).update(**location):
        Standing.objects.create(sif_id=pk, **location)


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
