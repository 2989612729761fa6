"""The `response_time` section of a SIF's document: its budget, the times of its SRS, and what its simulations say.

This is the one place where simulated steps are matched to the steps of the budget.
"""

from typing import Any

from sif_registry.design.simulations import Simulation, simulations_of
from sif_registry.design.timing import TimeBudget, one_line
from sif_registry.models import Sif
from sif_registry.models.srs import Srs
from sifcalc.timing.document import (
    MAX_NAME,
    MAX_STEPS,
    MAX_TEXT,
    ResponseTimeDocument,
    name_key,
    predecessors,
    seconds_text,
)
from sifcalc.timing.schedule import schedule, with_ancestors

Json = dict[str, Any]
Places = dict[str, int]  # by simulated step, the number of the budget's step that takes its time
ROUNDING = 1e-3  # of a simulation's total, which its steps' times may fall short of


def response_section(sif: Sif, simulations: list[Simulation] | None = None) -> Json:
    """Empty for a SIF with no budget, no time to keep and nothing against its hydraulics."""
    hours = Srs.objects.filter(sif=sif.pk).values_list("response_time", "process_safety_time").first() if sif.pk else ()
    limits = zip(("required", "process_safety_time"), hours or (), strict=False)
    section: Json = {key: seconds_text(value * 3600) for key, value in limits if value}
    budget = TimeBudget.read(sif.time_budget)
    section |= budget.as_json()
    matched = [(each, _places(each, budget)) for each in (simulations_of(sif) if simulations is None else simulations)]
    for simulation, places in matched:
        for name, n in places.items():
            section["steps"][n].setdefault("simulated", []).append(_simulated_time(simulation, name))
    # A model whose times the budget takes in full adds nothing, so a sound SIF's document does not depend on it.
    models = [_beyond_the_budget(simulation, places, section, budget) for simulation, places in matched]
    return section | ({"hydraulics": said} if (said := [model for model in models if model]) else {})


def _places(simulation: Simulation, budget: TimeBudget) -> Places:
    numbers = {name_key(step.name): n for n, step in enumerate(budget.steps)}
    return {name: numbers[name_key(name)] for name in simulation.times if name_key(name) in numbers}


def _source(simulation: Simulation) -> Json:
    return {"source": one_line(simulation.source, MAX_NAME) or simulation.kind}


def _simulated_time(simulation: Simulation, name: str) -> Json:
    value = simulation.times[name]
    said = {"failure": value} if isinstance(value, str) else {"time": seconds_text(value)}
    return _source(simulation) | ({"outdated": True} if simulation.outdated else said)


def _beyond_the_budget(simulation: Simulation, places: Places, section: Json, budget: TimeBudget) -> Json:
    uncounted = [name for name in simulation.times if name not in places]
    said: Json = {"uncounted": uncounted, "reordered": _reordered(simulation, places, section, budget)}
    if simulation.outdated:
        said["outdated"] = not places  # or else the steps say so
    else:
        values = simulation.times
        errors = [("step_failed", f"{name}: {values[name]}") for name in uncounted if isinstance(values[name], str)]
        errors += [(error.code, error.message) for error in simulation.errors if not error.of_a_step]
        said["errors"] = [{"code": code, "message": one_line(text, MAX_TEXT)} for code, text in errors]
        longest = max([simulation.total or 0.0, *(each for each in values.values() if not isinstance(each, str))])
        said["total"] = seconds_text(longest) if longest and (uncounted or said["reordered"]) else None
    said = {key: value[:MAX_STEPS] if isinstance(value, list) else value for key, value in said.items() if value}
    return _source(simulation) | {"kind": simulation.kind} | said if said else {}


def _reordered(simulation: Simulation, places: Places, section: Json, budget: TimeBudget) -> list[str]:
    """The steps that do not wait in the budget for all that they wait for in the simulation."""
    if simulation.after is None:
        return list(places) if _ends_too_soon(simulation, places, section) else []
    graph = predecessors(budget.steps)
    return [
        name
        for name, n in places.items()
        if {places[other] for other in simulation.after[name] if other in places} - with_ancestors(graph, graph[n])
    ]


def _ends_too_soon(simulation: Simulation, places: Places, section: Json) -> bool:
    """All that can be told of a simulation that gives its total but not its order."""
    if simulation.outdated or not simulation.total or not places or len(places) < len(simulation.times):
        return False
    plan = schedule(ResponseTimeDocument.model_validate(section))
    used = [plan.steps[n] for n in places.values()]
    span = max(item.end for item in used) - min(item.start for item in used)
    return plan.known and span < simulation.total * (1 - ROUNDING)
