"""Recording what happened. Pages, the API and imports all come through here.

Build an unsaved `ProofTest`, `Demand`, `Failure` or `Bypass` and hand it to `record_event`. Times without an offset are
the plant's, and `instruments` may hold tags, ids or records. Bad input raises ValidationError, by field.
"""

from copy import deepcopy
from datetime import datetime
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.utils import timezone

from core.changes import Actor, change
from core.errors import Refused
from core.models import AuditEvent
from core.services.records import require_writable
from operations.models import Bypass, Event, Failure
from operations.records import checks, easing
from operations.records.parts import parts_of
from sif_registry.models import DeviceModel, Instrument, Sif

E = TypeVar("E", bound=Event)
NOT_COPIED = {
    *("id", "version", "updated_at", "archived", "external_id", "recorded_by", "recorded_at"),
    *("corrects", "withdrawn", "correction_reason", "idempotency_key", "request_hash"),
}


def record_event(event: E, *, by: Actor, reason: str = "", as_history: bool = False) -> E:
    """With `corrects` and `correction_reason` set, the event takes the place of the one that it names."""
    require_writable(by, event.write_role, event.plant)
    if event.pk:
        raise Refused("A record of operation is never overwritten. Correct it with a new one.")
    with change(by, reason=reason or event.correction_reason) as own:
        _check_place(event)
        if not event.withdrawn:  # a withdrawal repeats a record that may no longer fit the design
            checks.check_event(event, by, as_history=as_history)
            if isinstance(event, Failure):
                _complete_failure(event)
        event.recorded_by, event.recorded_at = by.username, timezone.now()
        event.save()
        easing.note_if_eased(own, event)
    return event


def draft_correction(wrong: E, **changes: Any) -> E:
    """An unsaved copy that names `wrong`."""
    fields = (field for field in wrong._meta.fields if field.name not in NOT_COPIED)
    copy = type(wrong)(**{field.attname: deepcopy(field.value_from_object(wrong)) for field in fields})
    copy.corrects_id = wrong.pk
    for name, value in changes.items():
        setattr(copy, name, value)
    return copy


def correct_event(wrong: E, changes: dict[str, Any], *, by: Actor, reason: str) -> E:
    return record_event(draft_correction(wrong, **changes | {"correction_reason": reason}), by=by)


def withdraw_event(wrong: E, *, by: Actor, reason: str) -> E:
    """For what never happened, or was recorded twice."""
    return correct_event(wrong, {"withdrawn": True}, by=by, reason=reason)


def end_bypass(bypass: Bypass, *, by: Actor, at: datetime | None = None) -> Bypass:
    """Fills in the end, by default now. To change an end that is already there, correct the record."""
    require_writable(by, bypass.write_role, bypass.plant)
    with change(by, "bypass.ended"):
        bypass = _standing(bypass)
        if bypass.ended_at:
            raise Refused("This bypass has already ended. Correct the record if its end is wrong.")
        bypass.ended_at = at or max(timezone.now(), bypass.started_at)
        checks.refuse(checks.settle_times(bypass))
        checks.refuse(checks.bypass_problems(bypass))
        bypass.save()
    return bypass


def repair_failure(
    failure: Failure, *, by: Actor, at: datetime | None = None, remedy: str = Failure.Remedy.REPAIR
) -> Failure:
    """Fills in the repair or replacement, by default now."""
    require_writable(by, failure.write_role, failure.plant)
    if remedy not in Failure.Remedy.values:
        raise ValidationError({"remedy": f"Use one of {', '.join(Failure.Remedy.values)}."})
    with change(by, "failure.repaired"):
        failure = _standing(failure)
        if failure.repaired_at:
            raise Refused("This failure is already repaired. Correct the record if its repair is wrong.")
        failure.repaired_at, failure.remedy = at or max(timezone.now(), failure.found_at), str(remedy)
        checks.refuse(checks.settle_times(failure))
        checks.refuse(checks.failure_problems(failure))
        failure.save()
    return failure


def _standing(event: E) -> E:
    found = type(event).objects.current().filter(pk=event.pk).first()
    if found is None:
        raise Refused("This record has been corrected or withdrawn. Use the record that took its place.")
    return found


def _check_place(event: Event) -> None:
    others = type(event).objects.filter(plant=event.plant)
    if event.idempotency_key and others.filter(idempotency_key=event.idempotency_key).exists():
        raise Refused("A record with this idempotency key exists already.")
    if event.corrects_id is None:
        if event.withdrawn:
            raise ValidationError({"corrects": "Name the record to withdraw."})
        if (sif := getattr(event, "sif", None)) and sif.archived:
            raise ValidationError({"sif": f"{sif} is archived."})
        return
    if (wrong := others.filter(pk=event.corrects_id).first()) is None:
        raise ValidationError({"corrects": f"This plant has no such {event._meta.verbose_name}."})
    _standing(wrong)
    if not 0 < len(event.correction_reason.strip()) <= 2000:
        raise ValidationError({"correction_reason": "Say, in at most 2,000 characters, what was wrong."})


def _complete_failure(failure: Failure) -> None:
    if failure.repaired_at and not failure.remedy:
        failure.remedy = Failure.Remedy.REPAIR.value
    if failure.device_id is None:
        failure.device = _device_at(failure.instrument, failure.found_at) or _device_in_designs(failure.instrument)


def _device_at(instrument: Instrument, moment: datetime) -> DeviceModel | None:
    later = AuditEvent.objects.filter(record_type=instrument.record_type, record_id=instrument.pk, time__gt=moment)
    for event in later.order_by("pk"):
        if former := event.detail.get("before", {}).get("device"):
            return DeviceModel.objects.get(pk=former)
    return instrument.device


def _device_in_designs(instrument: Instrument) -> DeviceModel | None:
    parts = (part for sif in Sif.including(instruments=[instrument.pk]) for part in parts_of(sif))
    devices = {part.device for part in parts if part.instrument == instrument.pk}
    return devices.pop() if len(devices) == 1 else None
