from playwright.sync_api import expect

from core import charts
from sif_registry.models import DeviceModel, Instrument
from tests.core.pages.support import stored, url
from tests.factories import make, make_device


def test_bulk_edit_with_a_searched_choice(page, sign_in, plant, engineer):
    make_device(plant, "Valve")
    wanted = make_device(plant, "<b>압력</b> transmitter")
    items = [make(Instrument, plant, tag=tag) for tag in ("PT-1", "PT-2")]
    sign_in(engineer)
    page.goto(url("instrument-list", plant))
    page.get_by_label("Select every row").check()
    page.get_by_role("button", name="Edit selected").click()
    page.wait_for_load_state()  # until then the choice is a plain list, which takes no search
    page.get_by_role("combobox", name="Device model").first.press_sequentially("압력")
    page.locator(".ts-dropdown").get_by_text("<b>압력</b> transmitter").click()
    page.get_by_role("button", name="Change 2 instruments").click()
    expect(page.get_by_role("status")).to_have_text("Changed 2 instruments.")
    assert [stored(item).device for item in items] == [wanted, wanted]


def test_switching_a_device_to_its_certificate_drops_the_rates(page, sign_in, plant, engineer):
    device = make_device(plant)
    sign_in(engineer)
    page.goto(url("device-edit", plant, device))
    expect(page.get_by_label("Certified PFDavg", exact=True)).to_be_hidden()
    page.get_by_label("Only a certified").check()
    expect(page.get_by_label("λDU")).to_be_hidden()
    page.get_by_label("Certified PFDavg", exact=True).fill("2.5E-4")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("status")).to_contain_text("Saved")
    assert DeviceModel.objects.values_list("lambda_du", "pfd_avg").get() == (None, 2.5e-4)


def test_a_chart_shows_users_text_as_typed_and_follows_the_window(page, sign_in, engineer):
    typed = '<a href="/x">밸브</a> & %{y}'
    figure = charts.figure([charts.bars(typed, [typed], [1])], x=charts.axis(type="category"), showlegend=True)
    sign_in(engineer)
    page.goto("/")
    page.evaluate(
        """async (figure) => {
            const element = Object.assign(document.createElement("div"), { className: "plot" });
            await Sifline.plot(document.querySelector(".sheet").appendChild(element), figure);
        }""",
        figure,
    )
    expect(page.locator(".plot .xtick")).to_have_text(typed)
    expect(page.locator(".plot .legendtext")).to_have_text(typed)
    expect(page.locator(".plot .modebar-btn")).to_have_count(4)
    page.set_viewport_size({"width": 800, "height": 900})
    expect(page.locator(".plot .main-svg").first).to_have_attribute("width", "768")


def test_post_carries_the_csrf_token_and_a_lapsed_session_is_not_success(page, sign_in, plant, engineer):
    sign_in(engineer)
    page.goto("/")
    post = "(address) => Sifline.post(address, {})"
    answer = page.evaluate(post, url("unit-bulk", plant))
    assert (answer["status"], answer["data"]) == (409, {"detail": "Choose what to do with the selected records."})
    page.context.clear_cookies(name="sessionid")
    assert not page.evaluate(post, url("unit-bulk", plant))["ok"]
