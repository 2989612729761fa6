"""Scenarios, studies, deferrals and phases that rest on a SIF share its doubt or its failure."""

from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from core.changes import SYSTEM
from core.roles import Role
from core.services.records import save_record
from demo.criteria import load_criteria
from lopa.costs.evaluation import evaluate as evaluate_study
from lopa.event_trees.services import evaluate
from lopa.models.costs import CostOption, CostStudy
from lopa.worksheet.presentation import Outcome
from operations.operated.assessment import effect_of_deferral
from sif_registry.lifecycle.impact import compute_impact
from sif_registry.lifecycle.phases import lifecycle_of
from sif_registry.lifecycle.requests import approve_change_request, raise_change_request
from sif_registry.models import DeviceModel, Hazard
from simulation.models.sequences import HydraulicSequence
from simulation.sequences.services import run, save_sequence
from tests.core.api.clients import api_for
from tests.factories import make, make_sif
from tests.lopa.event_trees.test_records import stored as event_tree
from tests.lopa.scenarios.test_scenarios import edit, make_layer, make_scenario, sheet
from tests.sif_registry.revisions.support import alter, approved, person
from tests.simulation.test_sif_verdict import STALLS, link, valve
from tests.verification.concerns.recipes.operation import in_service
from tests.verification.pages.helpers import address, words

SLIP = "A bare number is a rate per hour"


def put_in_doubt(plant):
    for device in DeviceModel.objects.filter(plant=plant):
        alter(device, lambda_su=2e-4)


@pytest.fixture
def client(client_for, engineer):
    return client_for(engineer)


@pytest.fixture
def scenario(plant):
    """It needs RRF 1,000, and its SIF reaches 1,140."""
    load_criteria(plant)
    return make_scenario(make_sif(plant), make_layer(plant))


def test_the_risk_matrix_and_the_api_doubt_a_risk_that_a_doubtful_sif_makes_tolerable(scenario, client, engineer):
    api, matrix = api_for(engineer), reverse("risk-matrix", args=["P1"])
    assert "in doubt" not in words(client.get(matrix))
    assert api.get(f"/api/v1/scenarios/{scenario.pk}/").json()["doubts"] == []
    put_in_doubt(scenario.plant)
    assert "Tolerable, in doubt" in words(client.get(matrix))
    assert SLIP in api.get(f"/api/v1/scenarios/{scenario.pk}/").json()["doubts"][0]
    assert SLIP in api.get("/api/v1/plants/P1/risk-matrix/").text


def test_the_impact_of_a_change_doubts_the_scenario_with_its_sif(scenario):
    device = DeviceModel.objects.get()
    device.lambda_su = 2e-4
    rows = compute_impact(device, lambda: save_record(device, by=SYSTEM), by=SYSTEM)["rows"]
    doubts = {row["record_type"]: (row["before"].get("doubtful"), row["after"].get("doubtful")) for row in rows}
    assert doubts == {"sif": (None, True), "scenario": (None, True)}


def test_a_request_that_leaves_a_doubt_says_so_and_is_approved_as_in_the_first_release(plant, engineer, client):
    in_service(plant)
    valve = DeviceModel.objects.get(name="Valve 1")
    asked = {"record": valve, "changes": {"lambda_su": 2e-4}, "title": "New data", "reason": "A new data sheet"}
    request = raise_change_request(plant, by=engineer, **asked)
    assert "SIF-1 would pass, but in doubt." in words(client.get(request.get_absolute_url()))
    approve_change_request(request, by=person(plant, Role.APPROVER))
    assert request.status == "approved"


def test_a_scenario_without_a_sif_doubts_the_sif_that_is_its_layer(plant, scenario):
    layer = make_layer(plant, "Trip", type="sif", pfd=None, sif=scenario.sif)
    edit(scenario, sif=None, worksheet=sheet(layer, frequency=1e-3))
    assert Outcome.current(scenario).standing["label"] == "Partly assessed"
    put_in_doubt(plant)
    assert Outcome.current(scenario).standing["label"] == "Tolerable, in doubt"


def test_a_scenario_that_needs_no_sif_only_by_too_mild_a_severity_is_in_doubt(plant, scenario):
    hazard = make(Hazard, plant, reference="H-1", title="Fire", severity="Asset 5")
    edit(scenario, sif=None, hazard=hazard, worksheet=sheet(frequency=1e-6))
    assert Outcome.current(scenario).standing["label"] == "Tolerable, in doubt"


def test_no_figure_of_a_doubtful_sif_is_marked_as_plainly_met(plant, client):
    sif = make_sif(plant)
    put_in_doubt(plant)
    for route in ("sif", "sif-requirement", "sif-methods", "sif-sensitivity"):
        page = client.get(address(route, sif)).text
        assert (route, "Met, in doubt</span>" in page, ">Met</span>" in page) == (route, True, False)


def test_an_event_tree_doubts_its_sif_and_gives_a_stalling_one_no_credit(plant, client):
    sif = make_sif(plant)
    tree = event_tree(plant, sif=sif.pk)
    put_in_doubt(plant)
    assert SLIP in words(client.get(tree.get_absolute_url()))
    link(sif, valve(**STALLS))
    assert "does not act in time" in evaluate(tree).missing[0].message


def test_a_cost_study_cautions_against_a_doubtful_option(plant):
    terms = {"lifetime": 87600, "discount_rate": 0.03, "trip_downtime": 0, "count_spurious_trips": False}
    study = make(CostStudy, plant, name="Study", event_tree=event_tree(plant, probability=0.1), **terms)
    make(CostOption, plant, study=study, name="Trip", sif=make_sif(plant), installation_cost=1, annual_cost=0)
    put_in_doubt(plant)
    assert any(SLIP in each["message"] for each in evaluate_study(study).output["findings"])


def test_a_deferral_is_never_surer_than_the_design(plant):
    sif = in_service(plant)

    def effect():
        found = effect_of_deferral(sif, "proof", timezone.localdate() + timedelta(days=280))
        return found.meets_target, found.doubtful

    assert effect() == (True, False)
    put_in_doubt(plant)
    assert effect() == (True, True)
    stroke = HydraulicSequence(plant=plant, name="Stroke", sif=sif, document=valve(**STALLS))
    run(save_sequence(stroke, by=SYSTEM, reason="A new spring"), by=SYSTEM)
    assert effect() == (False, False)


def test_a_sif_that_has_come_to_fail_since_approval_enters_service_only_with_a_reason(plant, client):
    approved(sif := make_sif(plant))
    alter(DeviceModel.objects.get(), lambda_du=1e-5)
    step = {"version": lifecycle_of(sif).version, "phase": "operation"}
    assert "“Fails”, which nobody has approved" in words(client.post(address("sif-lifecycle-phase", sif), step))
    assert lifecycle_of(sif).phase == "design"
    client.post(address("sif-lifecycle-phase", sif), step | {"reason": "A watch is kept until the valve is changed."})
    assert lifecycle_of(sif).phase == "operation"
