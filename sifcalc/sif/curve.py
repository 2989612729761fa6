"""PFD(t) by the exact method, for charts."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from sifcalc.bands import SILS, denoise, pfd_limit
from sifcalc.errors import DocumentError, Problem
from sifcalc.sif.build import build_sif
from sifcalc.sif.certificates import missing_figure
from sifcalc.sif.exact import Timeline
from sifcalc.sif.problem_texts import PROBLEMS
from sifcalc.sif.states import Array
from sifcalc.sif.timeline import Pieces, cut_mission

MAX_POINTS = 2000
_WORK = 20_000_000  # a costly structure is sampled more coarsely, so that its chart takes no longer than its figures


def _sample(timeline: Timeline, pieces: Pieces, count: int) -> tuple[Array, Array]:
    """Times and PFD, a row for each piece with both of its ends. Points crowd where a log axis bends most."""
    positions = np.linspace(0, 1, count) ** 2
    values = np.empty(len(pieces.starts) * count)
    for batch, snapshot in timeline.snapshots(pieces, positions):
        values[batch] = np.ravel(snapshot.state(timeline.top).failed)
    times = pieces.starts[:, None] * (1 - positions) + pieces.ends[:, None] * positions
    return times, np.minimum(values, 1.0).reshape(-1, count)


def _share_below(limit: float, times: Array, values: Array, repeats: Array) -> float:
    """PFD(t) only rises within a piece, so each step between samples crosses the limit once at most."""
    low, high = values[:, :-1], values[:, 1:]
    edge = limit * (1 - 1e-12)  # a figure on the limit is not below it
    crossing = (low < edge) & (high >= edge)
    below = np.divide(edge - low, high - low, out=(high < edge).astype(float), where=crossing)
    weights = np.diff(times) * repeats[:, None]
    return float((below * weights).sum() / weights.sum())


def thinned(times: Array, values: Array) -> tuple[Array, Array]:
    """With more teeth than points, keep the lowest and the highest point of each stretch."""
    if len(times) <= MAX_POINTS:
        return times, values
    stretches = np.array_split(np.arange(len(times)), MAX_POINTS // 2 - 1)
    extremes = (part[pick(values[part])] for part in stretches for pick in (np.argmin, np.argmax))
    kept = sorted({0, len(times) - 1, *extremes})
    return times[kept], values[kept]


def pfd_curve(document: Mapping[str, Any]) -> dict[str, Any]:
    """At most MAX_POINTS points. A time appears twice where PFD(t) drops, at the end of the repair after a test."""
    sif = build_sif(document)
    if reason := missing_figure(sif, "pfd_avg"):
        raise DocumentError([Problem("subsystems", PROBLEMS.message("needed.for_curve", reason=reason))])
    timeline = Timeline(sif, "pfd_avg")
    pieces = timeline.pieces
    affordable = min(_WORK // timeline.cost, 20_000)
    times, values = _sample(timeline, pieces, min(max(affordable // len(pieces.starts), timeline.points + 1), 257))
    peak = float(values.max())
    reserve = sif.reserve if sif.low_demand else 0.0  # not in the curve, but it counts towards the band
    below = [1.0, *(_share_below(pfd_limit(sil) - reserve, times, values, pieces.repeats) for sil in SILS), 0.0]
    peak_time = float(times.ravel()[np.argmax(values.ravel() >= peak * (1 - 1e-12))])

    teeth = cut_mission(timeline.events, sif.mission_time, reuse_periods=False)
    times, values = _sample(timeline, teeth, min(max(min(affordable, MAX_POINTS) // len(teeth.starts), 2), 24))
    times, values = thinned(times.ravel(), values.ravel())
    return {
        "time": times.tolist(),
        "pfd": values.tolist(),
        "peak": peak,
        "peak_time": peak_time,
        "time_in_band": {str(sil): denoise(max(below[sil] - below[sil + 1], 0.0)) for sil in (0, *SILS)},
    }
