"""A schedule in words and as the `response_time` part of a result, whose times are all in seconds."""

from collections.abc import Iterator
from typing import Any

from sifcalc.bands import denoise
from sifcalc.timing import structure
from sifcalc.timing.document import name_key
from sifcalc.timing.schedule import Check, Placed, Schedule

Remark = tuple[str, str, str, str]  # code, severity, message, path
SECTION = "response_time"
MOST_NAMED = 3
REMARK_CODES = (
    "response_too_slow",
    "response_step_failed",
    "response_step_outdated",
    "response_step_without_time",
    "response_step_not_counted",
    "response_order_differs",
    "hydraulics_failed",
    "hydraulics_unproven",
    "hydraulics_recharge_failed",
    "no_time_budget",
    "no_required_response_time",
    "response_one_limit",
    "response_required_too_long",
    "response_margin_small",
    "response_role_without_step",
    "response_steps_in_parallel",
    "response_step_instant",
    "response_time_assumed",
)


def format_seconds(seconds: float, beside: float | None = None) -> str:
    """With enough digits that it does not read as equal to a different time `beside` it.

    >>> format_seconds(53.1648), format_seconds(45.00002, beside=45), format_seconds(14400)
    ('53.16 s', '45.00002 s', '14,400 s')
    """
    digits = max(4, len(f"{abs(seconds):.0f}"))
    while (
        beside is not None and beside != seconds and digits < 12 and f"{seconds:.{digits}g}" == f"{beside:.{digits}g}"
    ):
        digits += 1
    return f"{seconds:,.{digits}g} s"


def _names(steps: list[Placed]) -> str:
    names = [f"“{item.step.name}”" for item in steps]
    more = len(names) - MOST_NAMED
    return ", ".join(names[:MOST_NAMED]) + (f" and {more} more" if more > 0 else "")


def _whole(check: Check) -> str:
    limit = format_seconds(check.limit, check.seconds)
    return f"the required {limit}" if check.kind == "required" else f"the process safety time of {limit}"


def _overrun(check: Check) -> str:
    takes = f"takes {'' if check.known else 'at least '}{format_seconds(check.seconds, check.limit)}"
    if check.kind in ("run", "step"):
        return f"“{check.name}” {takes}, over its limit of {format_seconds(check.limit, check.seconds)}"
    return f"the response {takes}, over {_whole(check)}"


def _obstacles(plan: Schedule) -> Iterator[tuple[str, str, str]]:
    """The code, clause and path of everything that rules out a pass."""
    for check in plan.checks:
        if check.met is False:
            yield "response_too_slow", _overrun(check), f"{SECTION}.{check.path}"
    yield from _objections(plan, "fail")
    for state, code, clause in (
        ("failed", "response_step_failed", "the simulation of {} failed"),
        ("outdated", "response_step_outdated", "the simulated time of {} is out of date"),
        ("missing", "response_step_without_time", "the time budget has no time for {}"),
    ):
        if steps := [item for item in plan.steps if item.state == state]:
            reason = f" ({steps[0].reason.rstrip('.')})" if steps[0].reason else ""
            yield code, clause.format(_names(steps)) + reason, f"{SECTION}.steps.{plan.steps.index(steps[0])}"
    yield from _objections(plan, "incomplete")


def _objections(plan: Schedule, effect: str) -> Iterator[tuple[str, str, str]]:
    return ((each.code, each.clause, f"{SECTION}.{each.path}") for each in plan.objections if each.effect == effect)


def clause(plan: Schedule) -> str:
    """What the verdict says of the response time. Empty with no budget, no time to keep and nothing against it."""
    if obstacles := [text for _, text, _ in _obstacles(plan)]:
        more = len(obstacles) - MOST_NAMED
        return ", and ".join(obstacles[:MOST_NAMED]) + (f", with {more} more among the findings" if more > 0 else "")
    if not plan.steps:
        return f"no time budget shows that it acts within {format_seconds(plan.allowed)}" if plan.allowed else ""
    takes = f"the response takes {format_seconds(plan.seconds, plan.allowed)}"
    if plan.allowed is None:
        return f"{takes}, and no response time is required"
    return f"{takes}, within {_whole(next(check for check in plan.checks if check.limit == plan.allowed))}"


def _sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:]}." if text else ""


def remarks(plan: Schedule, roles: set[str]) -> Iterator[Remark]:
    """`roles` are those of the SIF's subsystems."""
    for code, text, path in (*_obstacles(plan), *_objections(plan, "doubt")):
        yield code, "error", _sentence(text), path
    yield from _on_the_limits(plan)
    if plan.steps:
        yield from _on_the_steps(plan, roles)


def _on_the_limits(plan: Schedule) -> Iterator[Remark]:
    required, safety_time = plan.given.required, plan.given.process_safety_time
    if required and safety_time and required > safety_time:
        message = (
            f"The required response time of {format_seconds(required, safety_time)} is longer than the process safety "
            f"time of {format_seconds(safety_time, required)}, so a SIF built to it would act too late."
        )
        yield "response_required_too_long", "error", message, f"{SECTION}.required"
    if plan.allowed is None:
        if plan.steps or any(model.uncounted for model in plan.given.hydraulics):
            message = "No required response time or process safety time is given, so the whole response is not judged."
            yield "no_required_response_time", "warning", message, SECTION
    elif not plan.steps:
        message = f"The SIF must act within {format_seconds(plan.allowed)}, and no time budget shows that it does."
        yield "no_time_budget", "warning", message, SECTION
    elif not (required and safety_time):
        absent, other = ("process safety", "required response") if required else ("required response", "process safety")
        message = f"No {absent} time is given, so the response is judged against the {other} time alone."
        yield "response_one_limit", "info", message, SECTION
    if safety_time and plan.known and 0.5 < denoise(plan.seconds / safety_time) <= 1:
        share = f"{100 * plan.seconds / safety_time:.0f} %"
        message = f"The response takes {share} of the process safety time. More than half leaves little margin."
        yield "response_margin_small", "warning", message, f"{SECTION}.process_safety_time"


def _on_the_steps(plan: Schedule, roles: set[str]) -> Iterator[Remark]:
    path = f"{SECTION}.steps"
    absent, nothing_acts = structure.absent_roles(plan, roles)
    if absent:
        names = " or the ".join(role.replace("_", " ") for role in absent)
        message = f"The time budget has no step for the {names}, so it may leave out some time."
        yield "response_role_without_step", "error" if nothing_acts and plan.allowed else "warning", message, path
    if early := list(structure.acting_too_soon(plan)):
        message = f"The time budget lets {_names(early)} start before the sensor or the logic has acted."
        yield "response_steps_in_parallel", "error" if structure.relies_on_overlap(plan) else "warning", message, path
    elif first := structure.starting_at_once(plan):
        message = f"{_names(first)} all start at the demand, so only the slowest of them counts."
        yield "response_steps_in_parallel", "info", message, path
    acting = [item for item in plan.steps if item.step.role in ("operator", "final_element")]
    if instant := [item for item in acting if item.state == "known" and not item.seconds]:
        message = f"The time budget allows 0 s for {_names(instant)}, and nothing acts at once."
        yield "response_step_instant", "error" if plan.allowed else "warning", message, path
    if assumed := [item for item in plan.steps if _is_assumed(item)]:
        yield "response_time_assumed", "info", f"Times are assumed for {_names(assumed)}.", path


def _is_assumed(item: Placed) -> bool:
    return item.step.assumed and item.state == "known" and not item.simulated_by


def _step(item: Placed, spelling: dict[str, str]) -> dict[str, Any]:
    step = item.step
    return {
        "name": step.name,
        "role": step.role,
        "after": [spelling[name_key(name)] for name in step.after],
        "state": item.state,
        "seconds": item.seconds if item.state == "known" else None,
        "start_seconds": item.start,
        "end_seconds": item.end,
        "slack_seconds": item.slack,
        "critical": item.slack == 0,
        "assumed": _is_assumed(item),
        "source": step.source,
        "simulated_by": item.simulated_by or None,
        "failure": item.reason or None,
    }


def _check(check: Check) -> dict[str, Any]:
    return {
        "kind": check.kind,
        "name": check.name,
        "limit_seconds": check.limit,
        "start_seconds": check.start,
        "seconds": check.seconds if check.known else None,
        "least_seconds": check.seconds,
        "margin_seconds": denoise(round(check.limit - check.seconds, 9)) if check.known else None,
        "met": check.met,
    }


def result(plan: Schedule) -> dict[str, Any]:
    allowed, spelling = plan.allowed, {name_key(step.name): step.name for step in plan.given.steps}
    return {
        "status": plan.status,
        "verdict": _sentence(clause(plan)),
        "seconds": plan.seconds if plan.known else None,
        "least_seconds": plan.seconds,
        "required_seconds": plan.given.required,
        "process_safety_seconds": plan.given.process_safety_time,
        "margin_seconds": denoise(round(allowed - plan.seconds, 9)) if allowed and plan.known else None,
        "critical_path": list(plan.critical_path) if plan.known else [],
        "steps": [_step(item, spelling) for item in plan.steps],
        "limits": [_check(check) for check in plan.checks],
    }
