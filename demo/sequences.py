"""The rig's disconnect sequence and one of the heater's valves, simulated so that their time budgets are whole."""

from typing import Any

from core.changes import SYSTEM
from core.models import Plant
from demo.records import add
from sif_registry.models import Sif
from sifcalc.hydraulics.sequence.starters import shutdown_valve, subsea_disconnect
from simulation.models.sequences import HydraulicSequence
from simulation.sequences.services import run

DISCONNECT = """After the thesis, which gives 43.16 s from inputs that are partly lost. Nothing here was tuned to that.

Published: volumes, strokes, closing and shear pressures, the spring rate, the ram's mass, the bottles, the pumps and \
the conduit.

Assumed: the regulator, every valve and line to the actuators, friction, the other masses, where along its stroke the \
ram meets the pipe, the precharge, an adiabatic discharge and the fluid."""


def _load(plant: Plant, tag: str, name: str, description: str, document: dict[str, Any]) -> None:
    sif = Sif.objects.get(plant=plant, tag=tag)
    run(add(HydraulicSequence, plant, name=name, sif=sif, description=description, document=document), by=SYSTEM)


def load_disconnect(plant: Plant) -> None:
    _load(plant, "EDS-001", "Emergency disconnect sequence", DISCONNECT, subsea_disconnect())


def load_fuel_valve(plant: Plant) -> None:
    document, step = shutdown_valve(), "Close 105-UV-036/037"
    document["steps"][0]["name"] = step
    document["actuators"][0] |= {"name": "105-UV-036", "step": step}
    description = "Every input is assumed, and so is the hydraulic actuator itself: the study describes none."
    _load(plant, "105-UC-010-1", "Fuel shutdown valve", description, document)
