"""The `exact` method: the mean over the mission of the structure function, and of its frequency of failing."""

from collections.abc import Callable, Iterator
from functools import cached_property
from operator import mul, sub
from typing import NamedTuple

import numpy as np

from sifcalc.sif import limits
from sifcalc.sif.certificates import for_figure, missing_figure
from sifcalc.sif.events import HIDDEN, Kind
from sifcalc.sif.model import Figures, Group, Sif, Solution, Subsystem
from sifcalc.sif.plain import is_plain, plain_structure
from sifcalc.sif.states import Array, Snapshot, most_open_blocks
from sifcalc.sif.structure import Block, Node, blocks_under, build_structure
from sifcalc.sif.timeline import Pieces, cut_mission, gauss_matrix, refine, stretches, too_much_work
from sifcalc.sif.votes import State, Values

_MAX_AXES = 24
_SURELY_FAILED = 1e-250  # a chance of working below this is too near underflow to divide by
_VALUES_AT_ONCE = 1_000_000  # bounds memory; NumPy is also fastest on arrays that fit the cache

View = Callable[[tuple[Block, ...], Array, Array], Snapshot]  # from the blocks, the times and their anchors


def _order_and_steps(node: Node) -> tuple[int, int]:
    """The highest power of time that leads the PFD of any part, and roughly the array operations for one time."""
    if isinstance(node, Block):
        return 1, 1 + (len({(e.tests, e.down_time) for e in node.events}) // 4 if len(node.events) > 3 else 0)
    orders, steps, previous = [], 0, None
    for member in node.members:
        if member is not previous:
            (order, own_steps), previous = _order_and_steps(member), member
        orders.append(order)
        steps += own_steps + 2 * node.threshold - 1
    orders.sort()
    return sum(orders[-node.threshold :]), steps


def _integral(values: Values, hours: Array) -> float:
    return float(hours.dot(values) if getattr(values, "shape", ()) == hours.shape else (hours * values).sum())


def _greatest_rate(node: Node) -> float:
    """No part fails more often than all of its events together. Detected faults count only beside a vote."""
    if isinstance(node, Block):
        return sum(event.rate for event in node.events if event.kind != Kind.DETECTED)
    if node.threshold == 1:
        return sum(map(_greatest_rate, node.members))
    return sum(event.rate for block in blocks_under(node) for event in block.events)


def conditional_frequency(state: State, node: Node) -> Values:
    """How often per hour `node` fails, given that it works: w(t) / (1 − PFD(t)).

    Holds while the chance of working is above 1E-250. Below that, the sum of its rates is an upper bound.

    One unit has w = λ exp(−λt) and PFD = 1 − exp(−λt), which gives λ however likely it is to have failed:

    >>> float(conditional_frequency(State(0.25, 0.75, 0.0, 0.25 * 1e-6, 0.0), Block("Valve", ())))
    1e-06
    """
    working = np.asarray(state.working)
    if working.min() > _SURELY_FAILED:
        return state.to_hidden / working
    ratio = state.to_hidden / np.maximum(working, _SURELY_FAILED)
    return np.where(working > _SURELY_FAILED, ratio, _greatest_rate(node))


class Means(NamedTuple):
    pfd: float = 0.0
    pfh: float = 0.0
    pfh_conditional: float = 0.0


class Timeline:
    """A SIF's structure over its mission, for "pfd_avg" or "pfh"; the two differ only where there are certificates."""

    def __init__(self, sif: Sif, figure: str, *, traced: bool = False) -> None:
        self.mission_time = sif.mission_time
        sif = for_figure(sif, figure)
        plain = not traced and is_plain(sif)
        self.structure = plain_structure(sif, figure) if plain else build_structure(sif, figure, traced=traced)
        self.top = self.structure.nodes[""]
        self.events = [event for block in self.structure.blocks for event in block.events]
        order, self.cost = _order_and_steps(self.top)
        if self.top.uses:
            if len(self.top.uses) > _MAX_AXES:
                raise too_much_work()
            self.cost += 4 * self.top.uses.total() * 3 ** most_open_blocks(self.top, self.top.uses)
        if self.cost > 10 * _VALUES_AT_ONCE:
            raise too_much_work()
        self._rate = sum([event.rate for event in self.events if event.kind in HIDDEN])
        cuts, repeats = stretches(self.events, self.mission_time)
        lengths = list(map(sub, cuts[1:], cuts))
        steepness = self._rate * max(lengths)
        # For each piece: its start, its length, and the hours that it stands for.
        if steepness > 1:
            starts, ends, counts = self.pieces
            self._table = np.array((starts, ends - starts, (ends - starts) * counts))
        else:
            self._table = np.array([*cuts[:-1], *lengths, *map(mul, lengths, repeats)]).reshape(3, -1)
        # Enough for the leading power of time exactly, and for the exponential's further terms to about 1e-13.
        self.points = order // 2 + (3 if steepness < 0.003 else 4 if steepness < 0.05 else 10)
        self.work = self._table.shape[1] * self.points * self.cost
        if self.work > limits.MAX_WORK:
            raise too_much_work()
        self._batch = min(max(_VALUES_AT_ONCE // self.cost, 1) * 4, 8192)

    @cached_property
    def pieces(self) -> Pieces:
        return refine(cut_mission(self.events, self.mission_time), self._rate, limits.MAX_TOTAL_TESTS)

    def snapshots(self, pieces: Pieces, positions: Array, view: View = Snapshot) -> Iterator[tuple[slice, Snapshot]]:
        """States at `positions` (0 to 1) of each piece, a batch of the flattened points at a time."""
        count = len(pieces.starts) * len(positions)
        if count * self.cost > 2 * limits.MAX_WORK:
            raise too_much_work()
        for first in range(0, count, self._batch):
            piece, position = np.divmod(np.arange(first, min(first + self._batch, count)), len(positions))
            starts = pieces.starts[piece]
            lengths = pieces.ends[piece] - starts
            times = starts + lengths * positions[position]
            yield slice(first, first + self._batch), view(self.structure.blocks, times, starts + lengths / 2)

    def _gauss_points(self) -> Iterator[Array]:
        """Rows of times, anchors and the hours that each stands for, a batch at a time."""
        matrix, step = gauss_matrix(self.points), self._batch // self.points or 1
        for piece in range(0, self._table.shape[1], step):
            rows = matrix.dot(self._table[:, piece : piece + step]).reshape(3, -1)
            yield from np.hsplit(rows, self.points) if self._batch < self.points else (rows,)

    def means(self, paths: list[str]) -> dict[str, Means]:
        """Of the part at each path."""
        totals = dict.fromkeys(paths, Means())
        for rows in self._gauss_points():
            snapshot, hours = Snapshot(self.structure.blocks, rows[0], rows[1]), rows[2]
            for path, (pfd, pfh, conditional) in totals.items():
                state = snapshot.state(node := self.structure.nodes[path])
                pfd += _integral(state.failed, hours) / self.mission_time
                pfh += _integral(state.to_hidden, hours) / self.mission_time
                conditional += _integral(conditional_frequency(state, node), hours) / self.mission_time
                totals[path] = Means(min(pfd, 1.0), pfh, conditional)
        return totals


def solve_exact(sif: Sif, *, parts: bool = True) -> Solution:
    """Figures of the whole SIF and, with `parts`, of each subsystem and group.

        PFDavg = 1/LT ∫ PFD(t) dt        PFH = 1/LT ∫ w(t) dt, per hour

    LT is the mission, PFD(t) the structure function and w(t) its frequency of failing. A hidden failure is present with
    probability 1 − exp(−λ × the time since its test), and a detected one with λd / (1 + λd) for a down time d.
    Holds for any λτ, given constant rates, tests on time, and repairs that leave a device as good as new.

    1oo1 has PFDavg = 1 − (1 − exp(−λτ)) / (λτ). At λτ = 1, far beyond the formula methods, that is 1/e:

    >>> from sifcalc.sif import build_sif
    >>> parts = [{"groups": [{"voting": "1oo1", "proof_test_interval": 10_000, "channel": [{"lambda_du": 1e-4}]}]}]
    >>> sif = build_sif({"kind": "sif", "mode": "low_demand", "mission_time": 50_000, "subsystems": parts})
    >>> round(solve_exact(sif)[""].pfd_avg, 9)
    0.367879441
    """
    wanted: list[Sif | Subsystem | Group] = [sif, *sif.subsystems, *sif.groups()] if parts else [sif]
    paths = [part.path for part in wanted]
    for_pfd = for_pfh = Timeline(sif, "pfd_avg").means(paths)
    if not any(element.certificate or element.least_pfh for element in sif.elements()):
        return {path: Figures(pfd, pfh, "", (), conditional, pfd) for path, (pfd, pfh, conditional) in for_pfd.items()}
    if parts or not missing_figure(sif, "pfh"):
        for_pfh = Timeline(sif, "pfh").means(paths)
    solution = {}
    for part in wanted:
        no_pfd, no_pfh = missing_figure(part, "pfd_avg"), missing_figure(part, "pfh")
        solution[part.path] = Figures(
            pfd_avg=None if no_pfd else for_pfd[part.path].pfd,
            pfh=None if no_pfh else for_pfh[part.path].pfh,
            reason=f"{no_pfd} {no_pfh}".strip(),
            pfh_conditional=None if no_pfh else for_pfh[part.path].pfh_conditional,
            time_failed=max(for_pfd[part.path].pfd, for_pfh[part.path].pfd),
        )
    return solution
