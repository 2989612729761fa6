"""The β-factor model: part of each instrument's rate moves to an outage that takes every channel of a vote."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import geometric_mean
from typing import NamedTuple

from sifcalc.petri.generation.outage import UNDETECTED, Cause, Outage, Slot, group_stem
from sifcalc.sif.model import Element, Group, Sif, Subsystem

Key = tuple[object, Cause]  # an instrument, and one of its ways to fail
Instruments = dict[Key, Outage]
_ROUNDING = 1e-12
_SOONEST_FIRST = (Cause.DETECTED, Cause.PARTIAL, Cause.PROOF, Cause.NEVER)


class Use(NamedTuple):
    key: Key
    element: Element


def _votes(sif: Sif) -> Iterator[tuple[Group | Subsystem, Sequence[Group]]]:
    for subsystem in sif.subsystems:
        yield from ((group, [group]) for group in subsystem.groups if group.vote.redundant)
        if subsystem.vote.redundant:
            yield subsystem, subsystem.groups


def _common_part(vote: Group | Subsystem, element: Element, outage: Outage) -> float:
    source, factor = (element, vote.beta_factor) if isinstance(vote, Group) else (vote, 1.0)
    if outage.cause == Cause.DETECTED:
        return min(source.beta_d * factor, 1) * element.lambda_dd
    return min(source.beta * factor, 1) * outage.rate


def _victims(channels: list[dict[Key, float]], instruments: Instruments) -> Iterator[tuple[float, frozenset[Key]]]:
    """Shares of a common cause that each strike one instrument in every channel, the soonest found first."""

    def soonest(key: Key) -> tuple[list[float], float]:
        outage = instruments[key]
        return sorted(test.interval for test in outage.tests), outage.wait + outage.repair

    queues = [sorted(filter(parts.__getitem__, parts), key=soonest) for parts in channels]
    left = [{key: part / sum(parts.values()) for key, part in parts.items()} for parts in channels]
    while all(queues):
        share = min(shares[queue[0]] for shares, queue in zip(left, queues, strict=True))
        yield share, frozenset(queue[0] for queue in queues)
        for shares, queue in zip(left, queues, strict=True):
            shares[queue[0]] -= share
            if shares[queue[0]] < _ROUNDING:
                queue.pop(0)


def _rate(channels: list[dict[Key, float]], instruments: Instruments) -> float:
    totals = [sum(parts.values()) for parts in channels]
    if not all(totals):
        return 0.0
    return min(geometric_mean(totals), *(sum(instruments[key].rate for key in parts) for parts in channels))


def _causes(
    parts: dict[Cause, list[dict[Key, float]]], instruments: Instruments
) -> Iterator[tuple[float, list[dict[Key, float]]]]:
    """Each cause's common rate and its channels, and then what different coverages leave of the whole."""
    rates = {cause: _rate(channels, instruments) for cause, channels in parts.items()}
    yield from ((rate, parts[cause]) for cause, rate in rates.items() if rate)
    undetected = list(zip(parts[Cause.PROOF], parts[Cause.PARTIAL], parts[Cause.NEVER], strict=True))
    whole = _rate([proof | partial | never for proof, partial, never in undetected], instruments)
    if (rest := whole - sum(rates[cause] for cause in UNDETECTED)) > 1e-9 * whole:
        yield rest, [next(own for own in channel if any(own.values())) for channel in undetected]


def with_common_causes(sif: Sif, instruments: Instruments, uses: dict[Slot, list[Use]]) -> list[Outage]:
    """The instruments' own failures, at what is left of their rates, and then the common causes."""
    rates: dict[frozenset[Key], float] = defaultdict(float)
    owners: dict[frozenset[Key], Group | Subsystem] = {}
    for vote, groups in _votes(sif):
        slots = [(group.path, index) for group in groups for index in range(group.vote.n)]
        redundant = [
            [use for use in uses.get(slot, ()) if not vote.is_defeated_by(instruments[use.key].slots)] for slot in slots
        ]
        parts = {
            cause: [
                {key: _common_part(vote, used, instruments[key]) for key, used in channel if key[1] == cause}
                for channel in redundant
            ]
            for cause in (*UNDETECTED, Cause.DETECTED)
        }
        of_vote: dict[frozenset[Key], float] = defaultdict(float)
        for rate, channels in _causes(parts, instruments):
            for share, victims in _victims(channels, instruments):
                of_vote[victims] += share * rate
        for victims, rate in of_vote.items():
            # The same instruments voted twice have one common cause.
            rates[victims] = max(rates[victims], rate)
            owners.setdefault(victims, vote)

    taken: dict[Key, float] = defaultdict(float)
    alike: dict[Outage, float] = defaultdict(float)
    for victims, rate in rates.items():
        struck = [instruments[key] for key in victims]
        for key in victims:
            taken[key] += rate
        _, wait, repair = max((outage.wait + outage.repair, outage.wait, outage.repair) for outage in struck)
        vote = owners[victims]
        blank = Outage(
            f"Common cause in {vote.name}",
            f"{group_stem(vote.path)}_common",
            min((outage.cause for outage in struck), key=_SOONEST_FIRST.index),
            0.0,
            frozenset().union(*(outage.slots for outage in struck)),
            frozenset().union(*(outage.tests for outage in struck)),
            wait,
            repair,
            common=True,
        )
        alike[blank] += rate
    own = [
        replace(outage, rate=outage.rate - taken[key])
        for key, outage in instruments.items()
        if taken[key] < outage.rate and not math.isclose(taken[key], outage.rate)
    ]
    return own + [replace(blank, rate=rate) for blank, rate in alike.items()]
