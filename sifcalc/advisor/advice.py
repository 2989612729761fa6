"""The advisor's answer for one SIF."""

from dataclasses import dataclass, field
from typing import Any

from sifcalc.advisor.costs import Cost, cost_of_change
from sifcalc.advisor.edits import Edit, edited
from sifcalc.advisor.intervals import LongestInterval, longest_intervals
from sifcalc.advisor.layout import Layout
from sifcalc.advisor.moves import TESTING, Choice, Moves
from sifcalc.advisor.search import Search, Trials
from sifcalc.advisor.wording import assumptions_of, changes_of
from sifcalc.errors import DocumentError, Problem
from sifcalc.problem_texts import PROBLEMS
from sifcalc.sif import assess
from sifcalc.sif.credit_findings import what_diagnostics_need
from sifcalc.sif.outcome import Outcome
from sifcalc.sif.verdict import listing, shortfalls

MOST_TRIALS = 1500
MOST_SECONDS = 8.0
MOST_SUGGESTIONS = 8
MOST_NEAR_MISSES = 4


@dataclass(frozen=True)
class Suggestion:
    changes: tuple[str, ...]
    edits: tuple[Edit, ...]
    assumptions: tuple[str, ...]
    testing_only: bool
    document: dict[str, Any]
    outcome: Outcome
    cost: Cost


@dataclass
class Advice:
    outcome: Outcome
    suggestions: list[Suggestion] = field(default_factory=list)
    near_misses: list[Suggestion] = field(default_factory=list)
    testing_alone: str = ""  # why it is not enough, where it is not
    longest_intervals: list[LongestInterval] = field(default_factory=list)
    trials: int = 0
    cut_short: bool = False
    diagnostics: str = ""  # what would restore a credit that they have lost


def advise(layout: Layout, *, most_trials: int = MOST_TRIALS, seconds: float = MOST_SECONDS) -> Advice:
    """Suggestions for a SIF that misses its target, or the longest test intervals for one that meets it."""
    advice = Advice(assess(layout.sif))
    if advice.outcome.meets_integrity is None:
        raise DocumentError([Problem("target", PROBLEMS.message("needed.target_for_advice"))])
    trials = Trials(layout, most_trials, seconds)
    if advice.outcome.meets_integrity:
        advice.longest_intervals = longest_intervals(layout, trials)
        advice.cut_short = any(item.limited_by == "search" for item in advice.longest_intervals)
    else:
        search = Search(Moves(layout), trials)
        search.run()
        if not search.found and layout.sif.max_spurious_trip_rate is not None:  # safety comes first
            search = Search(search.moves, trials, keep_trip_limit=False)
            search.run()
        ranked = sorted(((_suggestion(search.moves, c), c) for c in search.found), key=lambda pair: _rank(pair[0]))
        advice.suggestions = _varied(ranked)
        misses = [choice for choice in search.near_misses if _misses(search, choice)]
        advice.near_misses = [_suggestion(search.moves, choice) for choice in misses[:MOST_NEAR_MISSES]]
        if not any(suggestion.testing_only for suggestion, _ in ranked):
            advice.testing_alone = _why_not_testing(search)
        advice.cut_short, advice.diagnostics = search.cut_short, _lost_credit(layout)
    advice.trials = len(trials.known)
    return advice


def _lost_credit(layout: Layout) -> str:
    """No move changes a device's diagnostics, yet that may be the cheapest remedy."""
    if names := listing(element.name for element in layout.elements.values() if element.uncredited_dd):
        return f"The diagnostics of {names} earn no credit. They would if they ran {what_diagnostics_need(layout.sif)}."
    return ""


def _misses(search: Search, choice: Choice) -> bool:
    trial = search.trial(choice)
    return trial is not None and not trial.outcome.meets_integrity


def _suggestion(moves: Moves, choice: Choice) -> Suggestion:
    layout, edits = moves.layout, tuple(moves.edits(choice))
    document, installed = edited(layout, edits)
    after = Layout(document, list(layout.library.values()), installed)
    return Suggestion(
        changes=changes_of(moves, choice),
        edits=edits,
        assumptions=assumptions_of(moves, choice),
        testing_only=all(slot.kind in TESTING for slot in choice),
        document=document,
        outcome=assess(after.sif),
        cost=cost_of_change(layout, after),
    )


def _rank(suggestion: Suggestion) -> tuple[object, ...]:
    """Fewest changes, then cheapest. A replacement may not suit the process, so it follows its peers."""
    cost = suggestion.cost.over_mission
    swaps = any(edit.key == "device" for edit in suggestion.edits)
    return len(suggestion.changes), swaps, cost is None, cost or 0, not suggestion.testing_only, len(suggestion.edits)


def _varied(ranked: list[tuple[Suggestion, Choice]]) -> list[Suggestion]:
    """The best of each kind of remedy is shown before a second of any kind."""
    firsts: dict[frozenset[str], int] = {}
    for index, (_, choice) in enumerate(ranked):
        firsts.setdefault(frozenset(slot.kind for slot in choice), index)
    shown = list(dict.fromkeys([*firsts.values(), *range(len(ranked))]))[:MOST_SUGGESTIONS]
    return [ranked[index][0] for index in sorted(shown)]


def _why_not_testing(search: Search) -> str:
    moves = search.moves
    utmost = {slot: values[-1] for slot, values in moves.options.items() if slot.kind in TESTING}
    present = search.trials.run((), regardless=True)
    assert present is not None
    reasons = shortfalls(present.sif, present.outcome)
    if fixed := [reasons[key] for key in ("architecture", "systematic") if key in reasons]:
        return f"Testing alone cannot get there: {', and '.join(fixed)}, however often it is tested."
    trial = search.trials.run(moves.edits(utmost), regardless=True)
    if trial is None or trial.outcome.meets_integrity:
        return ""
    left = ", and ".join(shortfalls(trial.sif, trial.outcome).values())
    sif = trial.sif
    if any(element.bypass_duration for element in sif.elements()):  # then the shortest interval is not the best
        return "No testing that was tried gets there by itself: each proof test also adds its time in bypass."
    if sif.low_demand:
        cause = (
            "Tests do not shorten repairs, find what their coverage misses, "
            "or change the figure of a certificate that states no interval."
        )
    else:
        cause = "Tests do not lower the PFH of a single channel or of a common cause."
    shortest = "with every test staggered and at the shortest interval searched"
    return f"Testing alone cannot get there: {shortest}, {left}. {cause}"
