"""Time budgets for the example SIFs. The rig's limits and signal time are published; all other times are assumed."""

from typing import Any

from core.changes import SYSTEM
from core.models import Plant
from sif_registry.models import Sif
from sif_registry.services import save_sif

SIGNAL = "Disconnect signal"
RAM, VALVES = "Close blind shear ram", "Close choke and kill valves"
STABS, CONNECTOR = "Retract choke and kill stabs", "Unlatch riser connector"


def _step(name: str, role: str, *after: str, **more: Any) -> dict[str, Any]:
    return {"name": name, "role": role, "after": list(after), **more}


def _assumed(name: str, role: str, time: str, *after: str, **more: Any) -> dict[str, Any]:
    return _step(name, role, *after, time=time, assumed=True, source="The study gives no time.", **more)


# The hydraulic steps have no time here: the simulated sequence supplies them.
DISCONNECT = {
    "steps": [
        _step(SIGNAL, "logic_solver", time="10 s", source="Published in the thesis. The clock starts at the command."),
        _step(RAM, "final_element", SIGNAL),
        _step(VALVES, "final_element", SIGNAL),
        _step(STABS, "final_element", RAM, VALVES),
        _step(CONNECTOR, "final_element", STABS),
    ],
    "runs": [
        {"name": "Shut the well", "steps": [SIGNAL, RAM, VALVES], "limit": "45 s"},
        {"name": "Release the riser", "steps": [STABS, CONNECTOR], "limit": "45 s"},
    ],
}
HEATER = {
    "steps": [
        _assumed("Sense the temperature", "sensor", "4 s"),
        _assumed("Vote and trip", "logic_solver", "500 ms", "Sense the temperature"),
        _assumed("Close 105-UV-036/037", "final_element", "6 s", "Vote and trip", limit="10 s"),
        _assumed("Close 105-UV-038/039", "final_element", "4 s", "Vote and trip", limit="10 s"),
    ]
}
OIL_LEAK = {
    "steps": [
        _assumed("Sense the leak", "sensor", "1 s"),
        _assumed("Trip", "logic_solver", "300 ms", "Sense the leak"),
        _assumed("Close the shut-off valve", "final_element", "4 s", "Trip", limit="5 s"),
    ]
}
BUDGETS = {"105-UC-010-1": HEATER, "EDS-001": DISCONNECT, "SHIP-1": OIL_LEAK}


def load_time_budgets(plant: Plant) -> None:
    for sif in Sif.objects.filter(plant=plant, tag__in=BUDGETS):
        sif.time_budget = BUDGETS[sif.tag]
        save_sif(sif, by=SYSTEM, reason="The response time is verified too.")
