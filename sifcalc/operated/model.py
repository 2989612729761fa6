"""A SIF's figure through its real history and onwards, beside the design's."""

from collections.abc import Callable, Mapping
from functools import cached_property, partial

import numpy as np

from sifcalc.errors import DocumentError, Problem
from sifcalc.operated.clocks import Allowance, Clock
from sifcalc.operated.curve import Sampler, TimeCurve, integrals
from sifcalc.operated.history import History, within
from sifcalc.operated.problem_texts import PROBLEMS
from sifcalc.operated.views import Operated, Stretched
from sifcalc.sif import limits
from sifcalc.sif.events import HIDDEN, Event, Kind
from sifcalc.sif.exact import Timeline, View, conditional_frequency
from sifcalc.sif.states import Array, Snapshot
from sifcalc.sif.timeline import Pieces, cut_mission, refine
from sifcalc.units import HOURS_PER_YEAR

WINDOW = float(HOURS_PER_YEAR)  # outages weigh on the running figure for this long, as risk is judged by the year
_MORE_POINTS = 3  # than the design needs: real gaps between tests can be far longer
_CONTINUOUS_DEMAND = 1.0  # per hour


class Operation:
    """Everything after `now` supposes that nothing more is done: no tests, and open outages stay open."""

    def __init__(self, history: History) -> None:
        self.history, self.sif, self.now = history, history.sif, history.now
        self.horizon = self.now + self.sif.mission_time
        self.timeline = Timeline(self.sif, self.sif.measure, traced=True)
        events = self.timeline.events
        self.clocks = {e: Clock(e, history) for e in events if e.kind in (*HIDDEN, Kind.CERTIFIED)}
        self._allowances = {e: Allowance(e, history) for e in events if e.kind == Kind.BYPASS}
        self._rate = sum(event.rate for event in events if event.kind in HIDDEN)
        self._means: dict[tuple[float, ...], float] = {}
        self.outage_edges = np.unique(np.concatenate([[0.0], *history.outages.values()]))

    def _sampler(self, view: View) -> Sampler:
        def sample(pieces: Pieces, positions: Array) -> Array:
            values = np.empty(len(pieces.starts) * len(positions))
            for batch, snapshot in self.timeline.snapshots(pieces, positions, view):
                state = snapshot.state(top := self.timeline.top)
                figure = np.minimum(state.failed, 1.0) if self.sif.low_demand else conditional_frequency(state, top)
                values[batch] = np.ravel(figure)
            return values.reshape(-1, len(positions))

        return sample

    def _curve(self, sample: Sampler, jumps: list[Array], end: float) -> TimeCurve:
        cuts, points = np.unique(np.concatenate(jumps)), self.timeline.points + _MORE_POINTS
        if len(cuts) * points * self.timeline.cost > limits.MAX_WORK:
            raise DocumentError([Problem("tests", PROBLEMS.message("too_much_work.history"))])
        return TimeCurve(sample, cuts, end, self._rate, points)

    @cached_property
    def design(self) -> TimeCurve:
        """Tested on schedule, and overhauled at the end of each mission."""
        teeth = cut_mission(self.timeline.events, self.sif.mission_time, reuse_periods=False)
        return self._curve(self._sampler(Snapshot), [teeth.starts], self.sif.mission_time)

    @cached_property
    def _without_outages(self) -> TimeCurve:
        view = partial(Operated, clocks=self.clocks, allowances={}, outages={})
        jumps = [np.array([self.now]), *(clock.jumps for clock in self.clocks.values())]
        return self._curve(self._sampler(view), jumps, self.horizon)

    @cached_property
    def operated(self) -> TimeCurve:
        plain = self._without_outages
        if not self.history.outages:
            return plain
        outages = {self.timeline.structure.channels[place]: spans for place, spans in self.history.outages.items()}
        sample = self._sampler(partial(Operated, clocks=self.clocks, allowances=self._allowances, outages=outages))

        def frequency(pieces: Pieces, positions: Array) -> Array:
            """A function that is out cannot fail, but every demand on it is a hazardous event."""
            defeated = self.defeated((pieces.starts + pieces.ends) / 2)[:, None]
            real = np.where(defeated, self._demands_per_hour, sample(pieces, positions))
            return np.maximum(real, plain.sample(pieces, positions))

        jumps = [plain.pieces.starts, self.outage_edges, *(item.jumps for item in self._allowances.values())]
        return self._curve(sample if self.sif.low_demand else frequency, jumps, self.horizon)

    @property
    def _demands_per_hour(self) -> float:
        known = self.sif.demand_rate if self.sif.mode == "high_demand" else None
        return known / HOURS_PER_YEAR if known else _CONTINUOUS_DEMAND

    def defeated(self, times: Array) -> Array:
        """Whether bypasses and known failures alone keep the function from acting, at each time."""
        lost = np.zeros(len(times), dtype=bool)
        for subsystem in self.sif.subsystems:
            groups = np.zeros(len(times))
            for group in subsystem.groups:
                spans = (self.history.outages.get((group.path, index)) for index in range(group.vote.n))
                out = sum(within(edges, times) for edges in spans if edges is not None)
                groups += out >= group.vote.failures_to_defeat
            lost |= groups >= subsystem.vote.failures_to_defeat
        return lost.astype(float)

    @property
    def defeated_now(self) -> bool:
        return bool(self.defeated(np.array([self.now]))[0])

    @property
    def hours_defeated(self) -> float:
        edges = np.append(self.outage_edges[self.outage_edges < self.now], self.now)
        return float((self.defeated(edges[:-1]) * np.diff(edges)).sum())

    def from_outages(self, times: Array) -> Array:
        """What bypasses and known failures add to the mean of the year before each time."""
        if not self.history.outages:
            return np.zeros(len(times))
        ends = np.concatenate([times, times - WINDOW])
        until, before = (self.operated.integral(ends) - self._without_outages.integral(ends)).reshape(2, -1)
        return np.maximum(until - before, 0.0) / WINDOW

    def _mean(self, factors: Mapping[Event, float]) -> float:
        key = tuple(factors.values())
        if key not in self._means:
            longest = max(key, default=1.0)
            pieces = refine(self.timeline.pieces, self._rate * longest, limits.MAX_TOTAL_TESTS)
            points = self.timeline.points + _MORE_POINTS * (longest > 1)
            parts = integrals(self._sampler(partial(Stretched, factors=factors)), pieces, points)
            self._means[key] = float((parts * pieces.repeats).sum()) / self.sif.mission_time
        return self._means[key]

    @cached_property
    def design_mean(self) -> float:
        """The exact method's PFDavg or conditional PFH."""
        return self._mean(dict.fromkeys(self.clocks, 1.0))

    def stretched(self, time: float, kept_up: Callable[[Event], bool] = lambda _: False) -> float:
        """The design's figure if every late test always took as long as it has at `time`.

        The tests of events that are `kept_up` get no later than they are now.
        """
        factors = {event: clock.stretch(self.now if kept_up(event) else time) for event, clock in self.clocks.items()}
        return max(self._mean(factors), self.design_mean)
