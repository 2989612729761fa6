"""How much risk a plant tolerates: categories of consequence, their severities, and the plant's rules."""

from itertools import pairwise
from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse

from core.bearing import Bearing
from core.json_text import JSONTextField
from core.models import Plant, PlantRecord
from core.models.plants import MAX_TEXT, unique_in_plant
from core.quantities import QuantityField
from sifcalc.units import Dimension

MAX_LEVEL = 20
MAX_BAND_EDGES = 11
RATINGS = {"low": "Low", "medium": "Medium", "high": "High", "extreme": "Very high"}


class Criterion(PlantRecord):
    """Shown and edited on the plant's risk criteria page."""

    class Meta(PlantRecord.Meta):
        abstract = True

    def get_absolute_url(self) -> str:
        return reverse("risk-criteria", args=[self.plant.code])


class Category(Criterion):
    name = Bearing.RESULT(models.CharField(max_length=60, help_text="Such as Safety, Environment or Asset."))
    is_example = Bearing.RESULT(
        models.BooleanField("example", default=False, help_text="Not yet adopted as the plant's own.")
    )

    record_type = "risk-category"

    class Meta(PlantRecord.Meta):
        verbose_name = "consequence category"
        verbose_name_plural = "consequence categories"
        ordering = ["id"]
        constraints = [unique_in_plant("name")]


class Severity(Criterion):
    category = Bearing.VERDICT(models.ForeignKey(Category, models.PROTECT, related_name="severities"))
    level = Bearing.VERDICT(
        models.PositiveSmallIntegerField(
            validators=[MinValueValidator(1), MaxValueValidator(MAX_LEVEL)], help_text="A higher level is worse."
        )
    )
    name = Bearing.RESULT(models.CharField(max_length=100))
    description = Bearing.NONE(models.TextField(blank=True, max_length=MAX_TEXT))
    tolerable_frequency = Bearing.VERDICT(
        QuantityField(
            dimension=Dimension.FREQUENCY,
            positive=True,
            null=True,
            blank=True,
            help_text="Per year. While it is blank, scenarios of this severity are incomplete.",
        )
    )

    record_type = "severity"
    identifier = ""

    class Meta(PlantRecord.Meta):
        verbose_name_plural = "severities"
        ordering = ["category_id", "level"]

    def __str__(self) -> str:
        return f"{self.category} {self.level}: {self.name}"

    def problems(self) -> dict[str, str]:
        errors = super().problems()
        others = Severity.objects.filter(category=self.category_id, archived=False).exclude(pk=self.pk)
        if isinstance(self.level, int) and (twin := others.filter(level=self.level).first()):
            errors["level"] = f"This level is taken by {twin}."
        if self.pk and not Severity.objects.filter(pk=self.pk, category=self.category_id).exists():
            errors["category"] = "A severity cannot move to another category."
        return errors


def default_bands() -> list[float]:
    return [1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1]


class RiskPolicy(Criterion):
    """One for each plant. Read it with `policy_of`."""

    sum_causes = models.BooleanField(
        "sum causes", default=True, help_text="Off: only a scenario's most frequent cause is held to the criterion."
    )
    frequency_bands = JSONTextField(
        default=default_bands, help_text="The edges between the risk matrix's columns, per year, rising."
    )
    cell_colours = JSONTextField(
        default=dict,
        blank=True,
        help_text="By severity level, a rating for each column. A blank follows the tolerable frequency.",
    )

    record_type = "risk-policy"
    identifier = ""

    class Meta(PlantRecord.Meta):
        verbose_name_plural = "risk policies"
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["plant"], name="lopa_one_risk_policy")]

    def __str__(self) -> str:
        return "Risk policy"

    def problems(self) -> dict[str, str]:
        errors = super().problems()
        if RiskPolicy.objects.filter(plant=self.plant_id).exclude(pk=self.pk).exists():
            errors["plant"] = "This plant already has a risk policy. Change that one."
        if not _are_edges(self.frequency_bands):
            errors["frequency_bands"] = f"Give 1 to {MAX_BAND_EDGES} frequencies above zero, each above the last."
        elif not _are_colours(self.cell_colours, columns := len(self.frequency_bands) + 1):
            errors["cell_colours"] = f"Give each severity level {columns} ratings: {', '.join(RATINGS)} or blank."
        return errors


def _are_edges(edges: Any) -> bool:
    if not isinstance(edges, list) or not 1 <= len(edges) <= MAX_BAND_EDGES:
        return False
    numbers = all(type(edge) in (int, float) and 0 < edge < 1e9 for edge in edges)
    return numbers and all(low < high for low, high in pairwise(edges))


def _are_colours(colours: Any, columns: int) -> bool:
    levels = [str(level) for level in range(1, MAX_LEVEL + 1)]
    return isinstance(colours, dict) and all(
        level in levels
        and isinstance(row, list)
        and len(row) == columns
        and all(cell in ("", *RATINGS) for cell in row)
        for level, row in colours.items()
    )


def policy_of(plant: Plant) -> RiskPolicy:
    """The plant's policy, or the default one, unsaved."""
    return RiskPolicy.objects.filter(plant=plant).first() or RiskPolicy(plant=plant)
