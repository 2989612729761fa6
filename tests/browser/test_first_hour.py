"""docs/tutorial.md, step by step: from an empty installation to a bundle that an auditor rechecks.

All data is invented. With SIFLINE_SCREENSHOTS=docs/images the walk retakes the tutorial's pictures.
"""

import math
import os
import re
from datetime import date
from io import BytesIO
from pathlib import Path

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from config.cli import main
from core.jobs import run_pending_jobs
from core.models import AuditEvent
from sif_registry.models import Sif
from tests.factories import PASSWORD, make_user, result_of
from tests.verification.editor.pages import add_device, part, save_and_leave, verdict

PATIENCE = 90_000  # milliseconds; reached only by a failing test
YEAR = 8760
DEVICES = {  # by subsystem, group and element: name, λDU in FIT, type and tag
    (1, 1, 1): ("Pressure transmitter", 100, "B", "PT-1"),
    (2, 1, 1): ("Safety PLC", 10, "B", "PLC-1"),
    (3, 1, 1): ("Solenoid", 100, "A", "XY-1"),
    (3, 1, 2): ("Shutdown valve", 600, "A", "XV-1"),
}


def closed_form_pfd(valve_years):
    """1 − mean of exp(−Σ λ t) over two years, in which the valve is renewed every `valve_years`. Repair adds 0.2 %."""
    front, valve, interval = 110e-9, 700e-9, valve_years * YEAR
    first_interval = -math.expm1(-(front + valve) * interval) / ((front + valve) * interval)
    starts = [math.exp(-front * start) for start in range(0, 2 * YEAR, interval)]
    return 1 - first_interval * sum(starts) / len(starts)


class Visitor:
    """Goes only where a link or a button leads, as someone without a manual must."""

    def __init__(self, page):
        self.page, self.main = page, page.get_by_role("main")
        self.passwords = {"admin": PASSWORD}
        page.set_default_timeout(PATIENCE)
        page.set_viewport_size({"width": 1280, "height": 900})

    def sign_in(self, username):
        self.page.context.clear_cookies()
        self.page.goto("/sign-in/")
        self.fill({"Username": username, "Password": self.passwords[username]})
        self.press("Sign in")

    def follow(self, *names):
        for name in names:
            self._go(self.main.get_by_role("link", name=name, exact=isinstance(name, str)))

    def press(self, name):
        self._go(self.page.get_by_role("button", name=name, exact=isinstance(name, str)))

    def _go(self, control):
        with self.page.expect_navigation():
            control.first.click()

    def fill(self, values):
        for label, text in values.items():
            self.page.get_by_label(re.compile(rf"^\s*{re.escape(label)}\s*$")).first.fill(text)

    def sees(self, *texts, within=None):
        for text in texts:
            expect(within or self.main).to_contain_text(text, timeout=PATIENCE)

    def picture(self, name, down_to):
        """The page without the menu, from its top to the end of an element."""
        if folder := os.environ.get("SIFLINE_SCREENSHOTS"):
            self.page.wait_for_load_state("networkidle")
            self.page.mouse.move(0, 0)
            self.page.evaluate("scrollTo({top: 0, behavior: 'instant'})")
            area, last = self.main.bounding_box(), self.main.locator(down_to).first.bounding_box()
            clip = area | {"height": last["y"] + last["height"] + 12 - area["y"]}
            self.page.screenshot(path=Path(folder) / f"tutorial-{name}.png", clip=clip, full_page=True)


def make_the_plant_and_its_team(user):
    user.sign_in("admin")
    user.follow("New plant")
    user.fill({"Code": "TUT", "Name": "Tutorial plant (invented data)"})
    user.fill({"Default proof-test interval": "2 y", "Default repair time": "8 h", "Default mission time": "10 y"})
    user.press("Save")
    user.picture("plant", ".card")
    for role in ("engineer", "approver", "auditor"):
        user.page.goto("/plants/TUT/")
        user.follow("Open members", "New user")
        user.fill({"Username": role})
        user.press("Create user")
        user.passwords[role] = user.page.get_by_label("New password").input_value()
        user.follow(f"Continue to {role}")
        user.main.locator(".ts-control").click()
        user.main.locator(".ts-dropdown").get_by_role("option", name="TUT").click()
        user.main.get_by_role("checkbox", name=re.compile(f"^{role}", re.IGNORECASE)).check()
        user.press("Grant roles")


def set_the_target(user):
    page = user.page
    user.sign_in("engineer")
    user.follow("TUT", "Open the criteria")
    user.press("Start from example criteria")
    user.follow("TUT", "Add a hazard")
    user.fill({"Reference": "H-1", "Title": "Separator overpressure", "Causes": "Pressure control valve fails open"})
    user.fill({"Consequence": "The vessel ruptures", "Safeguards": "Relief valve"})
    user.press("Save")
    user.follow("Start a LOPA scenario")
    page.get_by_label("Frequency, cause 1").fill("0.2")
    page.get_by_role("button", name="Relief valve").click()
    dialog = page.get_by_role("dialog")
    dialog.get_by_label("PFD").fill("0.01")
    for test in ("Specific", "Independent", "Dependable", "Auditable"):
        dialog.get_by_label(test, exact=True).select_option("Yes")
    dialog.get_by_role("button", name="Add layer").click()
    page.get_by_label("Relief valve, cause 1").check()
    page.get_by_label("Safety", exact=True).select_option(label="5: Catastrophic · 1.00E-5 /y")
    for category in ("Environment", "Asset"):
        page.get_by_label(category, exact=True).select_option(label="No consequence")
    user.sees("RRF 200, SIL 2", within=page.locator("#ws-headline"))  # 0.2 × 0.01 / 1E-5
    user.press("Save")
    user.sees("Needs a SIF", "rests on example criteria")
    user.picture("lopa", ".card:has-text('Worksheet')")


def design_a_sif_that_fails(user):
    page = user.page
    user.follow("New SIF for this scenario")
    user.fill({"Tag": "SIF-1"})
    user.press("Create and design it")
    page.get_by_role("button", name="Simplex").click()
    for place, (name, fit, kind, tag) in DEVICES.items():
        dialog = add_device(page, part(page, *place), name, {"λDU": f"{fit} FIT", "Type": kind, "Source": "Invented"})
        dialog.wait_for(state="hidden")
        part(page, *place).get_by_label("Tag").fill(tag)
    user.sees("Fails", within=verdict(page))
    save_and_leave(page)
    user.sees("RRF 141 is short of the required 200")
    assert result_of(Sif.objects.get()).output["pfd_avg"] == pytest.approx(closed_form_pfd(2), rel=3e-3)
    user.picture("fails", ".card:has-text('Block diagram')")


def take_the_advice_and_simulate(user):
    user.follow("Open the advisor")
    user.sees("Proof test Solenoid and valve every 1 y")
    user.picture("advisor", ".card")
    user.press(re.compile("^Apply"))
    user.fill({"Reason": "A yearly test needs no new equipment"})
    user.press("Apply to SIF-1")
    user.sees("RRF 248 meets the required 200")
    assert result_of(Sif.objects.get()).output["pfd_avg"] == pytest.approx(closed_form_pfd(1), rel=3e-3)

    user.follow("check the figure by simulation")
    user.main.get_by_text("Options").click()
    user.fill({"Histories": "100000", "Seed": "1"})
    user.press("Run simulation")
    run_pending_jobs()
    user.sees("Confirms")
    estimate = user.main.get_by_role("row", name="PFDavg").first.locator("strong").first.inner_text()
    assert float(estimate) == pytest.approx(closed_form_pfd(1), rel=0.02)  # about five standard errors
    user.picture("simulation", ".card:has-text('Repeat it yourself')")


def specify_and_approve(user):
    user.follow("SIF-1", "write the SRS", "Edit SRS")
    user.fill({"Safe state: Wording": "XV-1 is closed and stays closed until reset."})
    user.press("Save")
    user.sees("19 of 27 clauses to finish")
    user.follow("ask for approval")
    user.fill({"Summary": "First issue"})
    user.press("Start a draft")
    user.fill({"Deviation": "The SRS is completed before the factory test."})
    user.press("Submit for review")
    user.sees("an approver other than you")
    user.follow("SIF-1")
    user.sees("Revision 1 waits for an approver")

    user.sign_in("approver")
    user.follow("See what waits", "SIF-1 revision 1: Separator overpressure")
    user.picture("approval", "#approval")
    user.fill({"Your password": user.passwords["approver"]})
    user.press("Approve and sign")
    user.sees("Approved SIF-1 revision 1")
    for report, text in (("SRS", "XV-1 is closed"), ("Verification report", "RRF 248 meets the required 200")):
        url = user.main.get_by_role("link", name=report, exact=True).get_attribute("href")
        pages = PdfReader(BytesIO(user.page.request.get(url, timeout=PATIENCE).body())).pages
        assert text in " ".join(" ".join(each.extract_text() for each in pages).split())


def record_a_proof_test(user):
    user.sign_in("engineer")
    user.page.goto(Sif.objects.get().get_absolute_url())
    user.sees("As approved in revision 1")
    user.follow("Operation", "Record a test")
    for choice in user.main.get_by_role("radio", name="Working").all():
        choice.check()
    user.press("Save")
    user.follow("Next tests")
    for tag, days in (("XV-1", 365), ("PT-1", 730)):
        row = user.main.get_by_role("row", name=tag).first.inner_text()
        last, due = map(date.fromisoformat, re.findall(r"\d{4}-\d\d-\d\d", row))
        assert (due - last).days == days


def audit(user, bundle):
    user.sign_in("auditor")
    events = AuditEvent.objects.count()
    user.follow("TUT", "All SIFs", "SIF-1", "Trace it from hazard to test")
    user.sees("No gaps", "Approved by approver", "By engineer: found working")
    user.picture("trace", ".card")
    for step in ("H-1", "LOPA scenario S-1", "Transmitter", "Revision 1", re.compile("^Proof test of SIF-1")):
        user.follow(step)
        assert user.main.locator("form[method=post]").count() == 0
        assert user.main.get_by_role("link", name=re.compile("^(Edit|Archive|Correct|Withdraw|New )")).count() == 0
        user.page.go_back()
    user.follow("This SIF in the audit trail")
    user.sees("A yearly test needs no new equipment", "141 → 248")
    assert user.page.request.get(f"{Sif.objects.get().get_absolute_url()}edit/").status == 403
    assert AuditEvent.objects.count() == events

    user.follow("TUT", "Regulator's bundle")
    head = user.main.locator(".hash").first.inner_text()
    with user.page.expect_download() as download:
        user.page.get_by_role("button", name="Download the bundle").click()
    download.value.save_as(bundle)
    return head


def test_from_an_empty_plant_to_a_rechecked_bundle(page, tmp_path, capsys):
    make_user("admin", is_superuser=True)
    user, bundle = Visitor(page), tmp_path / "TUT-bundle.zip"
    make_the_plant_and_its_team(user)
    set_the_target(user)
    design_a_sif_that_fails(user)
    take_the_advice_and_simulate(user)
    specify_and_approve(user)
    record_a_proof_test(user)
    head = audit(user, bundle)

    assert main(["check-bundle", str(bundle)]) == 0
    report = capsys.readouterr().out
    assert head in report
    assert "2 sif, 1 simulation" in report
