"""The `response_time` section of a SIF's document: its budget, the times of its SRS, and what its simulations say.

This is the one place where simulated steps are matched to the steps of the budget.
"""

from typing import Any

from sif_registry.design.identity import identify_steps, with_ids
from sif_registry.design.simulations import Simulation, simulations_of
from sif_registry.models import Sif
from sif_registry.models.srs import Srs
from sif_registry.schemas.timing import TimeBudget, one_line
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
    budget = TimeBudget.read(with_ids(sif.time_budget))
    section |= budget.as_json()
    for step in section.get("steps", ()):
        del step["id"]
        step.pop("simulated_as", None)
    simulations = simulations_of(sif) if simulations is None else simulations
    matched = [(each, places_in(budget, each)) for each in simulations]
    for simulation, places in matched:
        for name, n in places.items():
            section["steps"][n].setdefault("simulated", []).append(_simulated_time(simulation, name))
    # A model whose times the budget takes in full adds nothing, so a sound SIF's document does not depend on it.
    models = [_beyond_the_budget(simulation, places, section, budget) for simulation, places in matched]
    return section | ({"hydraulics": said} if (said := [model for model in models if model]) else {})


def places_in(budget: TimeBudget, simulation: Simulation) -> Places:
    """Giving two steps the same name links them. Whichever is renamed afterwards records the link, so that it holds."""
    numbers = {step.id: n for n, step in enumerate(budget.steps)}
    ties = simulation.budget_steps
    places = {name: numbers[ties[name]] for name in simulation.times if ties.get(name) in numbers}
    for names in ([step.simulated_as for step in budget.steps], [step.name for step in budget.steps]):
        free = {name_key(name): n for n, name in enumerate(names) if name and n not in places.values()}
        places = {name: free[name_key(name)] for name in simulation.times if name_key(name) in free} | places
    return {name: places[name] for name in simulation.times if name in places}


def budget_to_store(sif: Sif, budget: TimeBudget, stored: Json) -> Json:
    """`budget` as the successor of the SIF's `stored` one: its steps keep their ids and their simulated steps."""
    content = identify_steps(budget.as_json(), stored)
    before = TimeBudget.read(with_ids(stored))
    numbers = {step.id: n for n, step in enumerate(before.steps)}
    for step in content.get("steps", ()):
        if "simulated_as" not in step and (number := numbers.get(step["id"])) is not None:
            was = before.steps[number]
            renamed = name_key(was.name) != name_key(step["name"])
            if was.simulated_as or (renamed and _linked_by_name(sif, before, number)):
                step["simulated_as"] = was.simulated_as or was.name
        if name_key(step.get("simulated_as", "")) == name_key(step["name"]):
            del step["simulated_as"]
    return stored if content == with_ids(stored) else content


def _linked_by_name(sif: Sif, budget: TimeBudget, number: int) -> bool:
    return any(
        place == number and name not in simulation.budget_steps
        for simulation in simulations_of(sif)
        for name, place in places_in(budget, simulation).items()
    )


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
