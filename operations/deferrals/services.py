"""Putting a due test off: one person asks, and an approver who has seen the effect on PFD decides."""

from datetime import date, timedelta
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone

from core.access import roles_in
from core.changes import Actor, change
from core.errors import Refused
from core.models import User
from core.roles import Role
from core.services.records import require_writable
from operations.models import Deferral, DueTest, Kind
from operations.operated.assessment import effect_of_deferral
from operations.records.times import today_in
from sif_registry.models import Sif

Status = Deferral.Status
EFFECT_KEYS = ("pfd_design", "pfd_deferred", "target", "meets_target", "doubtful", "note")
FURTHEST_YEARS = 10


def effect_of(sif: Sif, kind: str, until: date) -> dict[str, Any]:
    """Raises Refused where the effect cannot be calculated."""
    effect = effect_of_deferral(sif, kind, until)
    return {key: getattr(effect, key) for key in EFFECT_KEYS}


def draft_deferral(sif: Sif, kind: str, until: date) -> Deferral:
    """Unsaved, with its effect. It puts off every test of this kind that is due before `until`."""
    if kind not in Kind.values:
        raise ValidationError({"kind": f"Use one of {', '.join(Kind.values)}."})
    today = today_in(sif.plant)
    if not today <= until <= today + timedelta(days=365 * FURTHEST_YEARS):
        raise ValidationError({"until": f"Give a day from today to {FURTHEST_YEARS} years on."})
    postponed = _postponed(sif, kind, until)
    due_on = date.fromisoformat(min(item["due_on"] for item in postponed))
    deferral = Deferral(plant=sif.plant, sif=sif, kind=kind, until=until, due_on=due_on, postponed=postponed)
    deferral.effect = effect_of(sif, kind, until)
    return deferral


def request_deferral(sif: Sif, kind: str, until: date, *, by: Actor, reason: str) -> Deferral:
    require_writable(by, Deferral.write_role, sif.plant)
    deferral = draft_deferral(sif, kind, until)
    deferral.reason, deferral.requested_by = reason.strip(), by if isinstance(by, User) else None
    with change(by, "deferral.requested"):
        if Deferral.objects.filter(sif=sif, kind=kind, status=Status.WAITING).exists():
            raise Refused(f"A deferral of this test of {sif} is already waiting. Have it decided, or withdraw it.")
        deferral.full_clean(validate_constraints=False)
        deferral.save()
    return deferral


def approve_deferral(deferral: Deferral, *, by: Actor, comment: str = "", seen: float | None = None) -> Deferral:
    """Freezes the effect as it is now. `seen` is the deferred PFD that the approver was shown."""
    _require_approver(deferral, by)
    _fresh(deferral, Status.WAITING)
    if deferral.until < today_in(deferral.plant):
        raise Refused(f"{deferral.until} has passed. Reject this request and ask for a new one.")
    effect = effect_of(Sif.objects.get(pk=deferral.sif_id), deferral.kind, deferral.until)
    if seen is not None and effect["pfd_deferred"] > seen * 1.01:
        raise Refused("The effect on PFD has grown since you opened this page. Look at it again.")
    if not effect["meets_target"] and not comment.strip():
        raise ValidationError({"comment": "The SIF is not shown to meet its target. Say why that is acceptable."})
    with change(by, "deferral.approved", reason=comment):
        deferral = _fresh(deferral, Status.WAITING)
        if _postponed(deferral.sif, deferral.kind, deferral.until) != deferral.postponed:
            raise Refused("The schedule has changed since this was asked for. Reject it and ask for a new one.")
        deferral.effect = effect
        return _decide(deferral, Status.APPROVED, by, comment)


def reject_deferral(deferral: Deferral, *, by: Actor, comment: str) -> Deferral:
    _require_approver(deferral, by)
    if not comment.strip():
        raise ValidationError({"comment": "Say why it is rejected."})
    with change(by, "deferral.rejected", reason=comment):
        return _decide(_fresh(deferral, Status.WAITING), Status.REJECTED, by, comment)


def withdraw_deferral(deferral: Deferral, *, by: Actor, comment: str = "") -> Deferral:
    """By its requester or an approver. Withdrawing an approved one brings the due date back."""
    approver = Role.APPROVER in roles_in(by, deferral.plant)
    require_writable(by, Role.APPROVER if approver else Deferral.write_role, deferral.plant)
    if not approver and by != deferral.requested_by:
        raise PermissionDenied("Only its requester or an approver can withdraw a deferral.")
    with change(by, "deferral.withdrawn", reason=comment):
        deferral = _fresh(deferral, Status.WAITING, Status.APPROVED)
        deferral.status = Status.WITHDRAWN.value
        deferral.save()
    return deferral


def _postponed(sif: Sif, kind: str, until: date) -> list[dict[str, Any]]:
    rows = DueTest.objects.filter(sif=sif, kind=kind, due_on__lt=until).order_by("interval")
    if not any(row.deadline and row.deadline < until for row in rows):
        raise ValidationError({"until": f"No {Kind(kind).label.lower()} of {sif} is due before {until}."})
    return [{"interval": row.interval, "due_on": str(row.due_on)} for row in rows]


def _require_approver(deferral: Deferral, by: Actor) -> None:
    require_writable(by, Role.APPROVER, deferral.plant)
    if by == deferral.requested_by:
        raise Refused("Whoever asked for a deferral cannot decide on it.")


def _fresh(deferral: Deferral, *allowed: str) -> Deferral:
    stored = Deferral.objects.get(pk=deferral.pk)
    if stored.status not in allowed:
        raise Refused(f"This deferral is already {stored.status}.")
    return stored


def _decide(deferral: Deferral, status: str, by: Actor, comment: str) -> Deferral:
    if len(comment) > 2000:
        raise ValidationError({"comment": "A comment has at most 2,000 characters."})
    deferral.status, deferral.decision_comment = str(status), comment.strip()
    deferral.decided_by, deferral.decided_at = by if isinstance(by, User) else None, timezone.now()
    deferral.save()
    return deferral
