from typing import Any

from django.db import models

from core.differences import flatten
from core.json_text import JSONTextField
from core.models import PlantRecord
from core.models.plants import MAX_TEXT, unique_in_plant
from sif_registry.models import Sif


class PetriNet(PlantRecord):
    """A `petri` document that the plant keeps. It does not follow changes to the SIF that it was copied from."""

    name = models.CharField(max_length=200)
    description = models.TextField(blank=True, max_length=MAX_TEXT)
    sif = models.ForeignKey(Sif, models.PROTECT, null=True, blank=True, verbose_name="SIF", related_name="nets")
    document = JSONTextField()

    record_type = "net"
    blocks_archiving = False

    class Meta(PlantRecord.Meta):
        verbose_name = "Petri net"
        ordering = ["name"]
        constraints = [unique_in_plant("name")]

    def readable_field(self, field: "models.Field[Any, Any]") -> dict[str, str]:
        """Places and transitions go by name, so that adding one does not show all those after it as changed."""
        if field.name != "document":
            return super().readable_field(field)
        lines: dict[str, str] = {}
        for section, value in self.document.items():
            if not isinstance(value, list):
                lines |= flatten({section: value}, "Net")
                continue
            for item in value:
                label = f"{section.removesuffix('s').title()} {item['name']}"
                lines |= {label: "In the net"} | flatten({key: item[key] for key in item if key != "name"}, label)
        return lines
