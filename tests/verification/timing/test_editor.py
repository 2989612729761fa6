from django.urls import reverse
from playwright.sync_api import expect

from sif_registry.design.identity import without_ids
from tests.factories import make_sif
from tests.verification.timing.test_budgets import require


def test_a_budget_is_built_from_the_structure(page, sign_in, plant, engineer):
    sif = make_sif(plant)
    require(sif, "10 s")
    sign_in(engineer)
    page.goto(reverse("sif-response-time", args=[plant.code, sif.pk]))
    page.get_by_role("link", name="Start from the SIF's structure").click()
    names, times = page.get_by_label("Step", exact=True), page.get_by_label("Time", exact=True)
    verdict = page.get_by_label("Verdict on the response time")
    expect(verdict).to_contain_text("Incomplete")
    names.nth(0).fill("압력 감지")  # the valve still comes after it
    times.nth(0).fill("2")
    expect(page.get_by_text("Give the time with its unit")).to_be_visible()
    times.nth(0).fill("2 s")
    times.nth(1).fill("9 s")
    expect(verdict).to_contain_text("takes 11 s, over the required 10 s")

    page.get_by_role("button", name="Add a step").click()
    names.nth(2).fill("Close")
    times.nth(2).fill("4 s")
    page.get_by_label("Remove the step").nth(1).click()  # its follower takes its place in the chain
    expect(verdict).to_contain_text("takes 6 s, within")

    page.get_by_role("button", name="Add a run").click()
    page.get_by_label("Run", exact=True).fill("Shut")
    page.locator("[data-rows=runs] .ts-control").click()
    page.locator("[data-rows=runs] .ts-dropdown").get_by_text("Close").click()
    page.get_by_label("Limit of the run").fill("5 s")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("Saved the time budget")).to_be_visible()
    sif.refresh_from_db()
    assert without_ids(sif.time_budget["steps"][1]) == {"name": "Close", "after": ["압력 감지"], "time": "4 s"}
    assert sif.time_budget["runs"] == [{"name": "Shut", "steps": ["Close"], "limit": "5 s"}]
