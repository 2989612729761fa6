from collections.abc import Collection
from typing import Any

from django.db import models
from django.db.models import Q

from core.bearing import Bearing
from core.json_text import JSONTextField
from core.models import PlantRecord, Unit
from core.models.plants import MAX_TEXT, Route, any_case_index, unique_in_plant
from sif_registry.models.design_wording import describe_design
from sif_registry.models.equipment import SIL_CHOICES, DeviceModel, optional
from sif_registry.models.hazards import Hazard
from sif_registry.models.instruments import Instrument
from sif_registry.models.library import Library
from sif_registry.schemas.design import Design
from sif_registry.schemas.timing import TimeBudget
from sifcalc.bands import denoise
from sifcalc.sif.budget import ROLES
from sifcalc.units import Dimension

BUDGET_FIELDS = {role: f"budget_{role}" for role in ROLES}
BUDGET_HELP = "Of the requirement. With all blank: sensors 35 %, logic solver or operator 15 %, final elements 50 %."


class Mode(models.TextChoices):
    LOW_DEMAND = "low_demand", "Low demand"
    HIGH_DEMAND = "high_demand", "High demand"
    CONTINUOUS = "continuous", "Continuous"


def empty_design() -> dict[str, Any]:
    return {"subsystems": []}


class Sif(PlantRecord):
    """Saved with `sif_registry.services.save_sif`, which checks the design."""

    tag = Bearing.RESULT(models.CharField(max_length=100))
    name = Bearing.RESULT(models.CharField(max_length=200))
    description = Bearing.APPROVAL(models.TextField(blank=True, max_length=MAX_TEXT))
    unit = Bearing.APPROVAL(models.ForeignKey(Unit, models.PROTECT, null=True, blank=True, related_name="+"))
    hazard = Bearing.RESULT(models.ForeignKey(Hazard, models.PROTECT, null=True, blank=True, related_name="sifs"))
    mode = Bearing.VERDICT(models.CharField(max_length=20, choices=Mode, default=Mode.LOW_DEMAND))
    mission_time = Bearing.VERDICT(
        optional("mission time", Dimension.DURATION, "Blank takes the plant's default.", positive=True)
    )
    route = Bearing.VERDICT(
        models.CharField(
            "architectural constraints", max_length=10, choices=Route, blank=True, help_text="Blank takes the plant's."
        )
    )
    target_sil = Bearing.VERDICT(
        models.PositiveSmallIntegerField("required SIL", choices=SIL_CHOICES, null=True, blank=True)
    )
    target_rrf = Bearing.VERDICT(models.FloatField("required RRF", null=True, blank=True))
    target_pfh = Bearing.VERDICT(optional("required PFH", Dimension.RATE, positive=True))
    demand_rate = Bearing.VERDICT(optional("demand rate", Dimension.FREQUENCY))
    max_spurious_trip_rate = Bearing.RESULT(
        optional(
            "spurious trip limit", Dimension.FREQUENCY, "The most spurious trips that are acceptable.", positive=True
        )
    )
    restart_time = Bearing.RESULT(
        optional("restart time", Dimension.DURATION, "Down time after a spurious trip; gives availability.")
    )
    budget_sensor = Bearing.VERDICT(optional("sensors' share", Dimension.FRACTION, BUDGET_HELP))
    budget_logic_solver = Bearing.VERDICT(optional("logic solver's share", Dimension.FRACTION, BUDGET_HELP))
    budget_operator = Bearing.VERDICT(optional("operator's share", Dimension.FRACTION, BUDGET_HELP))
    budget_final_element = Bearing.VERDICT(optional("final elements' share", Dimension.FRACTION, BUDGET_HELP))
    design = Bearing.VERDICT(JSONTextField(default=empty_design))
    time_budget = Bearing.VERDICT(JSONTextField(default=dict, blank=True))

    record_type = "sif"
    identifier = "tag"

    class Meta(PlantRecord.Meta):
        verbose_name = "SIF"
        ordering = ["tag"]
        constraints = [unique_in_plant("tag")]
        indexes = [
            any_case_index("tag"),
            models.Index(fields=["plant", "archived"], name="sif_live"),
            models.Index(fields=["tag"], name="sif_by_tag"),  # for the API's list across plants
        ]

    def save(self, *args: Any, **options: Any) -> None:
        version = self.version
        super().save(*args, **options)
        if self.version != version:
            self._index_parts()

    @classmethod
    def including(cls, *, devices: Collection[int] = (), instruments: Collection[int] = ()) -> models.QuerySet["Sif"]:
        uses = Q(device__in=devices) | Q(instrument__device__in=devices) | Q(instrument__in=instruments)
        return Sif.objects.filter(pk__in=SifPart.objects.filter(uses).values("sif"))

    @property
    def budget(self) -> dict[str, float]:
        """The shares that are given, by role. Empty for the default budget."""
        shares = {role: getattr(self, name) for role, name in BUDGET_FIELDS.items()}
        return {role: share for role, share in shares.items() if isinstance(share, float | int)}

    def problems(self) -> dict[str, str]:
        errors = super().problems()
        if isinstance(self.target_rrf, float | int) and not 1 < self.target_rrf <= 1e9:
            errors["target_rrf"] = "A risk reduction factor is more than 1 (it is 1 / PFD), and at most 1E9."
        elif self.target_rrf is not None and self.mode != Mode.LOW_DEMAND:
            errors["target_rrf"] = "An RRF applies in low demand only. Give the required PFH."
        if self.target_pfh is not None and self.mode == Mode.LOW_DEMAND:
            errors["target_pfh"] = "A PFH applies in high demand and continuous mode. Give the required RRF."
        if (total := denoise(sum(self.budget.values()))) > 1:
            message = f"The shares add up to {total * 100:g} %. At most 100 % can be given out."
            errors[BUDGET_FIELDS[list(self.budget)[-1]]] = message
        if self.archived and (retired := self._archived_parts()):
            errors["design"] = f"It uses {', '.join(retired)}, now archived."
        return errors

    def readable_field(self, field: "models.Field[Any, Any]") -> dict[str, str]:
        if field.name == "time_budget":
            return TimeBudget.read(self.time_budget).describe()
        if field.name != "design":
            return super().readable_field(field)
        design = Design.read(self.design)
        return describe_design(design, Library.for_design(self.plant_id, design))

    def _archived_parts(self) -> list[str]:
        parts = self.parts.filter(Q(device__archived=True) | Q(instrument__archived=True))
        return [str(part.instrument or part.device) for part in parts]

    def _index_parts(self) -> None:
        elements = [element for _, element in Design.read(self.design).elements()]
        devices = {element.device for element in elements} - {None}
        instruments = {instrument for element in elements for instrument in element.instruments} - {None}
        self.parts.all().delete()
        SifPart.objects.bulk_create(
            [SifPart(sif=self, device_id=pk) for pk in devices]
            + [SifPart(sif=self, instrument_id=pk) for pk in instruments]
        )


class SifPart(models.Model):
    """An index of what each design refers to, rebuilt on save, so that a change finds the SIFs that it touches."""

    sif = models.ForeignKey(Sif, models.CASCADE, related_name="parts")
    device = models.ForeignKey(DeviceModel, models.PROTECT, null=True, related_name="+")
    instrument = models.ForeignKey(Instrument, models.PROTECT, null=True, related_name="+")

    def __str__(self) -> str:
        return f"{self.instrument or self.device} in {self.sif}"
