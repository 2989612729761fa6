"""LOPA worksheets. Expected figures are products worked by hand."""

import pytest

from core.changes import SYSTEM
from lopa.models.criteria import Category, Severity
from lopa.models.scenarios import Layer, Scenario
from lopa.scenarios.services import save_scenario
from tests.factories import make, make_plant, make_sif
from tests.lopa.importers.support import changes, exported, load, plan_of, said
from tests.lopa.scenarios.test_sources import make_tree

pytestmark = pytest.mark.django_db
HEADER = "Scenario,SIF,Severity,Cause,Frequency (/y),Modifier,Modifier probability,IPL,PFD"
TESTED = f"{HEADER},Specific,Independent,Dependable,Auditable\n"


def ready_plant(code="P1"):
    plant = make_plant(code)
    for name, tolerable in (("Safety", 1e-5), ("Asset", 1e-3), ("Environment", 1e-4)):
        category = make(Category, plant, name=name)
        make(Severity, plant, category=category, level=4, name="Major", tolerable_frequency=tolerable)
    make_sif(plant, target_sil=None)
    return plant


def result(plant):
    return Scenario.objects.get(plant=plant, reference="S1").results.first()


def test_a_row_for_each_cause_and_layer():
    plant = ready_plant()
    rows = """S1,sif-1,"Safety 4, Asset: Major",Loop,0.1,Ignition,0.5,Alarm,0.1,y,y,y,y
,,,Loop,0.1,Ignition,0.5,Dike,0.01,y,y,y,y
,,,Error,0.2,,,Dike,,,,,
"""
    load("lopa", plant, TESTED + rows)
    # (0.1 × 0.5 × 0.1 × 0.01 + 0.2 × 0.01) / 1E-5: the repeated modifier counts once.
    assert result(plant).output["required_rrf"] == pytest.approx(205)
    assert (Layer.objects.count(), result(plant).scenario.sif.tag) == (2, "SIF-1")


def test_unanswered_tests_earn_nothing_and_later_answers_stay_until_the_figure_changes():
    plant, data = ready_plant(), f"{HEADER},IPL 2,IPL 2 PFD\nS1,,Safety 4,Loop,0.1,,,Alarm,0.1,Dike,0.01\n"
    assert "Dike earns no credit until" in said(load("lopa", plant, data).warnings)
    assert result(plant).output["required_rrf"] == pytest.approx(1e4)
    load("lopa", plant, TESTED + "S2,,Safety 4,Other,1,,,Dike,,y,y,y,y\n")
    assert changes(plan_of("lopa", plant, data)) == []
    assert result(plant).output["required_rrf"] == pytest.approx(100)
    assert "claims it: S1, S2" in said(load("lopa", plant, data.replace("0.01", "0.001")).warnings)
    assert result(plant).output["required_rrf"] == pytest.approx(1e4)


def test_a_blank_frequency_makes_the_scenario_incomplete():
    plant = ready_plant()
    plan = load("lopa", plant, f"{HEADER}\nS1,,Safety 4,Loop,0.1,,,,\nS1,,,Leak,,,,,\n")
    assert "row 3, column E: The frequency is blank" in said(plan.warnings)
    assert not result(plant).complete


def test_every_problem_is_told_at_once():
    rows = "S1,SIF-9,Safety 9,A,0.1,,,L,0.1\nS1,,,A,0.2,,,L,0.2\nS1,,,B,1,,,,0.1\nS1,,,B,1,,,,\n"
    places = {(each.row, each.column) for each in plan_of("lopa", ready_plant(), f"{HEADER}\n{rows}").errors}
    assert places == {(2, "B"), (2, "C"), (3, "E"), (3, "I"), (3, "D"), (4, "I"), (5, "D")}


def test_every_feature_survives_export_and_import():
    plant, other = ready_plant(), ready_plant("P2")
    for each in (plant, other):
        make_tree(each, A={"frequency": 0.001}, B={"frequency": 0.002})
    tree = make_tree(plant, "Second", A={"frequency": 0.1}, C={"frequency": 0.2})
    make_tree(other, "Second", A={"frequency": 0.1}, C={"frequency": 0.2})
    safety, asset, environment = Category.objects.filter(plant=plant)
    passed = dict.fromkeys(("specific", "independent", "dependable", "auditable"), True)
    dike = make(
        Layer, plant, name="방유제", type="passive", pfd=0.01, equipment="D-1, D-2", justification="J", **passed
    )
    timed = make(Layer, plant, name="Timed", pfh=1e-6, exposure=1000, description="a\nb", **passed)
    trip = make(Layer, plant, name="Trip", type="sif", sif=make_sif(plant, "SIF-2"), **passed | {"auditable": False})
    make_sif(other, "SIF-2")
    twice = [{"name": "", "probability": "50 %"}] * 2
    causes = [
        {"name": "Same", "type": "bpcs", "frequency": "1e-4 /h", "equipment": ["LT-1A", "B"], "note": "n"}
        | {"enabling_conditions": twice, "modifiers": [{"name": "M", "probability": 0.3, "categories": [safety.pk]}]}
        | {"layers": [{"layer": dike.pk, "after_sif": True, "categories": [safety.pk, asset.pk], "note": "c"}]},
        {"name": "Same", "basis": "opportunities", "frequency": 9, "opportunities": 12, "error_probability": 0.01}
        | {"layers": [{"layer": timed.pk}, {"layer": dike.pk}]},
        {"sources": [{"name": "A", "frequency": 0.1, "weight": "30 %"}, {"frequency": 0.2, "weight": 0.7}]},
    ]
    severities = {str(kind.pk): kind.severities.get().pk for kind in (safety, asset)} | {str(environment.pk): "none"}
    fields = {"notes": "N", "mode": "high_demand", "pfh_rule": "one_year_exposure", "budget": {"sensor": 0.35}}
    unfinished = [{"fault_tree": tree.pk, "layers": [{"layer": trip.pk}, {}]}, {}]
    for reference, sheet in (("S1", causes), ("S2", unfinished), ("S3", [])):
        scenario = Scenario(plant=plant, reference=reference, title="T", severities=severities, **fields)
        scenario.worksheet = {"causes": sheet}
        save_scenario(scenario, by=SYSTEM)
    data = exported("lopa", plant)
    assert changes(plan_of("lopa", plant, data)) == []
    load("lopa", other, data)
    assert exported("lopa", other) == data
    # 0.876 × 0.5 × 0.5 × 0.3 × 0.01 + 0.12 × 0.001 × 0.01 + (0.03 + 0.14)
    assert result(other).output["mitigated_frequency"] == pytest.approx(0.000657 + 1.2e-6 + 0.17)


@pytest.mark.parametrize(("severity", "tolerable"), [("4 - Negligible", ""), ("Asset 4", "1E-5")])
def test_a_severity_that_may_be_on_another_scale_is_left_open(severity, tolerable):
    plant = ready_plant()
    plan = load(
        "lopa", plant, f"Scenario,Severity,Cause,Frequency (/y),TMEL (/y)\nS1,{severity},Loop,0.1,{tolerable}\n"
    )
    assert "Choose the scenario's severity" in said(plan.warnings)
    assert not result(plant).complete


def test_an_alarm_is_in_the_bpcs_unless_its_column_says_otherwise():
    plant, header = ready_plant(), f"{TESTED.strip()},Cause type,IPL type,Independent of BPCS\n"
    rows = "S1,,Safety 4,Loop,0.1,,,Trip,0.1,y,y,y,y,BPCS,BPCS,\n,,,,,,,Horn,0.1,y,y,y,y,,Alarm,"
    assert "count as BPCS layers" in said(load("lopa", plant, header + rows).warnings)
    assert result(plant).output["required_rrf"] == 1000
    load("lopa", plant, f"{header}{rows}yes")
    load("lopa", other := ready_plant("P2"), exported("lopa", plant))
    assert result(plant).output["required_rrf"] == result(other).output["required_rrf"] == 100
