"""A HAZOP study: nodes, the hazards found at each, and what the team recommended."""

from django.db import models
from django.utils import timezone

from core.bearing import Bearing
from core.models import PlantRecord, Unit
from core.models.plants import MAX_TEXT, any_case_index, unique_in_plant


def lines_of(text: str) -> list[str]:
    return [line.strip() for line in text.splitlines() if line.strip()]


class HazopNode(PlantRecord):
    reference = models.CharField(max_length=60, help_text="As in the study, such as N-105-01.")
    name = models.CharField(max_length=200)
    design_intent = models.TextField(blank=True, max_length=MAX_TEXT)
    drawing = models.CharField(max_length=200, blank=True, help_text="The P&ID and its revision.")
    unit = models.ForeignKey(Unit, models.PROTECT, null=True, blank=True, related_name="+")

    record_type = "hazop_node"
    identifier = "reference"

    class Meta(PlantRecord.Meta):
        verbose_name = "HAZOP node"
        ordering = ["reference"]
        constraints = [unique_in_plant("reference")]
        indexes = [any_case_index("reference")]


class Hazard(PlantRecord):
    reference = Bearing.RESULT(models.CharField(max_length=60, help_text="As in the hazard study, such as H-105-01."))
    title = Bearing.APPROVAL(models.CharField(max_length=200))
    unit = Bearing.APPROVAL(models.ForeignKey(Unit, models.PROTECT, null=True, blank=True, related_name="+"))
    node = Bearing.APPROVAL(models.ForeignKey(HazopNode, models.PROTECT, null=True, blank=True, related_name="hazards"))
    guide_word = Bearing.APPROVAL(
        models.CharField(max_length=100, blank=True, help_text="Such as No, More, Less or Reverse.")
    )
    parameter = Bearing.APPROVAL(
        models.CharField(max_length=100, blank=True, help_text="Such as flow, pressure or level.")
    )
    cause = Bearing.RESULT(models.TextField("causes", blank=True, max_length=MAX_TEXT, help_text="One to a line."))
    consequence = Bearing.APPROVAL(models.TextField(blank=True, max_length=MAX_TEXT))
    safeguards = Bearing.APPROVAL(models.TextField(blank=True, max_length=MAX_TEXT, help_text="One to a line."))
    severity = Bearing.RESULT(
        models.CharField(max_length=200, blank=True, help_text="In the study's words, such as Major or S4.")
    )
    severity_level = Bearing.RESULT(
        models.PositiveSmallIntegerField(null=True, blank=True, help_text="Its rank, to sort by.")
    )

    record_type = "hazard"
    identifier = "reference"

    class Meta(PlantRecord.Meta):
        ordering = ["reference"]
        constraints = [unique_in_plant("reference")]
        indexes = [any_case_index("reference")]

    @property
    def deviation(self) -> str:
        return f"{self.guide_word} {self.parameter}".strip()

    @property
    def cause_lines(self) -> list[str]:
        return lines_of(self.cause)

    @property
    def safeguard_lines(self) -> list[str]:
        return lines_of(self.safeguards)


class Recommendation(PlantRecord):
    class Status(models.TextChoices):
        OPEN = "open"
        IN_PROGRESS = "in_progress", "In progress"
        DONE = "done"
        REJECTED = "rejected"

    PENDING = (Status.OPEN, Status.IN_PROGRESS)

    reference = models.CharField(max_length=60, help_text="As in the study, such as R-105-01.")
    text = models.TextField("recommendation", max_length=MAX_TEXT)
    hazard = models.ForeignKey(Hazard, models.PROTECT, null=True, blank=True, related_name="recommendations")
    owner = models.CharField(max_length=200, blank=True, help_text="A person, a role or a company.")
    due_date = models.DateField(null=True, blank=True)
    status = models.CharField(max_length=20, choices=Status, default=Status.OPEN)
    resolution = models.TextField(blank=True, max_length=MAX_TEXT, help_text="What was done, or why it was rejected.")

    record_type = "recommendation"
    identifier = "reference"

    class Meta(PlantRecord.Meta):
        ordering = ["reference"]
        constraints = [unique_in_plant("reference")]
        indexes = [any_case_index("reference")]

    @classmethod
    def is_overdue(cls) -> models.Q:
        return models.Q(status__in=cls.PENDING, due_date__lt=timezone.localdate(), archived=False)

    @property
    def overdue(self) -> bool:
        late = self.due_date is not None and self.due_date < timezone.localdate()
        return late and self.status in self.PENDING and not self.archived

    @property
    def badge(self) -> tuple[str, str]:
        """The state and the word that pages show."""
        if self.overdue:
            return "fail", f"{self.get_status_display()}, overdue"
        states: dict[str, str] = {self.Status.DONE: "pass", self.Status.REJECTED: "archived"}
        return states.get(self.status, "info"), self.get_status_display()
