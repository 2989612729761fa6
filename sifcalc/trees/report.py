"""The result of a fault tree."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

from sifcalc.bands import denoise, pfd_limit, sil_from_pfd
from sifcalc.documents import json_safe
from sifcalc.errors import DocumentError, Problem, quoted
from sifcalc.findings import WARNING, Finding
from sifcalc.trees import in_time, ranking
from sifcalc.trees.circuit import Circuit
from sifcalc.trees.finding_texts import TEXTS
from sifcalc.trees.findings import about_top, about_tree
from sifcalc.trees.limits import REQUEST, Budget, Limits, Progress, TooLarge
from sifcalc.trees.model import Tree, names_under
from sifcalc.trees.problem_texts import PROBLEMS
from sifcalc.trees.solution import Solution
from sifcalc.trees.solver import LimitError
from sifcalc.trees.uncertainty import uncertainty
from sifcalc.units import HOURS_PER_YEAR

_KEYS = (
    *("label", "coherent", "time_dependent", "probability", "mean", "frequency", "peak", "availability", "rrf", "sil"),
    *("meets_target", "failure_frequency", "curve", "averaged_events", "rare_event", "mcub", "cut_set_count"),
    *("cut_sets_by_order", "cut_sets", "importance", "mean_importance", "advice", "uncertainty"),
)
# Counted in work and not in seconds, so that the same document gives the same result on any machine.
_MAX_DRAWN_GATES = 400
_MAX_DRAWN_NODES = 5_000
_MAX_DRAWING_WORK = 300_000_000


def _meets_target(tree: Tree, top: dict[str, Any]) -> bool | None:
    """Everything in the target must hold; None if nothing fails but something cannot be judged."""
    target, checks = tree.target, list[bool | None]()
    if target is None:
        return None
    hourly = top["failure_frequency"] if top["frequency"] is None else top["frequency"] / HOURS_PER_YEAR
    if target.pfh:
        checks.append(None if hourly is None else denoise(hourly) <= denoise(target.pfh))
    if top["mean"] is None:
        checks += [None] if target.pfd or not target.pfh else []
    elif target.pfd or not target.pfh:
        checks.append(top["sil"] >= target.sil and denoise(top["mean"]) <= denoise(target.pfd or 1.0))
    elif hourly is not None:
        checks.append(denoise(hourly) < 10.0 ** -(target.sil + 4) or not target.sil)
    return False if False in checks else None if None in checks else True


def _pfd_to_meet(tree: Tree, solution: Solution) -> float | None:
    target = tree.target
    if target is None or solution.initiators or target.pfh:
        return None
    return min(target.pfd or 1.0, pfd_limit(target.sil))


def _in_time(solution: Solution) -> dict[str, Any]:
    mean, found = solution.mean, dict[str, Any]()
    if not solution.initiators:
        found = {"peak": mean, "availability": 1 - mean, "rrf": 1 / mean if mean else math.inf}
        found |= {"sil": sil_from_pfd(mean), "failure_frequency": solution.failure_frequency()}
    if solution.varies:
        times, complete = in_time.curve_times(solution.events, solution.mission_time)
        values = solution.at(times) / solution.scale
        found["curve"] = {"times": times.tolist(), "values": values.tolist(), "complete": complete}
        if not solution.initiators:
            peaks = solution.at(in_time.peak_times(solution.events, solution.mission_time))
            found["peak"] = float(max(peaks.max(), values.max()))
    return found


def _averaged_events(solution: Solution) -> dict[str, Any]:
    """The hand method: each event's first-order mean, such as λτ/2, multiplied within cut sets and summed."""
    means = solution.average(lambda values: in_time.first_order(solution.variables, values))
    total = min(float(solution.diagram.cut_sets().rare_event(means.clip(max=1))), 1.0)
    return {
        "probability": total / solution.scale,
        "ratio": total / solution.mean if solution.mean else None,
        "optimistic": total < solution.mean * (1 - 1e-9),
        "from_exact_means": float(solution.diagram.probability(solution.event_means)) / solution.scale,
    }


@contextmanager
def _if_within_limits(what: str, name: str, findings: list[Finding]) -> Iterator[None]:
    try:
        yield
    except (TooLarge, LimitError):
        findings.append(TEXTS.finding("limit_reached", WARNING, f"top_events.{name}", name=name, what=what))


def _add_details(tree: Tree, name: str, solution: Solution, top: dict[str, Any], findings: list[Finding]) -> None:
    tables = {"importance": solution.quadrature if solution.initiators else solution.end}
    if solution.varies and not solution.initiators:
        tables["mean_importance"] = solution.quadrature
    with _if_within_limits("importance", name, findings):
        top |= {key: ranking.importance(solution, over) for key, over in tables.items()}
        top["advice"] = list(ranking.advice(top["mean_importance"] or top["importance"]))
    with _if_within_limits("the cut sets", name, findings):
        top |= ranking.cut_set_figures(solution)
        top["averaged_events"] = _averaged_events(solution) if solution.varies else None
    with _if_within_limits("uncertainty", name, findings):
        top["uncertainty"] = uncertainty(solution, _pfd_to_meet(tree, solution))
    if top["cut_set_count"] is not None and top["importance"] is not None:
        with _if_within_limits("Fussell-Vesely importance", name, findings):
            if not all(ranking.add_fussell_vesely(solution, over, top[key]) for key, over in tables.items()):
                raise TooLarge("")


def _solve_top(circuit: Circuit, name: str, budget: Budget) -> Solution:
    solution = Solution.of(circuit, name, budget)
    if solution.lacks_initiator():
        advice = "Put an event with a frequency in every cut set, or give the initiators probabilities."
        raise DocumentError([Problem("top", PROBLEMS.message("needed.initiator", name=quoted(name), advice=advice))])
    return solution


def _event_figures(tree: Tree, solution: Solution) -> dict[str, Any]:
    """Of the events that stand alone; a member of a common-cause group is solved like a gate."""
    ends, found = solution.columns(solution.end.times)[:, 0].tolist(), {}
    grouped = {member for group in tree.common_cause for member in group.members}
    for row, event in zip(solution.rows, solution.events, strict=True):
        figures = {"probability": ends[row], "mean": float(solution.event_means[row]), "frequency": None}
        initiator = {"probability": None, "mean": None, "frequency": event.frequency}
        if event.name in tree.events and event.name not in grouped:
            found[event.name] = initiator if event.type == "frequency" else figures
    return found


def _drawing(
    circuit: Circuit, solutions: dict[str, Solution], events: dict[str, Any], budget: Budget
) -> dict[str, Any]:
    tree = circuit.tree
    gates = {name: solution.figures() for name, solution in solutions.items()}
    under = [name for name in names_under(tree.gates, tree.tops) if name not in gates and name not in events]
    work = len(under) * max((len(s.quadrature.times) * s.size for s in solutions.values()), default=0)
    nodes = sum(solution.diagram.node_count for solution in solutions.values())
    if len(under) <= _MAX_DRAWN_GATES and nodes <= _MAX_DRAWN_NODES and work <= _MAX_DRAWING_WORK:
        with suppress(TooLarge):
            for name in under:
                (gates if name in tree.gates else events)[name] = Solution.of(circuit, name, budget).figures()
    return {"gates": gates, "events": events}


def report(circuit: Circuit, budget: Budget, *, probability_only: bool = False) -> dict[str, Any]:
    tree = circuit.tree
    tops: dict[str, dict[str, Any]] = {}
    solutions: dict[str, Solution] = {}
    events: dict[str, Any] = {}
    findings = [] if probability_only else list(about_tree(tree))
    result = {"kind": "fault_tree", "name": tree.name, "mission_time": tree.mission_time, "top_events": tops}
    # Every top's own figure comes first, so that the details of one cannot use up the time of the next.
    for number, name in enumerate(tree.tops):
        budget.report(0.5 * number / len(tree.tops), f"Solving {name}")
        solution = _solve_top(circuit, name, budget)
        top = tops[name] = {"label": tree.gates[name].label, "probability": None, "frequency": None}
        if not probability_only:
            solutions[name] = solution
            top = tops[name] = dict.fromkeys(_KEYS) | top | solution.figures() | _in_time(solution)
            top |= {"coherent": solution.diagram.coherent, "time_dependent": solution.varies, "advice": []}
            top["meets_target"] = _meets_target(tree, top)
            events |= _event_figures(tree, solution)
        elif solution.initiators:
            top["frequency"] = solution.mean / solution.scale
        else:
            top["probability"] = solution.at_end
    for number, (name, solution) in enumerate(solutions.items()):
        budget.report(0.5 + 0.45 * number / len(solutions), f"Finding the cut sets and importance of {name}")
        _add_details(tree, name, solution, tops[name], findings)
        findings += about_top(tree, name, solution, tops[name])
    drawing = {"gates": {}, "events": {}} if probability_only else _drawing(circuit, solutions, events, budget)
    return result | drawing | {"findings": [finding.as_json() for finding in findings]}


def calculate(
    document: Mapping[str, Any],
    *,
    probability_only: bool = False,
    limits: Limits = REQUEST,
    progress: Progress | None = None,
) -> dict[str, Any]:
    """The result as JSON data. Raises DocumentError, which is TooLarge where larger limits could help."""
    from sifcalc.trees.build import build_tree  # reading XML does without Pydantic

    budget = Budget(limits, progress)
    return json_safe(report(Circuit(build_tree(document)), budget, probability_only=probability_only))
