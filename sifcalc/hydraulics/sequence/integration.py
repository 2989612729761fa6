"""Taking a sequence from event to event."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import approx_fprime

from sifcalc.hydraulics.sequence.circuit import Array, Circuit
from sifcalc.hydraulics.sequence.document import Step
from sifcalc.hydraulics.sequence.motion import DRY, SLACK, STALL_MARGIN, Motion, Stroke

Progress = Callable[[float], None]
REACHED = 1e-9  # of a stroke or of a force: an event's root lies this close
WORK_OF_A_CALL = 4  # the solver's own, next to one for each actuator
WORK_BETWEEN_REPORTS = 20_000


class GaveUp(Exception):
    """Its argument is the status of the strokes that were left."""


@dataclass(frozen=True)
class Piece:
    motion: Motion
    end: float
    state_at: Callable[[float], Array]


class Trajectory:
    """`run` fills in `strokes` and `pieces`. `progress` hears the share of all strokes done, and may raise to stop."""

    def __init__(self, circuit: Circuit, work_limit: int, progress: Progress | None = None) -> None:
        self.circuit, self.sequence = circuit, circuit.sequence
        self.strokes = [Stroke(cylinder) for cylinder in circuit.cylinders]
        self.pieces: list[Piece] = []
        self.time = 0.0
        self._work, self._work_limit, self._progress, self._next_report = 0, work_limit, progress, 0

    def strokes_of(self, step: str) -> list[Stroke]:
        return [stroke for stroke in self.strokes if stroke.cylinder.actuator.step == step]

    def end_of(self, step: str) -> float | None:
        ends = [None if stroke.failure else stroke.end for stroke in self.strokes_of(step)]
        return None if None in ends else max(end or 0.0 for end in ends)

    def ready_at(self, step: Step) -> float | None:
        """When the last step that it waits for ended."""
        ends = [self.end_of(name) for name in step.after]
        return None if None in ends else max((end or 0.0 for end in ends), default=0.0)

    def run(self) -> "Trajectory":
        try:
            while (until := self._prepare()) is not None:
                if self.time >= self.sequence.time_limit:
                    raise GaveUp("time_limit")
                self._advance(min(until, self.sequence.time_limit))
        except GaveUp as reason:
            for stroke in [each for each in self.strokes if each.is_under_way] + [each for each, _ in self._due()]:
                self._stop(stroke, reason.args[0])
        return self

    def _due(self) -> list[tuple[Stroke, float]]:
        """The strokes that wait only for the clock, each with its start."""
        starts = [(step, self.ready_at(step)) for step in self.sequence.steps]
        return [
            (stroke, ready + step.delay)
            for step, ready in starts
            for stroke in self.strokes_of(step.name)
            if ready is not None and stroke.start is None
        ]

    def _prepare(self) -> float | None:
        """Act on all that happens now. Gives the next change by the clock, or None once nothing more can happen."""
        while self._start_what_is_due() or self._pass_corners() or self._change_one_stroke():
            self._spend(len(self.strokes))
        under_way = [stroke for stroke in self.strokes if stroke.is_under_way]
        times = [start for _, start in self._due()]
        if not times and not under_way:
            return None
        times += [(stroke.start or 0.0) + stroke.cylinder.actuator.opening_time for stroke in under_way]
        return min((time for time in times if time > self.time), default=math.inf)

    def _start_what_is_due(self) -> bool:
        due = [stroke for stroke, start in self._due() if start <= self.time]
        for stroke in due:
            stroke.start = self.time
        return bool(due)

    def _pass_corners(self) -> bool:
        """A corner is passed only with force to spare there; otherwise `_change_one_stroke` finds the stall."""
        motion, passed = Motion(self.circuit, self.strokes, self.time), False
        for stroke, margin in zip(motion.strokes, motion.margins(motion.state.tolist()), strict=True):
            corners = stroke.cylinder.corners
            stroke.least_margin = min(stroke.least_margin, margin + STALL_MARGIN)
            if stroke.position >= corners[stroke.leg + 1] - REACHED and margin > REACHED:
                passed = True
                if stroke.leg + 2 < len(corners):
                    stroke.leg += 1
                else:
                    stroke.position = 1.0
                    self._stop(stroke, "")
        return passed

    def _change_one_stroke(self) -> bool:
        motion = Motion(self.circuit, self.strokes, self.time)
        state = motion.state.tolist()
        for stroke, margin, imbalance in zip(
            motion.strokes, motion.margins(state), motion.force_imbalances(0, state), strict=True
        ):
            if stroke.cylinder.drawn and motion.liquid_left(state) <= DRY:
                self._stop(stroke, "bank_empty")
            elif margin <= REACHED:
                self._stop(stroke, "stalled")
            elif stroke.held and imbalance > SLACK / 2:
                stroke.held = False
            elif stroke.speed < -SLACK / 2:
                stroke.speed, stroke.held = 0.0, True
                stroke.was_held |= stroke.position > SLACK
            else:
                continue
            return True
        return False

    def _stop(self, stroke: Stroke, failure: str) -> None:
        stroke.end, stroke.failure, stroke.speed = self.time, failure, 0.0

    def _spend(self, work: int) -> None:
        self._work += work + WORK_OF_A_CALL
        if self._work > self._work_limit:
            raise GaveUp("work_limit")

    def _report(self, motion: Motion, state: Array) -> None:
        if self._progress and self._work >= self._next_report:
            self._next_report = self._work + WORK_BETWEEN_REPORTS
            done = sum(motion.resting.values()) + float(np.clip(state[: motion.size], 0, 1).sum())
            self._progress(done / len(self.strokes))

    def _advance(self, until: float) -> None:
        motion = Motion(self.circuit, self.strokes, self.time)
        if not motion.size:
            self.pieces.append(Piece(motion, until, lambda _: motion.state))
            self.time = until
            return

        def rates(time: float, state: Array) -> Array:
            self._spend(motion.size)
            return motion.rates(time, state)

        def jacobian(time: float, state: Array) -> Array:
            # SciPy's own widens its step without bound where a position has no effect, as under a constant load.
            return approx_fprime(state, lambda near: rates(time, near), 1e-7 * np.maximum(np.abs(state), 1e-4))

        def event(time: float, state: Array) -> float:
            self._report(motion, state)
            return motion.distance_to_event(time, state)

        event.terminal = True  # type: ignore[attr-defined]
        tolerance = self.sequence.tolerance
        try:
            with np.errstate(all="ignore"):  # a trial step may overflow; the solver then takes a shorter one
                solution = solve_ivp(
                    rates,
                    (0, until - self.time),
                    motion.state,
                    "Radau",
                    jac=jacobian,
                    events=event,
                    rtol=tolerance,
                    atol=tolerance / 10,
                    dense_output=True,
                )
        except (ValueError, ArithmeticError):
            raise GaveUp("solver_failed") from None
        final = solution.y[:, -1]
        if not solution.success or not np.isfinite(final).all():
            raise GaveUp("solver_failed")
        self.time = self.time + float(solution.t[-1]) if solution.status else until
        self.pieces.append(Piece(motion, self.time, solution.sol))
        for index, stroke in enumerate(motion.strokes):
            stroke.position, stroke.speed = float(final[index]), float(final[motion.size + index])
