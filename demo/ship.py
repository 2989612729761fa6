"""The engine-room oil leak shutdown of Suh, Yang, Chung and Ryu, in a simplex and a redundant option."""

from typing import Any

from core.models import Plant, Unit
from demo.records import add, add_sif, element, example_device, example_plant, group, subsystem
from sif_registry.models import Hazard
from sif_registry.models.equipment import RATE_FIELDS

SOURCE = "Suh, Yang, Chung and Ryu, engine-room fire study. The type is assumed."
# Category, type, and λDU, λDD, λSU, λSD per hour.
DEVICES = {
    "Oil leak sensor": ("sensor", "B", (5e-7, 1e-6, 1.1e-6, 8e-7)),
    "Input card": ("interface", "B", (7e-7, 1.1e-6, 1.4e-6, 4e-7)),
    "CPU": ("logic_solver", "B", (3.5e-6, 5.3e-6, 7e-6, 1.8e-6)),
    "Output card": ("interface", "B", (7e-7, 1.1e-6, 1.4e-6, 4e-7)),
    "Emergency shut-off valve": ("final_element", "A", (2.1e-6, 9e-7, 2.1e-6, 2e-7)),
}
DOUBLED_WITH_BETA = {"Oil leak sensor": 0.05, "CPU": 0.07, "Emergency shut-off valve": 0.03}


def load() -> Plant:
    plant = example_plant(
        "SHIP",
        "Ship's engine room",
        description="After Suh, Yang, Chung and Ryu. Verdicts are by the PDS method, as in their paper.",
        proof_test_interval="1 y",
        repair_time="8 h",
        mission_time="25 y",
        method="pds",
        route="1H",
    )
    unit = add(Unit, plant, code="ER", name="Engine room")
    hazard = add(
        Hazard,
        plant,
        reference="H-ER-01",
        title="Oil fire in the engine room",
        unit=unit,
        cause="Leaking oil reaches a hot surface.",
        consequence="Fire, with loss of life and damage to the ship.",
        safeguards="Portable extinguishers, sprinklers, CO₂ flooding, fire fighting.",
    )
    for name, (category, device_type, rates) in DEVICES.items():
        example_device(plant, name, category, SOURCE, type=device_type, **dict(zip(RATE_FIELDS, rates, strict=True)))
    common = {"unit": unit, "hazard": hazard}
    add_sif(plant, subsystems({}), tag="SHIP-1", name="Oil leak shutdown, simplex", target_sil=1, **common)
    add_sif(
        plant,
        subsystems(DOUBLED_WITH_BETA),
        tag="SHIP-2",
        name="Oil leak shutdown, redundant",
        description="Its PFD is in the SIL 2 band, but its simplex cards hold it to SIL 1 by Route 1H.",
        target_sil=2,
        **common,
    )
    return plant


def subsystems(doubled: dict[str, float]) -> list[dict[str, Any]]:
    def voted(device: str) -> dict[str, Any]:
        if device in doubled:
            return group(device, "1oo2", element(device), mrt=0, beta=doubled[device], beta_d=doubled[device])
        return group(device, "1oo1", element(device), mrt=0)

    return [
        subsystem("Leak detection", "sensor", voted("Oil leak sensor")),
        subsystem("Logic", "logic_solver", voted("Input card"), voted("CPU"), voted("Output card")),
        subsystem("Shut-off", "final_element", voted("Emergency shut-off valve")),
    ]
