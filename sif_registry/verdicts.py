"""A SIF's verdict on each axis, with its concerns. Every page, report and answer renders what `verdicts_of` gives."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple, Self

from django.db.models import QuerySet

from core.concerns import Axis, Concern, Severity, gravest_first
from core.hooking import Hooks
from sif_registry.models import Sif

BATCH = 500
PASS = "pass"
NOT_JUDGED = ("set_aside", "not_in_service")
IN_DOUBT = ("Passes, in doubt", "warning")
# The words and the tone of each status.
WORDING = {
    PASS: ("Passes", "pass"),
    "fail": ("Fails", "fail"),
    "incomplete": ("Incomplete", "incomplete"),
    "outdated": ("Out of date", "outdated"),
    "degraded": ("Degraded", "warning"),
    "unavailable": ("No figure", "incomplete"),
    "waiting": ("Being assessed", "outdated"),
    "set_aside": ("Not assessed", "incomplete"),
    "not_in_service": ("Not in service", "archived"),
}
IN_THE_PAST = {"Passes": "Passed", "Passes, in doubt": "Passed, in doubt,", "Fails": "Failed"}


def wording(status: str, doubtful: bool = False) -> tuple[str, str]:
    return IN_DOUBT if status == PASS and doubtful else WORDING[status]


@dataclass(frozen=True)
class Verdict:
    status: str
    concerns: tuple[Concern, ...] = ()

    @classmethod
    def of(cls, status: str, concerns: Iterable[Concern]) -> Self:
        return cls(str(status), tuple(gravest_first(concerns)))

    @property
    def errors(self) -> list[Concern]:
        return [concern for concern in self.concerns if concern.is_error]

    @property
    def warnings(self) -> list[Concern]:
        return [concern for concern in self.concerns if concern.severity == Severity.WARNING]

    @property
    def notes(self) -> list[Concern]:
        return [concern for concern in self.concerns if concern.severity == Severity.INFO]

    @property
    def doubtful(self) -> bool:
        return self.status == PASS and bool(self.errors)

    @property
    def is_plain_pass(self) -> bool:
        return self.status == PASS and not self.errors

    @property
    def label(self) -> str:
        return wording(self.status, self.doubtful)[0]

    @property
    def label_then(self) -> str:
        """For a result that no longer stands, which must not read as a present pass."""
        return f"{IN_THE_PAST.get(self.label, self.label)} at the time"

    @property
    def tone(self) -> str:
        return wording(self.status, self.doubtful)[1]

    @property
    def why(self) -> str:
        """What keeps it from being a plain pass."""
        reasons = self.errors or ([] if self.status in (PASS, *NOT_JUDGED) else self.warnings or self.notes)
        return " ".join(dict.fromkeys(concern.message for concern in reasons))


class Verdicts(NamedTuple):
    as_designed: Verdict
    as_operated: Verdict

    @property
    def by_axis(self) -> list[tuple[str, Verdict]]:
        return [(str(axis.label), getattr(self, axis.value)) for axis in Axis]

    @property
    def why(self) -> str:
        return " ".join(filter(None, (verdict.why for verdict in self)))

    @property
    def concerns(self) -> list[Concern]:
        return gravest_first([*self.as_designed.concerns, *self.as_operated.concerns])


@dataclass(frozen=True)
class Judge:
    """The app that gives one axis its verdicts."""

    # By the SIF's id, in queries that do not grow with the number of SIFs.
    verdicts: Callable[[Sequence[Sif]], Mapping[int, Verdict]]
    # The ids of a plant's SIFs that are not plain passes on this axis, the gravest first, from stored rows alone.
    needing_attention: Callable[[int], QuerySet[Any]]


judges: Hooks[Axis, Judge] = Hooks()


def judge_of(axis: Axis) -> Judge:
    """An axis has exactly one."""
    (judge,) = judges[axis]
    return judge


def verdicts_of(sifs: Iterable[Sif]) -> dict[int, Verdicts]:
    """By the SIF's id. The queries grow with the number of plants, not of SIFs."""
    listed = list(sifs)
    found = [judge_of(axis).verdicts(listed) if listed else {} for axis in Axis]
    return {sif.pk: Verdicts(*(by_id[sif.pk] for by_id in found)) for sif in listed}


def verdict_of(sif: Sif) -> Verdicts:
    return verdicts_of([sif])[sif.pk]


def attach_verdicts(sifs: Iterable[Any]) -> None:
    """Give each of these SIFs its `verdicts`, for a table to show."""
    remaining = iter(sifs)
    while batch := list(islice(remaining, BATCH)):
        judged = verdicts_of(batch)
        for sif in batch:
            sif.verdicts = judged[sif.pk]
