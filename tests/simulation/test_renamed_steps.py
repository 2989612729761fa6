"""A simulated step gives its time to the same step of the budget, whichever of the two is renamed."""

import pytest
from django.urls import reverse

from core.changes import SYSTEM
from core.exchange.writing import plant_document
from core.jobs import run_pending_jobs
from sif_registry.models import Sif
from sif_registry.services import save_sif
from simulation.sequences.services import run, save_sequence
from tests.core.exchange.test_plant_file import load
from tests.factories import make_plant, make_sif, result_of
from tests.simulation.test_sif_verdict import link, valve
from tests.verification.timing.test_budgets import require


@pytest.fixture
def sif(plant):
    steps = [{"name": "Sense", "time": "1 s"}, {"name": "Close", "after": ["Sense"]}]
    sif = make_sif(plant, time_budget={"steps": steps})
    require(sif, "100 s")
    return sif


def seconds(sif):
    return result_of(sif).output["response_time"]["seconds"]


def rename_steps(sif, first, second):
    sense, close = sif.time_budget["steps"]
    sif.time_budget = {"steps": [sense | {"name": first}, close | {"name": second, "after": [first]}]}
    save_sif(sif, by=SYSTEM)


def test_the_link_outlasts_each_renaming_and_a_plant_file(sif):
    sequence = link(sif, valve("Close"))
    expected = pytest.approx(1 + sequence.results.get().total_time, rel=1e-5)
    rename_steps(sif, "Close", "Sense")
    assert seconds(sif) == expected
    for name in ("닫기", "Close"):
        sequence.document = valve(name)
        run(save_sequence(sequence, by=SYSTEM), by=SYSTEM)
        assert seconds(sif) == expected
    rename_steps(sif, "Detect", "Shut")
    assert seconds(sif) == expected
    assert {key for step in result_of(sif).document["response_time"]["steps"] for key in step} == {
        *("name", "time", "after", "simulated")
    }
    load(copy := make_plant("COPY"), plant_document(sif.plant))
    run_pending_jobs()
    assert seconds(Sif.objects.get(plant=copy)) == expected


def test_a_step_renamed_on_the_page_keeps_its_simulated_time(sif, engineer, sign_in, page):
    link(sif, valve("Close"))
    before, ids = seconds(sif), [step["id"] for step in sif.time_budget["steps"]]
    sign_in(engineer)
    page.goto(reverse("sif-response-time-edit", args=["P1", sif.pk]))
    row = page.locator("[data-rows=steps] > tr").nth(1)
    row.locator("[data-key=name]").fill("Shut XV-1")
    assert row.locator("[data-key=time]").get_attribute("placeholder") == "Simulated"
    page.get_by_role("button", name="Save").click()
    page.get_by_text("Saved the time budget").wait_for()
    steps = Sif.objects.get().time_budget["steps"]
    assert (seconds(sif), [step["id"] for step in steps], steps[1]["name"]) == (before, ids, "Shut XV-1")
