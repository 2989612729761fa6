"""When each step starts and ends, which steps are critical, and whether every limit is kept."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from graphlib import TopologicalSorter
from typing import Literal

from sifcalc.bands import denoise
from sifcalc.timing.document import ResponseTimeDocument, Step, name_key, predecessors
from sifcalc.timing.hydraulics import Objection, objections

StepState = Literal["known", "missing", "outdated", "failed"]
Status = Literal["pass", "fail", "incomplete", "no_budget", "no_limit"]
Graph = Mapping[int, Sequence[int]]
WHOLE = {"required": "Required response time", "process_safety_time": "Process safety time"}


@dataclass(frozen=True)
class Placed:
    """Seconds from the demand. A step whose time is not known takes the least that it can: that entered, or none."""

    step: Step
    state: StepState
    seconds: float
    start: float
    end: float
    slack: float
    simulated_by: str  # the source that decides its time or its state
    reason: str


@dataclass(frozen=True)
class Check:
    """Where not `known`, `seconds` is a lower bound."""

    kind: Literal["required", "process_safety_time", "run", "step"]
    name: str
    path: str
    limit: float
    start: float
    seconds: float
    known: bool

    @property
    def met(self) -> bool | None:
        return False if self.seconds > self.limit else self.known or None


@dataclass(frozen=True)
class Schedule:
    given: ResponseTimeDocument
    steps: tuple[Placed, ...]
    checks: tuple[Check, ...]
    critical_path: tuple[str, ...]
    seconds: float
    known: bool  # where not, `seconds` is a lower bound
    objections: tuple[Objection, ...]

    @property
    def allowed(self) -> float | None:
        return min(filter(None, (self.given.required, self.given.process_safety_time)), default=None)

    @property
    def status(self) -> Status:
        effects = {objection.effect for objection in self.objections}
        too_slow = any(check.met is False for check in self.checks)
        if too_slow or "fail" in effects or any(item.state == "failed" for item in self.steps):
            return "fail"
        if "incomplete" in effects:
            return "incomplete"
        if not self.steps:
            return "no_budget"
        return "incomplete" if not self.known else "pass" if self.allowed else "no_limit"

    @property
    def rules_out_a_pass(self) -> bool:
        return self.status in ("fail", "incomplete")


def _timed(step: Step) -> tuple[StepState, float, str, str]:
    """The state, the seconds, the deciding source and its reason."""
    current = [item for item in step.simulated if not item.outdated]
    slowest = max(current, key=lambda item: item.time or 0.0, default=None)
    simulated = (slowest.time or 0.0) if slowest else 0.0
    seconds = max(step.time or 0.0, simulated)
    if failed := next((item for item in current if item.failure or item.time is None), None):
        return "failed", seconds, failed.source, failed.failure
    if stale := next((item for item in step.simulated if item.outdated), None):
        return "outdated", seconds, stale.source, ""
    if slowest and simulated == seconds:
        return "known", seconds, slowest.source, ""
    return "missing" if step.time is None else "known", seconds, "", ""


def _longest_chains(graph: Graph, seconds: Sequence[float]) -> dict[int, float]:
    """For each step, its own time and the longest chain before it: end = max(ends of those before) + time."""
    ends: dict[int, float] = {}
    for n in TopologicalSorter(graph).static_order():
        ends[n] = denoise(max((ends[k] for k in graph[n]), default=0.0) + seconds[n])
    return ends


def with_ancestors(graph: Graph, members: Collection[int]) -> set[int]:
    found, waiting = set(members), list(members)
    while waiting:
        new = set(graph[waiting.pop()]) - found
        found |= new
        waiting += new
    return found


def _between(start: float, end: float) -> float:
    """To the nanosecond: a difference keeps the rounding noise of both its terms."""
    return denoise(round(end - start, 9)) + 0.0


def _span(graph: Graph, steps: Sequence[Placed], members: Collection[int]) -> tuple[float, float, bool]:
    """The start, the seconds and whether they are known. An unknown step before a run can shift one part of it."""
    start = min(steps[n].start for n in members)
    if all(steps[n].state == "known" for n in with_ancestors(graph, members)):
        return start, _between(start, max(steps[n].end for n in members)), True
    own = [item.seconds if n in members else 0.0 for n, item in enumerate(steps)]
    return start, max(_longest_chains(graph, own).values()), False


def schedule(given: ResponseTimeDocument) -> Schedule:
    """The critical path method: a forward pass for each step's end, and a backward pass for its slack."""
    graph, timed = predecessors(given.steps), [_timed(step) for step in given.steps]
    seconds = [item[1] for item in timed]
    ends = _longest_chains(graph, seconds)
    remaining = _longest_chains({n: [k for k in graph if n in graph[k]] for n in graph}, seconds)
    total = max(ends.values(), default=0.0)
    steps = []
    for n, (step, (state, own, source, reason)) in enumerate(zip(given.steps, timed, strict=True)):
        start = max((ends[k] for k in graph[n]), default=0.0)
        slack = max(_between(denoise(start + remaining[n]), total), 0.0)
        steps.append(Placed(step, state, own, start, ends[n], slack, source, reason))
    path = tuple(given.steps[n].name for n in _critical_path(graph, ends))
    least = max([total, *(model.total or 0.0 for model in given.hydraulics if not model.outdated)])
    left_out = any(model.uncounted or model.reordered for model in given.hydraulics)
    known = bool(steps) and not left_out and all(item.state == "known" for item in steps)
    against = objections(given.hydraulics, timed=bool(steps or given.required or given.process_safety_time))
    return Schedule(given, tuple(steps), _checks(given, graph, steps, least, known), path, least, known, tuple(against))


def _critical_path(graph: Graph, ends: Mapping[int, float]) -> list[int]:
    """Of several that are as long, the one whose steps are listed first."""
    awaited = {k for before in graph.values() for k in before}
    path: list[int] = []
    candidates: Sequence[int] = [n for n in graph if n not in awaited]
    while candidates:
        path.append(max(candidates, key=ends.__getitem__))
        candidates = graph[path[-1]]
    return path[::-1]


def _checks(
    given: ResponseTimeDocument, graph: Graph, steps: Sequence[Placed], total: float, known: bool
) -> tuple[Check, ...]:
    checks = []
    if given.required:
        checks.append(Check("required", WHOLE["required"], "required", given.required, 0.0, total, known))
    if limit := given.process_safety_time:
        key: Literal["process_safety_time"] = "process_safety_time"
        checks.append(Check(key, WHOLE[key], key, limit, 0.0, total, known))
    index = {name_key(step.name): n for n, step in enumerate(given.steps)}
    for n, run in enumerate(given.runs):
        members = {index[name_key(name)] for name in run.steps}
        checks.append(Check("run", run.name, f"runs.{n}", run.limit, *_span(graph, steps, members)))
    for n, item in enumerate(steps):
        if limit := item.step.limit:
            sure = item.state == "known"
            checks.append(Check("step", item.step.name, f"steps.{n}", limit, item.start, item.seconds, sure))
    return tuple(checks)
