"""The structured parts of an SRS record: its wording, measurements and outputs."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field, StringConstraints, TypeAdapter, ValidationError

from core.models.plants import MAX_TEXT
from sif_registry.schemas.clauses import BY_KEY
from sif_registry.schemas.design import Name, Part, Text
from sifcalc.errors import DocumentError, Problem, problems_from, unknown_key_message

MAX_ROWS = 200
TRIPS = {"high": "High", "low": "Low", "signal": "On a signal", "relay": "Only passes the signal on"}
Figure = Annotated[float, Field(allow_inf_nan=False, strict=True)]
GroupName = Annotated[str, StringConstraints(min_length=1, max_length=2000)]


def _prose(text: str) -> str:
    if any(character < " " and character not in "\r\n\t" for character in text):
        raise ValueError("This text holds a control character.")
    return text.replace("\r\n", "\n")


def figure(value: float) -> str:
    return f"{value:.15g}"


class Wording(Part):
    text: Annotated[str, StringConstraints(strip_whitespace=True, max_length=MAX_TEXT), AfterValidator(_prose)] = ""
    not_applicable: bool = False

    def problem(self, key: str) -> tuple[str, str] | None:
        if self.not_applicable and not BY_KEY[key].waivable:
            return "not_applicable", "This clause applies to every SIF."
        if self.not_applicable and not self.text:
            return "text", "Give the reason why this clause does not apply."
        return None

    def __str__(self) -> str:
        return f"Not applicable: {self.text}" if self.not_applicable else self.text


class Measurement(Part):
    trips: Literal["high", "low", "signal", "relay"] | None = None
    range_low: Figure | None = None
    range_high: Figure | None = None
    trip_point: Figure | None = None
    unit: Name = ""

    @property
    def discrete(self) -> bool:
        return self.trips in ("signal", "relay")

    @property
    def lacking(self) -> list[str]:
        given = {
            "direction": self.trips,
            "range": None if self.range_low is None else self.range_high,
            "trip point": self.trip_point,
            "unit": self.unit or None,
        }
        return [] if self.discrete else [name for name, value in given.items() if value is None]

    def problem(self, _: str) -> tuple[str, str] | None:
        low, high, point = self.range_low, self.range_high, self.trip_point
        if self.discrete and (low, high, point) != (None, None, None):
            return "trips", "A plain signal has no range or trip point. Clear them, or choose high or low."
        if low is not None and high is not None and low >= high:
            return "range_high", "The top of the range must be above its bottom."
        if point is not None and ((low is not None and point <= low) or (high is not None and point >= high)):
            return "trip_point", "The trip point must lie inside the range, short of its ends."
        return None

    @property
    def setting(self) -> str:
        point = "" if self.trip_point is None else f"at {figure(self.trip_point)} {self.unit}"
        return f"{TRIPS.get(self.trips or '', '')} {point}".strip()

    def __str__(self) -> str:
        if self.range_low is None and self.range_high is None:
            return self.setting or self.unit
        low, high = ("?" if end is None else figure(end) for end in (self.range_low, self.range_high))
        return "; ".join(filter(None, [self.setting, f"range {low} to {high} {self.unit}".strip()]))


class Output(Part):
    action: Name = ""
    success_criterion: Text = ""

    @property
    def lacking(self) -> list[str]:
        return [name.replace("_", " ") for name, value in self if not value]

    def problem(self, _: str) -> tuple[str, str] | None:
        return None

    def __str__(self) -> str:
        return "; ".join(filter(None, [self.action, self.success_criterion and f"success: {self.success_criterion}"]))


READERS: dict[str, TypeAdapter[Any]] = {
    "clauses": TypeAdapter(Annotated[dict[str, Wording], Field(max_length=MAX_ROWS)]),
    "measurements": TypeAdapter(Annotated[dict[GroupName, Measurement], Field(max_length=MAX_ROWS)]),
    "outputs": TypeAdapter(Annotated[dict[GroupName, Output], Field(max_length=MAX_ROWS)]),
}


def read_rows(field: str, data: Any) -> dict[str, Any]:
    """One of the record's JSON fields, without its blank rows. Raises DocumentError."""
    try:
        rows = READERS[field].validate_python(data)
    except ValidationError as error:
        raise DocumentError(Problem(f"{field}.{p.path}".rstrip("."), p.message) for p in problems_from(error)) from None
    problems = []
    for key, row in rows.items():
        if field == "clauses" and key not in BY_KEY:
            problems.append(Problem(f"{field}.{key}", unknown_key_message(key, BY_KEY)))
        elif found := row.problem(key):
            problems.append(Problem(f"{field}.{key}.{found[0]}", found[1]))
    if problems:
        raise DocumentError(problems)
    return {key: rows[key] for key in sorted(rows) if rows[key].model_dump(exclude_defaults=True)}
