"""The keys of a `lopa` document and the values that each accepts. Rules between keys are in `rules`."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from sifcalc.lopa.problem_texts import PROBLEMS
from sifcalc.quantities import Frequency, Strict, number_or_text
from sifcalc.sif.document import BudgetDocument, FailureRate, Interval, Mode, Name, Omittable, Sil, keyword
from sifcalc.units import Dimension, parse_quantity

MAX_CAUSES = 200
MAX_ITEMS = 20  # layers, modifiers, enabling conditions or sources of one cause; categories
MAX_TAGS = 2000
SMALLEST = 1e-12
LARGEST = 1e9
TESTS = ("specific", "independent", "dependable", "auditable")


def _probability(value: object) -> float:
    number = parse_quantity(value, Dimension.PROBABILITY)
    if not 0 <= number <= 1:
        raise ValueError("A probability is at most 1." if number > 1 else "A probability cannot be negative.")
    return number


def _weight(value: object) -> float:
    number = parse_quantity(value, Dimension.FRACTION)
    if not 0 <= number <= LARGEST:
        raise ValueError(PROBLEMS.message("out_of_range.weight"))
    return number


def _not_negligible(number: float) -> float:
    if number < SMALLEST:
        raise ValueError(PROBLEMS.message("too_small.frequency"))
    return number


def _never_perfect(rate: float) -> float:
    if rate <= 0:
        raise ValueError(PROBLEMS.message("too_small.layer"))
    return rate


def _plausible(number: float) -> float:
    if number > LARGEST:
        raise ValueError(PROBLEMS.message("too_large.frequency"))
    return number


Probability = Annotated[float, BeforeValidator(_probability), number_or_text('From 0 to 1, or a text such as "5 %".')]
PerYear = Annotated[Frequency, AfterValidator(_plausible)]
Tolerable = Annotated[PerYear, AfterValidator(_not_negligible)]
Tags = Annotated[list[Name], Field(max_length=MAX_TAGS)]
Names = Annotated[list[Name], Field(max_length=MAX_ITEMS)]
LayerType = Annotated[Literal["bpcs", "alarm", "relief", "passive", "sif", "other"], BeforeValidator(keyword)]
CauseType = Annotated[Literal["bpcs", "human", "equipment", "external", "other"], BeforeValidator(keyword)]
PfhRule = Annotated[Literal["layers_after_sif", "one_year_exposure"], BeforeValidator(keyword)]


class Category(Strict):
    """A kind of consequence, with the frequency that is tolerable at this scenario's severity."""

    name: Annotated[Name, Field(min_length=1)]
    severity: Name = ""
    tolerable_frequency: Tolerable


class Source(Strict):
    """One estimate of a cause's frequency."""

    name: Name = ""
    frequency: PerYear
    weight: Annotated[float, BeforeValidator(_weight), number_or_text('A share, such as 0.3 or "30 %".')]


class Condition(Strict):
    """What must hold for the cause to become a demand."""

    name: Name = ""
    probability: Probability


class Modifier(Condition):
    """The chance that the event does harm. Without `categories` it applies to all."""

    categories: Names = []


class Answers(Strict):
    """The four tests of an independent layer. Each must be true for the layer to earn credit."""

    specific: bool | None = None
    independent: bool | None = None
    dependable: bool | None = None
    auditable: bool | None = None


class Layer(Strict):
    """A claim of protection. Without `categories` it applies to all."""

    name: Name = ""
    id: int | None = None
    type: LayerType = "other"
    pfd: Omittable[Annotated[Probability, AfterValidator(_not_negligible)]] = None
    pfh: Omittable[Annotated[FailureRate, AfterValidator(_never_perfect)]] = None
    exposure: Omittable[Interval] = None
    sil: Sil | None = None
    equipment: Tags = []
    categories: Names = []
    after_sif: bool = False
    tests: Answers | None = None
    independent_of_bpcs: Annotated[
        bool, Field(description="Of an alarm: its sensor, logic and annunciator are all outside the BPCS.")
    ] = False

    @property
    def in_bpcs(self) -> bool:
        return self.type == "bpcs" or (self.type == "alarm" and not self.independent_of_bpcs)

    @property
    def instrumented(self) -> bool:
        return self.type in ("bpcs", "alarm", "sif") or self.sil is not None


class Cause(Strict):
    """An initiating event: a `frequency`, `opportunities` with `error_probability`, or `sources`."""

    name: Name = ""
    type: CauseType = "other"
    frequency: Omittable[PerYear] = None
    opportunities: Omittable[PerYear] = None
    error_probability: Omittable[Probability] = None
    sources: Annotated[list[Source], Field(min_length=1, max_length=MAX_ITEMS)] | None = None
    equipment: Tags = []
    enabling_conditions: Annotated[list[Condition], Field(max_length=MAX_ITEMS)] = []
    modifiers: Annotated[list[Modifier], Field(max_length=MAX_ITEMS)] = []
    layers: Annotated[list[Layer], Field(max_length=MAX_ITEMS)] = []


class SizedSif(Strict):
    """The SIF being sized. What it achieves gives the residual risk."""

    name: Name = ""
    equipment: Tags = []
    pfd: Omittable[Probability] = None
    pfh: Omittable[FailureRate] = None


class LopaDocument(Strict):
    """One scenario: a consequence, its causes, and the layers that stand between them."""

    kind: Annotated[Literal["lopa"], BeforeValidator(keyword)]
    name: Name = ""
    mode: Mode = "low_demand"
    pfh_rule: PfhRule = "layers_after_sif"
    sum_causes: bool = True
    tolerable_frequency: Omittable[Tolerable] = None
    categories: Annotated[list[Category], Field(max_length=MAX_ITEMS)] = []
    no_consequence: Names = []
    not_assessed: Names = []
    budget: BudgetDocument | None = None
    sif: SizedSif = SizedSif()
    causes: Annotated[list[Cause], Field(min_length=1, max_length=MAX_CAUSES)]

    @property
    def low_demand(self) -> bool:
        return self.mode == "low_demand"

    @property
    def sif_initiates(self) -> bool:
        """Whether the SIF's own failure is taken as the initiating event."""
        return not self.low_demand and self.pfh_rule == "layers_after_sif"


def schema() -> dict[str, Any]:
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **LopaDocument.model_json_schema()}
