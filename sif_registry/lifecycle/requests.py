"""Change requests: raised with their impact, approved by someone else, applied as one change, and closed."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from copy import deepcopy
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Model
from django.utils import timezone

from core.access import roles_in
from core.changes import SYSTEM, Actor, change
from core.errors import Refused, Stale
from core.json_text import JSONTextField
from core.models import Plant, PlantRecord, User
from core.roles import Role
from core.services.records import archive_record, require_writable, save_record
from sif_registry.lifecycle.control import mark_as_requested
from sif_registry.lifecycle.impact import compute_impact
from sif_registry.models import Sif
from sif_registry.models.lifecycle import ChangeRequest, Lifecycle, Phase
from sif_registry.services import save_sif
from sifcalc.errors import unknown_key_message

Status = ChangeRequest.Status
SUBJECTS = ("sif", "device", "instrument")
MAX_COMMENT = 2000


def raise_change_request(
    plant: Plant, *, by: Actor, title: str, reason: str, record: PlantRecord, changes: Mapping[str, Any]
) -> ChangeRequest:
    """Propose values for fields of a SIF, device model or instrument. `{"archived": True}` retires a SIF."""
    require_writable(by, Role.ENGINEER, plant)
    if record.record_type not in SUBJECTS or record.owning_plant_id != plant.pk:
        raise Refused("A change request concerns a SIF, device model or instrument of its own plant.")
    request = ChangeRequest(plant=plant, title=title.strip(), reason=reason.strip(), requested_by=_user(by))
    setattr(request, record.record_type, record)
    request.clean_fields(exclude=["reference", "changes", "replaces", "impact"])
    with change(by, "change_request.raised", reason=request.reason):
        request.changes = _as_stored(record, changes)
        stored = _fresh(request).snapshot()
        request.replaces = {name: stored[name] for name in request.changes}
        request.impact = _impact(request, by)
        if not request.impact["differences"]:
            raise ValidationError({"changes": f"This would change nothing in {record}."})
        request.reference = f"CR-{ChangeRequest.objects.filter(plant=plant).count() + 1:04}"
        request.save()
    return request


def review_impact(request: ChangeRequest, *, by: Actor, comment: str = "") -> None:
    """Compute the impact again. An approval that no longer fits the records lapses."""
    with _step(request, by, _either_role(by, request), "reviewed", comment, Status.WAITING, Status.APPROVED):
        impact = _impact(request, by)
        if impact != request.impact or request.approved_version != _fresh(request).version:
            request.status, request.approved_version = Status.WAITING, None
            request.decided_by, request.decided_at, request.decision_comment = None, None, ""
        request.impact = impact


def approve_change_request(request: ChangeRequest, *, by: Actor, comment: str = "") -> None:
    with _step(request, by, Role.APPROVER, "approved", comment, Status.WAITING):
        if by == request.requested_by:
            raise Refused("You raised this request, so another approver must decide on it.")
        if _differs(_impact(request, by), request.impact):
            raise Refused("The impact is no longer what this request shows. Compute it again, and read it first.")
        if not comment.strip() and (short := shortfalls(request)):
            raise ValidationError({"comment": f"{' '.join(short)} Say why the change is acceptable."})
        _decide(request, Status.APPROVED, by, comment)
        request.approved_version = _fresh(request).version


def reject_change_request(request: ChangeRequest, *, by: Actor, comment: str = "") -> None:
    with _step(request, by, Role.APPROVER, "rejected", comment, Status.WAITING, Status.APPROVED):
        _decide(request, Status.REJECTED, by, _needed(comment, "Say why it is rejected."))


def withdraw_change_request(request: ChangeRequest, *, by: Actor, comment: str = "") -> None:
    with _step(request, by, Role.ENGINEER, "withdrawn", comment, Status.WAITING, Status.APPROVED):
        if request.requested_by not in (by, None) and Role.ADMINISTRATOR not in roles_in(by, request.plant):
            raise Refused(f"Only {request.requested_by} or an administrator can withdraw this request.")
        request.status, request.closed_at, request.closing_note = Status.WITHDRAWN, timezone.now(), comment.strip()


def apply_change_request(request: ChangeRequest, *, by: Actor, comment: str = "") -> None:
    why = f"{request}, {request.title}: {request.reason} {comment}".strip()
    with change(by, reason=why), _step(request, by, Role.ENGINEER, "applied", comment, Status.APPROVED):
        again = "Compute the impact again, and have it approved again."
        if _fresh(request).version != request.approved_version:
            raise Refused(f"{request.subject} has changed since this request was approved. {again}")
        if _differs(_impact(request, by), request.impact):
            raise Refused(f"The impact is no longer what was approved. {again}")
        with change(by, reason=why) as own:
            _write(request, by)
            mark_as_requested(own)
        request.status, request.applied_at = Status.APPLIED, timezone.now()


def close_change_request(request: ChangeRequest, *, by: Actor, comment: str = "") -> None:
    with _step(request, by, _either_role(by, request), "closed", comment, Status.APPLIED):
        request.closing_note = _needed(comment, "Say how the change was tested, and which documents were updated.")
        request.status, request.closed_at = Status.CLOSED, timezone.now()


STEPS = {
    "review": review_impact,
    "approve": approve_change_request,
    "reject": reject_change_request,
    "withdraw": withdraw_change_request,
    "apply": apply_change_request,
    "close": close_change_request,
}


def shortfalls(request: ChangeRequest) -> list[str]:
    """What an approver has to answer for."""
    wording = {"fail": "would not meet its target", "incomplete": "would be incomplete"}
    rows = [row for row in request.impact["rows"] if row["after"]["status"] in wording]
    found = [f"{row['label']} {wording[row['after']['status']]}." for row in rows]
    return found if request.impact["complete"] else [*found, "Not all of the impact could be computed."]


def doubts(request: ChangeRequest) -> list[str]:
    """Shown to the approver, but no bar: programs written for release 0.1.0 approve these without a comment."""
    return [
        f"{row['label']} would pass, but in doubt." for row in request.impact["rows"] if row["after"].get("doubtful")
    ]


@contextmanager
def _step(request: ChangeRequest, by: Actor, role: Role, verb: str, comment: str, *starts: str) -> Iterator[None]:
    require_writable(by, role, request.plant)
    if len(comment) > MAX_COMMENT:
        raise ValidationError({"comment": f"A comment has at most {MAX_COMMENT} characters."})
    with change(by, f"change_request.{verb}", reason=comment.strip()):
        if (stored := ChangeRequest.objects.get(pk=request.pk)).version != request.version:
            raise Stale(stored)
        if request.status not in starts:
            raise Refused(f"{request} is {request.get_status_display().lower()}, so it cannot be {verb}.")
        yield
        request.save()


def _differs(now: dict[str, Any], shown: dict[str, Any]) -> bool:
    """A row that time did not allow, on either occasion, cannot be compared."""
    if now["complete"] and shown["complete"]:
        return now != shown
    old = {(row["record_type"], row["id"]): row["after"] for row in shown["rows"]}
    pairs = [(row["after"], old.get((row["record_type"], row["id"]), row["after"])) for row in now["rows"]]
    moved = any(new != seen and "outdated" not in (new["status"], seen["status"]) for new, seen in pairs)
    return moved or now["differences"] != shown["differences"]


def _either_role(by: Actor, request: ChangeRequest) -> Role:
    return Role.APPROVER if Role.APPROVER in roles_in(by, request.plant) else Role.ENGINEER


def _user(by: Actor) -> User | None:
    return by if isinstance(by, User) else None


def _needed(comment: str, message: str) -> str:
    if not comment.strip():
        raise ValidationError({"comment": message})
    return comment.strip()


def _decide(request: ChangeRequest, status: str, by: Actor, comment: str) -> None:
    request.status, request.decision_comment = status, comment.strip()
    request.decided_by, request.decided_at = _user(by), timezone.now()


def _fresh(request: ChangeRequest) -> PlantRecord:
    return type(request.subject)._default_manager.get(pk=request.subject.pk)


def _as_stored(record: PlantRecord, changes: Mapping[str, Any]) -> dict[str, Any]:
    fields = {field.name: field for field in record.audited_fields() if field.name != "plant"}
    if "archived" in changes and not (isinstance(record, Sif) and dict(changes) == {"archived": True}):
        raise ValidationError({"changes.archived": "A request can archive a SIF, and then changes nothing else."})
    if not changes:
        raise ValidationError({"changes": f"This would change nothing in {record}."})
    values = {}
    for name, given in changes.items():
        if name not in fields:
            raise ValidationError({f"changes.{name}": unknown_key_message(name, fields)})
        field, value = fields[name], given.pk if isinstance(given, Model) else given
        try:
            if not isinstance(field, JSONTextField):
                if isinstance(value, dict | list) or (value is None and not field.null):
                    raise ValidationError("Expected a single value.")
                value = field.to_python(value)
            if value is not None and field.is_relation:
                field.clean(value, record)
        except (ValidationError, TypeError, OverflowError) as error:
            raise ValidationError({f"changes.{name}": getattr(error, "messages", "This value does not fit.")}) from None
        values[name] = value.isoformat() if isinstance(value, date) else value
    return values


def _impact(request: ChangeRequest, by: Actor) -> dict[str, Any]:
    record = _fresh(request)
    stored = record.snapshot()
    if moved := [name for name, value in request.replaces.items() if stored[name] != value]:
        raise Refused(
            f"{record} has changed since this request was raised ({', '.join(moved)}), and applying it would undo "
            "that. Withdraw it and raise a new one."
        )
    return compute_impact(record, lambda: _write(request, SYSTEM), by=by)


def _write(request: ChangeRequest, by: Actor) -> None:
    record = _fresh(request)
    if request.changes.get("archived"):
        if life := Lifecycle.objects.filter(sif=record.pk, phase=Phase.OPERATION).first():
            life.phase, life.left_service_on = Phase.DECOMMISSIONING, timezone.localdate()
            life.save()
        archive_record(record, by=by)
        return
    for field in record.audited_fields():
        if field.name in request.changes:
            setattr(record, field.attname, deepcopy(request.changes[field.name]))
    if isinstance(record, Sif):
        save_sif(record, by=by, update_instruments=True)
    else:
        save_record(record, by=by)
