"""A validated SIF with every default filled in. Times are hours and rates are per hour."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from sifcalc.timing.schedule import Schedule
from sifcalc.units import HOURS_PER_YEAR
from sifcalc.vote import Vote

METHODS = ("exact", "iec61508", "simplified", "pds", "isa")

# IEC 61508-6 Table D.5: the factor on β, by (M, N).
TABLE_D5 = {
    (m, len(row) + 1): factor
    for row in ((1.0,), (0.5, 1.5), (0.3, 0.6, 1.75), (0.2, 0.4, 0.8, 2.0))
    for m, factor in enumerate(row, start=1)
}

# IEC 61508-6 B.3.2.2.4: K, the share of detected faults after which a 1oo2D group does switch to its other channel.
SWITCH_OVER_SUCCESS = 0.98

USUAL_INTERVAL = float(HOURS_PER_YEAR)  # at which most certificates hold, for one that does not say


@dataclass(frozen=True)
class Certificate:
    pfd_avg: float | None
    pfh: float | None
    interval: float | None = None  # the proof-test interval at which the figures hold


class Element(NamedTuple):
    path: str
    name: str
    tag: str  # in one spelling; empty for none
    lambda_du: float
    lambda_dd: float
    lambda_su: float
    lambda_sd: float
    certificate: Certificate | None
    proof_test_interval: float
    proof_test_coverage: float
    partial_test_interval: float  # 0 for none
    partial_test_coverage: float
    mttr: float
    mrt: float
    beta: float
    beta_d: float
    diagnostic_interval: float
    bypass_duration: float
    type: str
    programmable: bool
    systematic_capability: int | None
    certified_sil: int | None
    useful_life: float | None
    source: str
    stated: frozenset[str]  # the settings that the document gave, as against defaults
    has_safe_rates: bool = True  # given, even as zero
    human: bool = False  # stands for an operator that the document gives without groups
    certified_hft: int | None = None
    original: "Element | None" = None  # as the document gives it, where `credit` has changed its data
    least_pfh: float = 0.0  # the certified PFH of a unit whose λDU comes from its certified PFDavg

    @property
    def as_stated(self) -> "Element":
        return self.original or self

    @property
    def certified(self) -> bool:
        """Known only by a certificate, even if that has been turned into a rate."""
        return self.as_stated.certificate is not None

    @property
    def uncredited_dd(self) -> float:
        """The stated λDD that counts as λDU."""
        return self.as_stated.lambda_dd - self.lambda_dd

    @property
    def partial_credit(self) -> float:
        """The share of λDU that partial tests find: none unless they have both an interval and a coverage."""
        return self.partial_test_coverage if self.partial_test_interval else 0.0

    @property
    def tested_interval(self) -> float:
        """c_p τ_p + (c_t − c_p) T1: the part of the effective interval that tests account for."""
        partial = self.partial_credit
        return partial * self.partial_test_interval + (self.proof_test_coverage - partial) * self.proof_test_interval

    def effective_interval(self, mission_time: float) -> float:
        """The one test interval, in hours, that stands for all: τ = c_p τ_p + (c_t − c_p) T1 + (1 − c_t) LT.

        c_p and c_t are the coverages of the partial and proof tests, τ_p and T1 their intervals, and LT the mission.
        It holds to first order in λτ for one channel, and is an approximation in a redundant vote.

        A yearly stroke that finds 70 %, with a full test every 4 years, gives 0.7 × 1 + 0.3 × 4 years:

        >>> from sifcalc.sif import build_sif
        >>> valve = {"lambda_du": 2e-6, "partial_test_interval": "1 y", "partial_test_coverage": 0.7}
        >>> parts = [{"groups": [{"voting": "1oo1", "proof_test_interval": "4 y", "channel": [valve]}]}]
        >>> sif = build_sif({"kind": "sif", "mode": "low_demand", "mission_time": "20 y", "subsystems": parts})
        >>> round(sif.elements()[0].effective_interval(sif.mission_time) / HOURS_PER_YEAR, 9)
        1.9
        """
        return self.tested_interval + (1 - self.proof_test_coverage) * mission_time

    @property
    def sff(self) -> float | None:
        """Safe failure fraction (IEC 61508-2): (λS + λDD) / (λS + λDD + λDU), from 0 to 1. None without rates.

        With λDU, λDD and λS as 1 to 3 to 6, it is 9/10, and the diagnostic coverage is 3/4:

        >>> from sifcalc.sif import build_sif
        >>> unit = {"lambda_du": "100 FIT", "lambda_dd": "300 FIT", "lambda_su": "600 FIT", "mttr": 8}
        >>> parts = [{"groups": [{"voting": "1oo1", "proof_test_interval": "1 y", "channel": [unit]}]}]
        >>> sif = build_sif({"kind": "sif", "mode": "low_demand", "mission_time": "20 y", "subsystems": parts})
        >>> round(sif.elements()[0].sff, 9), round(sif.elements()[0].diagnostic_coverage, 9)
        (0.9, 0.75)
        """
        harmless = self.lambda_su + self.lambda_sd + self.lambda_dd
        total = harmless + self.lambda_du
        return harmless / total if total and not self.certified else None

    @property
    def diagnostic_coverage(self) -> float | None:
        """λDD / (λDD + λDU), from 0 to 1. None without dangerous rates."""
        dangerous = self.lambda_du + self.lambda_dd
        return self.lambda_dd / dangerous if dangerous and not self.certified else None

    @property
    def behaviour(self) -> tuple[object, ...]:
        """Everything that bears on PFD or PFH."""
        return (
            *(self.lambda_du, self.lambda_dd, self.lambda_sd, self.certificate, self.beta, self.beta_d),
            *(self.proof_test_interval, self.proof_test_coverage, self.partial_test_interval, self.partial_credit),
            *(self.mttr, self.mrt, self.diagnostic_interval, self.bypass_duration, self.least_pfh),
        )


Channel = tuple[Element, ...]


def bypassed_share(channel: Channel) -> float:
    """The share of time that a channel is bypassed. Elements with one test interval share one bypass."""
    longest: dict[float, float] = defaultdict(float)
    for element in channel:
        longest[element.proof_test_interval] = max(longest[element.proof_test_interval], element.bypass_duration)
    return min(sum(duration / interval for interval, duration in longest.items()), 1.0)


def repeated_tags(elements: Iterable[Element]) -> set[str]:
    seen: set[str] = set()
    repeated: set[str] = set()
    for element in elements:
        if element.tag:
            (repeated if element.tag in seen else seen).add(element.tag)
    return repeated


@dataclass(frozen=True)
class Group:
    path: str
    name: str
    vote: Vote
    channels: tuple[Channel, ...]  # always N of them
    staggered: bool
    apply_table_d5: bool
    trips_on_detected_fault: bool

    def is_defeated_by(self, places: Collection[tuple[str, int]]) -> bool:
        """Whether the vote is lost when these channels, each a group's path and an index, have failed."""
        return sum(path == self.path for path, _ in places) >= self.vote.failures_to_defeat

    def elements(self) -> list[Element]:
        """Every element of every channel."""
        return [element for channel in self.channels for element in channel]

    def listed_elements(self) -> list[Element]:
        """The elements as the document lists them: once for N identical channels."""
        return list({element.path: element for element in self.elements()}.values())

    @cached_property
    def has_equal_channels(self) -> bool:
        first, *others = (Counter(element.behaviour for element in channel) for channel in self.channels)
        return all(other == first for other in others)

    @property
    def beta_factor(self) -> float:
        """What multiplies β and βD: nothing is earned where M = N."""
        if not self.vote.redundant:
            return 0.0
        return TABLE_D5[self.vote.m, self.vote.n] if self.apply_table_d5 else 1.0


class Subsystem(NamedTuple):
    path: str
    name: str
    role: str | None
    vote: Vote
    groups: tuple[Group, ...]
    beta: float
    beta_d: float
    reserved: bool = False  # an operator whose budget share is counted as used
    beta_d_stated: bool = False

    def is_defeated_by(self, places: Collection[tuple[str, int]]) -> bool:
        return sum(group.is_defeated_by(places) for group in self.groups) >= self.vote.failures_to_defeat

    def elements(self) -> list[Element]:
        return [element for group in self.groups for channel in group.channels for element in channel]


@dataclass(frozen=True)
class Target:
    """`sil` is the highest that anything in the target implies; `pfd` and `rrf` are the stricter of the two given."""

    sil: int
    pfd: float | None
    rrf: float | None
    pfh: float | None


class Sif(NamedTuple):
    name: str
    mode: str
    mission_time: float
    demand_rate: float | None  # per year
    target: Target | None  # for the calculated figures: the requirement less any reserve
    method: str
    route: str
    subsystems: tuple[Subsystem, ...]
    path: str = ""
    requirement: Target | None = None  # the whole of it, as the document gives it
    reserve: float = 0.0  # the PFD or PFH, as `measure` says, set aside for an operator
    budget: tuple[tuple[str, float], ...] = ()  # (role, share)
    budget_stated: bool = False
    max_spurious_trip_rate: float | None = None  # per year
    restart_time: float | None = None
    response: Schedule | None = None

    @property
    def low_demand(self) -> bool:
        return self.mode == "low_demand"

    @property
    def measure(self) -> str:
        """The kind of figure that suits this mode."""
        return "pfd_avg" if self.low_demand else "pfh"

    @property
    def judged_by(self) -> str:
        """The figure that the SIL band and the verdict use."""
        return "pfd_avg" if self.low_demand else "pfh_conditional"

    @property
    def process_safety_seconds(self) -> float | None:
        return self.response.given.process_safety_time if self.response else None

    def with_elements(self, change: Callable[[Element], Element]) -> "Sif":
        """A copy with each element changed. Channels that were one object stay one, which the solver is quicker for."""

        def changed(group: Group) -> Group:
            distinct = {id(channel): channel for channel in group.channels}
            new = {key: tuple(map(change, channel)) for key, channel in distinct.items()}
            return replace(group, channels=tuple(new[id(channel)] for channel in group.channels))

        parts = (part._replace(groups=tuple(map(changed, part.groups))) for part in self.subsystems)
        return self._replace(subsystems=tuple(parts))

    def groups(self) -> list[Group]:
        return [group for subsystem in self.subsystems for group in subsystem.groups]

    def elements(self) -> list[Element]:
        return [e for part in self.subsystems for group in part.groups for channel in group.channels for e in channel]


class Figures(NamedTuple):
    """What one method gives for one part of a SIF. `reason` says why a figure is missing."""

    pfd_avg: float | None = None
    pfh: float | None = None
    reason: str = ""
    notes: tuple[str, ...] = ()
    # None from a formula: its PFH takes nothing off for time spent failed, and so is the conditional one as well.
    pfh_conditional: float | None = None
    time_failed: float = 0.0  # by `exact`: the PFDavg as far as it is known, even where a certificate has none

    def get(self, figure: str) -> float | None:
        if figure == "pfh_conditional" and self.pfh_conditional is not None:
            return self.pfh_conditional
        return self.pfd_avg if figure == "pfd_avg" else self.pfh


def pfhs_differ(pfh: float | None, conditional: float | None) -> bool:
    """Whether the conditional PFH is over 1 % above the mean one, so that both are shown.

    >>> pfhs_differ(1e-7, 1.005e-7), pfhs_differ(1e-7, 1.02e-7), pfhs_differ(1e-7, None)
    (False, True, False)
    """
    return pfh is not None and conditional is not None and conditional > 1.01 * pfh


# By the path of each group and subsystem, and "" for the whole SIF.
Solution = dict[str, Figures]
