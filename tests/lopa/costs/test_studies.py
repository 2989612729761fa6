"""Losses are those of Suh, Yang, Chung and Ryu. Savings are (5,654.26 − loss) × 17.4131, the 25-year annuity at 3 %.

Their tree works out by hand at 5,654.00, not the printed 5,654.26, which takes 4 off each saving.
"""

import pytest
from django.urls import reverse

import sifcalc
from core.changes import SYSTEM
from core.roles import Role
from demo import ship
from demo.costs import load_cost_study
from demo.event_trees import load_event_tree
from lopa.costs.evaluation import evaluate
from lopa.event_trees.services import save_event_tree
from lopa.models.costs import CostStudy
from sif_registry.models import Sif
from sif_registry.services import save_sif
from tests.core.api.clients import api_for
from tests.factories import make_user
from verification.models import Standing


@pytest.fixture
def study(db):
    plant = ship.load()
    load_event_tree(plant)
    load_cost_study(plant)
    return CostStudy.objects.get()


def test_the_ship_study_over_the_api(study):
    api, url = api_for(make_user("reader", study.plant, Role.AUDITOR)), f"/api/v1/cost-studies/{study.pk}/"
    result = api.get(f"{url}result/").json()["result"]
    assert [each["annual_loss"] for each in result["options"]] == pytest.approx([190.73, 50.48], abs=0.03)
    assert [each["present_savings"] for each in result["options"]] == pytest.approx([95_137, 97_579], abs=5)
    assert result["recommended"] == "Option 1, simplex"
    assert "Option 2, redundant fails its architectural constraints" in result["verdict"]
    assert sifcalc.calculate(api.get(f"{url}document/").json()) == result


def test_an_outdated_or_incomplete_sif_gives_no_figures(study):
    Standing.objects.filter(sif__tag="SHIP-1").update(outdated=True)
    assert "SHIP-1 is out of date" in evaluate(study).missing[0].message
    sif = Sif.objects.get(tag="SHIP-1")
    sif.target_sil = None
    save_sif(sif, by=SYSTEM)
    found = evaluate(study)
    assert found.output is None
    assert "SHIP-1 is incomplete" in found.missing[0].message


def test_a_sif_in_the_event_tree_is_not_credited_twice(study):
    tree, fails = study.event_tree, {"name": "Fails", "sif": Sif.objects.get(tag="SHIP-1").pk, "outcome": "Fire"}
    fork = {"barrier": "Trip", "branches": [fails, {"name": "Works", "outcome": "Safe"}]}
    tree.structure = tree.structure | {"barriers": ["Trip"], "tree": fork}
    save_event_tree(tree, by=SYSTEM)
    assert "already takes credit for SHIP-1" in evaluate(study).missing[0].message


def test_spurious_trips_outweigh_the_savings(study):
    study.count_spurious_trips, study.trip_downtime = True, 240
    option = evaluate(study).output["options"][0]
    assert option["spurious_trip_cost"] == pytest.approx(option["spurious_trip_rate"] * 8760 * 10 * 20_000)
    assert not option["pays"]


def test_an_option_is_added_from_the_page(study, client):
    client.force_login(make_user("analyst", study.plant, Role.ENGINEER))
    url, sif = reverse("costoption-new", args=["SHIP"]), Sif.objects.get(tag="SHIP-1")
    typed = {"study": study.pk, "sif": sif.pk, "name": "<b>Cheap", "installation_cost": "1000", "annual_cost": "0"}
    assert client.post(url, typed | {"installation_cost": "-1"}).context["form"].has_error("installation_cost")
    assert "Recommended: &lt;b&gt;Cheap" in client.post(url, typed, follow=True).text
    assert "already has an option" in client.post(url, typed).text
