"""One table of accidents over every editor. After each, Save must store the text that its field showed."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import count

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from core.changes import SYSTEM
from demo import event_trees, hds, nets, sequences, sizing
from lopa.models.event_trees import EventTree
from lopa.models.scenarios import Scenario
from sif_registry.models import DeviceModel, Instrument, Sif
from simulation.models import PetriNet
from simulation.models.sequences import HydraulicSequence
from simulation.models.sizing import Sizing
from simulation.sizing.services import save_sizing
from tests.factories import make_device, make_sif, make_user
from tests.verification.editor.pages import edit_url, part, simplex_sif, verdict
from verification.models import FaultTree
from verification.trees.services import save_tree

pytestmark = pytest.mark.browser


def address(name, record):
    return reverse(name, args=[record.plant.code, record.pk])


def fault_tree(plant):
    gates = [{"name": "Top", "type": "or", "inputs": ["Pump", "Valve"]}]
    events = [{"name": "Pump", "probability": 0.5}, {"name": "Valve", "probability": 0.01}]
    document = {"kind": "fault_tree", "gates": gates, "events": events}
    return address("tree-edit", save_tree(FaultTree(plant=plant, name="Cooling", document=document), by=SYSTEM))


def loaded(load, model, name):
    def make(plant):
        load(plant)
        return address(name, model.objects.filter(plant=plant).earliest("pk"))

    return make


def in_heater_plant(name, model=None, load=None):
    def make(_):
        plant = hds.load()
        if load:
            load(plant)
        return address(name, model.objects.earliest("pk")) if model else reverse(name, args=[plant.code])

    return make


def bank(plant):
    return address("sizing-edit", save_sizing(Sizing(plant=plant, name="Bank", document=sizing.SUBSEA), by=SYSTEM))


def time_budget(plant):
    sif = make_sif(plant, time_budget={"steps": [{"name": "Close", "time": "1 s"}]})
    return address("sif-response-time-edit", sif)


def labelled(label):
    return lambda page: page.get_by_label(label, exact=True).first


def css(selector):
    return lambda page: page.locator(selector).first


def pump_probability(page):
    page.locator('.tree-node[data-name="Pump"] rect').first.dispatch_event("click")
    return page.get_by_label("Probability", exact=True)


@dataclass
class Editor:
    """`text` has {} for a digit, and is written as the editor shows it again. `invalid` is text that it refuses."""

    make: Callable
    field: Callable
    text: str
    invalid: str = "many"
    saves_invalid: bool = False  # as it is typed, leaving the record incomplete


EDITORS = {
    "fault tree": Editor(fault_tree, pump_probability, "0.0{}"),
    "event tree": Editor(
        loaded(event_trees.load_event_tree, EventTree, "eventtree-edit"), labelled("Barrier 1"), "Barrier {}", ""
    ),
    "Petri net": Editor(loaded(nets.load_nets, PetriNet, "net-edit"), labelled("Net in YAML"), "1{} y"),
    "SIF": Editor(lambda plant: edit_url(simplex_sif(plant)), css("[data-focus$='.proof_test_interval']"), "{} y"),
    "worksheet": Editor(
        in_heater_plant("scenario-edit", Scenario), labelled("Frequency, cause 1"), "0.0{}", saves_invalid=True
    ),
    "time budget": Editor(time_budget, labelled("Time"), "{} s"),
    "sequence": Editor(
        in_heater_plant("sequence-edit", HydraulicSequence, sequences.load_fuel_valve), labelled("Valve Cv"), "0.{}"
    ),
    "sizing": Editor(bank, css("[name=actuators-open_volume]"), "{} gal"),
    "SRS": Editor(lambda plant: address("sif-srs-edit", make_sif(plant)), css("[name$=trip_point]"), "{}.5"),
    "risk criteria": Editor(in_heater_plant("risk-criteria"), css(".severities [name$='name']"), "Level {}", ""),
    "risk matrix": Editor(in_heater_plant("risk-matrix-edit"), css("[name=frequency_bands]"), "0.00{}; 0.1"),
}


class Session:
    def __init__(self, page, editor, url):
        self.page, self.editor, self.url, self.digits = page, editor, url, count(2)
        page.on("dialog", lambda dialog: dialog.accept())
        page.goto(url)

    @property
    def field(self):
        return self.editor.field(self.page)

    @property
    def shown(self):
        """Of a net, the line that is changed: the rest is laid out anew."""
        text = self.field.input_value()
        return next(line for line in text.splitlines() if "mission_time" in line) if "\n" in text else text

    def type(self):
        text, before = self.editor.text.format(next(self.digits)), self.field.input_value()
        self.field.fill(before.replace(self.shown, f"mission_time: {text}") if "\n" in before else text)

    def press_save(self):
        self.page.get_by_role("button", name="Save").first.dispatch_event("click")  # the focus stays in its field

    def save(self):
        shown = self.shown
        with self.page.expect_navigation():
            self.press_save()
        return shown

    def stored(self):
        self.page.goto(self.url)
        return self.shown


def leave_and_come_back(session):
    page = session.page
    session.type()
    cancel = page.get_by_role("link", name="Cancel")
    with page.expect_navigation():
        (cancel if cancel.count() else page.locator(".side a")).first.click()
    page.go_back()
    return session.save()


def back_and_forward(session):
    session.page.goto("/health/")
    session.page.goto(session.url)
    session.type()
    session.page.go_back()
    session.page.go_forward()
    return session.save()


def reload(session):
    session.type()
    session.page.reload()
    return session.save()


def back_after_saving(session):
    session.type()
    session.save()
    session.page.go_back()
    return session.save()


def type_while_saving(session):
    """Once Save is pressed the field must take no keys, since the reply takes the page away."""
    page = session.page
    session.type()
    shown = session.shown
    with page.expect_navigation():
        frozen = session.field.evaluate(
            """(field) => {
              [...document.querySelectorAll("button")].find((each) => /^Save/.test(each.textContent.trim())).click();
              return Boolean(field.closest("[inert]"));
            }"""
        )
    assert frozen, "the field took typing that the save would leave behind"
    return shown


def invalid_text(session):
    before = session.shown
    session.field.fill(session.editor.invalid)
    if session.editor.saves_invalid:
        return session.save()
    with session.page.expect_response(lambda response: response.request.method == "POST" and not is_preview(response)):
        session.press_save()
    expect(session.page.locator("[aria-invalid=true], .notice-error, .cell-error").first).to_be_attached()
    assert session.field.input_value() == session.editor.invalid
    return before


def is_preview(response):
    return "preview" in response.url or '"preview"' in (response.request.post_data or "")


ACCIDENTS = [leave_and_come_back, back_and_forward, reload, back_after_saving, type_while_saving, invalid_text]


@pytest.mark.parametrize("name", EDITORS)
def test_what_is_saved_is_what_is_shown(page, sign_in, plant, name):
    editor = EDITORS[name]
    url = editor.make(plant)
    sign_in(make_user("admin", is_superuser=True))
    session = Session(page, editor, url)
    for accident in ACCIDENTS:
        shown = accident(session)
        assert session.stored() == shown, accident.__name__


def test_a_name_that_the_tree_has_not_taken_stops_the_save(page, sign_in, plant, engineer):
    sign_in(engineer)
    page.goto(fault_tree(plant))
    pump_probability(page).fill("0.2")
    page.get_by_label("Node name").fill("Valve")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_label("Node name")).to_be_focused()
    expect(page.get_by_label("Node name")).to_have_value("Valve")
    assert FaultTree.objects.get().version == 1


def test_every_test_that_a_tree_s_event_is_credited_with_is_shown(page, sign_in, plant, engineer):
    event = {"name": "Pump", "rate": 1e-6, "interval": "4 y", "other_tests": [{"interval": "1 y"}]}
    document = {"kind": "fault_tree", "gates": [{"name": "Top", "type": "or", "inputs": ["Pump"]}], "events": [event]}
    tree = save_tree(FaultTree(plant=plant, name="Cooling", document=document | {"mission_time": "4 y"}), by=SYSTEM)
    sign_in(engineer)
    page.goto(address("tree-edit", tree))
    page.locator('.tree-node[data-name="Pump"] rect').first.dispatch_event("click")
    expect(page.get_by_label("Other tests 1: interval")).to_have_value("1 y")
    page.get_by_role("button", name="Remove other tests 1").click()
    expect(page.locator("#tree-status")).to_contain_text("1.73E-2")  # 1 − (1 − exp(−λτ)) / λτ, with τ = 35,040 h


def test_a_device_that_is_typed_but_not_picked_is_the_one_saved(page, sign_in, plant, engineer):
    sif = simplex_sif(plant)
    make_device(plant, "Worn valve", lambda_du=9e-6)
    sign_in(engineer)
    page.goto(edit_url(sif))
    device = part(page, 2, 1, 1).get_by_role("combobox", name="Device")
    device.fill("No such valve")
    device.press("Control+s")
    expect(page.locator("#ed-verdict")).to_contain_text("no device model No such valve")
    expect(device).to_have_value("No such valve")
    device.fill("worn valve")
    device.press("Control+s")
    page.locator("#ed-replace-dialog .btn-primary").click()
    page.wait_for_url(lambda url: "/edit/" not in url)
    assert Sif.objects.get().standing.result.status == "fail"  # λτ/2 is 3.9e-2 against RRF 100


def test_a_searched_choice_shows_what_the_browser_put_back(page, sign_in, plant, engineer):
    simplex_sif(plant)
    sign_in(engineer)
    page.on("dialog", lambda dialog: dialog.accept())
    page.goto(address("instrument-edit", Instrument.objects.get(tag="XV-1")))
    select = page.locator("select[name=device]")
    other = DeviceModel.objects.get(name="Transmitter")
    page.locator("select[name=device] + .ts-wrapper").click()
    page.locator(".ts-dropdown").get_by_text(other.name).click()
    page.goto("/health/")
    page.go_back()
    held = select.evaluate("select => select.selectedOptions[0].text")
    expect(page.locator("select[name=device] + .ts-wrapper .item")).to_have_text(held)


def test_an_import_reads_the_columns_that_its_page_shows(page, sign_in, plant, engineer):
    sign_in(engineer)
    page.on("dialog", lambda dialog: dialog.accept())
    page.goto(reverse("import-list", args=[plant.code]))
    text = b"Name,Lambda DU (FIT),Other (FIT)\nValve,500,5"
    page.locator("input[type=file]").set_input_files({"name": "devices.csv", "mimeType": "text/csv", "buffer": text})
    page.get_by_role("button", name="Upload and continue").click()
    column = page.locator("tr:has([data-samples]) select[name$=lambda_du]")
    column.select_option(label=column.locator("option", has_text="Other").text_content())
    page.goto("/health/")
    page.go_back()
    expect(column.locator("option:checked")).to_contain_text("Lambda DU")
    expect(column.locator("xpath=ancestor::tr").locator("[data-samples]")).to_have_text("500")


@pytest.fixture
def caching_page(page, sign_in, engineer, chromium_path, live_server):
    """Signed in, in a browser that keeps left pages alive as users' browsers do. Playwright's own does not."""
    sign_in(engineer)
    browser = page.context.browser.browser_type.launch(
        executable_path=chromium_path, args=["--disable-gpu"], ignore_default_args=["--disable-back-forward-cache"]
    )
    tab = browser.new_page(base_url=live_server.url, storage_state=page.context.storage_state())
    tab.on("dialog", lambda dialog: dialog.accept())

    def allow_keeping(route):
        """Chromium seldom keeps a page that is marked no-store, but not every browser heeds the mark."""
        answer = route.fetch()
        route.fulfill(response=answer, headers=answer.headers | {"cache-control": "private"})

    tab.route("**/edit/", lambda route: allow_keeping(route) if route.request.method == "GET" else route.fallback())
    tab.add_init_script("addEventListener('pageshow', (event) => event.persisted && (sessionStorage.revived = 1))")
    yield tab
    browser.close()


def test_a_page_that_the_browser_kept_alive_is_not_taken_for_current(caching_page, plant):
    page = caching_page
    page.goto(fault_tree(plant))
    pump_probability(page).fill("0.001")
    page.get_by_role("link", name="Cancel").click()
    page.wait_for_url(lambda url: "/edit/" not in url)
    with page.expect_event("load"):
        page.evaluate("history.back()")
    assert page.evaluate("sessionStorage.revived")
    expect(pump_probability(page)).to_have_value("0.5")
    with page.expect_navigation():
        page.get_by_role("button", name="Save").click()
    assert FaultTree.objects.get().document["events"][0]["probability"] == 0.5


def test_back_does_not_bring_back_a_pass(page, sign_in, plant, engineer):
    sif = simplex_sif(plant)
    sign_in(engineer)
    page.goto(sif.get_absolute_url())
    expect(page.locator("main")).to_contain_text("Passes")
    page.goto(edit_url(sif))
    page.locator("[data-focus=target_rrf]").fill("900")  # it achieves 228
    expect(verdict(page)).to_contain_text("Fails")
    with page.expect_navigation():
        page.keyboard.press("Control+s")
    page.go_back()
    page.go_back()
    expect(page.locator("main")).to_contain_text("Fails")
