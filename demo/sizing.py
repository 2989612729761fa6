"""The accumulator banks of the emergency disconnect thesis."""

from core.changes import SYSTEM
from core.models import Plant
from sif_registry.models import Sif
from simulation.models.sizing import Sizing
from simulation.sizing.services import save_sizing

AGAINST_THE_WELL = {"working_pressure": "15000 psi", "closing_ratio": 10}
SHEAR = {
    "closing_area": "379.6 in2",
    "rod_area": "52.2 in2",
    "constant": 0.23,
    "well_pressure": "5000 psi",
    "outer_diameter": "5.5 in",
    "inner_diameter": "4.778 in",
    "yield_strength": "135000 psi",
}
SMALL = {"close_volume": "0.75 gal", "open_volume": "0.75 gal"}
STACK = {
    "kind": "hydraulic_sizing",
    "units": "us",
    "supply_pressure": "5000 psig",
    "strokes_at_larger_volume": True,
    "actuators": [
        {"name": "Blind shear ram", "close_volume": "38.8 gal", "open_volume": "33.4 gal", "shear": SHEAR},
        {"name": "Choke and kill valve", "count": 8, **SMALL, **AGAINST_THE_WELL},
        {
            "name": "Choke and kill stab",
            "count": 2,
            "close_volume": "1 gal",
            "open_volume": "1 gal",
            **AGAINST_THE_WELL,
        },
        {"name": "Riser connector", "close_volume": "15.1 gal", "open_volume": "12.1 gal", **AGAINST_THE_WELL},
    ],
}
OF_THE_ACTUATORS = [
    "Assumed, as in the thesis: a closing ratio of 10 where the maker gives none, and 5,000 psi in the well.",
    "Inferred: the factor 2.92 in the shear formula, from the published 2,459 psi.",
]
SUBSEA = STACK | {
    "method": "B",
    "bottle_volume": "13.8 gal",
    "installed_bottles": 70,
    "temperature": "1 °C",
    "water_depth": "10000 ft",
    "seawater_density": "0.445 psi/ft",
    "control_fluid_density": "0.433 psi/ft",
    "assumptions": [
        *OF_THE_ACTUATORS,
        "Inferred: the seawater's density, from the published 4,450 psi at 10,000 ft.",
        "Inferred: a control fluid as dense as fresh water, which sets the charged pressure.",
        "Assumed: no air gap, and no margin for losses in regulators and hoses.",
    ],
}
SURFACE = STACK | {
    "method": "A",
    "bottle_volume": "40 gal",
    "installed_bottles": 11,
    "temperature": "20 °C",
    "assumptions": [
        *OF_THE_ACTUATORS,
        "Assumed: the best precharge, and the shear pressure as the minimum. The thesis's were not available.",
        "Assumed: a volume design factor of 1.5 for Method A.",
        "Assumed: 20 °C, which does not change the count for an ideal gas.",
    ],
}


def load_sizings(plant: Plant) -> None:
    sif = Sif.objects.get(plant=plant, tag="EDS-001")
    for name, document, description in (
        ("Subsea accumulator bank", SUBSEA, "The thesis has 123.8 gal, 2,459 psi, and 70 bottles that give 125.4 gal."),
        ("Surface accumulator bank", SURFACE, "The thesis has 11 bottles, from pressures that were not available."),
    ):
        save_sizing(Sizing(plant=plant, name=name, sif=sif, document=document, description=description), by=SYSTEM)
