"""Designs kept beside the heater trip and the redundant oil leak shutdown."""

from typing import Any

from core.changes import SYSTEM
from core.models import Plant
from demo import hds, ship
from demo.records import example_device
from sif_registry.models import Sif
from verification.advisor.services import save_alternative
from verification.models import Alternative

CERTIFIED_NOTES = (
    "Invented for this example. The certificate's PFDavg holds at a yearly test, so each valve has about four times "
    "that figure here. Its SIL 3 holds only in a redundant vote."
)


def load_heater(plant: Plant) -> None:
    sif = Sif.objects.get(plant=plant, tag="105-UC-010-1")
    _keep(sif, "Full test only", hds.subsystems(), "The study's starting point.")
    _keep(sif, "Partial stroke every 2 years", hds.subsystems(partial_test_interval="2 y"), "From the study.")
    shorter = hds.subsystems()
    for line in shorter[-1]["groups"]:
        line["proof_test_interval"] = "2 y"
    _keep(sif, "Full valve test every 2 years", shorter, "Invented for this example.")
    _keep(sif, "Valves known by a certificate", _with_certified_valves(plant), CERTIFIED_NOTES)


def _with_certified_valves(plant: Plant) -> list[dict[str, Any]]:
    terms = {"pfd_avg": 4e-3, "certified_interval": "1 y", "certified_sil": 3, "certified_hft": 1}
    valve = example_device(plant, "Certified valve", "final_element", "Invented for this example", type="A", **terms)
    subsystems = hds.subsystems()
    for line in subsystems[-1]["groups"]:
        line["channel"][-1]["device"] = valve.name
    return subsystems


def load_ship(plant: Plant) -> None:
    doubled = ship.DOUBLED_WITH_BETA | {"Input card": 0.1, "Output card": 0.1}
    sif = Sif.objects.get(plant=plant, tag="SHIP-2")
    _keep(sif, "Redundant input and output cards", ship.subsystems(doubled), "β = 10 % on the cards is assumed.")


def _keep(sif: Sif, name: str, subsystems: list[dict[str, Any]], notes: str) -> None:
    design = {"subsystems": subsystems}
    save_alternative(Alternative(plant=sif.plant, sif=sif, name=name, design=design, notes=notes), by=SYSTEM)
