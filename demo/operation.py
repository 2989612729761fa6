"""An invented history of operation for the ship's simplex shutdown, counted back from the day the demo is loaded."""

from datetime import date, datetime, timedelta
from typing import Any

from core.changes import SYSTEM
from core.models import Plant
from core.roles import Role
from core.services.records import save_record
from demo.lifecycle import INVENTED
from demo.records import add
from demo.revisions import role_account
from operations.deferrals.services import request_deferral
from operations.models import Bypass, Demand, Event, Failure, Kind, ProofTest
from operations.records import services
from operations.records.drafting import draft_procedure
from operations.records.times import start_of, today_in
from sif_registry.models import Instrument, Sif
from sif_registry.services import save_sif

INSTALLED_ON = date(2021, 1, 4)
TAGS = {
    "XS-101": "Oil in the drip tray",
    "IC-101": "Leak signal input",
    "CPU-101": "Shutdown logic",
    "OC-101": "Valve output",
    "XV-101": "Fuel oil shut-off",
}  # in the order of the design
LAST_TEST = 385  # days ago, so the yearly test is overdue
BETWEEN_TESTS = 360


def tag_instruments(plant: Plant) -> None:
    """It edits SHIP-1, so it comes before that is approved."""
    sif = Sif.objects.get(plant=plant, tag="SHIP-1")
    elements = [group["channel"][0] for subsystem in sif.design["subsystems"] for group in subsystem["groups"]]
    for element, (tag, service) in zip(elements, TAGS.items(), strict=True):
        known = {"device_id": element["device"], "unit": sif.unit, "installed_on": INSTALLED_ON, "notes": INVENTED}
        element["instruments"] = [add(Instrument, plant, tag=tag, service=service, **known).pk]
    save_sif(sif, by=SYSTEM)


class History:
    def __init__(self, plant: Plant) -> None:
        self.plant, self.today = plant, today_in(plant)
        self.sif = Sif.objects.get(plant=plant, tag="SHIP-1")
        self.technician = role_account(Role.TECHNICIAN, plant)

    def ago(self, days: int, hour: float = 9) -> datetime:
        return start_of(self.today - timedelta(days=days), self.plant) + timedelta(hours=hour)

    def record(self, event: Event) -> Any:
        event.plant, event.notes = self.plant, INVENTED
        return services.record_event(event, by=self.technician)

    def tests(self) -> None:
        procedure = draft_procedure(self.sif)
        procedure.precautions = f"Change over to the standby fuel supply. Keep oil off hot surfaces. {INVENTED}"
        save_record(procedure, by=SYSTEM)
        usual = {"sif": self.sif, "procedure": procedure, "performed_by": "Second engineer", "as_left": "pass"}
        usual["steps"] = [step | {"done": True} for step in procedure.step_list()]
        days = range(LAST_TEST, (self.today - INSTALLED_ON).days - 30, BETWEEN_TESTS)
        for back, day in reversed(list(enumerate(days))):
            fault = {0: "XV-101 stopped half open.", 2: "XV-101 did not move: its stem was gummed."}.get(back, "")
            found = {"as_found": "fail" if fault else "pass", "faults": fault}
            seconds = "45 s" if back == 1 else "4.2 s"
            test = self.record(ProofTest(performed_at=self.ago(day), response_time=seconds, **usual, **found))
            if fault:
                self.failure("XV-101", day, "dangerous", "undetected", "proof_test", fault, test=test)
            if back == 1:
                why = f"The decimal point was left out. {INVENTED}"
                services.correct_event(test, {"response_time": "4.5 s"}, by=self.technician, reason=why)

    def failure(self, tag: str, day: int, effect: str, detection: str, found_by: str, what: str, **more: Any) -> None:
        instrument = Instrument.objects.get(plant=self.plant, tag=tag)
        times = {"found_at": self.ago(day), "repaired_at": self.ago(day, 15)}
        kind = {"effect": effect, "detection": detection, "found_by": found_by}
        self.record(Failure(instrument=instrument, description=what, **kind, **times, **more))

    def demands(self) -> None:
        for day, kind, cause in (
            (900, "demand", "A fuel filter's gasket blew."),
            (210, "spurious", "Wash water reached XS-101."),
            (95, "demand", "A pressure gauge's pipe cracked."),
        ):
            self.record(Demand(sif=self.sif, kind=kind, occurred_at=self.ago(day), cause=cause, outcome="success"))
        leak = "Its gland was left loose, and let wash water in."
        self.failure("XS-101", 210, "safe", "undetected", "spurious_trip", leak, nature="systematic")
        self.failure("CPU-101", 150, "dangerous", "detected", "diagnostics", "A memory check failed.")

    def bypasses(self) -> None:
        usual = {"sif": self.sif, "authorised_by": "Chief engineer"}
        usual["compensating_measures"] = "A watchkeeper stays in the engine room."
        past = {"started_at": self.ago(150), "expires_at": self.ago(150, 17), "ended_at": self.ago(150, 15)}
        self.record(Bypass(reason="Repair of CPU-101.", **past, **usual))
        still_on = {"started_at": self.ago(1), "expires_at": self.ago(-2), "instruments": ["XS-101"]}
        self.record(Bypass(reason="The drip tray is being repainted.", **still_on, **usual))

    def deferral(self) -> None:
        why = f"The ship is at sea, and cannot stop its engine until it is in port. {INVENTED}"
        request_deferral(self.sif, Kind.PROOF, self.today + timedelta(days=45), by=self.technician, reason=why)


def load_operation(plant: Plant) -> None:
    """After SHIP-1 has entered service."""
    history = History(plant)
    history.tests()
    history.demands()
    history.bypasses()
    history.deferral()
