"""Shared data take no change request, but a change that could make a failing SIF in service pass needs its reason."""

import math

from django.db.models import QuerySet

from core.bearing import Bearing, bearing_of, fields_bearing_on
from core.changes import Change, Saved, System
from core.errors import Refused
from core.models import AuditEvent, Plant
from sif_registry.lifecycle.control import Requested
from sif_registry.models import DeviceModel, Requirement, Sif
from sif_registry.models.lifecycle import Phase
from verification.models import Status


def require_reason_for_failing_sifs(own: Change, batch: list[Saved]) -> None:
    if own.reason.strip() or isinstance(own.by, System):
        return
    for saved in batch:
        if saved.created or isinstance(saved, Requested) or (sifs := _might_pass(saved)) is None:
            continue
        failing = sifs.filter(lifecycle__phase=Phase.OPERATION, standing__status=Status.FAIL, archived=False).first()
        if failing and not _has_own_reason(saved):
            raise Refused(
                f"{failing} is in service and fails its target, and this change could make it pass. Give a reason."
            )


def _might_pass(saved: Saved) -> QuerySet[Sif] | None:
    if bearing_of(type(saved.record), saved.fields) < Bearing.VERDICT:
        return None
    match record := saved.record:
        case DeviceModel() if not _only_worsens(saved):
            return Sif.including(devices=[record.pk])
        case Plant():
            return Sif.objects.filter(plant=record.pk)
        case Requirement() if not saved.before["archived"] and _asks_less(saved):
            return Sif.objects.filter(pk=saved.before["sif"])
    return None


def _only_worsens(saved: Saved) -> bool:
    """A higher dangerous figure must never wait. Higher safe or detected rates can raise the safe failure fraction."""
    changed = saved.fields.intersection(fields_bearing_on(Bearing.VERDICT, DeviceModel))
    return all(name in ("lambda_du", "pfd_avg", "pfh") and _rose(saved, name) for name in changed)


def _rose(saved: Saved, name: str) -> bool:
    old, new = saved.before[name], getattr(saved.record, name)
    return old is not None and new is not None and new > old


def _asks_less(saved: Saved) -> bool:
    if saved.fields & {"archived", "sif"}:
        return True
    old, new = saved.before, saved.record.snapshot()
    if new["incomplete"]:
        return False  # no SIF passes against that
    lowered = any((new[name] or 0) < (old[name] or 0) for name in ("sil", "rrf"))
    return lowered or bool(saved.fields & {"mode", "budget"}) or (new["pfh"] or math.inf) > (old["pfh"] or math.inf)


def _has_own_reason(saved: Saved) -> bool:
    """A requirement's own is worded by the product, so only that of the whole change counts for it."""
    if isinstance(saved.record, Requirement):
        return False
    events = AuditEvent.objects.filter(record_type=saved.record.record_type, record_id=saved.record.pk)
    return bool(events.latest("pk").reason.strip())
