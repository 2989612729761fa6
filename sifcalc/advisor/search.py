"""A bounded beam search over moves. Whatever passes is then pared down until no part of it can be spared."""

import math
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from sifcalc.advisor.edits import Edit, edited
from sifcalc.advisor.layout import Layout
from sifcalc.advisor.moves import DEVICE, PROOF, STAGGER, TESTING, VOTING, Axis, Choice, Moves, Slot, contains
from sifcalc.bands import pfd_limit, pfh_limit
from sifcalc.errors import DocumentError
from sifcalc.sif import assess, build_sif
from sifcalc.sif.architecture import subsystem_sil
from sifcalc.sif.model import Sif
from sifcalc.sif.outcome import Outcome
from sifcalc.vote import Vote

BEAM = 2
MOST_MOVES = 12
LEAST_PROGRESS = 0.03  # the share of the distance left that one more move must cover


class OutOfBudget(Exception):
    pass


@dataclass(frozen=True)
class Trial:
    sif: Sif
    outcome: Outcome


class Trials:
    """Assesses edited designs, each once, until the count or the time runs out."""

    def __init__(self, layout: Layout, most: int, seconds: float) -> None:
        self.layout, self.most, self.deadline = layout, most, time.monotonic() + seconds
        self.known: dict[tuple[Edit, ...], Trial | None] = {}

    def run(self, edits: Iterable[Edit], *, regardless: bool = False) -> Trial | None:
        """None for a design that the engine refuses."""
        key = tuple(edits)
        if key not in self.known:
            if not regardless and (len(self.known) >= self.most or time.monotonic() > self.deadline):
                raise OutOfBudget
            try:
                sif = build_sif(edited(self.layout, key)[0])
                self.known[key] = Trial(sif, assess(sif))
            except DocumentError:
                self.known[key] = None
        return self.known[key]


def distance(trial: Trial) -> float:
    """How far from the target. It only steers the search: the verdict is always that of `assess`."""
    sif, outcome, target = trial.sif, trial.outcome, trial.sif.target
    assert target is not None
    figure = getattr(outcome, sif.judged_by) or 1e-300
    band = (pfd_limit if sif.low_demand else pfh_limit)(max(target.sil, 1))
    excess = math.log(figure / min(band, (target.pfd if sif.low_demand else target.pfh) or band))
    weak = sum(e.systematic_capability is not None and e.systematic_capability < target.sil for e in sif.elements())
    if outcome.architecture_sil < target.sil:
        for part in sif.subsystems:  # group by group, so that mending one of several counts as progress
            alone = [part._replace(groups=(group,), vote=Vote(1, 1)) for group in part.groups]
            weak += sum(max(target.sil - subsystem_sil(p, sif), 0) for p in ([part] if part.vote.redundant else alone))
    return weak + max(excess, 0.02 * excess)


class Search:
    def __init__(self, moves: Moves, trials: Trials, *, keep_trip_limit: bool = True) -> None:
        self.moves, self.trials, self.keep_trip_limit = moves, trials, keep_trip_limit
        self.found: list[Choice] = []
        self.near_misses: list[Choice] = []
        self.cut_short = False

    def trial(self, choice: Choice) -> Trial | None:
        return self.trials.run(self.moves.edits(choice))

    def passes(self, choice: Choice) -> bool:
        trial = self.trial(choice)
        return bool(trial and trial.outcome.meets_integrity and not self._trips_too_often(trial))

    def _trips_too_often(self, trial: Trial) -> bool:
        return self.keep_trip_limit and trial.outcome.within_spurious_trip_limit is False

    def distance(self, choice: Choice) -> float:
        trial = self.trial(choice)
        return distance(trial) + 0.5 * self._trips_too_often(trial) if trial else math.inf

    def run(self) -> None:
        axes = self.moves.axes()
        steps: list[Choice] = []
        try:
            # Each kind of remedy by itself first, so that a large library cannot starve the others.
            for kinds in (TESTING, {VOTING}, {DEVICE}):
                own = [step for axis in axes if next(iter(axis[0])).kind in kinds for step in self._climb(axis)]
                self._combine(own, BEAM)
                steps += own
            self._combine(steps, BEAM + 1)
        except OutOfBudget:
            self.cut_short = True
        self.found = [a for a in self.found if not any(b is not a and contains(a, b) for b in self.found)]

    def _climb(self, axis: Axis) -> list[Choice]:
        """Keep the mildest step that passes. Returns the best that fails, to be combined with other moves."""
        failed: list[Choice] = []
        for step in axis:
            if self.passes(step):
                self._keep(step)
                self.near_misses += failed[-1:] if step in self.found else []
                break
            failed.append(step)
        # Of steps that do equally well the boldest is taken, since whatever passes is pared down.
        return [min(reversed(failed), key=lambda step: round(self.distance(step), 6))] if failed else []

    def _combine(self, steps: list[Choice], width: int) -> None:
        start = self.distance({})
        useful = [step for step in steps if self.distance(step) < start - 1e-9 or self._needs_company(step)]
        useful.sort(key=self.distance)
        beam = useful[:width]
        for _ in range(MOST_MOVES - 1):
            before = len(self.found)
            failing: list[Choice] = []
            for choice in beam:
                needed = self.distance(choice) - LEAST_PROGRESS * abs(self.distance(choice))
                for step in useful:
                    joined = {**choice, **step}
                    if choice.keys() & step.keys() or any(contains(joined, known) for known in self.found):
                        continue
                    if self.passes(joined):
                        self._keep(joined)
                    elif self.distance(joined) < needed and joined not in failing:
                        failing.append(joined)
            if len(self.found) > before or not failing:
                return
            beam = sorted(failing, key=self.distance)[:width]

    def _needs_company(self, step: Choice) -> bool:
        """Until a channel is added, staggering gains nothing, and nor do proof tests for a PFH."""
        layout, slot = self.moves.layout, next(iter(step))
        vote = layout.groups[slot.group].vote
        if slot.kind == PROOF:
            return not layout.sif.low_demand and not vote.redundant
        return slot.kind == STAGGER and vote.n == 1

    def _keep(self, choice: Choice) -> None:
        while smaller := next(filter(self.passes, self._smaller(choice)), None):
            choice = smaller
        if choice not in self.found:
            self.found.append(choice)

    def _smaller(self, choice: Choice) -> Iterator[Choice]:
        """Like groups are eased together first, so that they stay alike where they can."""
        alike: dict[object, list[Slot]] = {}
        for slot, value in choice.items():
            alike.setdefault((self.moves.layout.similarity_key(slot.group), slot[1:], value), []).append(slot)
        for slots in [*alike.values(), *([slot] for slot in choice)]:
            if rest := {slot: value for slot, value in choice.items() if slot not in slots}:
                yield rest
            for value in self.moves.milder(slots[0], choice[slots[0]]):
                yield rest | {slot: value for slot in slots if value in self.moves.options[slot]}
