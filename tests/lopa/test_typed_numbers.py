import json

import pytest
from django.urls import reverse

from core.changes import SYSTEM
from lopa.event_trees.services import save_event_tree
from lopa.models.event_trees import EventTree
from lopa.models.scenarios import Scenario
from lopa.scenarios.services import save_scenario
from tests.lopa.event_trees.test_records import structure
from verification.models import FaultTree
from verification.trees.services import save_tree

JSON = "application/json"


@pytest.fixture
def client(client_for, engineer):
    return client_for(engineer)


def tree(**event):
    gates = [{"name": "Top", "type": "or", "inputs": ["A"]}]
    return {"kind": "fault_tree", "gates": gates, "events": [{"name": "A", **event}]}


def paths(client, route, body):
    return [error["path"] for error in client.post(reverse(route, args=["P1"]), body, JSON).json().get("errors", ())]


def test_the_fault_tree_editor_asks_about_rates_and_shares(client):
    typed = tree(rate="0.8", interval="8.760 h", coverage="1") | {"common_cause": [{"factors": ["5 %", "1"]}]}
    assert paths(client, "tree-preview", typed) == [
        *("events.0.rate", "events.0.interval", "events.0.coverage"),
        "common_cause.0.factors.1",
    ]


def test_a_stored_tree_is_shown_as_it_was_read_and_can_be_renamed(client, plant):
    written = tree(rate="2e-5", interval="100", coverage="1")
    stored = save_tree(FaultTree(plant=plant, name="Old", document=written), by=SYSTEM)
    url = f"{stored.get_absolute_url()}edit/"
    shown = client.get(url).context["form"]["document"].value()
    assert json.loads(shown) == tree(rate="20000 FIT", interval="100 h", coverage="100 %")
    assert client.post(url, {"name": "New", "document": shown, "version": stored.version}).status_code == 302
    assert FaultTree.objects.get(name="New").document == written


def test_the_event_tree_editor_asks_about_a_cost_and_takes_back_what_it_shows(client, plant):
    typed = structure(probability=0.1, cost="250.000")
    assert paths(client, "eventtree-preview", {"structure": typed}) == ["tree.branches.0.cost"]
    stored = save_event_tree(EventTree(plant=plant, name="Leak", structure=typed), by=SYSTEM)
    shown = client.get(f"{stored.get_absolute_url()}edit/").context["setup"]["structure"]
    assert shown["tree"]["branches"][0]["cost"] == "250"
    assert not paths(client, "eventtree-preview", {"structure": shown})


def test_the_worksheet_asks_about_opportunities_and_shares(client, plant):
    sheet = {"causes": [{"opportunities": "2.000", "error_probability": "0.01"}]}
    stored = save_scenario(Scenario(plant=plant, reference="S1", title="Overfill", worksheet=sheet), by=SYSTEM)
    fields = {"mode": stored.mode, "pfh_rule": stored.pfh_rule}
    body = {"fields": fields, "worksheet": sheet, "budget": {"sensor": "1"}}
    assert paths(client, "worksheet-preview", body) == ["worksheet.causes.0.opportunities", "budget.sensor"]
    shown = client.get(f"{stored.get_absolute_url()}edit/").context["setup"]["sheet"]
    assert shown["rows"][0]["opportunities"] == "2"
