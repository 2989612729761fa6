"""The `failure_rate` document: so many failures in so many hours, and what was believed before."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from sifcalc.problem_texts import PROBLEMS
from sifcalc.quantities import Fraction, PositiveDuration, Rate, Strict, between
from sifcalc.sif.document import Name
from sifcalc.sif.limits import MAX_ERROR_FACTOR, MAX_RATE

Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Shape = Annotated[Number, between(1e-3, 1e9, "A gamma shape is from 0.001 to 1E9.")]
ErrorFactor = Annotated[Number, between(1, MAX_ERROR_FACTOR, f"An error factor is from 1 to {MAX_ERROR_FACTOR}.")]


class Prior(Strict):
    mean: Annotated[Rate, between(1e-20, MAX_RATE, "A prior's mean is from 1E-20 to 1 per hour.")]
    shape: Shape | None = Field(None, description="Of a gamma prior: about the number of failures behind its mean.")
    error_factor: ErrorFactor | None = Field(None, description="Of a lognormal prior: 95th percentile over median.")

    @model_validator(mode="after")
    def _one_spread(self) -> Self:
        if (self.shape is None) == (self.error_factor is None):
            raise ValueError(PROBLEMS.message("one_of.prior"))
        return self


class Experience(Strict):
    kind: str
    name: Name = ""
    failures: int = Field(ge=0, le=10**9, strict=True)
    exposure: Annotated[PositiveDuration, between(1e-3, 1e15, "An exposure is from 0.001 to 1E15 hours.")] = Field(
        description="The hours of all items, added up."
    )
    confidence: Annotated[Fraction, between(0.5, 0.9999, "The confidence of a bound is from 50 % to 99.99 %.")] = 0.7
    assumed: Annotated[Rate, between(0, MAX_RATE, "A rate is at most 1 per hour.")] | None = Field(
        None, description="The rate that the field is compared with. By default the prior's mean."
    )
    prior: Prior | None = None
