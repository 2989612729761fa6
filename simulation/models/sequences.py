from typing import Any

from django.db import models

from core.differences import flatten
from core.json_text import JSONTextField
from core.models import PlantRecord, StoredResult
from core.models.plants import MAX_TEXT, unique_in_plant
from sif_registry.models import Sif
from sifcalc.errors import DocumentError
from sifcalc.hydraulics.sequence import validate


class HydraulicSequence(PlantRecord):
    """A `hydraulic_sequence` document that the plant keeps, and the SIF whose time budget takes its times."""

    name = models.CharField(max_length=100)
    description = models.TextField(blank=True, max_length=MAX_TEXT, help_text="Say which inputs are assumed.")
    sif = models.ForeignKey(
        Sif,
        models.PROTECT,
        null=True,
        blank=True,
        verbose_name="SIF",
        related_name="hydraulic_sequences",
        help_text="Steps of its time budget take the simulated times of the same name.",
    )
    document = JSONTextField()
    budget_steps = JSONTextField(
        default=dict, blank=True, help_text="For each renamed step, the id of the budget's step that takes its time."
    )

    record_type = "sequence"
    inert_fields = ("external_id", "description")
    blocks_archiving = False

    class Meta(PlantRecord.Meta):
        verbose_name = "hydraulic sequence"
        ordering = ["name"]
        constraints = [unique_in_plant("name")]

    def problems(self) -> dict[str, str]:
        errors = super().problems()
        ties = self.budget_steps
        if not (isinstance(ties, dict) and all(isinstance(step, str) for step in ties.values())):
            errors["budget_steps"] = "Give, by the name of a step, the id of a step of the time budget."
        if self.document:
            try:
                validate(self.document)
            except DocumentError as error:
                errors["document"] = str(error)
        return errors

    def readable_field(self, field: "models.Field[Any, Any]") -> dict[str, str]:
        """Steps and actuators go by name, so that adding one does not show all those after it as changed."""
        if field.name == "budget_steps":
            return {}
        if field.name != "document":
            return super().readable_field(field)
        named = {"steps": "Step", "actuators": "Actuator"}
        lines = flatten({key: value for key, value in self.document.items() if key not in (*named, "kind")}, "Circuit")
        for section, noun in named.items():
            for item in self.document[section]:
                label = f"{noun} {item['name']}"
                lines |= {label: "In the sequence"} | flatten({key: item[key] for key in item if key != "name"}, label)
        return lines


class SequenceResult(StoredResult):
    sequence = models.ForeignKey(HydraulicSequence, models.PROTECT, related_name="results")
    status = models.CharField(max_length=20, help_text="completed or failed.")
    total_time = models.FloatField(null=True, help_text="In seconds; null unless every step ends.")
    output = JSONTextField()
    started_by = models.CharField(max_length=150)

    def __str__(self) -> str:
        return f"Result {self.pk} of {self.sequence}"
