"""Specifications for the example SIFs. The studies give none, so they are invented, but for the rig's times."""

from typing import Any

from core.changes import SYSTEM
from core.models import Plant
from demo.records import add
from sif_registry.design.needs import needs_of
from sif_registry.models import Sif
from sif_registry.models.srs import PlantClause, Srs
from sif_registry.services import save_sif
from sif_registry.srs.services import save_srs

INVENTED = " (Invented for this example.)"
PLANT_WIDE = {
    "common_cause": "Redundant channels have their own cables, cards and process connections.",
    "test_method": "Test from the sensor to the final element by a written procedure. Record the state as found.",
    "manual_shutdown": "A guarded button in the control room acts on the outputs without the logic solver.",
    "reset": "A trip latches. The operator resets it at the panel once the cause has cleared.",
    "failure_response": "A detected fault raises an alarm. Repair within the MTTR, or go to the safe state.",
    "start_up": "Clear every bypass and fault alarm before the reset.",
    "interfaces": "The control system reads states and alarms, and can write nothing to the SIF.",
    "plant_modes": "The SIF is active in every mode but a shutdown with the equipment isolated.",
    "application_program": "Function blocks from the approved library. A change needs a change request.",
    "bypasses": "A bypass needs a permit and the supervisor's key, alarms while set, and ends with the shift.",
    "environment": "Field devices bear -20 to 55 °C, salt air and hosing down.",
}


def _says(text: str) -> dict[str, Any]:
    return {"text": text + INVENTED}


def _waived(reason: str) -> dict[str, Any]:
    return _says(reason) | {"not_applicable": True}


FIGURES = _says("These figures are illustrative.")
FUEL_LINE = {"action": "Close", "success_criterion": "Either valve tight shut within 10 s"}
HEATER = {
    "process_safety_time": "60 s",
    "response_time": "15 s",
    "trip_principle": "de_energise",
    "measurements": {
        "105-TT-071": {"trips": "high", "trip_point": 400, "range_low": 0, "range_high": 600, "unit": "°C"}
    },
    "outputs": {"105-UV-036/037": FUEL_LINE, "105-UV-038/039": FUEL_LINE},
    "clauses": {
        "safe_state": _says("Both fuel gas lines are shut, and stay shut until the reset."),
        "concurrent_safe_states": _says("If the feed trips too, keep the recycle gas flowing to cool the tubes."),
        "start_up": _says("Purge the firebox and prove the valves tight before lighting a burner."),
        "dangerous_outputs": _waived("Every output only closes a fuel line."),
        "major_accident": _says("The valves close on loss of air or power, and stay tight for 30 min in a fire."),
        **dict.fromkeys(("response_time", "measurements", "outputs"), FIGURES),
    },
}
DISCONNECT = {
    "response_time": "90 s",
    "trip_principle": "energise",
    "measurements": {"Position": {"trips": "high"}, "Indication": {"trips": "relay"}},
    "outputs": {
        "Output": {"action": "Shut in, then release", "success_criterion": "Well shut in 45 s, riser free in 45 s more"}
    },
    "clauses": {
        "safe_state": _says("The well is shut in and the riser is free of the stack."),
        "trip_principle": _says("Accumulator pressure and the solenoid circuits are monitored all the time."),
        "manual_shutdown": _says("The disconnect is itself manual, from the bridge or the drill floor."),
        "dangerous_outputs": _says("Nothing is released before the well is shut. The stabs go before the connector."),
    },
}
OIL_LEAK = {
    "process_safety_time": "30 s",
    "response_time": "10 s",
    "trip_principle": "de_energise",
    "measurements": {
        "Oil leak sensor": {"trips": "high", "trip_point": 20, "range_low": 0, "range_high": 100, "unit": "mm"}
    },
    "outputs": {"Emergency shut-off valve": {"action": "Close", "success_criterion": "Oil flow stopped within 5 s"}},
    "clauses": {
        "safe_state": _says("The oil supply to the leaking line is shut off."),
        "concurrent_safe_states": _says("Shutting off every engine at once leaves the ship without steerage."),
        "spurious_trips": _waived("The study sets no limit."),
        "dangerous_outputs": _waived("There is one output."),
        "major_accident": _says("The valve stays shut for 30 min in a fire."),
        **dict.fromkeys(("response_time", "measurements", "outputs"), FIGURES),
    },
}
SPECIFICATIONS: dict[str, dict[str, Any]] = {"105-UC-010-1": HEATER, "EDS-001": DISCONNECT, "SHIP-1": OIL_LEAK}


def load_srs(plant: Plant) -> None:
    for key, text in PLANT_WIDE.items():
        add(PlantClause, plant, key=key, **_says(text))
    for sif in Sif.objects.filter(plant=plant, tag__in=SPECIFICATIONS):
        if sif.tag == "SHIP-1" and needs_of(sif).demand_rate is None:
            sif.demand_rate = 1.032e-3
            save_sif(sif, by=SYSTEM, reason="The SRS needs a demand rate: the study's pooled frequency of oil fires.")
        save_srs(Srs(plant=plant, sif=sif, **SPECIFICATIONS[sif.tag]), by=SYSTEM)
