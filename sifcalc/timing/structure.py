"""Remarks on a budget whose shape may leave out some time."""

from collections.abc import Iterator

from sifcalc.bands import denoise
from sifcalc.timing.document import predecessors
from sifcalc.timing.schedule import Placed, Schedule, with_ancestors


def absent_roles(plan: Schedule, roles: set[str]) -> tuple[list[str], bool]:
    """Those of `roles` that no step has, and whether the final element is surely left out: no step could be it."""
    stated = {item.step.role for item in plan.steps}
    return sorted(roles - stated), "final_element" in roles - stated and None not in stated


def starting_at_once(plan: Schedule) -> list[Placed]:
    """The steps that start at the demand, if there are several."""
    first = [item for item in plan.steps if not item.step.after]
    return first if len(first) > 1 else []


def acting_too_soon(plan: Schedule) -> Iterator[Placed]:
    """Steps that wait for none of the steps of a role that comes before theirs in any loop."""
    graph, roles = predecessors(plan.given.steps), [item.step.role for item in plan.steps]
    earlier = {"logic_solver": {"sensor"}, "operator": {"sensor"}, "final_element": {"sensor", "logic_solver"}}
    for n, item in enumerate(plan.steps):
        awaited = {roles[k] for k in with_ancestors(graph, [n])}
        if earlier.get(item.step.role or "", set()).intersection(roles) - awaited:
            yield item


def relies_on_overlap(plan: Schedule) -> bool:
    """Whether the steps, one after another, would take too long."""
    return plan.allowed is not None and denoise(sum(item.seconds for item in plan.steps)) > plan.allowed
