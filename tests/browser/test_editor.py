import pytest
from django.urls import reverse
from playwright.sync_api import expect

from core.changes import SYSTEM
from core.models import AuditEvent
from sif_registry.models import DeviceModel, Instrument, Sif
from sif_registry.services import save_sif
from tests.factories import PASSWORD
from tests.verification.editor.pages import (
    add_device,
    box,
    edit_url,
    part,
    pick_device,
    save,
    save_and_leave,
    simplex_sif,
    verdict,
)

pytestmark = pytest.mark.browser


@pytest.fixture
def sif(page, sign_in, plant, engineer):
    """A saved SIF, open in the editor."""
    sif = simplex_sif(plant)
    sign_in(engineer)
    page.goto(edit_url(sif))
    expect(verdict(page)).to_contain_text("Passes")
    return sif


def test_bad_input_stays_at_its_field_and_takes_the_verdict_away(page, sif):
    beta, vote = box(part(page, 2, 1), "β (%)"), part(page, 1, 1).get_by_label("Vote")
    beta.press_sequentially("5")
    expect(beta).to_have_accessible_description("Write 5 % if you mean per cent.")
    expect(beta).to_be_focused()
    expect(page.locator("#ed-verdict")).not_to_contain_text("Passes")
    vote.fill("3oo2")
    box(page, "Mission time").fill("20")
    save(page)
    expect(page.locator("#ed-verdict")).to_contain_text("3 things to correct")
    for control, text in ((beta, "5"), (vote, "3oo2"), (box(page, "Mission time"), "20")):
        expect(control).to_have_attribute("aria-invalid", "true")
        expect(control).to_have_value(text)
    assert Sif.objects.get().version == sif.version

    dialog = add_device(page, part(page, 1, 1, 1), "Switch", {"λDU": "-5 FIT"})
    expect(box(dialog, "λDU")).to_have_accessible_description("Cannot be negative.")
    expect(box(dialog, "λDU")).to_have_value("-5 FIT")


def test_a_template_saves_unfinished_and_points_to_what_is_missing(page, sif):
    page.goto(reverse("sif-new", args=[sif.plant.code]))
    page.get_by_role("button", name="2oo3 transmitters").click()
    page.keyboard.type("trans")
    page.keyboard.press("Enter")
    expect(part(page, 1, 1, 1)).to_contain_text("λDU 100 FIT")
    part(page, 3, 1, 2).get_by_label("Tag 1").fill("xv")
    page.get_by_role("option", name="XV-1").click()
    expect(part(page, 3, 1, 2).get_by_label("Device")).to_have_value("Valve")
    verdict(page).get_by_role("button", name="common-cause").first.click()
    expect(box(part(page, 1, 1), "β (%)")).to_be_focused()
    box(page, "Tag").fill("SIF-2")
    box(page, "Name").fill("Unfinished")
    save_and_leave(page)
    assert Sif.objects.get(tag="SIF-2").standing.result.status == "incomplete"


def test_a_clone_with_new_tags_leaves_the_original_alone(page, sif):
    page.goto(f"{reverse('sif-new', args=[sif.plant.code])}?clone={sif.pk}")
    expect(part(page, 1)).to_contain_text("Also in SIF-1")
    box(page, "Tag").fill("SIF-2")
    part(page, 1).get_by_label("Tag", exact=True).fill("PT-2")
    expect(part(page, 1)).to_contain_text("New: created on save")
    pick_device(part(page, 2, 1, 1), "Transmitter")
    expect(part(page, 2)).to_contain_text("Saving changes XV-1 from Valve to Transmitter. It is also used by SIF-1.")
    page.get_by_role("button", name="Undo").click()
    save_and_leave(page)
    assert Instrument.objects.get(tag="PT-2").device.name == "Transmitter"
    assert Sif.objects.get(tag="SIF-2").standing.result.pfd_avg == Sif.objects.get(pk=sif.pk).standing.result.pfd_avg
    assert Sif.objects.get(pk=sif.pk).version == sif.version


def test_reshaping_and_going_back_leaves_no_event(page, sif):
    events = AuditEvent.objects.count()
    part(page, 1).get_by_role("button", name="Move down subsystem").click()
    expect(part(page, 2).get_by_label("Tag", exact=True)).to_have_value("PT-1")
    part(page, 2).get_by_role("button", name="Move up subsystem").click()
    group = part(page, 2, 1)
    group.get_by_label("Vote").fill("2oo3")
    group.get_by_role("button", name="Make the channels differ").click()
    expect(group.get_by_role("group", name="Channel 3").get_by_label("Device")).to_have_value("Valve")
    group.get_by_role("button", name="Make all channels like this one").click()
    group.get_by_label("Vote").fill("1oo1")
    save_and_leave(page)
    assert AuditEvent.objects.count() == events


def test_the_requirement_follows_the_mode_and_keeps_what_was_typed(page, sif):
    page.get_by_label("Mode", exact=True).select_option("high_demand")
    box(page, "Required PFH").fill("5E-7 /h")
    expect(verdict(page)).to_contain_text("Fails")  # 100 + 900 FIT in series
    expect(verdict(page).get_by_role("row", name="PFH")).to_contain_text("5.00E-7")
    page.get_by_label("Mode", exact=True).select_option("low_demand")
    expect(box(page, "Required RRF")).to_have_value("100")
    expect(verdict(page)).to_contain_text("Passes")


def test_a_stale_save_shows_both_sides_before_it_overwrites(page, sif):
    sif.target_rrf = 150
    save_sif(sif, by=SYSTEM, reason="New LOPA")
    box(page, "Required RRF").fill("120")
    save(page)
    dialog = page.get_by_role("dialog", name="changed while you were editing")
    expect(dialog).to_contain_text("New LOPA")
    expect(dialog.get_by_role("row", name="Required RRF").get_by_role("cell")).to_have_text(["100", "150", "120"])
    assert Sif.objects.get().target_rrf == 150
    dialog.get_by_role("button", name="Overwrite with mine").click()
    page.wait_for_url(f"**{sif.get_absolute_url()}")
    assert Sif.objects.get().target_rrf == 120


def test_korean_and_markup_stay_text(page, sif):
    text = "가열로 </script><script>throw 1</script><img src=x>"
    box(page, "Name").fill(text)
    box(part(page, 1), "Subsystem name").fill(text)
    part(page, 1).get_by_label("Tag", exact=True).fill("온도-<b>1")
    expect(add_device(page, part(page, 1, 1, 1), text, {"λDU": "100 FIT"})).to_be_hidden()
    box(part(page, 1), "Proof-test interval").fill("6개월")
    save_and_leave(page)
    page.goto(edit_url(sif))
    expect(verdict(page)).to_contain_text(text)
    expect(box(page, "Name")).to_have_value(text)
    expect(part(page, 1).get_by_label("Device")).to_have_value(text)
    expect(box(part(page, 1), "Proof-test interval")).to_have_value("6 months")
    expect(page.locator("#ed-form img, #ed-form script")).to_have_count(0)
    assert Instrument.objects.get(tag="온도-<b>1").device == DeviceModel.objects.get(name=text)


def test_edits_outlive_a_lost_network_an_ended_session_and_a_stray_click(page, sif, engineer):
    page.route("**/editor/save/", lambda route: route.abort())
    box(page, "Name").fill("Typed once")
    save(page)
    expect(page.locator("#ed-verdict")).to_contain_text("The server cannot be reached")
    page.unroute("**/editor/save/")

    with page.expect_event("dialog") as warning:
        page.once("dialog", lambda dialog: dialog.dismiss())
        page.get_by_role("link", name="Cancel").click(no_wait_after=True)
    assert warning.value.type == "beforeunload"

    page.context.clear_cookies()
    save(page)
    with page.expect_popup() as opened:
        page.get_by_role("link", name="Sign in in a new tab").click()
    tab = opened.value
    tab.get_by_label("Username").fill(engineer.username)
    tab.get_by_label("Password").fill(PASSWORD)
    tab.get_by_role("button", name="Sign in").click()
    tab.wait_for_url(lambda url: "/sign-in/" not in url)
    save_and_leave(page)
    assert Sif.objects.get().name == "Typed once"


def test_a_late_answer_does_not_replace_a_newer_one(page, sif):
    held = []
    page.route("**/editor/preview/", lambda route: held.append(route), times=1)
    with page.expect_request("**/editor/preview/"):
        box(page, "Required RRF").fill("101")
    box(page, "Required RRF").fill("1000")
    expect(verdict(page)).to_contain_text("Fails")
    with page.expect_request_finished():
        held[0].continue_()
    page.wait_for_timeout(100)
    expect(verdict(page)).to_contain_text("Fails")
