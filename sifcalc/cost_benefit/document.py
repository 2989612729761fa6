"""The `cost_benefit` document. Money is in one currency, and yearly figures are per 8,760 h."""

from typing import Annotated

from pydantic import AfterValidator, Field

from sifcalc.cost_benefit.problem_texts import PROBLEMS
from sifcalc.quantities import Duration, Fraction, Frequency, PositiveDuration, Rate, Strict
from sifcalc.sif.document import Name

MAX_OPTIONS = 50
MAX_AMOUNT = 1e18


def _not_absurd(value: float) -> float:
    if value > MAX_AMOUNT:
        raise ValueError(PROBLEMS.message("too_large.amount", most=f"{MAX_AMOUNT:.0E}"))
    return value


Bounded = AfterValidator(_not_absurd)
Amount = Annotated[float, Field(ge=0, strict=True, allow_inf_nan=False), Bounded]
Sil = Annotated[int, Field(ge=0, le=4, strict=True)]


class Baseline(Strict):
    frequency: Annotated[Frequency, Bounded] = Field(description="Of the initiating event, which each SIF acts on.")
    expected_loss: Amount = Field(description="A year, with fatalities at `value_of_fatality`.")
    expected_fatalities: Amount = Field(description="A year.")
    value_of_fatality: Amount = 0
    source: Name = ""


class Option(Strict):
    name: Annotated[Name, Field(min_length=1)]
    pfd: Fraction
    installation_cost: Amount
    annual_cost: Amount = Field(0, description="Upkeep and testing.")
    spurious_trip_rate: Annotated[Rate, Bounded] | None = None
    probabilistic_sil: Sil | None = None
    architecture_sil: Sil | None = None
    meets_target: bool | None = None
    cautions: list[Annotated[str, Field(max_length=2000)]] = Field([], max_length=50)


class Study(Strict):
    kind: str
    name: Name = ""
    currency: str = Field("", max_length=10)
    baseline: Baseline
    lifetime: Annotated[PositiveDuration, Bounded]
    discount_rate: Fraction
    trip_downtime: Annotated[Duration, Bounded] = 0
    downtime_cost_per_day: Amount = 0
    count_spurious_trips: bool = False
    options: list[Option] = Field(min_length=1, max_length=MAX_OPTIONS)
