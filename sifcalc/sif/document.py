"""The keys of a `sif` document and the values that each accepts. Rules between keys are in `rules`."""

import re
from functools import partial
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PlainValidator,
    StringConstraints,
    WithJsonSchema,
    model_validator,
)

from sifcalc.bands import denoise
from sifcalc.quantities import Duration, Fraction, Frequency, PositiveDuration, Rate, Strict, number_or_text
from sifcalc.sif import limits
from sifcalc.sif.problem_texts import PROBLEMS
from sifcalc.timing.document import ResponseTimeDocument
from sifcalc.units import HOURS_PER_YEAR, Dimension, parse_quantity
from sifcalc.vote import Vote

T = TypeVar("T")


def _not_blank(value: object) -> object:
    if value is None:
        raise ValueError(PROBLEMS.message("blank.optional"))
    return value


def keyword(value: object) -> object:
    """
    >>> keyword(" Low demand")
    'low_demand'
    """
    if not isinstance(value, str):
        return value
    return value.lower() if value.isidentifier() else re.sub(r"[\s-]+", "_", value.strip().lower())


def _upper(value: object) -> object:
    return str(value).strip().upper() if isinstance(value, str | int) else value


def _text(value: object) -> object:
    return str(value) if isinstance(value, int | float) and not isinstance(value, bool) else value


def _sil(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError(PROBLEMS.message("out_of_range.sil"))
    return re.sub(r"(?i)^\s*(SIL|SC)", "", value) if isinstance(value, str) else value


def _hft(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError(PROBLEMS.message("out_of_range.hft", most=limits.MAX_CERTIFIED_HFT))
    return re.sub(r"(?i)^\s*HFT", "", value) if isinstance(value, str) else value


def _rrf(value: object) -> float:
    number = parse_quantity(value, Dimension.NUMBER)
    if number < 1:
        raise ValueError(PROBLEMS.message("too_small.rrf"))
    return number


def _above_zero(value: float) -> float:
    if value <= 0:
        raise ValueError(PROBLEMS.message("too_small.zero"))
    return value


def _plausible_rate(rate: float) -> float:
    if rate >= limits.MAX_RATE:
        raise ValueError(PROBLEMS.message("too_large.rate", rate=f"{rate:g}"))
    return rate


def _not_too_long(hours: float) -> float:
    if hours > limits.MAX_DURATION:
        raise ValueError(PROBLEMS.message("too_large.duration", most=f"{limits.MAX_DURATION / HOURS_PER_YEAR:,.0f}"))
    return hours


def _not_too_short(hours: float) -> float:
    if hours < limits.MIN_INTERVAL:
        raise ValueError(PROBLEMS.message("too_small.interval", least=f"{limits.MIN_INTERVAL:g}"))
    return hours


# A key that has a numeric default can be left out, but cannot be left blank.
Omittable = Annotated[T | None, BeforeValidator(_not_blank)]
FailureRate = Annotated[Rate, AfterValidator(_plausible_rate)]
Time = Annotated[Duration, AfterValidator(_not_too_long)]
Interval = Annotated[PositiveDuration, AfterValidator(_not_too_long), AfterValidator(_not_too_short)]
Number = Annotated[float, BeforeValidator(partial(parse_quantity, dimension=Dimension.NUMBER))]
Name = Annotated[
    str, StringConstraints(strip_whitespace=True, max_length=limits.MAX_NAME_LENGTH), BeforeValidator(_text)
]
Text = Annotated[
    str, StringConstraints(strip_whitespace=True, max_length=limits.MAX_TEXT_LENGTH), BeforeValidator(_text)
]
Sil = Annotated[int, Field(ge=0, le=4), BeforeValidator(_sil)]
Hft = Annotated[int, Field(ge=0, le=limits.MAX_CERTIFIED_HFT), BeforeValidator(_hft)]
Voting = Annotated[Vote, PlainValidator(Vote.parse), WithJsonSchema({"type": "string", "examples": ["2oo3", "1oo2D"]})]
Mode = Annotated[Literal["low_demand", "high_demand", "continuous"], BeforeValidator(keyword)]
Method = Annotated[Literal["exact", "iec61508", "simplified", "pds", "isa"], BeforeValidator(keyword)]
Role = Annotated[Literal["sensor", "logic_solver", "final_element", "operator"], BeforeValidator(keyword)]


class Settings(Strict):
    """What a group sets for its elements, and an element can override."""

    proof_test_interval: Interval | None = None
    proof_test_coverage: Omittable[Fraction] = None
    partial_test_interval: Interval | None = None
    partial_test_coverage: Omittable[Fraction] = None
    mttr: Time | None = None
    mrt: Omittable[Time] = None
    beta: Fraction | None = None
    beta_d: Omittable[Fraction] = None
    diagnostic_interval: Omittable[Time] = None
    bypass_duration: Omittable[Time] = None


class ElementDocument(Settings):
    """One device in a channel, known by its failure rates or by its certificate."""

    name: Name = ""
    tag: Name | None = None
    lambda_du: FailureRate | None = None
    lambda_dd: FailureRate = 0.0
    lambda_su: FailureRate = 0.0
    lambda_sd: FailureRate = 0.0
    lambda_total: FailureRate | None = None
    type: Annotated[Literal["A", "B"], BeforeValidator(_upper)] | None = None
    programmable: bool | None = None
    systematic_capability: Sil | None = None
    useful_life: Interval | None = None
    source: Text | None = None
    pfd_avg: Fraction | None = None
    pfh: FailureRate | None = None
    certified_sil: Sil | None = None
    certified_interval: Interval | None = None
    certified_hft: Hft | None = None
    # How uncertain the figures above are. Only the uncertainty study reads these.
    error_factor: Annotated[Number, Field(ge=1, le=limits.MAX_ERROR_FACTOR)] | None = None
    gamma_shape: Annotated[Number, Field(gt=0)] | None = None


Channel = Annotated[list[ElementDocument], Field(min_length=1, max_length=limits.MAX_ELEMENTS)]


class GroupDocument(Settings):
    """A vote over N identical channels (`channel`) or N listed ones (`channels`)."""

    name: Name = ""
    voting: Voting
    staggered: bool = False
    apply_table_d5: bool = False
    on_detected_fault: Annotated[Literal["degrade", "trip"], BeforeValidator(keyword)] = "degrade"
    channel: Channel | None = None
    channels: Annotated[list[Channel], Field(min_length=1, max_length=limits.MAX_CHANNELS)] | None = None


class SubsystemDocument(Strict):
    """A vote over groups. Without `voting`, all are needed. An operator may have a figure instead."""

    name: Name = ""
    role: Role | None = None
    voting: Voting | None = None
    beta: Omittable[Fraction] = None
    beta_d: Omittable[Fraction] = None
    groups: Annotated[list[GroupDocument], Field(max_length=limits.MAX_GROUPS)] = []
    reserved: Annotated[bool, Field(strict=True)] = False
    error_probability: Annotated[Fraction, AfterValidator(_above_zero)] | None = None
    source: Text | None = None


class BudgetDocument(Strict):
    """Each role's share of the requirement. A role that is left out has none."""

    sensor: Omittable[Fraction] = None
    logic_solver: Omittable[Fraction] = None
    operator: Omittable[Fraction] = None
    final_element: Omittable[Fraction] = None

    @model_validator(mode="after")
    def _at_most_the_whole(self) -> Self:
        if (total := denoise(sum(share or 0.0 for _, share in self))) > 1:
            raise ValueError(PROBLEMS.message("too_large.shares", total=f"{total * 100:g}"))
        return self


class TargetDocument(Strict):
    """Everything given here must hold."""

    sil: Sil | None = None
    rrf: Annotated[float, BeforeValidator(_rrf), number_or_text("Risk reduction factor, at least 1.")] | None = None
    pfd: Annotated[Fraction, AfterValidator(_above_zero)] | None = None
    pfh: Annotated[FailureRate, AfterValidator(_above_zero)] | None = None


class SifDocument(Strict):
    """A safety instrumented function: subsystems in series."""

    kind: Annotated[Literal["sif"], BeforeValidator(keyword)]
    name: Name = ""
    mode: Mode
    mission_time: Interval
    demand_rate: Frequency | None = None
    target: TargetDocument | None = None
    budget: BudgetDocument | None = None
    max_spurious_trip_rate: Annotated[Frequency, AfterValidator(_above_zero)] | None = None
    restart_time: Time | None = None
    response_time: ResponseTimeDocument | None = None
    method: Method = "exact"
    route: Annotated[Literal["61511", "1H", "2H"], BeforeValidator(_upper)] = "61511"
    subsystems: Annotated[list[SubsystemDocument], Field(min_length=1, max_length=limits.MAX_SUBSYSTEMS)]


def schema() -> dict[str, Any]:
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **SifDocument.model_json_schema()}
