"""Accumulator banks sized for a list of actuators, and their stored results."""

from typing import Any

from django.db import models

from core.differences import flatten
from core.json_text import JSONTextField
from core.models import PlantRecord, StoredResult
from core.models.plants import MAX_TEXT, unique_in_plant
from sif_registry.models import Sif


class Sizing(PlantRecord):
    """A `hydraulic_sizing` document that the plant keeps, with each quantity as it was typed."""

    name = models.CharField(max_length=200)
    description = models.TextField(blank=True, max_length=MAX_TEXT)
    sif = models.ForeignKey(
        Sif,
        models.PROTECT,
        null=True,
        blank=True,
        verbose_name="SIF",
        related_name="sizings",
        help_text="The function that this bank drives, if any.",
    )
    document = JSONTextField()

    record_type = "sizing"
    blocks_archiving = False

    class Meta(PlantRecord.Meta):
        verbose_name = "hydraulic sizing"
        ordering = ["name"]
        constraints = [unique_in_plant("name")]

    def readable_field(self, field: "models.Field[Any, Any]") -> dict[str, str]:
        """Actuators go by name, so that removing one does not show all those after it as changed."""
        if field.name != "document":
            return super().readable_field(field)
        lines = flatten(
            {key: value for key, value in self.document.items() if key not in ("kind", "actuators")}, "Bank"
        )
        for actuator in self.document.get("actuators", ()):
            lines |= flatten({key: actuator[key] for key in actuator if key != "name"}, f"Actuator {actuator['name']}")
        return lines


class SizingResult(StoredResult):
    sizing = models.ForeignKey(Sizing, models.PROTECT, related_name="results")
    output = JSONTextField()

    def __str__(self) -> str:
        return f"Result {self.pk}"
