"""A schedule in words and as the `response_time` part of a result, whose times are all in seconds."""

from collections.abc import Iterator
from typing import Any

from sifcalc.bands import denoise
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
    for state, code, clause in (
        ("failed", "response_step_failed", "the simulation of {} failed"),
        ("outdated", "response_step_outdated", "the simulated time of {} is out of date"),
        ("missing", "response_step_without_time", "the time budget has no time for {}"),
    ):
        if steps := [item for item in plan.steps if item.state == state]:
            reason = f" ({steps[0].reason.rstrip('.')})" if steps[0].reason else ""
            yield code, clause.format(_names(steps)) + reason, f"{SECTION}.steps.{plan.steps.index(steps[0])}"


def clause(plan: Schedule) -> str:
    """What the verdict says of the response time. Empty without a budget."""
    if obstacles := [text for _, text, _ in _obstacles(plan)]:
        more = len(obstacles) - MOST_NAMED
        return ", and ".join(obstacles[:MOST_NAMED]) + (f", with {more} more among the findings" if more > 0 else "")
    if not plan.steps:
        return ""
    takes = f"the response takes {format_seconds(plan.seconds, plan.allowed)}"
    if plan.allowed is None:
        return f"{takes}, and no response time is required"
    return f"{takes}, within {_whole(next(check for check in plan.checks if check.limit == plan.allowed))}"


def _sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:]}." if text else ""


def remarks(plan: Schedule, roles: set[str]) -> Iterator[Remark]:
    """`roles` are those of the SIF's subsystems."""
    given = plan.given
    if not plan.steps:
        if plan.allowed:
            message = f"The SIF must act within {format_seconds(plan.allowed)}, and no time budget shows that it does."
            yield "no_time_budget", "warning", message, SECTION
        return
    for code, text, path in _obstacles(plan):
        yield code, "error", _sentence(text), path
    if plan.allowed is None:
        message = "No required response time or process safety time is given, so the whole response is not judged."
        yield "no_required_response_time", "warning", message, SECTION
    safety_time = given.process_safety_time
    if safety_time and plan.known and 0.5 < denoise(plan.seconds / safety_time) <= 1:
        share = f"{100 * plan.seconds / safety_time:.0f} %"
        message = f"The response takes {share} of the process safety time. More than half leaves little margin."
        yield "response_margin_small", "warning", message, f"{SECTION}.process_safety_time"
    stated = {item.step.role for item in plan.steps}
    if absent := sorted(role.replace("_", " ") for role in roles - stated):
        message = f"The time budget has no step for the {' or the '.join(absent)}, so it may leave out some time."
        yield "response_role_without_step", "warning", message, f"{SECTION}.steps"
    if assumed := [item for item in plan.steps if _is_assumed(item)]:
        yield "response_time_assumed", "info", f"Times are assumed for {_names(assumed)}.", f"{SECTION}.steps"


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
