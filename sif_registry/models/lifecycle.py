"""Where a SIF is in its life, the evidence and assessments along the way, and requests to change it."""

from typing import Any

from django.db import models
from django.urls import reverse
from django.utils import timezone

from core.json_text import JSONTextField
from core.models import PlantRecord, User
from core.models.plants import MAX_TEXT, unique_in_plant
from sif_registry.models.equipment import DeviceModel
from sif_registry.models.instruments import Instrument
from sif_registry.models.sifs import Sif
from sif_registry.schemas.checklists import ITEMS


class Phase(models.TextChoices):
    ANALYSIS = "analysis"
    DESIGN = "design"
    FAT = "fat", "Factory acceptance test"
    INSTALLATION = "installation"
    VALIDATION = "validation"
    OPERATION = "operation"
    DECOMMISSIONING = "decommissioning"


class Lifecycle(PlantRecord):
    """Apart from the SIF, so that a change of phase leaves its result and its approval standing."""

    sif = models.OneToOneField(Sif, models.PROTECT, verbose_name="SIF", related_name="lifecycle")
    phase = models.CharField(max_length=20, choices=Phase, default=Phase.DESIGN)
    entered_service_on = models.DateField(null=True, blank=True)
    left_service_on = models.DateField(null=True, blank=True)
    checks = JSONTextField(default=dict, blank=True)  # by item: state, note, by, on

    record_type = "lifecycle"
    identifier = ""
    blocks_archiving = False

    def __str__(self) -> str:
        return f"Lifecycle of {self.sif}"

    def get_absolute_url(self) -> str:
        return reverse("sif-lifecycle", args=[self.plant.code, self.sif_id])

    def readable_field(self, field: "models.Field[Any, Any]") -> dict[str, str]:
        if field.name != "checks":
            return super().readable_field(field)
        return {
            ITEMS.get(key, key): f"{check['state'].replace('_', ' ').capitalize()}. {check['note']}".strip()
            for key, check in self.checks.items()
        }


class Evidence(PlantRecord):
    """The file itself is in `core.attachments`, and stays there when this is archived."""

    sif = models.ForeignKey(Sif, models.PROTECT, verbose_name="SIF", related_name="evidence")
    phase = models.CharField(max_length=20, choices=Phase)
    title = models.CharField(max_length=200)
    file_name = models.CharField(max_length=200)
    size = models.PositiveIntegerField("size in bytes")
    sha256 = models.CharField("SHA-256", max_length=64)
    added_by = models.CharField(max_length=150)

    record_type = "evidence"
    identifier = ""
    blocks_archiving = False

    class Meta(PlantRecord.Meta):
        ordering = ["id"]
        verbose_name_plural = "evidence"

    def __str__(self) -> str:
        return self.title


class Assessment(PlantRecord):
    class Stage(models.IntegerChoices):
        SPECIFIED = 1, "FSA 1: after the specification"
        DESIGNED = 2, "FSA 2: after the design"
        VALIDATED = 3, "FSA 3: before the hazards are present"
        OPERATED = 4, "FSA 4: after time in operation"
        MODIFIED = 5, "FSA 5: on modification or decommissioning"

    class Conclusion(models.TextChoices):
        PLANNED = "planned", "Not yet concluded"
        ACCEPTED = "accepted"
        CONDITIONAL = "conditional", "Accepted with conditions"
        REJECTED = "rejected", "Not accepted"

    sif = models.ForeignKey(Sif, models.PROTECT, verbose_name="SIF", related_name="assessments")
    stage = models.PositiveSmallIntegerField(choices=Stage)
    held_on = models.DateField()
    assessors = models.CharField(max_length=200, help_text="Who assessed, and who of them is outside the project.")
    conclusion = models.CharField(max_length=20, choices=Conclusion, default=Conclusion.PLANNED)
    summary = models.TextField(blank=True, max_length=MAX_TEXT)

    record_type = "assessment"
    identifier = ""
    blocks_archiving = False

    class Meta(PlantRecord.Meta):
        ordering = ["stage", "held_on", "id"]

    def __str__(self) -> str:
        return f"FSA {self.stage} of {self.sif}"

    def problems(self) -> dict[str, str]:
        errors = super().problems()
        if self.conclusion != self.Conclusion.PLANNED and self.held_on and self.held_on > timezone.localdate():
            errors["held_on"] = "An assessment that is still to come has no conclusion."
        return errors


class AssessmentFinding(PlantRecord):
    class Severity(models.TextChoices):
        MAJOR = "major"
        MINOR = "minor"
        OBSERVATION = "observation"

    assessment = models.ForeignKey(Assessment, models.PROTECT, related_name="findings")
    title = models.CharField("finding", max_length=200)
    severity = models.CharField(max_length=20, choices=Severity, default=Severity.MINOR)
    owner = models.CharField(max_length=200, blank=True)
    due_date = models.DateField(null=True, blank=True)
    closed = models.BooleanField(default=False)
    resolution = models.TextField(blank=True, max_length=MAX_TEXT)

    record_type = "assessment_finding"
    identifier = ""

    class Meta(PlantRecord.Meta):
        ordering = ["id"]

    def __str__(self) -> str:
        return self.title

    def problems(self) -> dict[str, str]:
        errors = super().problems()
        if self.closed and not self.resolution.strip():
            errors["resolution"] = "Say what was done before closing the finding."
        return errors


class ChangeRequest(PlantRecord):
    """Written only by `sif_registry.lifecycle.requests`. It concerns one SIF, device model or instrument."""

    class Status(models.TextChoices):
        WAITING = "waiting", "Waiting for approval"
        APPROVED = "approved"
        APPLIED = "applied"
        CLOSED = "closed"
        REJECTED = "rejected"
        WITHDRAWN = "withdrawn"

    OPEN = (Status.WAITING, Status.APPROVED, Status.APPLIED)

    reference = models.CharField(max_length=30)
    title = models.CharField(max_length=200)
    reason = models.TextField(max_length=2000)
    sif = models.ForeignKey(Sif, models.PROTECT, verbose_name="SIF", null=True, blank=True, related_name="+")
    device = models.ForeignKey(DeviceModel, models.PROTECT, null=True, blank=True, related_name="+")
    instrument = models.ForeignKey(Instrument, models.PROTECT, null=True, blank=True, related_name="+")
    changes = JSONTextField(help_text="The proposed value of each field.")
    replaces = JSONTextField(help_text="What those fields held when the request was raised.")
    impact = JSONTextField(help_text="`differences`, `rows` with `before` and `after`, and whether it is `complete`.")
    status = models.CharField(max_length=20, choices=Status, default=Status.WAITING)
    requested_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    requested_at = models.DateTimeField(default=timezone.now)
    decided_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    decided_at = models.DateTimeField(null=True, blank=True)
    decision_comment = models.TextField(blank=True, max_length=2000)
    approved_version = models.PositiveIntegerField("version of the record approved", null=True, blank=True)
    applied_at = models.DateTimeField(null=True, blank=True)
    closed_at = models.DateTimeField(null=True, blank=True)
    closing_note = models.TextField(blank=True, max_length=2000)

    record_type = "change_request"
    identifier = "reference"
    blocks_archiving = False

    class Meta(PlantRecord.Meta):
        ordering = ["-id"]
        constraints = [unique_in_plant("reference")]

    @property
    def subject(self) -> PlantRecord:
        record = self.sif or self.device or self.instrument
        assert record is not None
        return record

    def readable_field(self, field: "models.Field[Any, Any]") -> dict[str, str]:
        if field.name != "impact":
            return {} if field.name in ("changes", "replaces") else super().readable_field(field)
        proposed = {f"Proposed › {line['label']}": line["after"] or "None" for line in self.impact["differences"]}
        return proposed | {f"Impact › {row['label']}": row["after"]["verdict"] for row in self.impact["rows"]}
