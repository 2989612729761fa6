"""The register of protection layers, LOPA scenarios, and their stored results."""

import re
from collections.abc import Collection
from typing import Any

from django.db import models

from core.bearing import Bearing
from core.json_text import JSONTextField
from core.models import PlantRecord, StoredResult, Unit
from core.models.plants import MAX_TEXT, unique_in_plant
from lopa.models.criteria import Category, Severity
from lopa.schemas import Worksheet
from sif_registry.models import Hazard, Mode, Sif
from sif_registry.models.equipment import optional
from sifcalc.lopa.document import TESTS
from sifcalc.units import Dimension
from verification.models import FaultTree

NO_CONSEQUENCE = "none"


class Layer(PlantRecord):
    """A protection layer, recorded once and claimed by any number of scenarios."""

    class Type(models.TextChoices):
        BPCS = "bpcs", "BPCS"
        ALARM = "alarm", "Alarm with response"
        RELIEF = "relief", "Relief device"
        PASSIVE = "passive", "Passive"
        SIF = "sif", "SIF"
        OTHER = "other", "Other"

    name = Bearing.RESULT(models.CharField(max_length=200))
    type = Bearing.VERDICT(models.CharField(max_length=20, choices=Type, default=Type.OTHER))
    description = Bearing.APPROVAL(models.TextField(blank=True, max_length=MAX_TEXT))
    pfd = Bearing.VERDICT(
        optional("PFD", Dimension.PROBABILITY, "Or give a PFH with its exposure, a SIF or a fault tree.", positive=True)
    )
    pfh = Bearing.VERDICT(optional("PFH", Dimension.RATE, positive=True))
    exposure = Bearing.VERDICT(
        optional("exposure", Dimension.DURATION, "The time over which the PFH acts.", positive=True)
    )
    sif = Bearing.VERDICT(
        models.ForeignKey(
            Sif,
            models.PROTECT,
            verbose_name="SIF",
            null=True,
            blank=True,
            related_name="+",
            help_text="The layer takes this SIF's verified PFD and its instruments.",
        )
    )
    fault_tree = Bearing.VERDICT(
        models.ForeignKey(
            FaultTree,
            models.PROTECT,
            null=True,
            blank=True,
            related_name="+",
            help_text="The layer takes the mean probability of this tree's top event.",
        )
    )
    equipment = Bearing.VERDICT(
        models.CharField(
            max_length=2000, blank=True, help_text="Tags, separated by commas. Layers that share one earn one credit."
        )
    )
    specific = Bearing.VERDICT(
        models.BooleanField(null=True, blank=True, help_text="Designed to prevent this consequence.")
    )
    independent = Bearing.VERDICT(
        models.BooleanField(null=True, blank=True, help_text="Of the cause and of the other layers.")
    )
    dependable = Bearing.VERDICT(
        models.BooleanField(null=True, blank=True, help_text="It gives the risk reduction claimed.")
    )
    auditable = Bearing.VERDICT(
        models.BooleanField(null=True, blank=True, help_text="It is tested, and the tests are recorded.")
    )
    independent_of_bpcs = Bearing.VERDICT(
        models.BooleanField(
            "independent of the BPCS",
            null=True,
            blank=True,
            help_text="For an alarm: Yes only if its sensor, logic and annunciator are all outside the control system. "
            "Any other alarm counts towards the limit on BPCS layers.",
        )
    )
    justification = Bearing.APPROVAL(
        models.TextField(blank=True, max_length=MAX_TEXT, help_text="For the four answers and the figure.")
    )

    record_type = "layer"

    class Meta(PlantRecord.Meta):
        verbose_name = "protection layer"
        ordering = ["name"]
        constraints = [unique_in_plant("name")]

    @property
    def tags(self) -> list[str]:
        return [tag.strip() for tag in re.split(r"[,;，、\n]", self.equipment) if tag.strip()]

    @property
    def tests(self) -> dict[str, bool | None]:
        return {test: getattr(self, test) for test in TESTS}

    def problems(self) -> dict[str, str]:
        errors = super().problems()
        given = [name for name in ("pfd", "pfh", "sif", "fault_tree") if self.serializable_value(name) is not None]
        if len(given) > 1:
            errors[given[-1]] = "Give only one of a PFD, a PFH, a SIF and a fault tree."
        elif (self.pfh is None) != (self.exposure is None):
            errors["exposure"] = "A PFH and its exposure go together."
        if self.independent_of_bpcs and self.type == self.Type.BPCS:
            errors["independent_of_bpcs"] = "A BPCS layer cannot be independent of the BPCS. This is for alarms."
        return errors

    @property
    def kind_text(self) -> str:
        """The type, and for an alarm which side of the BPCS limit it is on."""
        side = ", independent of the BPCS" if self.independent_of_bpcs else ", in the BPCS"
        return self.get_type_display() + (side if self.type == self.Type.ALARM else "")

    def used_by(self) -> list[PlantRecord]:
        return [*Scenario.claiming(self.plant_id, {self.pk}), *super().used_by()]


def empty_worksheet() -> dict[str, Any]:
    return {"causes": []}


class Scenario(PlantRecord):
    """Saved with `lopa.scenarios.services.save_scenario`, which checks the worksheet."""

    class PfhRule(models.TextChoices):
        LAYERS_AFTER_SIF = "layers_after_sif", "Tolerable frequency over the layers after the SIF"
        ONE_YEAR_EXPOSURE = "one_year_exposure", "Required PFD over one year"

    reference = Bearing.RESULT(models.CharField(max_length=60, help_text="Such as S-105-01."))
    title = Bearing.RESULT(models.CharField(max_length=200))
    consequence = Bearing.APPROVAL(models.TextField(blank=True, max_length=MAX_TEXT))
    notes = Bearing.APPROVAL(models.TextField(blank=True, max_length=MAX_TEXT))
    unit = Bearing.APPROVAL(models.ForeignKey(Unit, models.PROTECT, null=True, blank=True, related_name="+"))
    hazard = Bearing.RESULT(models.ForeignKey(Hazard, models.PROTECT, null=True, blank=True, related_name="scenarios"))
    sif = Bearing.VERDICT(
        models.ForeignKey(Sif, models.PROTECT, verbose_name="SIF", null=True, blank=True, related_name="scenarios")
    )
    mode = Bearing.VERDICT(models.CharField(max_length=20, choices=Mode, default=Mode.LOW_DEMAND))
    pfh_rule = Bearing.VERDICT(
        models.CharField("PFH rule", max_length=20, choices=PfhRule, default=PfhRule.LAYERS_AFTER_SIF)
    )
    budget = Bearing.VERDICT(JSONTextField(default=dict, blank=True, help_text="Each role's share of the requirement."))
    severities = Bearing.VERDICT(
        JSONTextField(
            default=dict, blank=True, help_text='By category id: the id of a severity, or "none" for no consequence.'
        )
    )
    worksheet = Bearing.VERDICT(
        JSONTextField(default=empty_worksheet, help_text="The causes, which name layers by id.")
    )

    record_type = "scenario"
    identifier = "reference"

    class Meta(PlantRecord.Meta):
        verbose_name = "LOPA scenario"
        ordering = ["reference"]
        constraints = [unique_in_plant("reference")]

    @classmethod
    def claiming(cls, plant_id: int, layer_ids: Collection[int]) -> list["Scenario"]:
        """The live scenarios that claim any of these layers."""
        live = Scenario.objects.filter(plant=plant_id, archived=False).select_related("plant") if layer_ids else ()
        return [scenario for scenario in live if not scenario.layer_ids.isdisjoint(layer_ids)]

    @classmethod
    def with_cause_from(cls, tree: FaultTree) -> list["Scenario"]:
        """The live scenarios in which this tree gives a cause its frequency."""
        return [
            each for each in Scenario.objects.filter(plant=tree.plant_id, archived=False) if tree.pk in each.tree_ids
        ]

    @property
    def layer_ids(self) -> set[int]:
        """Of a worksheet that has been checked."""
        claims = (claim for cause in self.worksheet["causes"] for claim in cause.get("layers", ()))
        return {claim["layer"] for claim in claims if claim.get("layer")}

    @property
    def tree_ids(self) -> set[int]:
        """The fault trees that its causes name."""
        return {cause["fault_tree"] for cause in self.worksheet["causes"] if cause.get("fault_tree")}

    @property
    def severity_ids(self) -> list[int]:
        return [pk for pk in self.severities.values() if isinstance(pk, int)]

    def readable_field(self, field: "models.Field[Any, Any]") -> dict[str, str]:
        if field.name not in ("worksheet", "severities"):
            return super().readable_field(field)
        categories = dict(Category.objects.filter(plant=self.plant_id).values_list("pk", "name"))
        if field.name == "worksheet":
            layers = dict(Layer.objects.filter(pk__in=self.layer_ids).values_list("pk", "name"))
            trees = dict(FaultTree.objects.filter(pk__in=self.tree_ids).values_list("pk", "name"))
            return Worksheet.read(self.worksheet).describe(layers, categories, trees)
        names = {each.pk: f"{each.level}: {each.name}" for each in Severity.objects.filter(pk__in=self.severity_ids)}
        return {
            f"Severity › {categories.get(int(category))}": names.get(pk, "No consequence")
            for category, pk in self.severities.items()
        }


class ScenarioResult(StoredResult):
    """One calculation of one scenario, with all that is needed to compute it again. The newest stands."""

    scenario = models.ForeignKey(Scenario, models.PROTECT, related_name="results")
    scenario_version = models.PositiveIntegerField()
    cause = models.TextField(blank=True, help_text="The change that called for this calculation.")
    output = JSONTextField(null=True, help_text="The engine's result; null while the scenario is incomplete.")
    missing = JSONTextField(default=list, help_text="What keeps it incomplete, each with `path` and `message`.")

    def __str__(self) -> str:
        return f"Result {self.pk} of {self.scenario}"

    @property
    def complete(self) -> bool:
        return self.output is not None

    @property
    def verdict(self) -> str:
        if self.output:
            return self.output["verdict"]
        more = len(self.missing) - 1
        return self.missing[0]["message"] + (f" {more} more to correct." if more else "")
