"""The figures are worked out by hand in tests/verification/pages/helpers.py."""

import json

import pytest
from playwright.sync_api import expect

import sifcalc
from tests.factories import make_device, make_sif, simple_design
from tests.verification.pages.helpers import one_of_each_status, outdate
from verification.services import verify


def test_from_the_overview_to_a_failing_figures_working_and_its_document(page, sign_in, plant, engineer):
    one_of_each_status(plant)
    sign_in(engineer)
    page.goto(plant.get_absolute_url())
    expect(page.locator(".plot")).to_contain_text("Achieved: fails")
    page.get_by_role("link", name="Failing 1").click()
    expect(page.locator(".records tbody tr")).to_have_count(1)
    page.get_by_role("link", name="SHORT", exact=True).click()

    expect(page.get_by_role("region", name="Verdict")).to_contain_text("RRF 1,140 is short of the required 2,000")
    for caption in ("SIL 3", "Target 5.00E-4", "Average 8.77E-4", "Peak 1.75E-3"):
        expect(page.locator(".plot")).to_contain_text(caption)

    page.get_by_role("link", name="1,140").press("Enter")
    expect(page.get_by_role("dialog")).to_contain_text("RRF = 1 / PFDavg")
    page.keyboard.press("Escape")
    expect(page.get_by_role("dialog")).to_be_hidden()

    page.get_by_role("link", name="Results", exact=True).click()
    page.locator(".results a").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Input document").click()
    document = json.loads(download.value.path().read_text(encoding="utf-8"))
    assert sifcalc.calculate(document)["rrf"] == pytest.approx(1140, rel=1e-3)


def test_a_sif_being_verified_shows_its_verdict_when_that_is_done(page, sign_in, plant, engineer):
    sif = outdate(make_sif(plant))
    sign_in(engineer)
    page.clock.install()
    page.goto(sif.get_absolute_url())
    verdict = page.get_by_role("region", name="Verdict")
    expect(verdict).to_contain_text("As designed: Out of date")
    verify(sif.pk)
    page.clock.fast_forward(5000)
    expect(verdict).to_contain_text("Passes")


def test_a_long_design_wraps_to_fit_a_small_screen(page, sign_in, plant, engineer):
    design = simple_design(make_device(plant, "연료 가스 긴급 차단 밸브"), voting="1oo2", beta=0.05)
    design["subsystems"][1]["groups"] *= 7
    sif = make_sif(plant, design=design)
    sign_in(engineer)
    page.goto(sif.get_absolute_url())
    for width in (1440, 1024):
        page.set_viewport_size({"width": width, "height": 800})
        drawing = page.get_by_role("img", name="Reliability block diagram")
        box = drawing.bounding_box()
        assert box["x"] + box["width"] <= width
        assert box["width"] >= 0.8 * int(drawing.get_attribute("width"))
