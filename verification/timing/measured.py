"""Response times measured in the plant, which a higher app provides, against the time allowed and the budget."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime, tzinfo

from core.hooking import Hook
from sif_registry.models import Sif
from sifcalc.timing.report import format_seconds


@dataclass(frozen=True)
class Measurement:
    seconds: float
    at: datetime
    label: str
    url: str = ""
    whole: bool = True  # False for a part of the SIF, which can show that it is too slow but not that it is fast enough


@dataclass(frozen=True)
class Compared:
    """`exceeds` is "requirement", "budget" or ""."""

    measurement: Measurement
    exceeds: str
    warning: str


@dataclass(frozen=True)
class TimeLimits:
    allowed: float | None
    budget: float | None
    zone: tzinfo

    def compare(self, item: Measurement) -> Compared:
        day = item.at.astimezone(self.zone).date()
        for exceeds, limit, name in (
            ("requirement", self.allowed, "the allowed"),
            ("budget", self.budget, "the budget of"),
        ):
            if limit is not None and item.seconds > limit:
                took, most = format_seconds(item.seconds, limit), format_seconds(limit, item.seconds)
                return Compared(item, exceeds, f"{item.label} on {day}: the response took {took}, over {name} {most}.")
        return Compared(item, "", "")

    def standing_excess(self, measurements: Iterable[Measurement]) -> Compared | None:
        """The slowest of those over a limit that no later measurement of the whole SIF has superseded."""
        standing = []
        for item in latest_first(measurements):
            standing.append(item)
            if item.whole:
                break
        slowest = max(standing, key=lambda item: item.seconds, default=None)
        return compared if slowest and (compared := self.compare(slowest)).exceeds else None


def latest_first(measurements: Iterable[Measurement]) -> list[Measurement]:
    """Of those made at one time the slowest is first, so that a faster one does not supersede it."""
    return sorted(measurements, key=lambda item: (item.at, item.seconds), reverse=True)


measurement_sources: Hook[Callable[[Sif], Iterable[Measurement]]] = Hook()


def measurements_of(sif: Sif) -> list[Measurement]:
    return latest_first(item for source in measurement_sources for item in source(sif))
