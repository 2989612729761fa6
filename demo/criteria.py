"""Example risk criteria, and a target set by the example risk graph."""

from core.changes import SYSTEM
from core.models import Plant
from demo.records import add
from lopa.criteria.examples import add_example_criteria
from lopa.determinations.examples import add_example_tables
from lopa.models.criteria import Category
from lopa.models.determinations import Determination
from sif_registry.models import Sif

SHIP_CHOICES = {
    "C": ("C3", "a major fire could kill one or two of the watch."),
    "F": ("F2", "the engine room is manned for much of the day."),
    "P": ("P1", "a separate fire alarm sounds, and there are two ways out."),
    "W": ("W1", "a leak that would ignite is rarer than once in 100 years."),
}


def load_criteria(plant: Plant) -> None:
    """Safety, Environment and Asset, each with levels 1 to 5 at 1E-1 to 1E-5 a year."""
    if not Category.objects.filter(plant=plant).exists():
        add_example_criteria(plant, by=SYSTEM)


def load_ship_determination(plant: Plant) -> None:
    graph = next(table for table in add_example_tables(plant, by=SYSTEM) if table.method == "risk_graph")
    sif = Sif.objects.get(plant=plant, tag="SHIP-1")
    add(
        Determination,
        plant,
        reference="SD-ER-01",
        title="Oil fire in the engine room",
        hazard=sif.hazard,
        sif=sif,
        method=graph.method,
        calibration=graph,
        choices={key: code for key, (code, _) in SHIP_CHOICES.items()},
        justifications={key: f"Invented: {why}" for key, (_, why) in SHIP_CHOICES.items()},
        notes="The four choices are invented for this example. They are not from the study.",
    )
