"""What a safety requirements specification says beyond the SIF's own records."""

from typing import Any

from django.db import models
from django.urls import reverse

from core.bearing import Bearing
from core.json_text import JSONTextField
from core.models import PlantRecord
from core.models.plants import MAX_TEXT, unique_in_plant
from sif_registry.models.equipment import optional
from sif_registry.models.sifs import Sif
from sif_registry.schemas.clauses import BY_KEY, CLAUSES
from sif_registry.schemas.srs import READERS, Wording, read_rows
from sifcalc.bands import denoise
from sifcalc.units import Dimension, format_quantity


def shared_clauses() -> list[tuple[str, str]]:
    return [(clause.key, clause.title) for clause in CLAUSES if clause.shared]


class Srs(PlantRecord):
    """Apart from its SIF, so that rewording verifies nothing again. Saved with `sif_registry.srs.services.save_srs`."""

    class TripPrinciple(models.TextChoices):
        DE_ENERGISE = "de_energise", "De-energise to trip"
        ENERGISE = "energise", "Energise to trip"

    sif = Bearing.APPROVAL(models.OneToOneField(Sif, models.PROTECT, related_name="srs", verbose_name="SIF"))
    process_safety_time = Bearing.VERDICT(
        optional(
            "process safety time", Dimension.DURATION, "From the demand to the harm, if nothing acts.", positive=True
        )
    )
    response_time = Bearing.VERDICT(
        optional("required response time", Dimension.DURATION, "From the trip point to the safe state.", positive=True)
    )
    trip_principle = Bearing.APPROVAL(models.CharField(max_length=20, choices=TripPrinciple, blank=True))
    clauses = Bearing.APPROVAL(
        JSONTextField(default=dict, blank=True, help_text="By clause key: `text` and `not_applicable`.")
    )
    measurements = Bearing.APPROVAL(
        JSONTextField(
            default=dict, blank=True, help_text="By group: `trips`, `range_low`, `range_high`, `trip_point` and `unit`."
        )
    )
    outputs = Bearing.APPROVAL(
        JSONTextField(default=dict, blank=True, help_text="By group: `action` and `success_criterion`.")
    )
    group_ids = Bearing.APPROVAL(
        JSONTextField(
            default=dict,
            blank=True,
            help_text="By field and key, the id of each row's group, or null. A key is only what the group was called.",
        )
    )

    record_type = "srs"
    identifier = ""
    blocks_archiving = False

    class Meta(PlantRecord.Meta):
        verbose_name = "SRS"
        verbose_name_plural = "SRSs"
        ordering = ["id"]

    def __str__(self) -> str:
        return f"SRS of {self.sif}"

    def get_absolute_url(self) -> str:
        return reverse("sif-srs", args=[self.plant.code, self.sif_id])

    @classmethod
    def of(cls, sif: Sif) -> "Srs":
        """The SIF's record as stored now, or a blank one of version 0."""
        srs = Srs.objects.filter(sif=sif.pk).first() or Srs()
        srs.plant, srs.sif_id = sif.plant, sif.pk
        return srs

    def rows(self, field: str) -> dict[str, Any]:
        return read_rows(field, getattr(self, field))

    def group_of(self, field: str, key: str) -> str | None:
        return self.group_ids.get(field, {}).get(key)

    def problems(self) -> dict[str, str]:
        errors = super().problems()
        response, limit = self.response_time, self.process_safety_time
        if isinstance(response, float | int) and isinstance(limit, float | int) and denoise(response / limit) > 1:
            errors["response_time"] = (
                f"This is longer than the process safety time of {format_quantity(limit, Dimension.DURATION)}: "
                "the SIF would act too late."
            )
        return errors

    def readable_field(self, field: "models.Field[Any, Any]") -> dict[str, str]:
        if field.name == "group_ids":
            return {}
        if field.name not in READERS:
            return super().readable_field(field)
        rows = self.rows(field.name)
        if field.name == "clauses":
            return {BY_KEY[key].title: str(row) for key, row in rows.items()}
        return {f"{field.name.capitalize()} › {name}": str(row) for name, row in rows.items()}


class PlantClause(PlantRecord):
    """Wording that every SRS of the plant takes unless it has its own."""

    key = Bearing.APPROVAL(models.CharField("clause", max_length=40, choices=shared_clauses))
    text = Bearing.APPROVAL(
        models.TextField(max_length=MAX_TEXT, help_text="The wording, or the reason why the clause does not apply.")
    )
    not_applicable = Bearing.APPROVAL(models.BooleanField("not applicable in this plant", default=False))

    record_type = "plant_clause"
    identifier = "key"

    class Meta(PlantRecord.Meta):
        verbose_name = "plant-wide clause"
        ordering = ["key"]
        constraints = [unique_in_plant("key")]

    def __str__(self) -> str:
        return self.get_key_display()

    @property
    def wording(self) -> Wording:
        return Wording.model_construct(text=self.text, not_applicable=self.not_applicable)

    def problems(self) -> dict[str, str]:
        errors = super().problems()
        if self.key in BY_KEY and (found := self.wording.problem(self.key)):
            errors[found[0]] = found[1]
        return errors
