"""The heater trip of Kwak and Park (2017): it reaches SIL 2 and misses its RRF until the valves are stroked yearly."""

from typing import Any

from core.changes import SYSTEM, change
from core.models import Plant, Unit
from demo.lopa import add_heater_scenario
from demo.records import add, add_sif, element, example_device, example_plant, group, subsystem
from sif_registry.models import Hazard, Instrument
from sif_registry.services import save_sif

SOURCE = "Kwak and Park (2017), hydrodesulfurisation heater study"
ASSUMED = "The error factor is assumed, and the price and test costs are invented for this example."


def load() -> Plant:
    plant = example_plant(
        "HDS",
        "Hydrodesulfurisation plant",
        description=f"After {SOURCE}. The mission time is assumed.",
        proof_test_interval="4 y",
        repair_time="8 h",
        mission_time="20 y",
        route="1H",
        currency="USD",
    )
    unit = add(Unit, plant, code="105", name="Hydrodesulfurisation")
    hazard = add(
        Hazard,
        plant,
        reference="H-105-01",
        title="Reactor heater 105-F-502 overheats",
        unit=unit,
        cause="Overheating\nTube leak\n105-PV-014 open\nVent line blocked",
        consequence="Damage to the heater (asset severity 4).",
        safeguards="105-TAH-075",
        severity="Safety 3, Environment 2, Asset 4",
        severity_level=4,
    )
    _add_devices(plant)
    services = {"105-TT-071": "Heater outlet temperature"}
    services |= {f"105-UV-0{number}": "Fuel gas shut-off" for number in range(36, 40)}
    for tag, service in services.items():
        add(Instrument, plant, tag=tag, service=service, unit=unit)
    with change(SYSTEM):  # together, so that the first verification already has the requirement
        sif = add_sif(
            plant,
            subsystems(),
            tag="105-UC-010-1",
            name="Heater outlet temperature trip",
            description="Closes both fuel gas lines on high temperature. β, trip limit and restart time are assumed.",
            unit=unit,
            hazard=hazard,
            max_spurious_trip_rate="0.2 /y",
            restart_time="12 h",
        )
        add_heater_scenario(sif)
    sif.design = {"subsystems": subsystems(partial_test_interval="1 y")}
    save_sif(sif, by=SYSTEM, reason="Stroke the valves yearly: the full test alone misses RRF 400.")
    return plant


def subsystems(**valve_tests: Any) -> list[dict[str, Any]]:
    def fuel_line(first: str, second: str) -> dict[str, Any]:
        valves = element("ESD valve", f"105-UV-{first}", f"105-UV-{second}", beta="2 %", beta_d="2 %", **valve_tests)
        return group(f"105-UV-{first}/{second}", "1oo2", element("Solenoid valve", beta=0), valves)

    return [
        subsystem(
            "Temperature", "sensor", group("105-TT-071", "1oo1", element("Temperature transmitter", "105-TT-071"))
        ),
        subsystem("Logic", "logic_solver", group("PLC", "1oo1", element("TMR PLC"))),
        subsystem("Fuel gas", "final_element", fuel_line("036", "037"), fuel_line("038", "039")),
    ]


def _add_devices(plant: Plant) -> None:
    example_device(
        plant,
        "Temperature transmitter",
        "sensor",
        SOURCE,
        type="B",
        lambda_du=3.6e-8,
        lambda_dd=3.3e-7,
        lambda_su=3.1e-8,
        error_factor=3,
        price=3_500,
        proof_test_cost=400,
        notes=ASSUMED,
    )
    example_device(
        plant,
        "TMR PLC",
        "logic_solver",
        f"Assumed: inferred from the totals in {SOURCE}",
        pfd_avg=5e-5,
        certified_sil=3,
        error_factor=2,
        price=90_000,
        proof_test_cost=2_500,
        notes=ASSUMED,
    )
    example_device(
        plant,
        "Solenoid valve",
        "final_element",
        SOURCE,
        type="A",
        lambda_du=1.88e-7,
        lambda_su=5.15e-7,
        error_factor=3,
        price=900,
        proof_test_cost=150,
        notes=ASSUMED,
    )
    example_device(
        plant,
        "ESD valve",
        "final_element",
        SOURCE,
        type="A",
        lambda_du=2e-6,
        lambda_dd=7e-7,
        lambda_su=2.7e-6,
        partial_test_coverage=0.7,
        error_factor=3,
        price=25_000,
        proof_test_cost=3_000,
        partial_test_cost=200,
        notes=f"The paper prints λDD as 7.00E-6, which exceeds its total rate; 7.00E-7 is used. {ASSUMED}",
    )
