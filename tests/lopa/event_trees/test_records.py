"""Expected figures are published, or closed forms written out beside each."""

import pytest
from django.urls import reverse
from playwright.sync_api import expect

import sifcalc
from core.changes import SYSTEM
from core.errors import Refused
from core.services.records import archive_record, restore_record
from demo.event_trees import load_event_tree
from lopa.event_trees.services import document_of, save_event_tree
from lopa.models.event_trees import EventTree
from tests.factories import make_plant, make_sif
from tests.sifcalc.event_trees.test_event_trees import SAFE, fault_tree, fork
from verification.models import FaultTree
from verification.trees.services import save_tree

API = "/api/v1/event-trees/"
JSON = "application/json"


@pytest.fixture
def client(client_for, engineer):
    return client_for(engineer)


def structure(**failure):
    tree = fork("Trip", {"outcome": "Fire", "cost": 1e6, **failure}, SAFE)
    return {"initiator": {"frequency": 0.1}, "barriers": ["Trip"], "tree": tree}


def stored(plant, **failure):
    return save_event_tree(EventTree(plant=plant, name="Leak", structure=structure(**failure)), by=SYSTEM)


def test_the_ship_loses_5654_a_year(plant, client):
    load_event_tree(plant)  # Suh, Yang, Chung and Ryu
    tree = EventTree.objects.get()
    assert sifcalc.calculate(document_of(tree))["expected_loss"] == pytest.approx(5654, abs=0.5)
    page = client.get(tree.get_absolute_url()).text
    assert "5,654" in page
    assert "3,000,000" in page


def test_the_editor_does_not_take_a_bare_downtime_for_hours(plant, client):
    body = {"name": "Leak", "structure": structure(probability=0.1, downtime="3") | {"value_of_day": 1000}}
    for route in ("eventtree-preview", "eventtree-new"):
        (error,) = client.post(reverse(route, args=["P1"]), body, JSON).json()["errors"]
        assert error == {
            "path": "tree.branches.0.downtime",
            "message": "Add a unit, such as 3 h, 3 d, 3 months or 3 y.",
        }


def test_the_result_follows_its_fault_tree_and_can_be_recomputed(plant, client):
    pumps = save_tree(FaultTree(plant=plant, name="Pumps", document=fault_tree("and", a=0.1, b=0.2)), by=SYSTEM)
    made = client.post(API, {"plant": "P1", "name": "Leak", "structure": structure(fault_tree=pumps.pk)}, JSON)
    address = made["Location"]
    assert client.get(f"{address}result/").json()["expected_loss"] == pytest.approx(0.1 * 0.02 * 1e6)
    pumps.document = fault_tree("and", a=0.1, b=0.5)
    save_tree(pumps, by=SYSTEM)
    result = client.get(f"{address}result/").json()
    assert result["expected_loss"] == pytest.approx(0.1 * 0.05 * 1e6)
    assert sifcalc.calculate(client.get(f"{address}document/").json()) == result
    with pytest.raises(Refused, match="used by Leak"):
        archive_record(pumps, by=SYSTEM)
    archive_record(tree := EventTree.objects.get(), by=SYSTEM)
    archive_record(pumps, by=SYSTEM)
    restore_record(tree, by=SYSTEM)
    assert client.get(f"{address}result/").status_code == 409


def test_a_sif_gives_its_pfd(plant, client):
    tree = stored(plant, sif=(sif := make_sif(plant)).pk)
    assert (sif.used_by(), make_sif(plant, "SIF-2").used_by()) == ([tree], [])
    pfd = 2 * 1e-7 * (8760 / 2 + 8)
    assert client.get(f"{API}{tree.pk}/result/").json()["expected_loss"] == pytest.approx(0.1 * pfd * 1e6, rel=2e-3)


def test_an_incomplete_sif_leaves_no_figure(plant, client):
    tree = stored(plant, sif=make_sif(plant, design={"subsystems": []}).pk)
    page = client.get(tree.get_absolute_url()).text
    assert "The SIF SIF-1 is incomplete" in page
    assert "Expected loss" not in page
    assert client.get(reverse("eventtree-document", args=["P1", tree.pk])).status_code == 409


def test_another_plants_sif_is_unknown(client):
    body = {"plant": "P1", "name": "Leak", "structure": structure(sif=make_sif(make_plant("P2")).pk)}
    errors = client.post(API, body, JSON).json()["errors"]
    assert errors == [{"path": "structure.tree.branches.0.sif", "message": "This plant has no such SIF."}]


@pytest.mark.parametrize("bad", [[], {}, {"tree": 3}, {"tree": {"branches": [1, {"sif": []}]}}, {"kind": "sif"}])
def test_malformed_structures_are_refused(client, bad):
    for address in (reverse("eventtree-preview", args=["P1"]), reverse("eventtree-new", args=["P1"]), API):
        assert client.post(address, {"plant": "P1", "name": "Leak", "structure": bad}, JSON).status_code == 400
    assert not EventTree.objects.exists()


def test_a_stale_save_shows_both_values(plant, client):
    tree = stored(plant, probability=0.1)
    address = reverse("eventtree-edit", args=["P1", tree.pk])
    first, second = (
        client.post(address, {"name": "Leak", "version": 1, "structure": structure(probability=p)}, JSON)
        for p in (0.2, 0.3)
    )
    assert (first.status_code, second.status_code) == (200, 409)
    assert second.json()["stale"]["rows"] == [{"label": "Trip: Fails › probability", "before": "0.2", "after": "0.3"}]


@pytest.mark.browser
def test_building_a_tree_in_the_browser(page, sign_in, engineer):
    def fill(values):
        for label, value in values.items():
            page.get_by_role("textbox", name=label).first.fill(value)

    def press(name):
        page.get_by_role("button", name=name, exact=True).click()

    def choose(path):
        page.locator(f'[data-node="{path}"] .et-target').dispatch_event("click")

    sign_in(engineer)
    page.goto(reverse("eventtree-new", args=["P1"]))
    fill({"Name": "Seal leak", "Frequency": "0.02", "Value of a fatality": "1e6", "Value of a day": "5000"})
    press("Split into branches")
    fill({"Barrier 1": "<b>점화</b>", "Probability": "1.5"})
    expect(page.locator("#et-branch")).to_contain_text("A probability is at most 1.")
    fill({"Probability": "0.1"})
    press("Split into branches")
    fill({"Probability": "25 %", "Outcome": "Fire", "Fatalities": "2", "Cost": "400000"})
    choose("tree.branches.1.branches.0")
    fill({"Outcome": "Put out", "Downtime": "4 d"})
    choose("tree.branches.0")
    fill({"Outcome": "Spill"})
    # 0.02 × 0.1 × (0.25 × 2,400,000 + 0.75 × 20,000)
    expect(page.locator("#et-result")).to_contain_text("Expected loss 1,230 a year")
    choose("tree.branches.1.branches.0")
    press("Prune")
    expect(page.locator("#et-result")).to_contain_text("Expected loss 4,800 a year")  # 0.002 × 2,400,000
    press("Undo")
    press("Save")
    expect(page.locator(".et-headline")).to_contain_text("Expected loss 1,230 a year")
    expect(page.locator("#et-drawing")).to_contain_text("<b>점화</b>")
    expect(page.locator(".plot .scatterlayer .point")).to_have_count(1)
