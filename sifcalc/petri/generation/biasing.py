"""Sampling schemes that make each way of failing common. They change the work needed, never the expected result.

The rough probabilities here only steer the sampling: a poor guess widens an interval and biases nothing.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from sifcalc.petri.generation.logic import ALWAYS, NEVER, Diagram, at_least, defeats, slots_of
from sifcalc.petri.generation.outage import PLANNED, Cause, Slot, group_stem
from sifcalc.petri.generation.subnets import MOMENT, Item, Net, Subnet
from sifcalc.sif.model import Group, Sif, Subsystem

_NEGLIGIBLE = 1e-5  # of a figure: a vote that adds less gets no scheme
_BOOSTING = "sampling_boosted"
_MOST_VOTE_SCHEMES = 100
_LEAST_SHARE = 0.02
_FIRST = 1.5  # first failures to expect in a mission
_EVEN = 0.1  # of each boost is spread evenly, so that no contributor is seen too seldom to be in the interval
_FURTHER = 1.0  # failures to expect while an earlier one lasts


class RoughFigures(NamedTuple):
    pfd_avg: float
    pfh: float


class Scheme(NamedTuple):
    name: str
    size: RoughFigures
    factors: dict[str, str]


class BoostShare(NamedTuple):
    """Of a boost, for a failure that has to last until others join it and for the one that completes a failure."""

    early: float
    last: float


class _Step(NamedTuple):
    subnet: Subnet
    slot: Slot | None  # None if it defeats the group by itself
    opening: BoostShare  # while its group is whole
    following: BoostShare


def _total(parts: Sequence[RoughFigures]) -> RoughFigures:
    return RoughFigures(min(sum(part.pfd_avg for part in parts), 1.0), sum(part.pfh for part in parts))


def _voted(count: int, members: Sequence[RoughFigures]) -> RoughFigures:
    """The rare-event sum over every choice of `count` members."""
    sums = [RoughFigures(1.0, 0.0)] + [RoughFigures(0.0, 0.0)] * count
    for chance, frequency in members:
        for j in range(count, 0, -1):
            fewer = sums[j - 1]
            sums[j] = RoughFigures(
                sums[j].pfd_avg + fewer.pfd_avg * chance, sums[j].pfh + fewer.pfh * chance + fewer.pfd_avg * frequency
            )
    return sums[count]


def _share(part: RoughFigures, whole: RoughFigures) -> float:
    """Of both figures alike."""
    shares = [some / total for some, total in zip(part, whole, strict=True) if total]
    return sum(shares) / len(shares) if shares else 0.0


def _boost_share(part: RoughFigures, whole: RoughFigures, parts: int) -> BoostShare:
    lasting = part.pfd_avg / whole.pfd_avg if whole.pfd_avg else 0.0
    return BoostShare(*((1 - _EVEN) * share + _EVEN / parts for share in (lasting, _share(part, whole))))


def _choose(condition: str, then: str, otherwise: str) -> str:
    if condition in (NEVER, ALWAYS) or then == otherwise:
        return otherwise if condition == NEVER else then
    return f"if({condition}, {then}, {otherwise})"


class _Planner:
    def __init__(self, net: Net, sif: Sif, diagram: Diagram, suffix: str = "") -> None:
        self.net, self.mission, self.down, self.suffix = net, sif.mission_time, diagram.down, suffix

    def length(self, subnet: Subnet) -> float:
        return max(subnet.outage.usual_length(self.mission), MOMENT)

    def rate(self, subnet: Subnet) -> float:
        return subnet.outage.rate or 1 / min(subnet.outage.tests).interval

    def size(self, subnet: Subnet) -> RoughFigures:
        rate = self.rate(subnet)
        return RoughFigures(min(rate * self.length(subnet), 1.0), 0.0 if subnet.outage.cause in PLANNED else rate)

    def single_points(self, subnets: Sequence[Subnet], figure: str) -> Scheme:
        """About one failure in a mission, shared out by what each adds to the figure."""
        sizes = {
            subnet: getattr(self.size(subnet), figure)
            for subnet in subnets
            if figure in subnet.figures and (figure == "pfd_avg" or subnet.outage.cause != Cause.DETECTED)
        }
        total = sum(sizes.values())
        factors: dict[str, str] = {}
        for subnet, size in sizes.items():
            expected = (1 - _EVEN) * size / total + _EVEN / len(sizes) if size else 0.0
            if subnet.exponential and (factor := _FIRST * expected / (subnet.outage.rate * self.mission)) > 1:
                factors[subnet.start] = f"{factor:.3g}"
        return Scheme(f"single_failures_{figure}", RoughFigures(0.0, 0.0)._replace(**{figure: total}), factors)

    def _members(self, group: Group, subnets: Sequence[Subnet]) -> tuple[list[Subnet], dict[Slot, list[Subnet]]]:
        """The subnets that defeat the group by themselves, and the others by channel."""
        whole = [subnet for subnet in subnets if defeats(group, subnet.outage.slots)]
        rest = [subnet for subnet in subnets if subnet not in whole]
        return whole, {slot: [item for item in rest if slot in item.outage.slots] for slot in sorted(slots_of(group))}

    def _sizes(self, group: Group, subnets: Sequence[Subnet]) -> tuple[RoughFigures, RoughFigures]:
        """Of the group's failures channel by channel, and of all its failures."""
        whole, channels = self._members(group, subnets)
        members = [_total([self.size(subnet) for subnet in channel]) for channel in channels.values()]
        piecemeal = _voted(group.vote.failures_to_defeat, members)
        return piecemeal, _total([piecemeal, *map(self.size, whole)])

    def vote_size(self, vote: Group | Subsystem, subnets: Sequence[Subnet]) -> RoughFigures:
        if isinstance(vote, Group):
            return self._sizes(vote, subnets)[1]
        return _voted(vote.vote.failures_to_defeat, [self._sizes(group, subnets)[1] for group in vote.groups])

    def _steps(self, group: Group, subnets: Sequence[Subnet]) -> Iterator[_Step]:
        whole, channels = self._members(group, subnets)
        piecemeal, size = self._sizes(group, subnets)
        ways = len(whole) + 1
        for subnet in whole:
            opening = _boost_share(self.size(subnet), size, ways)
            yield _Step(subnet, None, opening, opening)
        for slot, channel in channels.items():
            channel_size = _total([self.size(subnet) for subnet in channel])
            begins = _boost_share(piecemeal, size, ways)
            for subnet in channel:
                within = _boost_share(self.size(subnet), channel_size, len(channel))
                opening = BoostShare(
                    within.early * begins.early / group.vote.n, within.early * begins.last / group.vote.n
                )
                yield _Step(subnet, slot, opening, BoostShare(*(part / (group.vote.n - 1) for part in within)))

    def _pace(self, stem: str, firsts: dict[Subnet, float]) -> str:
        """Defines the rate at which a further failure has a fair chance to come before a present one is cleared."""
        by_pace: dict[str, list[str]] = defaultdict(list)
        for subnet, wanted in firsts.items():
            # An outage that comes more often than it matters divides its chance among the occasions.
            occasions = max(1.0, self.rate(subnet) * self.mission / wanted)
            by_pace[f"{_FURTHER / (self.length(subnet) * occasions):.2g}"].append(subnet.present)
        terms = [f"if({' or '.join(present)}, {pace}, 0)" for pace, present in by_pace.items()]
        return self.net.define(f"{stem}_pace{self.suffix}", f"max({', '.join(terms)})" if terms[1:] else terms[0])

    def _holds(self, name: str, count: int, parts: Iterable[Slot | str]) -> str:
        """Defines that `count` of these parts are down."""
        expression = at_least(count, [self.down[part] for part in parts]) if count else ALWAYS
        return expression if expression in (NEVER, ALWAYS) else self.net.define(name + self.suffix, expression)

    def vote_factors(self, vote: Group | Subsystem, subnets: Sequence[Subnet], first: float) -> dict[str, str]:
        """About `first` first failures in a mission; further ones are hurried only while they would add to it."""
        groups = [vote] if isinstance(vote, Group) else vote.groups
        steps = [(group, step) for group in groups for step in self._steps(group, subnets)]
        firsts: dict[Subnet, float] = defaultdict(float)
        for _, step in steps:
            firsts[step.subnet] += step.opening.early / len(groups)
        pace = self._pace(group_stem(vote.path), firsts)
        spare_groups = 0 if isinstance(vote, Group) else vote.vote.hft
        last_group = self._holds(f"{group_stem(vote.path)}_at_limit", spare_groups, (item.path for item in groups))

        hurries: dict[Subnet, list[str]] = defaultdict(list)
        for group, (subnet, slot, opening, following) in steps:
            stem, slots, rate = group_stem(group.path), sorted(slots_of(group)), self.rate(subnet)
            others = max(len(groups) - 1, 1)
            hurry = _choose(last_group, f"{opening.last / others / rate:.3g}", f"{opening.early / others / rate:.3g}")
            if slot:
                early, last = (f"{part / rate:.3g}" for part in following)
                at_limit = self._holds(f"{stem}_at_limit", group.vote.hft, slots)
                begun = self._holds(f"{stem}_degraded", 1, slots) if spare_groups else ALWAYS
                hurry = _choose(begun, _choose(last_group, _choose(at_limit, last, early), early), hurry)
            spent = dict.fromkeys(self.down[part] for part in (slot or group.path, group.path, vote.path))
            hurries[subnet].append(_choose(at_least(1, list(spent)), "0", hurry))
        return {
            subnet.start: _choose(
                f"{pace} > 0",
                f"max(1, {', '.join(f'{pace} * {hurry}' for hurry in found)})",
                f"{max(first * firsts[subnet] / (subnet.outage.rate * self.mission), 1):.3g}",
            )
            for subnet, found in hurries.items()
            if subnet.exponential
        }


def _redundant_votes(sif: Sif) -> Iterator[Group | Subsystem]:
    for subsystem in sif.subsystems:
        if subsystem.vote.redundant:
            yield subsystem
        else:
            yield from (group for group in subsystem.groups if group.vote.redundant)


def biasing(net: Net, sif: Sif, subnets: Sequence[Subnet], diagrams: dict[str, Diagram], failed: str) -> list[Item]:
    """`diagrams` is by figure. Boosting stops once `failed` has held: more of it would only spread the weights."""
    single = [subnet for subnet in subnets if defeats(sif, subnet.outage.slots)]
    partial = [subnet for subnet in subnets if not defeats(sif, subnet.outage.slots)]
    schemes = [_Planner(net, sif, diagram).single_points(single, figure) for figure, diagram in diagrams.items()]
    if len(schemes) == 2 and schemes[0].factors == schemes[1].factors:
        schemes = [Scheme("single_failures", _total([scheme.size for scheme in schemes]), schemes[0].factors)]

    votes = []
    for vote in _redundant_votes(sif):
        inside = [subnet for subnet in partial if subnet.outage.slots & slots_of(vote)]
        apart = any(subnet.figures != tuple(diagrams) for subnet in inside)
        for figure in diagrams if apart else list(diagrams)[:1]:
            planner = _Planner(net, sif, diagrams[figure], f"_{figure}" if apart else "")
            own = [subnet for subnet in inside if figure in subnet.figures]
            votes.append((vote, planner, own, planner.vote_size(vote, own)))
    whole = _total([*(scheme.size for scheme in schemes), *(size for *_, size in votes)])
    votes = [entry for entry in votes if _share(entry[-1], whole) > _NEGLIGIBLE]
    together = math.ceil(len(votes) / _MOST_VOTE_SCHEMES) or 1  # in a very large SIF, votes share a scheme
    for start in range(0, len(votes), together):
        batch = votes[start : start + together]
        factors: dict[str, str] = {}
        for vote, planner, own, _ in batch:
            factors |= planner.vote_factors(vote, own, _FIRST / together)
        name = f"{group_stem(vote.path)}_vote{planner.suffix}"
        schemes.append(Scheme(name, _total([size for *_, size in batch]), factors))

    schemes = [scheme for scheme in schemes if scheme.factors]
    if not schemes or failed == NEVER:
        return []
    net.place(_BOOSTING, "Sampling: the SIF has not yet failed", 0, tokens=1)
    net.place("sampling_plain", "Sampling: the SIF has failed before", 1)
    at_once = {"type": "immediate"}
    net.move("boost_ends", "Sampling: back to the true rates", at_once, _BOOSTING, "sampling_plain", guard=failed)
    shares = [_share(scheme.size, whole) + _LEAST_SHARE for scheme in schemes]
    scale = 0.85 / max(sum(shares), 1.0)  # what needs no boost is left to plain sampling
    return [
        {
            "name": scheme.name,
            "share": float(f"{share * scale:.3g}"),
            "factors": {name: _choose(_BOOSTING, factor, "1") for name, factor in scheme.factors.items()},
        }
        for scheme, share in zip(schemes, shares, strict=True)
    ]
