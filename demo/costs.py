"""The two options of Suh, Yang, Chung and Ryu against their engine-room fire. Needs its event tree."""

from core.changes import SYSTEM
from core.models import Plant
from core.services.plants import save_plant
from demo.event_trees import NAME
from demo.records import add
from lopa.models.costs import CostOption, CostStudy
from lopa.models.event_trees import EventTree
from sif_registry.models import Sif

SETS = 2.5
SET_PRICE = 1_500 + 20_000 + 6_000
OPTIONS = (("Option 1, simplex", "SHIP-1", 1), ("Option 2, redundant", "SHIP-2", 2))


def load_cost_study(plant: Plant) -> None:
    if not plant.currency:
        plant.currency = "USD"
        save_plant(plant, by=SYSTEM)
    study = add(
        CostStudy,
        plant,
        name="Oil leak shutdown",
        description="After Suh, Yang, Chung and Ryu, who give savings of 93,019 and 95,407 USD and choose option 1.",
        event_tree=EventTree.objects.get(plant=plant, name=NAME),
        lifetime="25 y",
        discount_rate=0.03,
        trip_downtime="6 h",
    )
    for name, tag, copies in OPTIONS:
        notes = f"{SETS * copies:g} sets of sensor (1,500), logic (20,000) and valve (6,000)."
        sif, cost = Sif.objects.get(plant=plant, tag=tag), SETS * copies * SET_PRICE
        add(CostOption, plant, study=study, name=name, sif=sif, installation_cost=cost, notes=notes)
