"""Figures that come from fault trees and other SIFs. Expected values are products worked by hand."""

import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from core.changes import SYSTEM
from core.errors import Refused
from core.roles import Role
from core.services.records import archive_record, restore_record
from lopa.scenarios.services import current_result
from lopa.worksheet.presentation import Outcome
from sif_registry.models import Instrument, Sif
from sifcalc.errors import DocumentError
from tests.core.api.clients import api_for
from tests.factories import make, make_device, make_plant, make_sif, make_user, result_of
from tests.lopa.scenarios.test_scenarios import edit, make_layer, make_scenario
from tests.verification.timing.test_budgets import budget, timed_sif
from verification import outdating
from verification.models import FaultTree, with_status
from verification.services import verify
from verification.trees import services as trees

pytestmark = pytest.mark.django_db


def either(**events):
    listed = [{"name": name, **data} for name, data in events.items()]
    return {"kind": "fault_tree", "gates": [{"name": "Top", "type": "or", "inputs": list(events)}], "events": listed}


def make_tree(plant, name="Tree", **events):
    return trees.save_tree(FaultTree(plant=plant, name=name, document=either(**events)), by=SYSTEM)


def from_tree(tree, *layers):
    return {"causes": [{"name": "Leak", "fault_tree": tree.pk, "layers": [{"layer": each.pk} for each in layers]}]}


def status(sif):
    return with_status(Sif.objects.filter(pk=sif.pk)).get().status


def test_a_tree_gives_a_cause_its_frequency_and_changes_flow_to_the_sif(plant, sif):
    tree = make_tree(plant, A={"frequency": 0.001}, B={"frequency": 0.002})
    scenario = edit(make_scenario(sif), worksheet=from_tree(tree))
    assert (status(sif), result_of(sif).required_rrf) == ("pass", pytest.approx(300))
    tree.document = either(A={"frequency": 0.05}, B={"frequency": 0.002})
    trees.save_tree(tree, by=SYSTEM)
    assert (status(sif), result_of(sif).required_rrf) == ("fail", pytest.approx(5200))
    assert "Fault tree Tree was solved" in result_of(sif).cause
    with pytest.raises(Refused, match=f"used by {scenario}"):
        archive_record(tree, by=SYSTEM)
    archive_record(scenario, by=SYSTEM)
    archive_record(tree, by=SYSTEM)
    restore_record(scenario, by=SYSTEM)
    assert (status(sif), current_result(scenario).verdict) == ("incomplete", "The fault tree Tree is archived.")


def test_a_sif_is_out_of_date_until_the_tree_of_its_layer_is_solved(plant, sif, monkeypatch):
    tree = make_tree(plant, A={"probability": 0.01}, B={"probability": 0.02})
    scenario = make_scenario(sif, make_layer(plant, pfd=None, fault_tree=tree))
    assert result_of(sif).required_rrf == pytest.approx(1e4 * (1 - 0.99 * 0.98))
    monkeypatch.setattr(trees, "NODES_SOLVED_AT_ONCE", 0)
    monkeypatch.setattr(trees, "queue_solution", lambda _: None)
    tree.document = either(B={"probability": 0.01}, A={"probability": 0.02})
    trees.save_tree(tree, by=SYSTEM)
    verify(sif.pk)
    assert (status(sif), current_result(scenario)) == ("outdated", None)
    trees.solve(tree.pk, lambda *_: None)
    assert status(sif) == "pass"


def test_a_layer_that_shares_an_event_with_the_cause_earns_nothing(plant, sif):
    cause = make_tree(plant, Power={"frequency": 0.001}, B={"frequency": 0.002})
    guard = make_tree(plant, "Guard", Power={"probability": 0.01}, C={"probability": 0.01})
    edit(make_scenario(sif), worksheet=from_tree(cause, make_layer(plant, pfd=None, fault_tree=guard)))
    assert result_of(sif).required_rrf == pytest.approx(300)


def test_a_tree_of_the_wrong_kind_or_plant_is_not_used(plant, sif):
    events = {"A": {"probability": 0.01}, "B": {"probability": 0.02}}
    scenario = edit(make_scenario(sif), worksheet=from_tree(make_tree(plant, **events)))
    assert "gives a probability" in current_result(scenario).verdict
    with pytest.raises(DocumentError, match="no fault tree"):
        edit(scenario, worksheet=from_tree(make_tree(make_plant("P2"), **events)))


def test_sifs_wait_for_the_sif_that_they_rely_on_at_any_remove(plant, sif, monkeypatch):
    first, second = make_sif(plant, tag="FIRST"), make_sif(plant, tag="SECOND")
    make_scenario(second, make_layer(plant, "First", pfd=None, sif=first), reference="S-2")
    make_scenario(sif, make_layer(plant, "Second", pfd=None, sif=second))
    monkeypatch.setattr(outdating, "VERIFIED_BEFORE_RESPONDING", 0)
    edit(first, name="Renamed")
    verify(sif.pk)
    assert [status(each) for each in (first, second, sif)] == ["outdated"] * 3
    verify(first.pk)
    assert [status(each) for each in (first, second, sif)] == ["pass"] * 3


def test_lists_filter_by_status_in_as_many_queries_at_any_length(plant, sif, client):
    user, layer = make_user("reader", plant, Role.AUDITOR), make_layer(plant)
    client.force_login(user)
    api, page = api_for(user), f"/plants/{plant.code}/scenarios/"

    def queries():
        with CaptureQueriesContext(connection) as made:
            assert client.get(page).status_code == api.get("/api/v1/scenarios/").status_code == 200
        return len(made)

    make_scenario(sif, layer)
    queries()
    few = queries()
    for number in range(3):
        last = make_scenario(make_sif(plant, tag=f"X-{number}"), layer, reference=f"S-X{number}")
    edit(last, severities={})
    assert queries() == few
    assert [row["id"] for row in api.get("/api/v1/scenarios/?status=incomplete").json()["results"]] == [last.pk]
    listed = client.get(page, {"status": "Incomplete"}).text
    assert "S-X2" in listed
    assert "S-X1" not in listed


@pytest.mark.parametrize(
    ("event", "said"),
    [({"interval": "4 y"}, "ends before the test interval of A"), ({"interval": "1 y", "coverage": 0.9}, "is assumed")],
)
def test_a_tree_whose_mission_flatters_it_earns_no_credit(plant, sif, event, said):
    tree = make_tree(plant, A={"rate": 1e-6, **event})
    scenario = make_scenario(sif, make_layer(plant, pfd=None, fault_tree=tree))
    assert status(sif) == "incomplete"
    assert said in current_result(scenario).verdict
    tree.document = tree.document | {"mission_time": "4 y"}
    trees.save_tree(tree, by=SYSTEM)
    assert current_result(scenario).complete


@pytest.fixture
def with_valve(plant, sif):
    sif.design["subsystems"][-1]["groups"][0]["channel"][0]["instruments"] = [make(Instrument, plant, tag="XV-1").pk]
    return edit(sif)


def test_a_cause_s_tree_shares_what_its_events_name_and_not_what_its_sif_has(plant, with_valve):
    tree = edit(make_tree(plant, **{"XV-10 opens": {"frequency": 0.001}}), sif=with_valve)
    scenario = edit(make_scenario(with_valve), worksheet=from_tree(tree))
    assert status(with_valve) == "pass"
    for event in ({"name": "XV-1"}, {"name": "xv_1 opens"}, {"name": "E1", "label": "XV-1이 열림"}):
        edit(tree, sif=None, document=either(**{event["name"]: event | {"frequency": 0.001}}))
        assert status(with_valve) == "incomplete"
        assert "shares XV-1 with the SIF" in current_result(scenario).output["findings"][0]["message"]


def test_a_layer_earns_nothing_for_equipment_that_an_event_of_a_tree_names(plant, with_valve):
    cause = make_tree(plant, **{"LT-7 reads low": {"frequency": 0.001}})
    guards = [make_tree(plant, name, **{name: {"probability": 0.01}}) for name in ("XV-1 DU", "LT-7 stuck")]
    layers = [make_layer(plant, tree.name, pfd=None, fault_tree=tree) for tree in guards]
    for layer in (*layers, make_layer(plant, equipment="lt-7")):
        scenario = edit(make_scenario(with_valve, reference=f"S-{layer.pk}"), worksheet=from_tree(cause, layer))
        assert current_result(scenario).output["required_rrf"] == pytest.approx(100)


@pytest.mark.parametrize("written", ["XV-2/XV-1", "PT-9 XV-1", "XV-01", "solenoid of XV-1", "XV-1FTC"])
def test_the_sif_s_valve_is_found_however_it_is_written(plant, with_valve, written):
    scenario = make_scenario(with_valve, make_layer(plant, type="relief", equipment=written))
    assert current_result(scenario).output["required_rrf"] == pytest.approx(10_000)  # 0.1 / 1E-5, with no credit
    edit(scenario, worksheet=from_tree(make_tree(plant, E1={"label": written, "frequency": 0.001})))
    assert "shares XV-1 with the SIF" in current_result(scenario).output["findings"][0]["message"]


def test_a_tree_kept_with_a_sif_gives_no_verdict(plant, sif, client):
    edit(sif, target_sil=2)
    copy = trees.save_tree(FaultTree(plant=plant, name="Copy", sif=sif, document=trees.generated_tree(sif)), by=SYSTEM)
    edit(sif, target_sil=4)
    client.force_login(user := make_user("reader", plant, Role.AUDITOR))
    for address in (f"/plants/{plant.code}/fault-trees/", copy.get_absolute_url()):
        page = client.get(address).text
        assert "Snapshot, no verdict" in page
        assert not re.search(r"\bMet\b|Meets the target", page)
    assert api_for(user).get(f"/api/v1/fault-trees/{copy.pk}/").json()["is_snapshot"]


def test_a_sif_that_is_too_slow_protects_neither_as_a_layer_nor_in_its_own_scenario(plant, sif):
    slow = timed_sif(plant, tag="SLOW")
    own = make_scenario(slow, make_layer(plant), reference="S-2")
    relying = make_scenario(sif, make_layer(plant, "Trip", pfd=None, sif=slow))
    assert Outcome.current(own).output["tolerable"]
    edit(slow, time_budget=budget("26 s"))
    assert (Outcome.current(own).standing["label"], Outcome.current(own).output["tolerable"]) == ("Not met", False)
    assert "does not act in time" in current_result(relying).verdict


def test_the_residual_risk_takes_no_more_credit_than_the_sil_that_the_sif_reaches(plant, sif):
    # Its PFD of 8.8E-4 would do for RRF 1,050, but its architecture allows SIL 2, and so 1E-3 at best.
    scenario = edit(make_scenario(sif), worksheet={"causes": [{"frequency": 0.0105}]})
    output = Outcome.current(scenario).output
    assert (output["residual_frequency"], output["tolerable"]) == (1.05e-5, False)


def test_a_certified_device_is_worse_in_a_tree_that_tests_it_less_often(plant):
    valve = make_device(plant, "Valve", lambda_du=None, pfd_avg=1e-4, certified_interval="1 y")
    document = either(A={"device": valve.pk, "interval": "10 y"}) | {"mission_time": "10 y"}
    tree = trees.save_tree(FaultTree(plant=plant, name="Tree", document=document), by=SYSTEM)
    assert trees.current_result(tree).mean == pytest.approx(1e-3, rel=0.01)
