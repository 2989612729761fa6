"""The engine-room fire of Suh, Yang, Chung and Ryu as an event tree."""

from core.changes import SYSTEM
from core.models import Plant
from lopa.event_trees.services import save_event_tree
from lopa.models.event_trees import EventTree
from sif_registry.models import Hazard
from sifcalc.documents import Json

NAME = "Engine-room oil fire"
DETECTION, PORTABLE, SPRINKLER, FLOODING, FIGHTING, DAMAGE = BARRIERS = (
    *("Detection", "Portable extinguisher", "Sprinkler"),
    *("CO₂ flooding", "Fire fighting", "Damage"),
)
MAJOR: Json = {"outcome": "Major fire", "fatalities": 1.5, "cost": 60_000_000}


def _minor(means: str, days: int, repair: int) -> Json:
    return {"outcome": f"Put out by {means}", "fatalities": 0.2, "downtime": f"{days} d", "cost": repair}


def _fork(barrier: str, probability: float, first: Json, second: Json, names: str = "Succeeds Fails") -> Json:
    one, other = names.split()
    branches = [{"name": one, "probability": probability, **first}, {"name": other, **second}]
    return {"barrier": barrier, "branches": branches}


def _response(portable: float) -> Json:
    fought = _fork(DAMAGE, 0.96, _minor("fire fighting", 20, 27_500), MAJOR, "Minor Major")
    flooded = _fork(DAMAGE, 0.98, _minor("CO₂", 12, 27_500), MAJOR, "Minor Major")
    flooding = _fork(FLOODING, 0.35, flooded, _fork(FIGHTING, 0.75, fought, MAJOR))
    sprinkler = _fork(SPRINKLER, 0.35, _minor("sprinkler", 8, 20_000), flooding)
    return _fork(PORTABLE, portable, _minor("extinguisher", 2, 2_500), sprinkler)


STRUCTURE: Json = {
    "initiator": {
        "name": "Oil fire",
        "sources": [
            {"name": f"Source {number}", "frequency": frequency, "weight": weight}
            for number, (frequency, weight) in enumerate([(5.0e-4, 0.3), (2.0e-5, 0.6), (8.7e-3, 0.1)], 1)
        ],
    },
    "barriers": list(BARRIERS),
    "value_of_fatality": 3_000_000,
    "value_of_day": 20_000,
    "tree": _fork(DETECTION, 0.5, _response(0.5), _response(0.3), "Fast Slow"),
}


def load_event_tree(plant: Plant) -> None:
    description = "After Suh, Yang, Chung and Ryu, who give 5,654 USD a ship-year without a leak shutdown."
    hazard = Hazard.objects.filter(plant=plant, reference="H-ER-01").first()
    tree = EventTree(plant=plant, name=NAME, description=description, hazard=hazard, structure=STRUCTURE)
    save_event_tree(tree, by=SYSTEM)
