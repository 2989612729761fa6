"""The keys of a `petri` document and the values that each accepts. Rules between keys are in `rules`."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, StringConstraints, WithJsonSchema, model_validator

from sifcalc.errors import quoted
from sifcalc.petri import limits
from sifcalc.petri.problem_texts import PROBLEMS
from sifcalc.quantities import Duration, Fraction, PositiveDuration, Rate, Strict

RESERVED = frozenset({"time", "and", "or", "not", "true", "false", "min", "max", "if", "atleast"})
DELAY_KEYS = {
    "immediate": (),
    "fixed": ("time",),
    "exponential": ("rate",),
    "weibull": ("scale", "shape"),
    "lognormal": ("median", "sigma"),
    "periodic": ("interval",),
}


def _keyword(value: object) -> object:
    return value.strip().lower() if isinstance(value, str) else value


def _text(value: object) -> object:
    return str(value) if isinstance(value, int | float) and not isinstance(value, bool) else value


def _expression(value: object) -> object:
    if isinstance(value, float) and not math.isfinite(value):
        raise ValueError(PROBLEMS.message("not_finite.number"))
    return str(value).lower() if isinstance(value, bool) else _text(value)


def _identifier(name: str) -> str:
    if name in RESERVED:
        raise ValueError(PROBLEMS.message("reserved_word.name", name=quoted(name)))
    if not name.isidentifier():
        raise ValueError(PROBLEMS.message("malformed.name", name=quoted(name)))
    return name


Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200), BeforeValidator(_text)]
Identifier = Annotated[Name, AfterValidator(_identifier)]
Label = Annotated[str, StringConstraints(max_length=1000), BeforeValidator(_text)]
Expression = Annotated[
    str,
    StringConstraints(min_length=1, max_length=limits.MAX_EXPRESSION_LENGTH),
    BeforeValidator(_expression),
    WithJsonSchema({"type": ["string", "number", "boolean"], "description": 'Such as "atleast(2, a, b, c)".'}),
]
Number = Annotated[float, Field(allow_inf_nan=False)]
Positive = Annotated[float, Field(gt=0, allow_inf_nan=False)]
Arcs = dict[str, Annotated[int, Field(ge=1, le=limits.MAX_TOKENS)]]


class Place(Strict):
    name: Identifier
    label: Label | None = None
    tokens: int = Field(0, ge=0, le=limits.MAX_TOKENS)
    capacity: int | None = Field(None, ge=1, le=limits.MAX_TOKENS)
    x: Number | None = None
    y: Number | None = None


class Variable(Strict):
    name: Identifier
    label: Label | None = None
    value: Number = 0.0


class Definition(Strict):
    name: Identifier
    label: Label | None = None
    expression: Expression


class Delay(Strict):
    """A periodic transition fires at the first offset + k × interval (k = 0, 1, ...) not before it is enabled.

    It fires once at most at each of those times.
    """

    type: Annotated[
        Literal["immediate", "fixed", "exponential", "weibull", "lognormal", "periodic"], BeforeValidator(_keyword)
    ]
    time: Duration | None = None
    rate: Rate | None = None
    scale: PositiveDuration | None = None
    shape: Positive | None = None
    median: PositiveDuration | None = None
    sigma: Positive | None = None
    interval: PositiveDuration | None = None
    offset: Duration | None = None

    @model_validator(mode="after")
    def _keys_suit_the_type(self) -> Self:
        needed = DELAY_KEYS[self.type]
        allowed = {"type", *needed, *(["offset"] if self.type == "periodic" else [])}
        if missing := [key for key in needed if getattr(self, key) is None]:
            raise ValueError(PROBLEMS.message("needed.delay_keys", type=self.type, missing=" and ".join(missing)))
        if extra := [key for key, value in self if value is not None and key not in allowed]:
            raise ValueError(PROBLEMS.message("not_allowed.delay_keys", type=self.type, extra=" or ".join(extra)))
        return self


class Transition(Strict):
    """Of those due at one time, immediate transitions go first, then the highest priority, then a draw by weight.

    Assignments are simultaneous: each reads the state before the firing.
    """

    name: Name
    label: Label | None = None
    delay: Delay
    priority: int = Field(0, ge=-1_000_000, le=1_000_000)
    weight: Positive = Field(1.0, le=1e100)
    inputs: Arcs = {}
    outputs: Arcs = {}
    inhibitors: Arcs = {}
    guard: Expression | None = None
    assignments: dict[str, Expression] = {}
    x: Number | None = None
    y: Number | None = None


class Observer(Strict):
    name: Name
    label: Label | None = None
    type: Annotated[Literal["time_average", "entries", "firings"], BeforeValidator(_keyword)]
    expression: Expression | None = None
    transitions: list[Name] = Field([], max_length=limits.MAX_TRANSITIONS)
    curve: bool = False


class Scheme(Strict):
    """In `share` of the histories, the rate of each transition in `factors` is multiplied by its factor."""

    name: Name
    label: Label | None = None
    share: Fraction
    factors: dict[str, Expression]


class Net(Strict):
    kind: Annotated[Literal["petri"], BeforeValidator(_keyword)]
    name: Label = ""
    description: Annotated[str, StringConstraints(max_length=20_000)] | None = None
    mission_time: PositiveDuration
    places: list[Place] = Field([], max_length=limits.MAX_PLACES)
    variables: list[Variable] = Field([], max_length=limits.MAX_VARIABLES)
    definitions: list[Definition] = Field([], max_length=limits.MAX_DEFINITIONS)
    transitions: list[Transition] = Field([], max_length=limits.MAX_TRANSITIONS)
    observers: list[Observer] = Field([], max_length=limits.MAX_OBSERVERS)
    biasing: list[Scheme] = Field([], max_length=limits.MAX_SCHEMES)


def schema() -> dict[str, Any]:
    return Net.model_json_schema()
