"""An invented service history for the ship's simplex shutdown."""

from datetime import date

from django.core.files.base import ContentFile

from core.models import Plant
from core.roles import Role
from demo.records import add
from demo.revisions import role_account
from sif_registry.lifecycle.phases import attach_evidence, set_checks, set_phase
from sif_registry.lifecycle.requests import raise_change_request
from sif_registry.models import Sif
from sif_registry.models.lifecycle import Assessment, AssessmentFinding, Phase
from sif_registry.schemas.checklists import CHECKLISTS

INVENTED = "Invented for the demo."


def load_lifecycle(plant: Plant) -> None:
    """Load it after anything that edits SHIP-1: from here on that takes a change request."""
    engineer = role_account(Role.ENGINEER, plant)
    role_account(Role.APPROVER, plant)
    sif = Sif.objects.get(plant=plant, tag="SHIP-1")
    passed = [key for phase in list(Phase)[:5] for key in CHECKLISTS[phase]]
    set_checks(sif, {key: {"state": "done", "note": INVENTED} for key in [*passed, "scheduled"]}, by=engineer)
    record = f"{INVENTED}\nSHIP-1: oil at the sensor closed the shut-off valve in each of three trials.\n"
    file = ContentFile(record.encode(), name="SHIP-1 검증 기록.txt")
    attach_evidence(sif, file, by=engineer, phase=Phase.VALIDATION, title="Validation record (invented)")
    held = {"held_on": date(2020, 12, 14), "conclusion": "conditional", "summary": INVENTED}
    assessment = add(Assessment, plant, sif=sif, stage=3, assessors="Independent assessor", **held)
    closed = {"severity": "major", "closed": True, "resolution": f"The procedure was issued. {INVENTED}"}
    add(AssessmentFinding, plant, assessment=assessment, title="No proof-test procedure (invented)", **closed)
    add(AssessmentFinding, plant, assessment=assessment, title="No spare sensor on board (invented)")
    why = f"In service before its records were kept here. {INVENTED}"
    set_phase(sif, Phase.OPERATION, by=engineer, on=date(2021, 1, 4), reason=why)
    sif.design["subsystems"][-1]["groups"][0]["proof_test_interval"] = "2 y"
    raise_change_request(
        plant,
        by=engineer,
        title="Test the shut-off valve every two years (invented)",
        reason=f"The test would then fall in a docking. {INVENTED}",
        record=sif,
        changes={"design": sif.design},
    )
