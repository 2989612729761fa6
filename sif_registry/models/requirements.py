from collections.abc import Mapping

from django.db import models
from django.urls import NoReverseMatch, reverse

from core.bearing import Bearing
from core.json_text import JSONTextField
from core.models import PlantRecord
from sif_registry.models.equipment import optional
from sif_registry.models.sifs import Mode, Sif
from sifcalc.bands import denoise, pfd_limit, pfh_limit
from sifcalc.units import Dimension, format_rrf, format_scientific

NO_NEED = "No risk reduction needed"


class Requirement(PlantRecord):
    """What one source, such as a LOPA scenario, asks of a SIF. Written through `sif_registry.requirements`."""

    sif = Bearing.VERDICT(models.ForeignKey(Sif, models.PROTECT, related_name="requirements", verbose_name="SIF"))
    source_type = Bearing.VERDICT(models.CharField(max_length=40))
    source_id = Bearing.VERDICT(models.PositiveBigIntegerField())
    source_kind = Bearing.RESULT(models.CharField("kind of source", max_length=100))
    source_label = Bearing.RESULT(models.TextField("source"))
    mode = Bearing.VERDICT(
        models.CharField(max_length=20, choices=Mode, blank=True, help_text="Blank holds in any mode.")
    )
    sil = Bearing.VERDICT(models.PositiveSmallIntegerField("required SIL", null=True, blank=True))
    rrf = Bearing.VERDICT(models.FloatField("required RRF", null=True, blank=True))
    pfh = Bearing.VERDICT(optional("required PFH", Dimension.RATE, positive=True))
    demand_rate = Bearing.VERDICT(optional("demand rate", Dimension.FREQUENCY))
    budget = Bearing.VERDICT(JSONTextField(default=dict, blank=True))
    incomplete = Bearing.VERDICT(
        models.TextField(blank=True, help_text="Why the source cannot state its requirement yet.")
    )
    switched_mode = Bearing.RESULT(models.BooleanField("took the SIF out of low demand", default=False))

    record_type = "requirement"
    identifier = ""
    blocks_archiving = False
    causes: Mapping[int, str] = {}  # of the save under way, in words, for each SIF that it touches

    class Meta(PlantRecord.Meta):
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["source_type", "source_id"], name="requirement_source")]

    def __str__(self) -> str:
        return f"{self.source_kind} {self.source_label}".strip()

    def get_absolute_url(self) -> str:
        return reverse("sif-requirement", args=[self.plant.code, self.sif_id])

    @property
    def source_url(self) -> str:
        try:
            return reverse(self.source_type, args=[self.plant.code, self.source_id])
        except NoReverseMatch:
            return ""

    @property
    def high_demand(self) -> bool:
        return self.mode in (Mode.HIGH_DEMAND, Mode.CONTINUOUS)

    @property
    def needs_nothing(self) -> bool:
        stated = self.sil is not None or self.rrf is not None
        return stated and not (self.sil or self.pfh or denoise(self.rrf or 0) > 1)

    def limits(self, sif_mode: str) -> tuple[float | None, float | None]:
        """The least RRF and the greatest PFH that satisfy it. A bare SIL counts as the edge of its band."""
        rrf = self.rrf if self.rrf and denoise(self.rrf) > 1 else None
        if self.sil and (self.mode or sif_mode) == Mode.LOW_DEMAND:
            return max(rrf or 0, denoise(1 / pfd_limit(self.sil))), self.pfh
        return rrf, min(filter(None, (self.pfh, self.sil and pfh_limit(self.sil))), default=None)

    @property
    def target_text(self) -> str:
        parts = (
            self.sil and f"SIL {self.sil}",
            self.rrf and denoise(self.rrf) > 1 and f"RRF {format_rrf(self.rrf, 6)}",
            self.pfh and f"PFH {format_scientific(self.pfh)} /h",
        )
        return ", ".join(part for part in parts if part) or (NO_NEED if self.needs_nothing else "None stated")

    @property
    def text(self) -> str:
        if self.incomplete:
            return f"Incomplete ({self.incomplete.rstrip('.')})"
        mode = self.get_mode_display().lower() if self.high_demand else ""
        demands = self.demand_rate and f"{format_scientific(self.demand_rate)} demands a year"
        return ", ".join(part for part in (self.target_text, mode, demands) if part)
