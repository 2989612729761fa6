"""How tests are to be done, when they are due, and which are put off."""

from datetime import date, timedelta
from typing import Any

from django.db import models
from django.utils import timezone

from core.json_text import JSONTextField
from core.models import Plant, PlantRecord, User
from core.models.plants import MAX_TEXT, unique_in_plant
from core.roles import Role
from sif_registry.models import Sif

MAX_STEPS = 500
MAX_STEP_LENGTH = 2000
DUE_SOON = timedelta(days=30)


class Kind(models.TextChoices):
    PROOF = "proof", "Proof test"
    PARTIAL = "partial", "Partial stroke test"


class Procedure(PlantRecord):
    name = models.CharField(max_length=200)
    sif = models.ForeignKey(Sif, models.PROTECT, verbose_name="SIF", related_name="procedures")
    kind = models.CharField(max_length=10, choices=Kind, default=Kind.PROOF)
    precautions = models.TextField(
        blank=True, max_length=MAX_TEXT, help_text="Permits, tools and the state that the plant must be in."
    )
    steps = models.TextField(
        max_length=200_000, help_text="One step a line. A line that starts with # is a heading, not a step."
    )

    record_type = "procedure"
    blocks_archiving = False

    class Meta(PlantRecord.Meta):
        ordering = ["name"]
        constraints = [unique_in_plant("name")]

    def step_list(self) -> list[dict[str, str]]:
        """Each step's `text`, with the `section` that it stands under."""
        section, steps = "", []
        for line in filter(None, map(str.strip, (self.steps or "").splitlines())):
            if line.startswith("#"):
                section = line.lstrip("# ")
            else:
                steps.append({"section": section, "text": line})
        return steps

    def problems(self) -> dict[str, str]:
        errors, steps = super().problems(), self.step_list()
        if self.steps and not 1 <= len(steps) <= MAX_STEPS:
            errors["steps"] = f"A procedure has from 1 to {MAX_STEPS} steps."
        elif any(len(text) > MAX_STEP_LENGTH for step in steps for text in step.values()):
            errors["steps"] = f"A line has at most {MAX_STEP_LENGTH:,} characters."
        return errors


class Deferral(PlantRecord):
    """Written only by `operations.deferrals.services`."""

    class Status(models.TextChoices):
        WAITING = "waiting", "Waiting for approval"
        APPROVED = "approved"
        REJECTED = "rejected"
        WITHDRAWN = "withdrawn"

    sif = models.ForeignKey(Sif, models.PROTECT, verbose_name="SIF", related_name="deferrals")
    kind = models.CharField(max_length=10, choices=Kind, default=Kind.PROOF)
    due_on = models.DateField("was due on")
    until = models.DateField("deferred until")
    reason = models.TextField(max_length=2000)
    postponed = JSONTextField(default=list, help_text="The tests put off, each with `interval` and `due_on`.")
    effect = JSONTextField(
        default=dict, help_text="`pfd_design`, `pfd_deferred`, `target`, `meets_target` and `note`, as approved."
    )
    status = models.CharField(max_length=20, choices=Status, default=Status.WAITING)
    requested_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    requested_at = models.DateTimeField(default=timezone.now)
    decided_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    decided_at = models.DateTimeField(null=True, blank=True)
    decision_comment = models.TextField(blank=True, max_length=2000)

    record_type = "deferral"
    identifier = ""
    write_role = Role.TECHNICIAN
    blocks_archiving = False

    class Meta(PlantRecord.Meta):
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Deferral of {self.sif} until {self.until}"

    def readable_field(self, field: "models.Field[Any, Any]") -> dict[str, str]:
        return {} if field.name == "postponed" else super().readable_field(field)


class DueTest(models.Model):
    """The schedule: an index that `operations.records.schedule` rebuilds in every change that bears on it.

    One row for each SIF, kind of test and interval. The part that has waited longest sets the dates.
    """

    class State(models.TextChoices):
        OVERDUE = "overdue"
        UNKNOWN = "unknown"
        DEFERRED = "deferred"
        DUE = "due", "Due soon"
        PLANNED = "planned"

    class ByDefault(models.TextChoices):
        NONE = "none"
        SOME = "some"
        ALL = "all"

    plant = models.ForeignKey(Plant, models.CASCADE, related_name="+")
    sif = models.ForeignKey(Sif, models.CASCADE, verbose_name="SIF", related_name="due_tests")
    kind = models.CharField(max_length=10, choices=Kind)
    interval = models.FloatField(null=True, help_text="In hours; null where the design gives none.")
    covers = models.TextField(help_text="The tags and groups that have this interval.")
    by_default = models.CharField(
        max_length=4, choices=ByDefault, default=ByDefault.SOME, help_text="How many of them take the plant's interval."
    )
    counted_from = models.DateTimeField(null=True, help_text="When the wait began; null when that cannot be known.")
    last_test_at = models.DateTimeField(null=True, help_text="Null while some part has never been tested.")
    due_on = models.DateField(null=True, help_text="In the plant's time zone; null when it cannot be known.")
    deferred_until = models.DateField(null=True)
    deadline = models.DateField(null=True, help_text="`deferred_until`, or else `due_on`: the last day in time.")
    note = models.CharField(max_length=200, blank=True, help_text="What a reader must know about the date.")

    class Meta:
        ordering = [models.F("deadline").asc(nulls_first=True), "sif_id", "kind", "interval"]
        indexes = [models.Index(fields=["plant", "deadline"], name="duetest_by_deadline")]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} of {self.sif}"

    def state(self, today: date) -> "DueTest.State":
        if self.deadline is None:
            return self.State.UNKNOWN
        if self.deadline < today:
            return self.State.OVERDUE
        if self.deferred_until:
            return self.State.DEFERRED
        return self.State.DUE if self.deadline <= today + DUE_SOON else self.State.PLANNED
