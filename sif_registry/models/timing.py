"""Step times that a program gives to a SIF's time budget. The budget itself is `Sif.time_budget`."""

from typing import Any

from django.db import models
from django.urls import reverse

from core.bearing import Bearing
from core.json_text import JSONTextField
from core.models import PlantRecord
from sif_registry.models.sifs import Sif
from sif_registry.schemas.timing import describe_supplied, read_supplied
from sifcalc.errors import DocumentError


class SuppliedTimes(PlantRecord):
    """Written by `verification.timing.supply_times`. Apart from the SIF, as its devices' failure data are."""

    sif = Bearing.VERDICT(models.ForeignKey(Sif, models.PROTECT, verbose_name="SIF", related_name="supplied_times"))
    source = Bearing.RESULT(models.CharField(max_length=200))
    url = Bearing.NONE(models.CharField("address", max_length=500, blank=True))
    times = Bearing.VERDICT(
        JSONTextField(default=dict, blank=True, help_text="By step: its seconds, or why it has none.")
    )
    total = Bearing.VERDICT(models.FloatField("seconds in all", null=True, blank=True))
    outdated = Bearing.VERDICT(models.BooleanField("out of date", default=False))

    record_type = "supplied_times"
    identifier = ""
    inert_fields = ("external_id", "url")
    blocks_archiving = False

    class Meta(PlantRecord.Meta):
        verbose_name = verbose_name_plural = "simulated times"
        ordering = ["source"]
        constraints = [models.UniqueConstraint(fields=["sif", "source"], name="supplied_times_source")]

    def __str__(self) -> str:
        return f"{self.source} for {self.sif}"

    def get_absolute_url(self) -> str:
        return reverse("sif-response-time", args=[self.plant.code, self.sif_id])

    def problems(self) -> dict[str, str]:
        errors = super().problems()
        try:
            read_supplied(self.times)
        except DocumentError as error:
            errors["times"] = str(error)
        return errors

    def readable_field(self, field: "models.Field[Any, Any]") -> dict[str, str]:
        if field.name == "times":
            return describe_supplied(self.times)
        return {} if field.name == "url" else super().readable_field(field)
