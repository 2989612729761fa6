"""A small hand-made Petri net. Every figure in it is invented."""

from core.changes import SYSTEM
from core.models import Plant
from sifcalc.documents import Json
from simulation.models import PetriNet
from simulation.nets.services import save_net


def _transitions(pump: str, side: int) -> list[Json]:
    """`side` is -1 for the pump that is drawn above the crew, and 1 for the one below."""
    return [
        {
            "name": f"{pump}_fails",
            "delay": {"type": "weibull", "scale": "4000 h", "shape": 1.5},
            "inputs": {f"{pump}_running": 1},
            "outputs": {f"{pump}_waiting": 1},
            "x": 0,
            "y": 130 * side,
        },
        {
            "name": f"{pump}_gets_crew",
            "delay": {"type": "immediate"},
            "inputs": {f"{pump}_waiting": 1, "crew_free": 1},
            "outputs": {f"{pump}_in_repair": 1},
            "x": 90,
            "y": 55 * side,
        },
        {
            "name": f"{pump}_repaired",
            "delay": {"type": "lognormal", "median": "72 h", "sigma": 0.6},
            "inputs": {f"{pump}_in_repair": 1},
            "outputs": {f"{pump}_running": 1, "crew_free": 1},
            "assignments": {"spares_used": "spares_used + 1"},
            "x": 290,
            "y": 55 * side,
        },
    ]


def _places(pump: str, side: int) -> list[Json]:
    return [
        {"name": f"{pump}_running", "tokens": 1, "x": 190, "y": 130 * side},
        {"name": f"{pump}_waiting", "x": -60, "y": 55 * side},
        {"name": f"{pump}_in_repair", "x": 190, "y": 55 * side},
    ]


TWO_PUMPS: Json = {
    "kind": "petri",
    "name": "Two pumps, one repair crew",
    "mission_time": "5 y",
    "places": [*_places("A", -1), *_places("B", 1), {"name": "crew_free", "tokens": 1, "x": 190, "y": 0}],
    "variables": [{"name": "spares_used", "value": 0}],
    "definitions": [{"name": "no_pressure", "expression": "A_running + B_running == 0"}],
    "transitions": [*_transitions("A", -1), *_transitions("B", 1)],
    "observers": [
        {"name": "both_down", "type": "time_average", "expression": "no_pressure", "curve": True},
        {"name": "outages", "type": "entries", "expression": "no_pressure"},
        {"name": "repairs", "type": "firings", "transitions": ["A_repaired", "B_repaired"]},
    ],
}


def load_nets(plant: Plant) -> None:
    description = "Invented for this example: two hydraulic pumps that wear out, and one crew to repair them."
    save_net(PetriNet(plant=plant, name=TWO_PUMPS["name"], description=description, document=TWO_PUMPS), by=SYSTEM)
