"""The independent failure events of a SIF. Each fails a set of channels."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import accumulate, pairwise
from typing import NamedTuple

from sifcalc.sif.model import (
    SWITCH_OVER_SUCCESS,
    Channel,
    Element,
    Group,
    Sif,
    Subsystem,
    bypassed_share,
    repeated_tags,
)

Tests = frozenset[tuple[float, float]]  # (interval, time of the first test) of each series that finds a failure
Place = tuple[str, int]  # a channel: its group's path and its index
Instrument = str | tuple[Place, int]  # its tag, or else its channel and its position there
_SLIVER = 1e-13


class Kind(StrEnum):
    PARTIAL = "found by partial and proof tests"
    PROOF = "found by proof tests"
    NEVER = "hidden for the whole mission"
    DETECTED = "found by diagnostics"
    UNSWITCHED = "detected, but the switch-over fails"
    CERTIFIED = "as certified"
    BYPASS = "bypassed for tests"


HIDDEN = (Kind.PARTIAL, Kind.PROOF, Kind.NEVER)
_COMMON = (*HIDDEN, Kind.DETECTED)  # the kinds that can have a common cause
_FOR_THE_REST = (Kind.PROOF, Kind.PARTIAL, Kind.NEVER)  # unpaired common cause strikes the first that a channel has


class Event(NamedTuple):
    kind: Kind
    label: str
    rate: float = 0.0
    down_time: float = 0.0  # once found
    tests: Tests = frozenset()
    probability: float = 0.0  # of a certificate or a bypass, constant in time
    origins: frozenset[Instrument] = frozenset()  # what it befalls; only in a traced structure

    def at(self, rate: float) -> "Event":
        return self if rate == self.rate else Event(self.kind, self.label, rate, *self[3:])


@dataclass(eq=False, slots=True)
class _Failure:
    """One of an instrument's failures, and how much of its rate common causes have not yet claimed."""

    event: Event
    own_rate: float
    places: frozenset[Place]


_Share = tuple[_Failure, float]  # a failure, and its β λ


def split(element: Element, group: Group, phase: float, figure: str) -> Iterator[Event]:
    """An element's independent failures. `phase` is the fraction of each interval at which tests start."""
    name, rate, partial = element.name, element.lambda_du, element.partial_credit
    if certificate := element.certificate:
        if figure == "pfh":
            yield Event(Kind.CERTIFIED, name, rate=certificate.pfh or 0.0)
        else:
            yield Event(Kind.CERTIFIED, name, probability=certificate.pfd_avg or 0.0)
        return
    proof_tests = frozenset([(element.proof_test_interval, phase * element.proof_test_interval)])
    if partial:
        all_tests = proof_tests | {(element.partial_test_interval, phase * element.partial_test_interval)}
        yield Event(Kind.PARTIAL, name, partial * rate, element.mrt, all_tests)
    yield Event(Kind.PROOF, name, (element.proof_test_coverage - partial) * rate, element.mrt, proof_tests)
    if element.proof_test_coverage < 1:
        yield Event(Kind.NEVER, name, (1 - element.proof_test_coverage) * rate)
    down_time = element.diagnostic_interval / 2 + (0.0 if group.trips_on_detected_fault else element.mttr)
    # 1oo2D takes a channel out of the vote for any detected fault, safe ones too.
    detected = element.lambda_dd + element.lambda_sd * group.vote.diagnostic
    if detected and (down_time or not group.trips_on_detected_fault):
        yield Event(Kind.DETECTED, name, detected, down_time)


def _unswitched(channel: Channel, index: int, mission_time: float) -> Iterator[Event]:
    """A 1oo2D channel's detected faults that fail the group, down for as long as IEC 61508-6 takes them to be."""
    detected = sum(element.lambda_dd for element in channel)
    if detected:
        restoring = sum(e.lambda_dd * (e.mttr + e.diagnostic_interval / 2) for e in channel) / detected
        equivalent = sum(
            e.lambda_du * (e.effective_interval(mission_time) / 2 + e.mrt) + (e.lambda_dd + e.lambda_sd) * e.mttr
            for e in channel
        ) / sum(e.lambda_du + e.lambda_dd + e.lambda_sd for e in channel)
        rate = (1 - SWITCH_OVER_SUCCESS) * detected
        yield Event(Kind.UNSWITCHED, f"Channel {index + 1}", rate, max(restoring, equivalent))


def geometric_mean(values: Sequence[float]) -> float:
    """(x₁ … xₙ)^(1/n), for values that are not negative. It stands for the β λ of channels that differ.

    >>> f"{geometric_mean([1e-7, 4e-7]):.3e}"
    '2.000e-07'
    """
    least = min(values)
    if least <= 0 or least == max(values):
        return least
    return math.exp(math.fsum(map(math.log, values)) / len(values))


def _common_rate(channels: Sequence[Sequence[_Share]]) -> float:
    """The geometric mean of the channels' β λ, but no more than the least of their rates."""
    common, least = [], math.inf
    for channel in channels:
        if len(channel) == 1:
            failure, rate = channel[0]
            whole = failure.event.rate
        else:
            rate, whole = math.fsum([rate for _, rate in channel]), math.fsum([f.event.rate for f, _ in channel])
        common.append(rate)
        least = min(least, whole)
    return min(geometric_mean(common), least)


def _soonest_found(share: _Share) -> tuple[list[float], float]:
    event = share[0].event
    return sorted([interval for interval, _ in event.tests]), event.down_time


def _pair_up(channels: Sequence[Sequence[_Share]]) -> list[tuple[float, list[_Failure]]]:
    """Cut a common cause into fractions that each fail one element of every channel.

    The most often tested elements are paired first, so equal channels pair like with like.
    """
    if max(map(len, channels)) == 1:
        return [(1.0, [channel[0][0] for channel in channels])]
    layers = []
    for channel in channels:
        failures, rates = zip(*sorted([share for share in channel if share[1]], key=_soonest_found), strict=True)
        edges = list(accumulate(rates))
        layers.append((failures, [edge / edges[-1] for edge in edges]))
    return [
        (high - low, [failures[bisect_left(edges, high)] for failures, edges in layers])
        for low, high in pairwise(sorted({0.0, *(edge for _, edges in layers for edge in edges)}))
        if high - low > _SLIVER
    ]


class Failures:
    """In `traced` failures, events name their instruments, so that each can be given a history of its own."""

    def __init__(self, sif: Sif, figure: str, *, traced: bool = False) -> None:
        self.sif, self.traced = sif, traced
        self.failures: dict[tuple[object, Kind], _Failure] = {}
        self.uses: dict[Place, list[tuple[Element, _Failure]]] = defaultdict(list)
        self.common: dict[frozenset[_Failure], Event] = {}
        self.unmatched: list[str] = []  # paths of votes whose channels are tested too differently to pair up
        for group in sif.groups():
            for index, channel in enumerate(group.channels):
                place, phase = (group.path, index), index / group.vote.n if group.staggered else 0.0
                if phase or not index or channel is not group.channels[index - 1]:
                    events = [
                        (position, element, event)
                        for position, element in enumerate(channel)
                        for event in split(element, group, phase, figure)
                        if event.rate or event.probability
                    ]
                for position, element, event in events:
                    self._add_failure(element.tag or (place, position), place, element, event)
        for subsystem in sif.subsystems:
            for group in subsystem.groups:
                if group.vote.redundant:
                    self._add_common_cause(group, [group])
            if subsystem.vote.redundant:
                self._add_common_cause(subsystem, subsystem.groups)

    def _trace(self, event: Event, instruments: Iterable[Instrument]) -> Event:
        if not self.traced or event.kind == Kind.DETECTED:  # no test bears on a detected fault
            return event
        return event._replace(origins=frozenset(instruments))

    def _add_failure(self, instrument: Instrument, place: Place, element: Element, event: Event) -> None:
        if self.traced:
            event = self._trace(event, [instrument])
        failure = self.failures.get((instrument, event.kind))
        if failure is None:
            failure = self.failures[instrument, event.kind] = _Failure(event, event.rate, frozenset([place]))
            self.uses[place].append((element, failure))
            return
        # An instrument used twice is tested on one schedule, and is taken at the worse of its two reactions.
        known = failure.event
        tests = known.tests if known.tests == event.tests else frozenset((step, 0.0) for step, _ in event.tests)
        failure.own_rate = max(known.rate, event.rate)
        down_time = max(known.down_time, event.down_time)
        failure.event = known._replace(rate=failure.own_rate, down_time=down_time, tests=tests)
        if place not in failure.places:
            failure.places |= {place}
            self.uses[place].append((element, failure))

    def _add_common_cause(self, vote: Group | Subsystem, groups: Sequence[Group]) -> None:
        """Among all the channels of `groups`, with the subsystem's β and βD, or with each element's own in a group."""
        betas = (vote.beta, vote.beta_d) if isinstance(vote, Subsystem) else None
        factor = groups[0].beta_factor
        channels = [self.uses[group.path, index] for group in groups for index in range(group.vote.n)]
        by_kind: dict[Kind, list[list[_Share]]] = {}
        for number, uses in enumerate(channels):
            for element, failure in uses:
                if len(failure.places) > 1 and vote.is_defeated_by(failure.places):
                    continue  # it would draw the common cause away from the elements for which that matters
                beta, beta_d = betas or (element.beta * factor, element.beta_d * factor)
                kind = failure.event.kind
                rate = min(beta, 1) * failure.event.rate if kind in HIDDEN else min(beta_d, 1) * element.lambda_dd
                if kind not in by_kind:
                    by_kind[kind] = [[] for _ in channels]
                by_kind[kind][number].append((failure, rate))
        rates = {kind: _common_rate(by_kind[kind]) for kind in _COMMON if kind in by_kind}
        causes = [(rate, by_kind[kind]) for kind, rate in rates.items()]
        if len(hidden := [kind for kind in _FOR_THE_REST if kind in rates]) > 1:
            causes.append(
                self._rest(vote.path, [by_kind[kind] for kind in hidden], sum(rates[kind] for kind in hidden))
            )
        claims: dict[tuple[_Failure, ...], float] = defaultdict(float)
        for rate, shares in causes:
            for fraction, victims in _pair_up(shares) if rate else ():
                claims[tuple(victims)] += fraction * rate
        for struck, rate in claims.items():
            self._claim(rate, struck)

    def _rest(self, path: str, kinds: list[list[list[_Share]]], paired: float) -> tuple[float, list[list[_Share]]]:
        """The common cause that channels of different coverage cannot pair kind with kind, and what it strikes.

        Without it, a poorer test of one channel would take common cause away, and so improve the vote.
        """
        channels = list(zip(*kinds, strict=True))
        whole = _common_rate([[share for shares in channel for share in shares] for channel in channels])
        if paired >= whole * (1 - 1e-9):
            return 0.0, []
        if paired < 0.9 * whole:
            self.unmatched.append(path)
        return whole - paired, [next(shares for shares in channel if any(r for _, r in shares)) for channel in channels]

    def _claim(self, rate: float, victims: Sequence[_Failure]) -> None:
        key = frozenset(victims)
        # The same instruments voted twice have one common cause, not two.
        extra = rate - (self.common[key].rate if key in self.common else 0.0)
        if extra <= 0:
            return
        kind = min([victim.event.kind for victim in victims], key=_COMMON.index)  # that which is found soonest
        _, _, _, down_time, tests, _, origins = victims[0].event
        for victim in key:
            victim.own_rate = max(victim.own_rate - extra, 0.0)
            if (event := victim.event) is not victims[0].event:
                down_time, tests, origins = (
                    max(down_time, event.down_time),
                    tests | event.tests,
                    origins | event.origins,
                )
        self.common[key] = Event(kind, "Common cause", rate, down_time, tests, 0.0, origins)

    def by_places(self) -> dict[frozenset[Place], list[Event]]:
        found: dict[frozenset[Place], list[Event]] = defaultdict(list)
        for failure in self.failures.values():
            found[failure.places].append(failure.event.at(failure.own_rate))
        # Common causes that fail the same channels and are found in the same way are one event.
        alike: dict[object, tuple[frozenset[Place], Event]] = {}
        for victims, event in self.common.items():
            places = frozenset().union(*[victim.places for victim in victims])
            key = (places, event.kind, event[3:])
            alike[key] = places, event.at(event.rate + alike[key][1].rate) if key in alike else event
        for places, event in alike.values():
            found[places].append(event)
        if any(element.bypass_duration for element in self.sif.elements()):
            for places, event in self._bypasses():
                found[places].append(event)
        for group in self.sif.groups():
            for index, channel in enumerate(group.channels if group.vote.diagnostic else ()):
                found[places_of([group])] += _unswitched(channel, index, self.sif.mission_time)
        return found

    def _bypasses(self) -> Iterator[tuple[frozenset[Place], Event]]:
        """Channels are bypassed independently, but a shared instrument is bypassed wherever it is used."""
        repeated = repeated_tags(self.sif.elements())
        places: dict[str, set[Place]] = defaultdict(set)
        uses: dict[str, list[Element]] = defaultdict(list)
        for group in self.sif.groups():
            for index, channel in enumerate(group.channels):
                if share := bypassed_share(tuple(e for e in channel if e.tag not in repeated)):
                    place, event = (group.path, index), Event(Kind.BYPASS, "Channel", probability=share)
                    own = (e.tag or (place, n) for n, e in enumerate(channel) if e.tag not in repeated)
                    yield frozenset([place]), self._trace(event, own)
                for element in (e for e in channel if e.tag in repeated):
                    places[element.tag].add((group.path, index))
                    uses[element.tag].append(element)
        for tag, elements in uses.items():
            if share := bypassed_share(tuple(elements)):
                yield (
                    frozenset(places[tag]),
                    self._trace(Event(Kind.BYPASS, elements[0].name, probability=share), [tag]),
                )


def places_of(groups: Sequence[Group]) -> frozenset[Place]:
    return frozenset([(group.path, index) for group in groups for index in range(group.vote.n)])
