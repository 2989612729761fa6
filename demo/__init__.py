"""Published studies as example plants. Inputs that a study does not give are marked as assumed."""

from collections.abc import Callable

from django.db import transaction

from core.models import AuditEvent, Plant
from demo import (
    alternatives,
    bus,
    costs,
    criteria,
    event_trees,
    hazop,
    hds,
    lifecycle,
    nets,
    operation,
    revisions,
    rig,
    sequences,
    ship,
    simulation,
    sizing,
    srs,
    timing,
    trees,
)

STUDIES: dict[str, Callable[[], Plant]] = {"HDS": hds.load, "RIG": rig.load, "SHIP": ship.load, "BUS": bus.load}
# What is added to a study's plant once it is loaded, in order.
ADDITIONS: dict[str, list[Callable[[Plant], None]]] = {
    "HDS": [
        hazop.load_hazop,
        srs.load_srs,
        timing.load_time_budgets,
        sequences.load_fuel_valve,
        alternatives.load_heater,
        simulation.load_heater,
        trees.load_heater_tree,
    ],
    "RIG": [
        srs.load_srs,
        timing.load_time_budgets,
        sequences.load_disconnect,
        nets.load_nets,
        simulation.load_rig,
        sizing.load_sizings,
    ],
    "SHIP": [
        srs.load_srs,
        timing.load_time_budgets,
        criteria.load_ship_determination,
        alternatives.load_ship,
        event_trees.load_event_tree,
        costs.load_cost_study,
        operation.tag_instruments,
        revisions.load_revisions,
        lifecycle.load_lifecycle,
        operation.load_operation,
    ],
}


def load_demo() -> None:
    """Load each study once: a plant that has, or ever had, its code is left alone."""
    known = set(AuditEvent.objects.filter(record_type=Plant.record_type).values_list("record_label", flat=True))
    for code, load in STUDIES.items():
        if code.casefold() not in map(str.casefold, known):
            with transaction.atomic():
                plant = load()
                for add in ADDITIONS.get(code, ()):
                    add(plant)
