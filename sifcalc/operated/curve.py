"""PFD(t) or PFH(t) from the start of service: its values, and its integral up to any time."""

from collections.abc import Callable

import numpy as np

from sifcalc.sif import limits
from sifcalc.sif.curve import MAX_POINTS, thinned
from sifcalc.sif.states import Array
from sifcalc.sif.timeline import Pieces, gauss_rule, refine
from sifcalc.sif.votes import Values

Sampler = Callable[[Pieces, Array], Array]  # the values at positions (0 to 1) of pieces, a row for each piece
_SAME_MOMENT = 1e-7  # hours


def pieces_between(starts: Array, ends: Array) -> Pieces:
    return Pieces(starts, ends, np.ones(len(starts)))


def integrals(sample: Sampler, pieces: Pieces, points: int) -> Array:
    positions, weights = gauss_rule(points)
    return (sample(pieces, positions) * weights).sum(axis=1) * (pieces.ends - pieces.starts)


class TimeCurve:
    """A figure that is smooth between `jumps`, from 0 to `end`. `rate` is the sum of the hidden failure rates."""

    def __init__(self, sample: Sampler, jumps: Array, end: float, rate: float, points: int) -> None:
        cuts = np.unique(np.concatenate([[0.0], jumps[jumps < end], [end]]))
        cuts = cuts[np.diff(cuts, prepend=-1.0) > _SAME_MOMENT]
        self.sample, self.points, self.end = sample, points, end
        self.pieces = refine(pieces_between(cuts[:-1], cuts[1:]), rate, limits.MAX_TOTAL_TESTS)
        self._before = np.concatenate([[0.0], np.cumsum(integrals(sample, self.pieces, points))])

    def _piece(self, times: Values) -> Values:
        return np.maximum(np.searchsorted(self.pieces.starts, times, side="right") - 1, 0)

    def integral(self, times: Array) -> Array:
        """From 0 to each time. Past the end, the curve repeats."""
        rounds, times = np.divmod(np.maximum(times, 0.0), self.end)
        piece = self._piece(times)
        rest = integrals(self.sample, pieces_between(self.pieces.starts[piece], times), self.points)
        return rounds * self._before[-1] + self._before[piece] + rest

    def value(self, time: float) -> float:
        """Just after anything that happens at `time`."""
        start = np.array([time % self.end])
        return float(self.sample(pieces_between(start, start + _SAME_MOMENT), np.zeros(1))[0, 0])

    def curve(self, start: float, end: float) -> dict[str, list[float]]:
        """At most MAX_POINTS points. A time appears twice where the figure jumps."""
        times, values = [np.empty(0)], [np.empty(0)]
        whole: tuple[Array, Array] | None = None
        for offset in self.end * np.arange(start // self.end, np.ceil(end / self.end))[-MAX_POINTS:]:
            if start <= offset and offset + self.end <= end:
                part = whole = whole or self._points(0.0, self.end)
            else:
                part = self._points(start - offset, end - offset)
            times.append(part[0] + offset)
            values.append(part[1])
        kept_times, kept_values = thinned(np.concatenate(times), np.concatenate(values))
        return {"time": kept_times.tolist(), "value": kept_values.tolist()}

    def _points(self, start: float, end: float) -> tuple[Array, Array]:
        starts, ends = np.maximum(self.pieces.starts, start), np.minimum(self.pieces.ends, end)
        starts, ends = starts[ends > starts], ends[ends > starts]
        positions = np.linspace(0, 1, min(max(MAX_POINTS // max(len(starts), 1), 2), 24)) ** 2
        times = starts[:, None] * (1 - positions) + ends[:, None] * positions
        return thinned(times.ravel(), self.sample(pieces_between(starts, ends), positions).ravel())
