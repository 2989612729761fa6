from playwright.sync_api import expect

from core.roles import Role
from demo import hds
from sif_registry.models import DeviceModel, Sif
from tests.factories import PASSWORD, make_user


def test_the_heater_trip_is_approved_then_flagged_while_its_reports_stay_the_same(page, sign_in):
    plant = hds.load()
    sif, valve = Sif.objects.get(tag="105-UC-010-1"), DeviceModel.objects.get(name="ESD valve")
    engineer, approver = make_user("engineer", plant, Role.ENGINEER), make_user("approver", plant, Role.APPROVER)

    sign_in(engineer)
    page.goto(f"{sif.get_absolute_url()}revisions/")
    page.get_by_label("Summary").fill("First issue")
    page.get_by_role("button", name="Start a draft").click()
    page.get_by_label("Deviation").fill("The SRS is completed before the factory test.")
    page.get_by_role("button", name="Submit for review").click()
    expect(page.locator("h1")).to_contain_text("In review")

    sign_in(approver)
    page.get_by_role("link", name="Inbox").click()
    page.get_by_role("link", name="105-UC-010-1 revision 1").click()
    page.get_by_label("Your password").fill(PASSWORD)
    page.get_by_role("button", name="Approve and sign").click()
    expect(page.locator("h1")).to_contain_text("Approved")
    links = [page.get_by_role("link", name=name, exact=True) for name in ("SRS", "Verification report")]
    reports = {url: page.request.get(url).body() for url in (link.get_attribute("href") for link in links)}
    assert all(body.startswith(b"%PDF") for body in reports.values())

    sign_in(engineer)
    page.goto(sif.get_absolute_url())
    expect(page.get_by_text("As approved in revision 1")).to_be_visible()
    page.goto(f"{valve.get_absolute_url()}edit/")
    page.locator("[name=lambda_du]").fill("9000 FIT")
    page.get_by_role("button", name="Save", exact=True).click()
    page.wait_for_url(f"**{valve.get_absolute_url()}")
    page.goto(sif.get_absolute_url())
    expect(page.get_by_text("Changed since revision 1 was approved")).to_contain_text("ESD valve › λDU")
    assert {url: page.request.get(url).body() for url in reports} == reports
