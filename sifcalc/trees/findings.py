"""What a reviewer should know about a fault tree, beside its figures."""

from collections.abc import Iterator, Sequence
from typing import Any

from sifcalc.findings import ERROR, INFO, WARNING, Finding, Severity
from sifcalc.trees.finding_texts import TEXTS
from sifcalc.trees.model import Event, Tree, names_under
from sifcalc.trees.solution import Solution
from sifcalc.units import Dimension, format_quantity, format_scientific

MISSION_IN_DOUBT = ("mission_too_short", "mission_assumed")  # the codes of `about_mission`


def _listing(names: Sequence[str]) -> str:
    return ", ".join(names[:5]) + (f" and {len(names) - 5:,} more" if len(names) > 5 else "")


def about_tree(tree: Tree) -> Iterator[Finding]:
    used = set(names_under(tree.gates, tree.tops))
    if unused := [name for name in (*tree.gates, *tree.events) if name not in used]:
        yield TEXTS.finding("not_in_tree", INFO, names=_listing(unused))
    events = [event for event in tree.events.values() if event.name in used]
    if never := [e.name for e in events if e.type != "house" and not (e.probability or e.rate or e.frequency)]:
        yield TEXTS.finding("event_never_occurs", WARNING, events=_listing(never))
    yield from about_mission(events, tree.mission_time, given=tree.mission_time_given)


def about_mission(events: Sequence[Event], hours: float, *, given: bool) -> Iterator[Finding]:
    """Everything is as new when the mission ends, so one that is too short flatters hidden failures."""
    mission, failing = format_quantity(hours, Dimension.DURATION), [event for event in events if event.rate]
    if untested := [e.name for e in failing if e.tests and min(interval for interval, _ in e.tests) > hours]:
        yield TEXTS.finding("mission_too_short", WARNING, mission=mission, events=_listing(untested))
    elif not given and (ageing := [e.name for e in failing if e.type == "rate" or e.coverage < 1]):
        yield TEXTS.finding("mission_assumed", WARNING, mission=mission, events=_listing(ageing))


def about_top(tree: Tree, name: str, solution: Solution, top: dict[str, Any]) -> Iterator[Finding]:
    path = f"top_events.{name}"
    if top["meets_target"] is False:
        yield TEXTS.finding("target_missed", ERROR, path, name=name)
    elif tree.target and top["meets_target"] is None:
        yield TEXTS.finding("target_not_judged", WARNING, path, name=name)
    if not solution.mean:
        yield TEXTS.finding("top_never_occurs", WARNING, path, name=name)
    if not top["coherent"]:
        yield TEXTS.finding("not_coherent", INFO, path, name=name)
    averaged = top["averaged_events"]
    if averaged and averaged["optimistic"] and averaged["ratio"] < 0.99:
        figure, shortfall = format_scientific(averaged["probability"]), 1 - averaged["ratio"]
        yield TEXTS.finding(
            "averaged_events_optimistic", INFO, path, name=name, figure=figure, shortfall=f"{shortfall:.0%}"
        )
    constant = [event.name for event in solution.events if event.type == "probability"]
    if top["failure_frequency"] is not None and constant:
        severity: Severity = WARNING if tree.target and tree.target.pfh else INFO
        yield TEXTS.finding("frequency_incomplete", severity, path, name=name, events=_listing(constant))
    measures = top["importance"] or {}
    initiators = [event.name for event in solution.events if event.frequency and event.name in measures]
    if idle := [each for each in initiators if abs(measures[each]["birnbaum"]) < 1e-20]:
        yield TEXTS.finding("initiator_without_effect", WARNING, path, name=name, events=_listing(idle))
    single = [found["events"][0] for found in top["cut_sets"] or () if found["order"] == 1]
    if single:
        count = top["cut_sets_by_order"]["1"]
        key = "single_point_of_failure.some_listed" if count > len(single) else "single_point_of_failure"
        yield TEXTS.finding(key, INFO, path, name=name, events=_listing(single), count=f"{count:,}")
