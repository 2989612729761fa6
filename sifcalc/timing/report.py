"""A schedule in words and as the `response_time` part of a result, whose times are all in seconds."""

from collections.abc import Iterator
from typing import Any

from sifcalc.bands import denoise
from sifcalc.findings import ERROR, INFO, WARNING, Finding
from sifcalc.timing import structure
from sifcalc.timing.document import name_key
from sifcalc.timing.finding_texts import TEXTS
from sifcalc.timing.schedule import Check, Placed, Schedule

SECTION = "response_time"
MOST_NAMED = 3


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


def _overrun(check: Check) -> Finding:
    """Where a step has no time, the others' sum is only a lower bound."""
    variant = {"run": "part", "step": "part", "required": "required"}.get(check.kind, "safety_time")
    key = f"response_too_slow.{variant}{'' if check.known else '_at_least'}"
    times = {"time": format_seconds(check.seconds, check.limit), "limit": format_seconds(check.limit, check.seconds)}
    return TEXTS.finding(key, ERROR, f"{SECTION}.{check.path}", name=check.name, **times)


def _obstacles(plan: Schedule) -> Iterator[Finding]:
    """Everything that rules out a pass."""
    yield from (_overrun(check) for check in plan.checks if check.met is False)
    yield from _objections(plan, "fail")
    for state, key in (
        ("failed", "response_step_failed"),
        ("outdated", "response_step_outdated"),
        ("missing", "response_step_without_time"),
    ):
        if steps := [item for item in plan.steps if item.state == state]:
            reason = f" ({steps[0].reason.rstrip('.')})" if steps[0].reason else ""
            path = f"{SECTION}.steps.{plan.steps.index(steps[0])}"
            yield TEXTS.finding(key, ERROR, path, steps=_names(steps), reason=reason)
    yield from _objections(plan, "incomplete")


def _objections(plan: Schedule, effect: str) -> Iterator[Finding]:
    return (Finding(each.message, ERROR, f"{SECTION}.{each.path}") for each in plan.objections if each.effect == effect)


def told_in_verdict(plan: Schedule) -> list[Finding]:
    return list(_obstacles(plan))[:MOST_NAMED]


def clause(plan: Schedule) -> str:
    """What the verdict says of the response time. Empty with no budget, no time to keep and nothing against it."""
    if obstacles := [each.message[0].lower() + each.message[1:-1] for each in _obstacles(plan)]:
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


def remarks(plan: Schedule, roles: set[str]) -> Iterator[Finding]:
    """`roles` are those of the SIF's subsystems."""
    yield from _obstacles(plan)
    yield from _objections(plan, "doubt")
    yield from _on_the_limits(plan)
    if plan.steps:
        yield from _on_the_steps(plan, roles)


def _on_the_limits(plan: Schedule) -> Iterator[Finding]:
    required, safety_time = plan.given.required, plan.given.process_safety_time
    if required and safety_time and required > safety_time:
        yield TEXTS.finding(
            "response_required_too_long",
            ERROR,
            f"{SECTION}.required",
            required=format_seconds(required, safety_time),
            safety_time=format_seconds(safety_time, required),
        )
    if plan.allowed is None:
        if plan.steps or any(model.uncounted for model in plan.given.hydraulics):
            yield TEXTS.finding("no_required_response_time", WARNING, SECTION)
    elif not plan.steps:
        yield TEXTS.finding("no_time_budget", WARNING, SECTION, allowed=format_seconds(plan.allowed))
    elif not (required and safety_time):
        yield TEXTS.finding(
            "response_one_limit.required" if required else "response_one_limit.safety_time", INFO, SECTION
        )
    if safety_time and plan.known and 0.5 < denoise(plan.seconds / safety_time) <= 1:
        share = f"{100 * plan.seconds / safety_time:.0f} %"
        yield TEXTS.finding("response_margin_small", WARNING, f"{SECTION}.process_safety_time", share=share)


def _on_the_steps(plan: Schedule, roles: set[str]) -> Iterator[Finding]:
    path = f"{SECTION}.steps"
    absent, nothing_acts = structure.absent_roles(plan, roles)
    if absent:
        names = " or the ".join(role.replace("_", " ") for role in absent)
        yield TEXTS.finding(
            "response_role_without_step", ERROR if nothing_acts and plan.allowed else WARNING, path, names=names
        )
    if early := list(structure.acting_too_soon(plan)):
        yield TEXTS.finding(
            "response_steps_in_parallel.too_soon",
            ERROR if structure.relies_on_overlap(plan) else WARNING,
            path,
            steps=_names(early),
        )
    elif first := structure.starting_at_once(plan):
        yield TEXTS.finding("response_steps_in_parallel.at_demand", INFO, path, steps=_names(first))
    acting = [item for item in plan.steps if item.step.role in ("operator", "final_element")]
    if instant := [item for item in acting if item.state == "known" and not item.seconds]:
        yield TEXTS.finding("response_step_instant", ERROR if plan.allowed else WARNING, path, steps=_names(instant))
    if assumed := [item for item in plan.steps if _is_assumed(item)]:
        yield TEXTS.finding("response_time_assumed", INFO, path, steps=_names(assumed))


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
