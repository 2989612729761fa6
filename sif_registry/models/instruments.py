from django.db import models

from core.bearing import Bearing
from core.models import Plant, PlantRecord, Unit
from core.models.plants import MAX_TEXT, any_case_index, unique_in_plant
from sif_registry.models.equipment import DeviceModel
from sif_registry.service_dates import day_in, why_impossible


class Instrument(PlantRecord):
    """One tagged item in the plant."""

    tag = Bearing.RESULT(models.CharField(max_length=100))
    service = Bearing.APPROVAL(models.CharField(max_length=200, blank=True, help_text="What it measures or acts on."))
    device = Bearing.VERDICT(
        models.ForeignKey(
            DeviceModel, models.PROTECT, verbose_name="device model", null=True, blank=True, related_name="instruments"
        )
    )
    unit = Bearing.APPROVAL(models.ForeignKey(Unit, models.PROTECT, null=True, blank=True, related_name="+"))
    serial_number = Bearing.APPROVAL(models.CharField(max_length=100, blank=True))
    installed_on = Bearing.RESULT(models.DateField(null=True, blank=True))
    notes = Bearing.APPROVAL(models.TextField(blank=True, max_length=MAX_TEXT))

    record_type = "instrument"
    identifier = "tag"

    class Meta(PlantRecord.Meta):
        ordering = ["tag"]
        constraints = [unique_in_plant("tag")]
        indexes = [any_case_index("tag")]

    def why_date_is_impossible(self, plant: Plant) -> str:
        """`plant` is its own, given so that a list of instruments costs no query for each."""
        return why_impossible(self.installed_on, day_in(plant, self.updated_at))
