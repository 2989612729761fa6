"""Expected figures are products and sums of the inputs, written out beside each."""

import re

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from core.changes import SYSTEM
from lopa.models.scenarios import Scenario
from lopa.scenarios.services import save_scenario
from tests.factories import result_of

pytestmark = pytest.mark.browser

PASTE = """(cell, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  cell.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true, cancelable: true}));
}"""


def test_removing_the_alarm_fails_the_heater_trip(page, sign_in, heater, analyst):
    assert result_of(heater.sif).status == "pass"
    sign_in(analyst)
    page.goto(heater.get_absolute_url())
    expect(page.locator(".plot .bars .point")).to_have_count(4)  # causes, alarm, SIF, residual
    page.get_by_role("link", name="Edit").click()
    headline = page.locator("#ws-headline")
    expect(headline).to_contain_text(re.compile(r"Met(, in doubt)? RRF 400, SIL 2"))
    page.get_by_role("button", name="Remove 105-TAH-075").click()
    expect(headline).to_contain_text("Not met RRF 3,100, SIL 3")  # (3 × 0.1 + 0.01) / 1e-4
    page.get_by_label("Reason for the change").fill("Nobody is there to respond")
    page.get_by_role("button", name="Save").click()
    page.wait_for_url(f"**{heater.get_absolute_url()}")

    result = result_of(heater.sif)
    assert (result.status, result.required_rrf) == ("fail", pytest.approx(3100))
    page.goto(reverse("sif-history", args=["HDS", heater.sif_id]))
    expect(page.locator("main")).to_contain_text("Layer 105-TAH-075 removed from scenario S-105-01")
    expect(page.locator("main")).to_contain_text("Nobody is there to respond")


def test_a_meeting_fills_in_the_worksheet(page, sign_in, heater, analyst):
    sign_in(analyst)
    page.goto(reverse("scenario-edit", args=["HDS", heater.pk]))
    total, keys = page.locator("#ws-total"), page.keyboard
    page.get_by_label("Name, cause 4").press("Enter")
    expect(page.locator("#ws-headline")).to_contain_text("Incomplete")
    expect(page.get_by_label("Frequency, cause 5")).to_have_attribute("aria-invalid", "true")
    page.get_by_label("Name, cause 5").evaluate(PASTE, '"밸브\n오조작"\t12 x 0.01\tHuman\r\nFire\t1e-2\t\r\n')
    expect(total).to_have_text("1.70E-1")  # 0.04 + 12 × 0.01 + 0.01
    keys.press("ArrowDown")
    keys.press("Alt+d")
    expect(total).to_have_text("1.80E-1")
    keys.press("Control+z")
    expect(total).to_have_text("1.70E-1")

    page.get_by_label("Pool of sources, fault tree and note, cause 6").click()
    for frequency in ("0.01", "0.03"):
        page.get_by_role("button", name="Add a source").click()
        page.get_by_role("dialog").get_by_label("Frequency").last.fill(frequency)
        page.get_by_label("Weight").last.fill("50 %")
    keys.press("Enter")
    expect(total).to_have_text("1.80E-1")  # the pool's mean is 0.02

    page.get_by_role("button", name="Enabling condition").click()
    keys.type("Start-up\n")
    page.get_by_label("Start-up, cause 5").fill("5")
    expect(page.locator("#ws-grid .ed-error")).to_have_count(1)
    page.get_by_label("Start-up, cause 5").fill("0.5")
    expect(total).to_have_text("1.20E-1")

    page.get_by_label("Add a layer").fill("Pressure loop")
    page.get_by_label("Add a layer").press("Enter")
    dialog = page.get_by_role("dialog")
    dialog.get_by_label("PFD").fill("0.1")
    dialog.get_by_label("Equipment").fill("105-PV-014")
    for test in ("Specific", "Independent", "Dependable", "Auditable"):
        dialog.get_by_label(test, exact=True).select_option("Yes")
    dialog.get_by_role("button", name="Add layer").click()
    page.get_by_label("Pressure loop, cause 3").check()
    expect(page.locator("#ws-grid td:has(s)")).to_contain_text("shares 105-PV-014 with the cause")
    expect(total).to_have_text("1.20E-1")

    heater.title = "Their title"
    save_scenario(heater, by=SYSTEM)
    keys.press("Control+s")
    expect(dialog).to_contain_text("Their title")
    expect(dialog).to_contain_text("밸브 오조작")
    dialog.get_by_role("button", name="Overwrite with mine").click()
    page.wait_for_url(f"**{heater.get_absolute_url()}")
    expect(page.locator("td:has(s)")).to_contain_text("shares 105-PV-014 with the cause")
    assert Scenario.objects.get().results.first().output["required_rrf"] == pytest.approx(1200)
    page.get_by_role("link", name="Edit").click()
    expect(total).to_have_text("1.20E-1")
