"""The registry's records in a plant file."""

from copy import copy
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone

from core import attachments
from core.changes import Actor
from core.errors import Refused
from core.exchange.formats import Entry, LeftOut, PlantFileRecord, RecordFormat, imported_name, plain_format
from core.services.records import save_record
from sif_registry.design.identity import with_ids
from sif_registry.lifecycle.phases import MAX_NOTE
from sif_registry.models import DeviceModel, Instrument, Requirement, Sif
from sif_registry.models.hazards import Hazard, HazopNode, Recommendation
from sif_registry.models.lifecycle import Assessment, AssessmentFinding, ChangeRequest, Evidence, Lifecycle, Phase
from sif_registry.models.revisions import Revision
from sif_registry.models.srs import PlantClause, Srs
from sif_registry.models.timing import SuppliedTimes
from sif_registry.schemas.checklists import ITEMS, STATES
from sif_registry.schemas.srs import READERS
from sif_registry.services import save_sif
from sif_registry.srs.points import under_present_names
from sif_registry.srs.services import tie_rows

IN_A_DESIGN: dict[str, Any] = {"device": DeviceModel, "instruments": Instrument}
IMPORTED_HISTORY = "Imported history: concluded in another installation."


class SifFormat(RecordFormat):
    model, service = Sif, staticmethod(save_sif)
    references = {"design": IN_A_DESIGN, "time_budget": {}}

    def exported(self, record: Sif) -> Entry:
        return record.snapshot() | {name: with_ids(getattr(record, name)) for name in self.references}


class SrsFormat(RecordFormat):
    model = Srs
    key_fields = ("sif",)
    references = {field: {} for field in READERS}
    local_fields = ("group_ids",)  # in a file, each row is under the name that its group has in that file

    def exported(self, record: Srs) -> Entry:
        return under_present_names(copy(record)).snapshot()

    def save(self, record: Srs, entry: Entry, by: Actor) -> None:
        """As `save_srs`, but rows for groups that the design has since lost are kept, as they were at the source."""
        record.group_ids = {field: ties for field, ties in record.group_ids.items() if field not in entry}
        tie_rows(record, None)
        save_record(record, by=by)


class AssessmentFormat(RecordFormat):
    model = Assessment
    key_fields = ("sif", "stage", "held_on")
    table_refusal = "An assessment is its assessors' judgement, so it is recorded on its own page."

    def as_imported(self, entry: Entry) -> Entry:
        summary, marks = entry.get("summary", ""), {}
        if "assessors" in entry:
            marks["assessors"] = imported_name(entry["assessors"], 200)
        if entry.get("conclusion") != Assessment.Conclusion.PLANNED and isinstance(summary, str):
            marks["summary"] = f"{IMPORTED_HISTORY} {summary.removeprefix(IMPORTED_HISTORY).strip()}".strip()
        return entry | marks


class EvidenceFormat(RecordFormat):
    model = Evidence
    key_fields = ("sif", "title")
    file_field = "sha256"
    table_refusal = "Evidence is attached with its file, on the SIF's Lifecycle tab."

    def as_imported(self, entry: Entry) -> Entry:
        return entry | {"added_by": imported_name(entry.get("added_by", "Unknown"))}

    def save(self, record: Evidence, entry: Entry, by: Actor) -> None:
        if record.pk and not Evidence.objects.filter(pk=record.pk, sha256=record.sha256).exists():
            raise Refused("Evidence of this title is here with other content, and is never replaced.")
        record.file_name = attachments.clean_name(record.file_name)
        save_record(record, by=by)


class LifecycleFormat(RecordFormat):
    model = Lifecycle
    key_fields = ("sif",)
    references = {"checks": {}}

    def as_imported(self, entry: Entry) -> Entry:
        checks = entry.get("checks")
        if not isinstance(checks, dict) or not all(isinstance(check, dict) for check in checks.values()):
            return entry
        return entry | {"checks": {key: each | {"by": imported_name(each.get("by"))} for key, each in checks.items()}}

    def save(self, record: Lifecycle, entry: Entry, by: Actor) -> None:
        entered, left = record.entered_service_on, record.left_service_on
        place = {"sif": record.sif_id, "phase": record.phase, "entered_service_on": entered, "left_service_on": left}
        if record.pk and not Lifecycle.objects.filter(pk=record.pk, **place).exists():
            raise Refused("A file cannot change a SIF's phase or service dates. Use its Lifecycle tab.")
        if any(day and day > timezone.localdate() for day in (entered, left)):
            raise ValidationError("A service date is still to come.")
        if (left and not (entered and entered <= left)) or (record.phase == Phase.OPERATION and (left or not entered)):
            raise ValidationError("The phase and the service dates do not fit together.")
        if not isinstance(record.checks, dict) or not all(_is_answer(*item) for item in record.checks.items()):
            raise ValidationError({"checks": "Give each checklist item its state, note, by and on."})
        save_record(record, by=by)


def _is_answer(key: str, check: Any) -> bool:
    if key not in ITEMS or not isinstance(check, dict) or check.keys() != {"state", "note", "by", "on"}:
        return False
    if not all(isinstance(text, str) and len(text) <= MAX_NOTE for text in check.values()):
        return False
    try:
        date.fromisoformat(check["on"])
    except ValueError:
        return False
    return check["state"] in STATES and bool(check["note"].strip() or check["state"] != "not_applicable")


RECORDS: list[PlantFileRecord] = [
    *map(plain_format, (HazopNode, Hazard, Recommendation, DeviceModel, Instrument, PlantClause)),
    SifFormat(),
    plain_format(SuppliedTimes, key_fields=("sif", "source"), references={"times": {}}, local_fields=("url",)),
    plain_format(AssessmentFinding, key_fields=("assessment", "title")),
    SrsFormat(),
    AssessmentFormat(),
    EvidenceFormat(),
    LifecycleFormat(),
    LeftOut(Requirement, "Scenarios and determinations state them again when they are loaded."),
    LeftOut(Revision, "A signature holds only where it was given. Approve each SIF again here.", as_history=True),
    LeftOut(ChangeRequest, "A decision holds only where it was made. Raise open ones again here.", as_history=True),
]
