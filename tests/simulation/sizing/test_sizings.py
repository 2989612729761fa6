"""The valve needs 6 L. By Boyle's law a 10 L bottle gives 3.3 L at the best precharge, so it takes two."""

import pytest

import sifcalc
from core.changes import SYSTEM
from core.exchange.writing import plant_file
from core.results.audit import altered_results
from demo.sizing import SUBSEA
from simulation.models.sizing import Sizing, SizingResult
from simulation.sizing.api import VALVE
from simulation.sizing.services import save_sizing
from tests.core.api.clients import ANY_VERSION, api_for, created, refusal
from tests.core.exchange.test_plant_file import load
from tests.factories import make, make_plant, make_sif
from tests.reports.regulator.test_bundle import check, files_of, no_reports  # noqa: F401
from tests.upgrading import catch_up

TYPED = {
    "name": "<b>밸브</b>",
    "units": "si",
    "method": "A",
    "bottle_volume": "10 L",
    "supply_pressure": "200 barg",
    "temperature": "15 degC",
    "actuators-name": "Valve",
    "actuators-close_volume": "0 L",
    "actuators-open_volume": "2 L",
    "actuators-openings": "3",
    "actuators-operating_pressure": "120 bar",
}


@pytest.fixture
def sizing(plant):
    return save_sizing(Sizing(plant=plant, name="Bank", document=VALVE | {"units": "si"}), by=SYSTEM)


def test_the_form_builds_the_document_and_places_each_problem(engineer, client_for):
    client, url = client_for(engineer), "/plants/P1/sizings/new/"
    page = client.post(url, TYPED | {"actuators-open_volume": "2", "supply_pressure": "200 bar"})
    assert page.context["form"].has_error("supply_pressure")
    assert "Give the unit" in page.text
    assert "needs a supply above 120 barg" in client.post(url, TYPED | {"supply_pressure": "100 barg"}).text
    assert not Sizing.objects.exists()

    page = client.post(url, TYPED, follow=True)
    assert Sizing.objects.get().document == VALVE | {"units": "si"}
    assert all(text in page.text for text in ("2 bottles needed", "200 barg", "201 bara", "&lt;b&gt;밸브"))
    assert "2,901 psig" in client.get(Sizing.objects.get().get_absolute_url(), {"units": "us"}).text


def test_a_stale_form_takes_the_other_persons_actuators(sizing, engineer, client_for):
    client, url = client_for(engineer), f"{sizing.get_absolute_url()}edit/"
    opened = {"version": 1, "opened": client.get(url).context["form"]["opened"].value()}
    sizing.document = sizing.document | {"actuators": [VALVE["actuators"][0] | {"count": 7}]}
    save_sizing(sizing, by=SYSTEM)
    page = client.post(url, TYPED | opened | {"bottle_volume": "20 L"})
    assert page.status_code == 409
    assert all(text in page.text for text in ('name="actuators-count" value="7"', 'value="20 L"', "Count: 7"))


def test_the_api_stores_a_result_for_each_document(plant, engineer):
    api, body = api_for(engineer), {"plant": "P1", "name": "Bank", "document": VALVE}
    for wrong, path in ((VALVE | {"supply_pressure": "9 barg"}, "document.supply_pressure"), ([1], "document.kind")):
        assert path in refusal(api.post("/api/v1/sizings/", body | {"document": wrong}, format="json"), 400)
    url = f"/api/v1/sizings/{created(api.post('/api/v1/sizings/', body, format='json'))['id']}/"
    api.patch(url, {"name": "Renamed"}, format="json", headers=ANY_VERSION)
    api.patch(url, {"document": VALVE | {"bottle_volume": "5 L"}}, format="json", headers=ANY_VERSION)
    assert [result.output["bottles"] for result in SizingResult.objects.all()] == [4, 2]
    assert api.get(f"{url}result/").json() == sifcalc.calculate(api.get(url).json()["document"])
    assert not list(altered_results())


def test_a_stored_result_is_shown_without_calculating(sizing, engineer, client_for, monkeypatch):
    monkeypatch.delattr(sifcalc, "calculate")
    assert "2 bottles needed" in client_for(engineer).get(sizing.get_absolute_url()).text


def test_a_missing_or_old_result_is_stored_once(plant, monkeypatch):
    make(Sizing, plant, name="Bank", document=VALVE)
    catch_up()
    catch_up()
    monkeypatch.setattr(sifcalc, "ENGINE_VERSION", "99")
    catch_up()
    assert [result.engine_version == "99" for result in SizingResult.objects.all()] == [True, False]


def test_a_short_bank_is_named_on_its_sif(plant, engineer, client_for):
    sif, client = make_sif(plant), client_for(engineer)
    save_sizing(Sizing(plant=plant, name="Bank", sif=sif, document=VALVE | {"installed_bottles": 1}), by=SYSTEM)
    assert "1 installed, 2 needed" in client.get(sif.get_absolute_url()).text
    assert "Too few bottles" in client.get("/plants/P1/sizings/").text


def test_the_bundle_recomputes_it_and_the_plant_file_carries_it(sizing, check, no_reports):  # noqa: F811
    files = files_of(sizing.plant)
    status, text = check(files)
    assert (status, "hydraulic_sizing" in text) == (0, True), text
    path = next(name for name in files if "hydraulic_sizing" in name and name.endswith("result.json"))
    assert check(files | {path: files[path].replace(b'"bottles": 2', b'"bottles": 1')}, mend_manifest=True)[0]

    load(other := make_plant("P2"), plant_file(sizing.plant))
    assert SizingResult.objects.get(plant=other).output == sizing.results.get().output


def test_actuators_are_added_and_removed_in_the_browser(page, sign_in, plant, engineer):
    bank = save_sizing(Sizing(plant=plant, name="Bank", document=SUBSEA), by=SYSTEM)
    sign_in(engineer)
    page.goto(f"{bank.get_absolute_url()}edit/")
    page.get_by_role("button", name="Save", exact=True).click()
    page.get_by_text("Nothing was changed").wait_for()

    page.goto(f"/plants/P1/sizings/new/?clone={bank.pk}")
    page.locator("[name=name]").fill("Copy")
    page.get_by_role("button", name="Remove").nth(1).click()
    page.get_by_role("button", name="Add an actuator").click()
    typed = {"name": "Extra", "close_volume": "1 gal", "open_volume": "1 gal", "operating_pressure": "100 bar"}
    for key, text in typed.items():
        page.locator(f"[name=actuators-{key}]").last.fill(text)
    page.get_by_role("button", name="Save", exact=True).click()
    page.get_by_text("against 113.8 gal needed").first.wait_for()  # 123.8 − 12 + 2
    page.locator(".js-plotly-plot").wait_for()
