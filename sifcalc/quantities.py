"""Pydantic types for the quantities in a document."""

from collections.abc import Callable, Mapping
from typing import Annotated, Any, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    ModelWrapValidatorHandler,
    ValidationError,
    WithJsonSchema,
    model_validator,
)
from pydantic_core import InitErrorDetails, PydanticCustomError

from sifcalc.errors import unknown_key_message
from sifcalc.problem_texts import PROBLEMS
from sifcalc.units import Dimension, parse_quantity

MAPPINGS = (dict, Mapping)  # for isinstance, which finds a dict ten times sooner this way


def _not_negative(dimension: Dimension) -> Callable[[object], float]:
    def parse(value: object) -> float:
        number = parse_quantity(value, dimension)
        if number < 0:
            raise ValueError(PROBLEMS.message("too_small.negative", dimension=dimension))
        return number

    return parse


def _positive_duration(value: object) -> float:
    hours = parse_quantity(value, Dimension.DURATION)
    if hours <= 0:
        raise ValueError(PROBLEMS.message("too_small.duration"))
    return hours


def _fraction(value: object) -> float:
    number = parse_quantity(value, Dimension.FRACTION)
    if 1 < number <= 100 and "%" not in str(value):
        raise ValueError(
            PROBLEMS.message("out_of_range.bare_percentage", number=f"{number:g}", fraction=f"{number / 100:g}")
        )
    if not 0 <= number <= 1:
        raise ValueError(PROBLEMS.message("out_of_range.fraction"))
    return number


def between(low: float, high: float, message: str) -> AfterValidator:
    def check(value: float) -> float:
        if not low <= value <= high:
            raise ValueError(message)
        return value

    return AfterValidator(check)


def number_or_text(description: str) -> WithJsonSchema:
    return WithJsonSchema({"anyOf": [{"type": "number", "minimum": 0}, {"type": "string"}], "description": description})


_HOURS = number_or_text('Hours, or a text with its unit such as "4 y".')
Duration = Annotated[float, BeforeValidator(_not_negative(Dimension.DURATION)), _HOURS]
PositiveDuration = Annotated[float, BeforeValidator(_positive_duration), _HOURS]
Rate = Annotated[
    float,
    BeforeValidator(_not_negative(Dimension.RATE)),
    number_or_text('Per hour, or a text with its unit such as "500 FIT".'),
]
Frequency = Annotated[
    float,
    BeforeValidator(_not_negative(Dimension.FREQUENCY)),
    number_or_text('Per year, or a text with its unit such as "1e-5 /h".'),
]
Fraction = Annotated[float, BeforeValidator(_fraction), number_or_text('From 0 to 1, or a text such as "5 %".')]


class Strict(BaseModel):
    """A frozen part of a document, in which an unknown key is an error that names the nearest known one."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    @model_validator(mode="wrap")
    @classmethod
    def _suggest_known_keys(cls, data: Any, handler: ModelWrapValidatorHandler[Self]) -> Self:
        try:
            return handler(dict(data) if type(data) is not dict and isinstance(data, Mapping) else data)
        except ValidationError as error:
            details: list[InitErrorDetails] = []
            for detail in error.errors():
                kind, message, context = detail["type"], detail["msg"], detail.get("ctx", {})
                if kind == "extra_forbidden" and len(detail["loc"]) == 1:
                    kind, message = "value_error", "{error}"
                    context = {"error": unknown_key_message(detail["loc"][0], cls.model_fields)}
                custom = PydanticCustomError(kind, message, context)
                details.append({"type": custom, "loc": detail["loc"], "input": detail["input"]})
            raise ValidationError.from_exception_data(error.title, details) from None
