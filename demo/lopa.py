"""The scenarios from which the heater trip and the emergency disconnect take their requirements."""

from typing import Any

from core.changes import SYSTEM
from demo.criteria import load_criteria
from demo.records import add
from lopa.models.criteria import Severity
from lopa.models.scenarios import Layer, Scenario
from lopa.scenarios.services import save_scenario
from sif_registry.models import Sif
from sifcalc.lopa.document import TESTS

PASSES_TESTS = dict.fromkeys(TESTS, True)


def add_heater_scenario(sif: Sif) -> Scenario:
    """Four causes, 4.0E-2 a year in all, against 1E-4: RRF 400."""
    alarm = add(
        Layer,
        sif.plant,
        name="105-TAH-075",
        type="alarm",
        description="High temperature alarm with operator response.",
        pfd=0.1,
        equipment="105-TAH-075",
        independent_of_bpcs=False,
        justification="The PFD is the study's. The four answers, and that the alarm is in the BPCS, are assumed.",
        **PASSES_TESTS,
    )
    alarmed = {"frequency": 0.1, "layers": [{"layer": alarm.pk}]}
    causes = [
        {"name": "Overheating", **alarmed},
        {"name": "Tube leak", "type": "equipment", "frequency": 0.01},
        {"name": "105-PV-014 open", "type": "bpcs", "equipment": ["105-PV-014"], **alarmed},
        {"name": "Vent line blocked", "type": "equipment", **alarmed},
    ]
    notes = "The asset severity is the study's. The other severities and the types of the causes are assumed."
    return _add_scenario(sif, "S-105-01", {"Safety": 3, "Environment": 2, "Asset": 4}, causes, notes=notes)


def add_rig_scenario(sif: Sif) -> Scenario:
    """1.25 a year × 3.27E-5 /h × 8,760 h against 1E-3: PFH 3.19E-7."""
    positioning = add(
        Layer,
        sif.plant,
        name="Dynamic positioning",
        type="bpcs",
        pfh=3.27e-5,
        exposure="1 y",
        justification="The PFH and its exposure are the thesis's. The four answers are assumed.",
        **PASSES_TESTS,
    )
    return _add_scenario(
        sif,
        "S-BOP-01",
        {"Safety": 2, "Environment": 3, "Asset": 2},
        [{"name": "Yellow limit passed", "frequency": 1.25, "layers": [{"layer": positioning.pk}]}],
        pfh_rule="one_year_exposure",
        budget={"sensor": 0.35, "operator": 0.15, "final_element": 0.5},
        notes="The thesis tolerates 1E-3 a year. The severities are assumed, to give that figure.",
    )


def _add_scenario(
    sif: Sif, reference: str, levels: dict[str, int], causes: list[dict[str, Any]], **fields: Any
) -> Scenario:
    assert sif.hazard
    load_criteria(sif.plant)
    severities = Severity.objects.filter(plant=sif.plant).select_related("category")
    scenario = Scenario(
        plant=sif.plant,
        reference=reference,
        title=sif.hazard.title,
        consequence=sif.hazard.consequence,
        unit=sif.unit,
        hazard=sif.hazard,
        sif=sif,
        mode=sif.mode,
        severities={each.category_id: each.pk for each in severities if each.level == levels[each.category.name]},
        worksheet={"causes": causes},
        **fields,
    )
    return save_scenario(scenario, by=SYSTEM)
