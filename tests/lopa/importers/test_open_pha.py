"""Constructed Open-PHA studies, with figures worked by hand, and the vendor's template."""

import json
from pathlib import Path

import pytest

from core.changes import SYSTEM
from core.imports import importers
from lopa.models.criteria import Category, Severity
from lopa.models.scenarios import Layer, Scenario
from sif_registry.models import Hazard, Recommendation
from tests.factories import make, make_plant
from tests.lopa.importers.support import changes, said

pytestmark = pytest.mark.django_db
TEMPLATE = Path(__file__).parents[4] / "shared/public/open-pha/kenexis_pha_template_rev39.opha"


def links(*ids):
    return [{"ID": each} for each in ids]


def study(factors=False, **changed):
    """0.1 a year × relief 0.01 against 1E-5 is RRF 100. The factors, 0.5 and 0.2, make it 10."""
    harm = {"ID": "q", "Consequence": "Fire &amp; 폭발", "Lopa_Required": "true", "Consequence_Severity_ID": "s5"}
    harm |= {"Safeguard_IDs": links("psv", "rounds"), "Lopa_Recommendation_IDs": links("r"), "Tmel": "1E-5"}
    harm |= {"Conditional_Modifiers": [{"ID": "m", "CM_Probability": "0.2"}], "Mel": "1.0E-3", "Rrf": "100"} | changed
    minor = {"ID": "q2", "Consequence": "Noise", "Lopa_Required": "null", "Safeguard_IDs": links("empty")}
    cause = {"ID": "c", "Cause": "Blocked", "Frequency": "1E-1", "Consequences": [harm, minor]}
    cause["Enabling_Events"] = [{"ID": "e", "EE_Probability": "0.5"}, {"ID": "empty", "EE_Probability": ""}]
    columns = {"Enabling_Events": factors, "Consequences_Children": {"Conditional_Modifiers": factors}}
    return {
        "Settings": {"Ds_Rev": 39, "Analysis_Mode": "CauseConsequence", "Encrypt": False}
        | {"Column_Visibility": {"Nodes_Children": {"Deviations_Children": {"Causes_Children": columns}}}},
        "Nodes": [{"ID": "n", "Deviations": [{"ID": "d", "Deviation": "High pressure", "Causes": [cause]}]}],
        "Safeguards": [
            {"ID": "psv", "Safeguard": "Relief", "Is_Ipl": "true", "Pfd": "0.01", "Safeguard_Independent": "null"},
            {"ID": "rounds", "Safeguard": "Rounds", "Is_Ipl": "false", "Pfd": "0.1"},
        ],
        "Lopa_Recommendations": [{"ID": "r", "Lopa_Recommendation": "Add a trip", "Lopa_Recommendation_Pfd": "0.01"}],
        "Risk_Criteria": {
            "Severities": [
                {"ID": "s5", "Severity_Type": "Safety", "RM_Tmel": "1E-5", "Code": "5"},
                {"ID": "s4", "Severity_Type": "Safety", "RM_Tmel": "1E-4", "Code": "4"},
                {"ID": "a3", "Severity_Type": "Asset", "RM_Tmel": "1E-3", "Code": "3"},
            ],
            "Intersections": [{"ID": "i", "Severity_ID": "gone", "Likelihood_ID": "gone"}],
        },
    }


def plan_of(plant, data, **options):
    return importers()["open-pha"].plan(plant, data if isinstance(data, bytes) else json.dumps(data).encode(), options)


def load(data, plant=None, **options):
    plant = plant or make_plant()
    plan = plan_of(plant, data, **options)
    plan.apply(SYSTEM)
    assert changes(plan_of(plant, data, **options)) == []
    return said(plan.warnings)


def output():
    return Scenario.objects.get().results.first().output


def test_hidden_factors_other_safeguards_and_proposals_earn_nothing():
    warnings = load(study())
    assert output()["required_rrf"] == pytest.approx(100)
    assert "off in the study" in warnings
    assert "1 of its 1 cells" in warnings
    assert "Sifline gives" not in warnings
    hazard = Recommendation.objects.get().hazard
    assert (hazard.consequence, hazard.safeguard_lines) == ("Fire & 폭발", ["Relief", "Rounds"])
    assert (Hazard.objects.count(), Layer.objects.get().name) == (2, "Relief")


def test_visible_factors_count_and_a_stored_figure_that_differs_is_reported():
    warnings = load(study(factors=True))
    assert output()["required_rrf"] == pytest.approx(10)
    assert "Sifline gives 0.0001." in warnings
    assert "Sifline gives 10." in warnings


@pytest.mark.parametrize(("answer", "option"), [("false", "ipl"), ("null", "register")])
def test_an_ipl_that_fails_or_awaits_a_test_earns_nothing(answer, option):
    data = study()
    data["Safeguards"][0]["Safeguard_Independent"] = answer
    assert "earn no credit" in load(data, layer_tests=option)
    assert output()["required_rrf"] == pytest.approx(1e4)


@pytest.mark.parametrize(("tmel", "rrf"), [("1E-5", 100), ("3E-5", None), ("1E-2", 10)])
def test_a_rows_own_tmel_is_never_relaxed(tmel, rrf):
    assert "Tmel" in load(study(Consequence_Severity_ID="s4", Tmel=tmel))
    assert (output() and output()["required_rrf"]) == (rrf and pytest.approx(rrf))


def test_a_study_by_consequence_sums_its_causes_for_each_category():
    data = study()
    data["Settings"]["Analysis_Mode"] = "ConsequenceCause"
    plant = make_plant()
    assert "does not fit" in said(plan_of(plant, data).errors)
    causes = [{"ID": "a", "Frequency": "0.1", "Safeguard_IDs": links("psv")}, {"ID": "b", "Frequency": "0.002"}]
    harm = {"ID": "q", "Lopa_Required": "true", "Causes": causes, "Consequence_Severity_ID_Safety": "s4"}
    harm |= {"Tmel_Safety": "1E-4", "Tmel_Asset": "1E-3", "Rrf_Safety": "30", "Rrf_Asset": "2"}
    data["Nodes"][0]["Deviations"] = [{"ID": "d", "Consequences": [harm]}]
    warnings = load(data, plant)
    # 0.1 × 0.01 + 0.002 = 0.003 a year
    assert [each["required_rrf"] for each in output()["categories"]] == pytest.approx([30, 3])
    assert "Rrf_Asset" in warnings
    assert "Rrf_Safety" not in warnings


def test_a_renumbered_study_updates_its_own_records():
    data, plant = study(), make_plant()
    load(data, plant)
    data["Nodes"].insert(0, {"ID": "new", "Node_Description": "First"})
    assert [(step.action, step.label) for step in changes(plan_of(plant, data))] == [("create", "N-1 (2)")]


@pytest.mark.parametrize(("whose", "rrf"), [("plant", 1000), ("study", 100)])
def test_criteria_that_differ_need_a_choice(whose, rrf):
    plant = make_plant()
    make(Severity, plant, category=make(Category, plant, name="safety"), level=5, name="X", tolerable_frequency=1e-6)
    assert "Choose whose" in said(plan_of(plant, study()).errors)
    load(study(), plant, criteria=whose)
    assert output()["required_rrf"] == pytest.approx(rrf)


def test_bad_files_are_refused_with_every_reason():
    plant, data = make_plant(), study(Tmel="often", Safeguard_IDs=3)
    data["Safeguards"][0]["Pfd"] = "10"
    errors = said(plan_of(plant, data).errors)
    assert all(word in errors for word in ("Tmel", "Safeguard_IDs", "Pfd"))
    assert "is encrypted" in said(plan_of(plant, {"Settings": {"Encrypt": True}}).errors)
    assert all(plan_of(plant, junk).errors for junk in (b"", b"U2FsdGVk", b"[]", b"{}", b"\xff\x00\x01"))


def test_the_vendors_template():
    if not TEMPLATE.exists():
        pytest.skip("The Open-PHA template is not distributed with Sifline.")
    assert "of its 196 cells" in load(TEMPLATE.read_bytes())
    assert (Category.objects.count(), Severity.objects.count(), Hazard.objects.count()) == (5, 25, 0)
    assert Severity.objects.get(category__name="Safety", level=4).tolerable_frequency == 1e-4


def test_a_severity_is_not_taken_for_the_plant_s_by_its_code_alone():
    plant, data = make_plant(), study(Tmel="")
    make(Severity, plant, category=make(Category, plant, name="Safety"), level=1, name="Minor", tolerable_frequency=0.1)
    worst = {"ID": "s5", "Severity_Type": "Safety", "Code": "1", "RM_Description": "Several deaths"}
    data["Risk_Criteria"]["Severities"] = [worst]
    assert "is not worded as the plant's Safety 1: Minor" in load(data, plant)
    assert output() is None
