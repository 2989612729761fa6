"""The shape of a design. It follows the `sif` document, but names records for failure data and may be unfinished."""

from collections.abc import Iterator
from functools import partial
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, StringConstraints, ValidationError, model_validator

from core.quantities import parse_typed
from sifcalc.errors import DocumentError, Problem, problems_from
from sifcalc.quantities import Strict, number_or_text
from sifcalc.sif import limits
from sifcalc.units import Dimension
from sifcalc.vote import Vote


def _typed(dimension: Dimension, *, positive: bool = False) -> BeforeValidator:
    return BeforeValidator(partial(parse_typed, dimension=dimension, positive=positive))


def _printable(text: str) -> str:
    if any(ord(character) < 32 for character in text):
        raise ValueError("This text holds a control character.")
    return text


def _reference(value: Any) -> Any:
    if isinstance(value, str):
        return _printable(value.encode("utf-8", "replace").decode().strip()) or None
    if value is None or (type(value) is int and 0 < value < 2**63):
        return value
    raise ValueError("Expected a record's id, or its name or tag.")


Interval = Annotated[float, _typed(Dimension.DURATION, positive=True), number_or_text('Hours, or text such as "4 y".')]
Duration = Annotated[float, _typed(Dimension.DURATION), number_or_text('Hours, or text such as "8 h".')]
Fraction = Annotated[float, _typed(Dimension.FRACTION), number_or_text('From 0 to 1, or text such as "5 %".')]
Probability = Annotated[float, _typed(Dimension.PROBABILITY, positive=True), number_or_text("Above 0, and at most 1.")]
Text = Annotated[
    str, StringConstraints(strip_whitespace=True, max_length=limits.MAX_TEXT_LENGTH), AfterValidator(_printable)
]
Name = Annotated[str, StringConstraints(strip_whitespace=True, max_length=200), AfterValidator(_printable)]
PartId = Annotated[
    str,
    StringConstraints(pattern=r"^[A-Za-z0-9_-]{1,40}$"),
    Field(description="Given when it is saved. Send it back, and the part stays the same one whatever else changes."),
]
Voting = Annotated[str, BeforeValidator(lambda text: str(Vote.parse(text)))]
# An id. A name or tag is accepted on the way in and stored as the id.
Reference = Annotated[int | str | None, BeforeValidator(_reference)]


class Part(Strict):
    @model_validator(mode="before")
    @classmethod
    def _blank_is_not_given(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        blank = {key for key, value in data.items() if value is None or (isinstance(value, str) and not value.strip())}
        return {key: value for key, value in data.items() if key not in blank or key not in cls.model_fields}


class Settings(Part):
    """Set on a group, or on an element to override its group. Where both are silent the device and plant decide."""

    proof_test_interval: Interval | None = Field(None, title="proof-test interval")
    proof_test_coverage: Fraction | None = Field(None, title="proof-test coverage")
    partial_test_interval: Interval | None = Field(None, title="partial-test interval")
    partial_test_coverage: Fraction | None = Field(None, title="partial-test coverage")
    mttr: Duration | None = Field(None, title="MTTR")
    mrt: Duration | None = Field(None, title="MRT")
    beta: Fraction | None = Field(None, title="β")
    beta_d: Fraction | None = Field(None, title="βD")
    diagnostic_interval: Duration | None = Field(None, title="diagnostic interval")
    bypass_duration: Duration | None = Field(None, title="bypass per proof test")

    def settings(self) -> dict[str, float]:
        return {name: value for name in Settings.model_fields if (value := getattr(self, name)) is not None}


DIMENSIONS = {
    name: Dimension.FRACTION if name.endswith("coverage") or name.startswith("beta") else Dimension.DURATION
    for name in Settings.model_fields
} | {"error_probability": Dimension.PROBABILITY}
OPERATOR_KEYS = ("reserved", "error_probability", "source")


class Element(Settings):
    id: PartId = ""
    name: Name = ""
    device: Reference = Field(None, description="The device model. May be left out where the instruments give it.")
    instruments: list[Reference] = Field(
        [], max_length=limits.MAX_CHANNELS, description="One for each channel of `channel`; at most one in `channels`."
    )

    def instrument(self, channel: int) -> int | str | None:
        return self.instruments[channel] if channel < len(self.instruments) else None


Channel = Annotated[list[Element], Field(max_length=limits.MAX_ELEMENTS)]


class Group(Settings):
    id: PartId = ""
    name: Name = ""
    voting: Voting = "1oo1"
    staggered: bool = Field(False, title="staggered tests")
    apply_table_d5: bool = Field(False, title="Table D.5 factor on β")
    on_detected_fault: Literal["degrade", "trip"] = Field("degrade", title="on a detected fault")
    channel: Channel = Field([], description="Elements in series, the same in each of the N channels.")
    channels: list[Channel] = Field([], max_length=limits.MAX_CHANNELS, description="Or N different channels.")

    @property
    def vote(self) -> Vote:
        return Vote.parse(self.voting)

    def elements(self) -> Iterator[tuple[str, Element]]:
        yield from ((f"channel.{place}", element) for place, element in enumerate(self.channel))
        for number, channel in enumerate(self.channels):
            yield from ((f"channels.{number}.{place}", element) for place, element in enumerate(channel))


class Subsystem(Part):
    id: PartId = ""
    name: Name = ""
    role: Literal["sensor", "logic_solver", "final_element", "operator"]
    voting: Voting | None = Field(None, description="Over the groups. By default all are needed.")
    beta: Fraction | None = Field(None, title="β across groups")
    beta_d: Fraction | None = Field(None, title="βD across groups")
    groups: list[Group] = Field([], max_length=limits.MAX_GROUPS)
    reserved: bool = Field(
        False, title="reserve its budget share", description="The operator's share of the requirement counts as used."
    )
    error_probability: Probability | None = Field(
        None, title="error probability", description="The chance that the operator fails to act on a demand."
    )
    source: Text = Field("", title="support for the claim", description="The analysis behind an operator's figure.")

    def conflicts(self) -> Iterator[tuple[str, str]]:
        """Keys that cannot stand here, each with the reason."""
        given = [key for key in OPERATOR_KEYS if getattr(self, key)]
        if self.role != "operator":
            yield from ((key, "Only an operator subsystem takes this.") for key in given)
        elif self.groups:
            yield from ((key, "This operator is given by groups. Remove them, or clear this.") for key in given)
        elif self.reserved and self.error_probability:
            yield "error_probability", "Reserve the operator's share or give an error probability, not both."

    @property
    def label(self) -> str:
        return self.name or self.role.replace("_", " ").capitalize()


class Design(Part):
    subsystems: list[Subsystem] = Field([], max_length=limits.MAX_SUBSYSTEMS)

    @classmethod
    def read(cls, data: Any) -> Self:
        """Raises DocumentError, with paths from the top of the design."""
        try:
            design = cls.model_validate(data)
        except ValidationError as error:
            raise DocumentError(problems_from(error)) from None
        if problems := list(design._miscounts()):
            raise DocumentError(problems)
        return design

    def as_json(self) -> dict[str, Any]:
        return {"subsystems": [], **self.model_dump(exclude_defaults=True)}

    def groups(self) -> Iterator[tuple[str, Group]]:
        for number, subsystem in enumerate(self.subsystems):
            yield from ((f"subsystems.{number}.groups.{place}", group) for place, group in enumerate(subsystem.groups))

    def elements(self) -> Iterator[tuple[str, Element]]:
        for path, group in self.groups():
            yield from ((f"{path}.{place}", element) for place, element in group.elements())

    def _miscounts(self) -> Iterator[Problem]:
        for number, subsystem in enumerate(self.subsystems):
            yield from (Problem(f"subsystems.{number}.{key}", message) for key, message in subsystem.conflicts())
            if subsystem.voting and (n := Vote.parse(subsystem.voting).n) != len(subsystem.groups):
                message = f"{subsystem.voting} votes over {n} groups, but there are {len(subsystem.groups)}."
                yield Problem(f"subsystems.{number}.voting", message)
        total = 0
        for path, group in self.groups():
            n = group.vote.n
            total += n * len(group.channel) + sum(map(len, group.channels))
            if n > limits.MAX_CHANNELS:
                yield Problem(f"{path}.voting", f"A group has at most {limits.MAX_CHANNELS} channels.")
            if group.channel and group.channels:
                yield Problem(f"{path}.channels", "Give `channel` or `channels`, not both.")
            elif group.channels and len(group.channels) != n:
                yield Problem(f"{path}.voting", f"{group.voting} needs {n} channels, not {len(group.channels)}.")
            room = 1 if group.channels else n
            for place, element in group.elements():
                if len(element.instruments) > room:
                    tags, channels = len(element.instruments), f"{room} channel{'s' * (room > 1)}"
                    yield Problem(
                        f"{path}.{place}.instruments",
                        f"{tags} tags are given for {channels}. Give one for each channel, or change the vote.",
                    )
        if total > limits.MAX_TOTAL_ELEMENTS:
            yield Problem("subsystems", f"A SIF has at most {limits.MAX_TOTAL_ELEMENTS:,} elements in all.")
