"""The one type for whatever a reader should know before relying on a record."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, fields
from typing import Any, Self

from django.db import models


class Severity(models.TextChoices):
    """The gravest first. An error puts a pass in doubt, and its approval needs a deviation."""

    ERROR = "error"
    WARNING = "warning"
    INFO = "info", "Note"


class Axis(models.TextChoices):
    DESIGNED = "as_designed", "As designed"
    OPERATED = "as_operated", "As operated"


class Source(models.TextChoices):
    """What a concern was found in."""

    CALCULATION = "calculation"
    INPUTS = "inputs"
    REQUIREMENT = "requirement"
    SIMULATION = "simulation"
    OPERATION = "operation"


TONES = {Severity.ERROR: "fail", Severity.WARNING: "warning", Severity.INFO: "info"}


@dataclass(frozen=True)
class Concern:
    code: str
    severity: str
    source: str
    message: str
    path: str = ""  # the SIF's field at fault, such as design.subsystems.0.groups.0.beta
    url: str = ""  # the page on which to put it right

    @classmethod
    def read(cls, stored: Mapping[str, Any]) -> Self:
        return cls(**{field.name: stored[field.name] for field in fields(cls) if field.name in stored})

    def as_json(self) -> dict[str, str]:
        return {name: str(value) for name, value in asdict(self).items()}

    @property
    def axis(self) -> str:
        return (Axis.OPERATED if self.source == Source.OPERATION else Axis.DESIGNED).value

    @property
    def is_error(self) -> bool:
        return self.severity == Severity.ERROR

    @property
    def label(self) -> str:
        return str(Severity(self.severity).label)

    @property
    def tone(self) -> str:
        return TONES[Severity(self.severity)]


@dataclass(frozen=True)
class Kind:
    """Call it to raise a concern of this kind."""

    code: str
    severity: str
    source: str

    def __call__(self, message: str, *, path: str = "", url: str = "", severity: str = "") -> Concern:
        return Concern(self.code, str(severity or self.severity), str(self.source), message, path, url)


sif_concerns: dict[str, Kind] = {}


def sif_concern(code: str, severity: Severity, source: Source) -> Kind:
    """Declare a code that a SIF can have. The contract test then asks for an example of it, and the manual a line."""
    if code in sif_concerns:
        raise ValueError(f"The concern code {code} is declared twice.")
    return sif_concerns.setdefault(code, Kind(code, severity, source))


def gravest_first(concerns: Iterable[Concern]) -> list[Concern]:
    """Without repeats, and otherwise in the order given."""
    return sorted(dict.fromkeys(concerns), key=lambda concern: Severity.values.index(concern.severity))
