"""One remark of an assessor. It is made once, and names every place that it concerns."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sifcalc.sif.codes import FINDING_CODES
from sifcalc.sif.model import Element, Group, Subsystem
from sifcalc.sif.verdict import listing

SEVERITIES = ERROR, WARNING, INFO = "error", "warning", "info"


@dataclass(frozen=True)
class Finding:
    code: str
    severity: str
    message: str
    path: str = ""  # the first of `paths`
    paths: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.code not in FINDING_CODES:
            raise ValueError(f"The finding code {self.code!r} is not in sifcalc.sif.codes.")


def about(parts: Sequence[Element | Group | Subsystem], code: str, severity: str, message: str) -> Iterator[Finding]:
    """One finding for all `parts`, whose names replace the {} in `message`; none if there are none."""
    if parts:
        paths = tuple(dict.fromkeys(part.path for part in parts))
        yield Finding(code, severity, message.replace("{}", listing(part.name for part in parts), 1), paths[0], paths)
