"""The mission, cut into pieces within which every probability is smooth."""

import math
from fractions import Fraction
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from sifcalc.errors import DocumentError, Problem
from sifcalc.sif import limits
from sifcalc.sif.events import HIDDEN, Event, Kind
from sifcalc.sif.problem_texts import PROBLEMS
from sifcalc.sif.states import Array

_SAME_MOMENT = 1e-13  # as a fraction of the mission


class Pieces(NamedTuple):
    starts: Array
    ends: Array
    repeats: Array  # how many pieces of the mission each one stands for


def too_much_work() -> DocumentError:
    return DocumentError(
        [
            Problem(
                "subsystems",
                PROBLEMS.message("too_much_work.timeline"),
            )
        ]
    )


def _common_period(intervals: set[float], longest: float) -> float | None:
    """The least common multiple of the intervals, unless it exceeds `longest`."""
    *shorter, period = sorted(intervals)
    for interval in shorter:
        ratio = period / interval
        if ratio.is_integer():
            continue
        fraction = Fraction(ratio).limit_denominator(10_000)
        period *= fraction.denominator
        if period > longest or not math.isclose(fraction, ratio, rel_tol=1e-15):
            return None
    return period if period <= longest else None


def stretches(
    events: list[Event], mission_time: float, *, reuse_periods: bool = True
) -> tuple[list[float], list[float]]:
    """`cut_mission` as lists: the cuts, and the repeats between them. Most missions have too few for NumPy to pay."""
    series = set()
    for kind, _, rate, down_time, tests, _, _ in events:
        if rate and kind in HIDDEN:
            for interval, first in tests:
                series.add((interval, first + down_time))
            reuse_periods = reuse_periods and kind != Kind.NEVER
    intervals, settled, count = set(), 0.0, 0.0
    for interval, first in series:
        intervals.add(interval)
        settled, count = max(settled, interval + first), count + mission_time / interval
    if count > limits.MAX_TOTAL_TESTS:
        raise too_much_work()
    period = _common_period(intervals, (mission_time - settled) / 2) if reuse_periods and series else None
    if period:
        periods, rest = divmod(mission_time - settled, period)
        moments = [0.0, settled, settled + rest, horizon := settled + period]
    else:
        periods, rest, settled = 1.0, 0.0, mission_time
        moments = [0.0, horizon := mission_time]
    for interval, first in series:
        for test in range(math.ceil((horizon - first) / interval)):
            moments.append(first + interval * test)
    moments.sort()
    cuts, repeats = [0.0], []
    for before, moment in pairwise(moments):
        if moment - before > _SAME_MOMENT * horizon and moment <= horizon:
            middle = (cuts[-1] + moment) / 2
            repeats.append(1.0 if middle < settled else periods + (middle < settled + rest))
            cuts.append(moment)
    return cuts, repeats


def cut_mission(events: list[Event], mission_time: float, *, reuse_periods: bool = True) -> Pieces:
    """Cut wherever a repair after a test ends. Where the pattern repeats, one period stands for all."""
    cuts, repeats = stretches(events, mission_time, reuse_periods=reuse_periods)
    edges = np.array(cuts)
    return Pieces(edges[:-1], edges[1:], np.array(repeats))


def refine(pieces: Pieces, rate: float, most_pieces: float) -> Pieces:
    """Cut pieces in which λt exceeds 1 at 1/λ, 2/λ, 4/λ and so on, to follow the steep start of each."""
    lengths = pieces.ends - pieces.starts
    if rate * lengths.max() <= 1:
        return pieces
    counts = 1 + np.ceil(np.log2(np.maximum(rate * lengths, 1.0))).astype(int)
    if counts.sum() > most_pieces:
        raise too_much_work()
    owner = np.repeat(np.arange(len(counts)), counts)
    step = np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]
    starts = pieces.starts[owner] + np.where(step == 0, 0.0, 2.0 ** (step - 1) / rate)
    ends = np.minimum(pieces.starts[owner] + 2.0**step / rate, pieces.ends[owner])
    return Pieces(starts, ends, pieces.repeats[owner])


@cache
def gauss_rule(points: int) -> tuple[Array, Array]:
    """Gauss-Legendre positions and weights on 0 to 1."""
    positions, weights = np.polynomial.legendre.leggauss(points)
    return (positions + 1) / 2, weights / 2


@cache
def gauss_matrix(points: int) -> Array:
    """Takes a piece's start, length and repeated length to its Gauss times, its middle for each, and their weights."""
    positions, weights = gauss_rule(points)
    matrix = np.zeros((3, points, 3))
    matrix[:2, :, 0], matrix[0, :, 1], matrix[1, :, 1], matrix[2, :, 2] = 1.0, positions, 0.5, weights
    return matrix.reshape(-1, 3)
