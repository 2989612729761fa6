"""The emergency disconnect of a drilling rig: high demand, with an operator in the loop."""

from typing import Any

from core.changes import SYSTEM, change
from core.models import Plant, Unit
from demo.lopa import add_rig_scenario
from demo.records import add, add_sif, element, example_device, example_plant, group, subsystem
from sif_registry.models import Hazard

SOURCE = "Thesis on the functional safety of an emergency disconnect system"
# Category, λDU per hour and β.
DEVICES = {
    "DGPS": ("sensor", 1e-6, 0.03),
    "Analog input": ("interface", 1.6e-7, 0.05),
    "PLC": ("logic_solver", 4.8e-7, 0.05),
    "Digital output": ("interface", 1.6e-7, 0.05),
    "Indicator": ("other", 5e-8, 0.03),
    "Push button": ("sensor", 4e-7, 0.03),
    "Subsea electronics module": ("logic_solver", 1.2e-6, 0.05),
    "Solenoid valve": ("final_element", 1.6e-7, 0.03),
}


def load() -> Plant:
    plant = example_plant(
        "RIG",
        "Drilling rig",
        description="After a thesis on the emergency disconnect of a dynamically positioned rig.",
        proof_test_interval="160 h",
        repair_time="10 h",
        mission_time="20 y",
    )
    unit = add(Unit, plant, code="BOP", name="Blowout preventer and riser")
    hazard = add(
        Hazard,
        plant,
        reference="H-BOP-01",
        title="Loss of position with the riser connected",
        unit=unit,
        cause="The rig drifts or is driven past its yellow limit.",
        consequence="The riser or wellhead fails and the well is open to the sea.",
        safeguards="Dynamic positioning.",
    )
    for name, (category, rate, _) in DEVICES.items():
        example_device(plant, name, category, SOURCE, lambda_du=rate)
    alarm, disconnect = subsystems()
    with change(SYSTEM):  # together, so that the first verification already has the requirement
        sif = add_sif(
            plant,
            [alarm, subsystem("Operator", "operator", reserved=True), disconnect],
            tag="EDS-001",
            name="Emergency disconnect",
            description="A position alarm calls the operator, who shuts the well and releases the riser. "
            "The operator's share of the required PFH is reserved, and the hardware must keep within the rest.",
            unit=unit,
            hazard=hazard,
            mode="high_demand",
        )
        add_rig_scenario(sif)
    return plant


def subsystems() -> list[dict[str, Any]]:
    """The hardware on either side of the operator."""

    def voted(name: str, voting: str, *devices: str) -> dict[str, Any]:
        return group(name, voting, *(element(device, beta=DEVICES[device][2]) for device in devices))

    return [
        subsystem(
            "Position alarm",
            "sensor",
            voted("Position", "1oo2", "DGPS", "Analog input"),
            voted("Alarm PLC", "1oo2", "PLC"),
            voted("Indication", "1oo2", "Digital output", "Indicator"),
        ),
        subsystem(
            "Manual disconnect",
            "final_element",
            voted("Command", "1oo2", "Push button", "Analog input"),
            voted("Supervisory PLC", "2oo3", "PLC"),
            voted("Subsea electronics", "1oo3", "Subsea electronics module"),
            voted("Output", "1oo2", "Digital output", "Solenoid valve"),
        ),
    ]
