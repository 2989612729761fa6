"""Moving a SIF through its phases, with their checklists and evidence."""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files import File
from django.utils import timezone

from core import attachments
from core.access import roles_in
from core.changes import Actor, change
from core.errors import Refused, Stale
from core.roles import Role
from core.services.records import require_writable, save_record
from sif_registry.models import Sif
from sif_registry.models.lifecycle import AssessmentFinding, Evidence, Lifecycle, Phase
from sif_registry.revisions.basis import approved_revision, changes_since
from sif_registry.schemas.checklists import CHECKLISTS, ITEMS, STATES
from sif_registry.verdicts import verdict_of

MAX_NOTE = 500


def lifecycle_of(sif: Sif) -> Lifecycle:
    """Freshly read. A SIF that has none stored is in design."""
    return Lifecycle.objects.filter(sif=sif).first() or Lifecycle(plant=sif.plant, sif=sif)


def in_service_since(sif: Sif) -> date | None:
    """None unless the SIF is in operation now."""
    rows = Lifecycle.objects.filter(sif=sif.pk, phase=Phase.OPERATION)
    return rows.values_list("entered_service_on", flat=True).first()


def require_phase_role(by: Actor, sif: Sif) -> None:
    require_writable(by, Role.APPROVER if Role.APPROVER in roles_in(by, sif.plant) else Role.ENGINEER, sif.plant)


def obstacles_to_operation(sif: Sif) -> list[str]:
    """Each can be overruled with a recorded reason."""
    found = []
    if approved_revision(sif) is None:
        found.append(f"{sif} has no approved revision.")
    if lifecycle_of(sif).left_service_on:
        found.append(f"{sif} has been out of service, and so outside change control.")
    major = {"severity": AssessmentFinding.Severity.MAJOR, "closed": False, "archived": False}
    if AssessmentFinding.objects.filter(assessment__sif=sif, **major).exists():
        found.append("An assessment has a major finding that is still open.")
    return found


def verdict_against_operation(sif: Sif) -> list[str]:
    """A verdict short of a plain pass that no approval covers. The page asks for a reason; the API never has."""
    verdict, revision = verdict_of(sif).as_designed, approved_revision(sif)
    if verdict.is_plain_pass or (revision and not changes_since(revision)):
        return []
    return [f"Its verdict as designed is “{verdict.label}”, which nobody has approved."]


def reason_needed(obstacles: list[str]) -> ValidationError:
    return ValidationError({"reason": f"{' '.join(obstacles)} Give the reason for operating it all the same."})


def set_phase(
    sif: Sif, phase: str, *, by: Actor, reason: str = "", on: date | None = None, version: int | None = None
) -> Lifecycle:
    """`on` is the day of entering or leaving service: by default today, or on a return the first entry."""
    require_phase_role(by, sif)
    if phase not in Phase.values:
        raise ValidationError({"phase": f"Use one of {', '.join(Phase.values)}."})
    today, reason = timezone.localdate(), reason.strip()
    if on and on > today:
        raise ValidationError({"on": "This day is still to come."})
    with change(by, reason=reason):
        life = _to_change(sif, version)
        if life.phase == Phase.OPERATION:
            if phase == Phase.OPERATION and on in (None, life.entered_service_on):
                return life
            if Role.APPROVER not in roles_in(by, sif.plant):
                raise Refused(f"{sif} is in service. Only an approver can take it out, or correct its date.")
            if not reason:
                raise ValidationError({"reason": f"{sif} is in service, so this needs a reason."})
            if phase != Phase.OPERATION:
                life.left_service_on = on or today
                if life.entered_service_on and life.left_service_on < life.entered_service_on:
                    raise ValidationError({"on": f"It entered service later, on {life.entered_service_on}."})
        elif phase != Phase.OPERATION:
            if on:
                raise ValidationError({"on": "A date is kept only for entering or leaving service."})
        elif not reason and (obstacles := obstacles_to_operation(sif)):
            raise reason_needed(obstacles)
        if phase == Phase.OPERATION:
            life.entered_service_on, life.left_service_on = on or life.entered_service_on or today, None
        life.phase = phase
        life.save()
    return life


def set_checks(
    sif: Sif, answers: Mapping[str, Mapping[str, str]], *, by: Actor, version: int | None = None
) -> Lifecycle:
    """`answers` gives a `state` and perhaps a `note` by item. An unchanged answer keeps its author and date."""
    require_writable(by, Role.ENGINEER, sif.plant)
    with change(by):
        life = _to_change(sif, version)
        for key, answer in answers.items():
            state, note = answer.get("state"), answer.get("note", "").strip()
            if key not in ITEMS or state not in STATES:
                raise ValidationError({f"checks.{key}": f"Name a checklist item, and one of {', '.join(STATES)}."})
            if len(note) > MAX_NOTE or (state == "not_applicable" and not note):
                message = f"A note has at most {MAX_NOTE} characters." if note else "Note why it does not apply."
                raise ValidationError({f"checks.{key}": f"“{ITEMS[key]}” {message}"})
            old = life.checks.get(key, {"state": "open", "note": ""})
            if (old["state"], old["note"]) != (state, note):
                life.checks[key] = {"state": state, "note": note, "by": by.username, "on": str(timezone.localdate())}
        life.save()
    return life


def checklist(life: Lifecycle) -> list[dict[str, Any]]:
    unanswered = {"state": "open", "note": "", "by": None, "on": None}
    return [
        {"phase": phase, "key": key, "text": text} | life.checks.get(key, unanswered)
        for phase, items in CHECKLISTS.items()
        for key, text in items.items()
    ]


def attach_evidence(sif: Sif, upload: "File[bytes]", *, by: Actor, phase: str, title: str = "") -> Evidence:
    require_writable(by, Evidence.write_role, sif.plant)
    content, name = attachments.read_upload(upload), attachments.clean_name(upload.name or "")
    evidence = Evidence(plant=sif.plant, sif=sif, phase=phase, title=title.strip() or name, added_by=by.username)
    evidence.file_name, evidence.size, evidence.sha256 = name, len(content), attachments.hash_of(content)
    evidence.full_clean(validate_constraints=False)
    attachments.store(content)  # first, so that no record is ever without its file
    return save_record(evidence, by=by)


def damaged_evidence() -> Iterator[str]:
    for evidence in Evidence.objects.select_related("plant", "sif"):
        try:
            attachments.read(evidence.sha256, evidence.file_name)
        except Refused as refusal:
            yield f"Evidence {evidence.pk} of {evidence.sif} in {evidence.plant}: {refusal}"


def _to_change(sif: Sif, version: int | None) -> Lifecycle:
    if sif.archived:
        raise Refused(f"{sif} is archived. Restore it to change it.")
    life = lifecycle_of(sif)
    if version not in (None, life.version):
        raise Stale(life)
    return life
