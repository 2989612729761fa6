"""How often the function trips with no demand."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from sifcalc.bands import denoise
from sifcalc.sif.events import geometric_mean
from sifcalc.sif.model import Element, Group, Sif, Subsystem, repeated_tags
from sifcalc.sif.working import Working, shown
from sifcalc.units import HOURS_PER_YEAR
from sifcalc.vote import Vote


class _Member(NamedTuple):
    rate: float
    waiting: float  # rate × MRT: the chance that it is calling for a trip now
    common: float  # β × rate


def _safe_rate(element: Element, group: Group) -> float:
    return element.lambda_su + element.lambda_sd + element.as_stated.lambda_dd * group.trips_on_detected_fault


def _voted(vote: Vote, members: Sequence[_Member], work: Working) -> float:
    """Spurious trips per hour of an MooN vote: M C(N,M) λS^M MRT^(M−1), plus β λS where N > 1.

    These are the ISA equations, for any vote. Different members add the same term for each set of M, and take the
    geometric mean of β λS. Holds where λS MRT is far below 1, and a safe failure is repaired within MRT hours.

    2oo3 at λS = 1E-5, MRT = 8 and β = 0.05 gives 6 × 1E-10 × 8 + 5E-7:

    >>> channel = _Member(rate=1e-5, waiting=1e-5 * 8, common=0.05 * 1e-5)
    >>> f"{_voted(Vote(2, 3), [channel] * 3, Working()):.3e}"
    '5.048e-07'
    """
    waiting = [1.0] + [0.0] * vote.m  # entry j: the chance that j members are calling; entry -1 stays zero
    rates = [0.0] * (vote.m + 1)
    for member in members:
        for j in range(vote.m - 1, -1, -1):
            rates[j] += rates[j - 1] * member.waiting + waiting[j] * member.rate
            waiting[j] += waiting[j - 1] * member.waiting
    independent = rates[vote.m - 1]
    common = geometric_mean([member.common for member in members]) if vote.n > 1 else 0.0
    if not work.recording:
        return independent + common
    first = members[0]
    if len(set(members)) == 1:
        mrt = first.waiting / first.rate if first.rate else 0.0
        work.symbols |= {"M": vote.m, "N": vote.n, "λS": first.rate, "MRT": mrt}
        work.step("Independent trips, /h", "SI", "{M} × C({N}, {M}) × ({λS})^{M} × {MRT}^({M} − 1)", independent)
    else:
        filled = "; ".join(f"λS = {shown(member.rate)}, λS × MRT = {shown(member.waiting)}" for member in members)
        work.write("Independent trips, /h", "SI = Σ λS × Π (λS × MRT) of any M − 1 others", filled, independent)
    work.symbols |= {"SI": independent, "βλS": common}
    return work.step(f"Spurious trips of {vote}, /h", "STR", "{SI} + {βλS}", independent + common)


def _sum(label: str, values: Sequence[float], work: Working) -> float:
    if not work.recording:
        return sum(values)
    return work.total(label, "STR", "{STRi}", (({"STRi": value}, value) for value in values))


def trip_rate(sif: Sif) -> float:
    """Per hour, for the whole SIF."""
    can_trip = any(e.lambda_su or e.lambda_sd or e.as_stated.lambda_dd for e in sif.elements())
    return SpuriousTrips(sif).rates[""] if can_trip else 0.0


def without_safe_rates(sif: Sif) -> list[str]:
    return list(dict.fromkeys(element.name for element in sif.elements() if not element.has_safe_rates))


def within_limit(sif: Sif, rate: float) -> bool | None:
    """None without a limit, and where missing safe rates could hide a miss."""
    if sif.max_spurious_trip_rate is None:
        return None
    if denoise(rate * HOURS_PER_YEAR) > denoise(sif.max_spurious_trip_rate):
        return False
    return None if without_safe_rates(sif) else True


def trip_figures(sif: Sif, rate: float) -> dict[str, Any]:
    """Rates per hour and times in hours. Availability is MTTF / (MTTF + restart time), with MTTF = 1 / rate."""
    limit = sif.max_spurious_trip_rate
    return {
        "rate": rate,
        "mean_time_between": 1 / rate if rate else math.inf,
        "restart_time": sif.restart_time,
        "availability": None if sif.restart_time is None else 1 / (1 + rate * sif.restart_time),
        "limit": None if limit is None else limit / HOURS_PER_YEAR,
        "within_limit": within_limit(sif, rate),
        "missing_safe_rates": without_safe_rates(sif),
    }


class SpuriousTrips:
    """`rates` per hour and their `workings`, by the path of each group and subsystem, and "" for the SIF."""

    def __init__(self, sif: Sif, *, recording: bool = False) -> None:
        self.rates: dict[str, float] = {}
        self.workings: dict[str, Working] = {}
        self._silent = None if recording else Working(recording=False)
        self._repeated = repeated_tags(sif.elements())
        self._series("", [self._subsystem(subsystem) for subsystem in sif.subsystems], "Subsystems in series")

    def _finish(self, path: str, rate: float, alone: dict[str, float]) -> tuple[float, dict[str, float]]:
        """`alone` holds the instruments used more than once that trip this part by themselves, to count each once."""
        work = self.workings[path]
        self.rates[path] = _sum("With each shared instrument once", [rate, *alone.values()], work) if alone else rate
        return rate, alone

    def _series(
        self, path: str, parts: list[tuple[float, dict[str, float]]], label: str
    ) -> tuple[float, dict[str, float]]:
        work = self.workings[path] = self._silent or Working()
        alone: dict[str, float] = {}
        for _, instruments in parts:
            for tag, rate in instruments.items():
                alone[tag] = max(rate, alone.get(tag, 0.0))
        return self._finish(path, _sum(label, [rate for rate, _ in parts], work), alone)

    def _tripping_alone(self, group: Group) -> dict[str, float]:
        channels_with = Counter(tag for channel in group.channels for tag in {e.tag for e in channel} & self._repeated)
        return {e.tag: _safe_rate(e, group) for e in group.elements() if channels_with[e.tag] >= group.vote.m}

    def _group(self, group: Group) -> tuple[float, dict[str, float]]:
        work = self.workings[group.path] = self._silent or Working()
        alone = self._tripping_alone(group) if self._repeated else {}
        members = []
        for channel in group.channels:
            total = waiting = common = 0.0
            for element in channel:
                if element.tag not in alone:
                    rate = _safe_rate(element, group)
                    total, waiting, common = total + rate, waiting + rate * element.mrt, common + rate * element.beta
            members.append(_Member(total, waiting, common))
        return self._finish(group.path, _voted(group.vote, members, work), alone)

    def _subsystem(self, subsystem: Subsystem) -> tuple[float, dict[str, float]]:
        parts = [self._group(group) for group in subsystem.groups]
        if not subsystem.vote.redundant:
            return self._series(subsystem.path, parts, "Groups, any of which upsets the process")
        work = self.workings[subsystem.path] = self._silent or Working()
        groups_with = Counter(tag for _, instruments in parts for tag in instruments)
        alone = {tag: rate for _, found in parts for tag, rate in found.items() if groups_with[tag] >= subsystem.vote.m}
        members = []
        for group, (rate, instruments) in zip(subsystem.groups, parts, strict=True):
            rate += sum(value for tag, value in instruments.items() if tag not in alone)
            channel_rate = sum(_safe_rate(e, group) for e in group.elements() if e.tag not in alone) / group.vote.n
            members.append(_Member(rate, rate * max(e.mrt for e in group.elements()), subsystem.beta * channel_rate))
        return self._finish(subsystem.path, _voted(subsystem.vote, members, work), alone)
