from typing import Any

from django.db import models

from core.json_text import JSONTextField
from core.models import PlantRecord
from core.models.plants import MAX_TEXT
from sif_registry.models import Sif
from sif_registry.models.design_wording import describe_design
from sif_registry.models.library import Library
from sif_registry.schemas.design import Design


class Alternative(PlantRecord):
    """A named design for a SIF. It holds no figures: they are calculated from today's data whenever it is shown."""

    sif = models.ForeignKey(Sif, models.PROTECT, verbose_name="SIF", related_name="alternatives")
    name = models.CharField(max_length=200)
    notes = models.TextField(blank=True, max_length=MAX_TEXT)
    sif_version = models.PositiveIntegerField("based on SIF version", editable=False)
    design = JSONTextField()

    record_type = "alternative"
    blocks_archiving = False

    class Meta(PlantRecord.Meta):
        ordering = ["sif_id", "id"]

    @property
    def sif_has_changed(self) -> bool:
        return self.sif.version != self.sif_version

    def readable_field(self, field: "models.Field[Any, Any]") -> dict[str, str]:
        if field.name != "design":
            return super().readable_field(field)
        design = Design.read(self.design)
        return describe_design(design, Library.for_design(self.plant_id, design))

    def _duplicate_identifier(self) -> dict[str, str]:
        twins = Alternative.objects.filter(sif=self.sif_id, name__iexact=self.name, archived=False).exclude(pk=self.pk)
        return {"name": f"This SIF already has an alternative named {self.name}."} if twins.exists() else {}
