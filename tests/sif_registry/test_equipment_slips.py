import pytest
from django.urls import reverse

from core.changes import SYSTEM
from sif_registry.design.suitability import kind_by_letters
from sif_registry.lifecycle.forms import PhaseForm
from sif_registry.models import DeviceModel, Instrument, Sif
from sif_registry.services import save_sif
from tests.factories import make, make_device
from tests.operations.field.test_rates import edit
from tests.verification.editor.pages import simplex_sif
from tests.verification.editor.test_endpoints import open_page, send


@pytest.fixture
def client(client_for, engineer):
    return client_for(engineer)


@pytest.fixture
def sif(plant):
    make_device(plant, "Transmitter", category="sensor")
    make_device(plant, "Valve", category="final_element", lambda_du=9e-7)
    make_device(plant, "Card", category="interface", lambda_du=4e-9)
    return simplex_sif(plant)


def model(name):
    return DeviceModel.objects.get(name=name)


def tagged(tag):
    return Instrument.objects.get(tag=tag)


def change(client, record, **values):
    """The form that comes back, or None once it is saved."""
    url = f"{record.get_absolute_url()}edit/"
    shown = {field.name: field.value() for field in client.get(url).context["form"] if field.value() is not None}
    page = client.post(url, shown | values)
    return None if page.status_code == 302 else page.context["form"]


def in_bulk(client, records, **values):
    selected = " ".join(f"{record.pk}:{record.version}" for record in records)
    url = reverse(f"{records[0].record_type}-bulk", args=["P1"])
    page = client.post(url, {"action": "edit", "apply": "", "selected": selected, **values})
    return None if page.status_code == 302 else page.context["form"]


@pytest.mark.parametrize(
    ("kind", "tags"),
    [
        ("sensor", "PT-1 10-PDIT-204B lshh12 GP-TE-7 PZT-3 ＰＴ－１ 압력-PT-1"),
        ("final_element", "XV-1 10-SDV-2A XZV7 PCV-9 XV-1-SOV"),
        ("", "PSV-1 XY-1 PLC-1 AI-R1S2 XV-1-ZSC XA-1 밸브1"),
    ],
)
def test_the_letters_of_a_tag(kind, tags):
    assert {kind_by_letters(tag) for tag in tags.split()} == {kind}


def test_a_transmitter_is_refused_for_a_valve_in_the_form_and_in_bulk(client, sif):
    wrong = {"device": model("Transmitter").pk}
    for form in (change(client, tagged("XV-1"), **wrong), in_bulk(client, [tagged("PT-1"), tagged("XV-1")], **wrong)):
        assert "In SIF-1, XV-1 (Transmitter) is a sensor, but is used as a final element." in form.errors["device"][0]
        assert not form.agreement
    assert tagged("XV-1").device == model("Valve")


def test_a_card_for_a_valve_is_asked_about_and_the_answer_holds_for_that_question_only(client, sif):
    form = change(client, tagged("XV-1"), device=model("Card").pk)
    assert "nothing in series with it is a final element" in form.errors["device"][0]
    assert change(client, tagged("PT-1"), device=model("Card").pk, agreed=form.agreement)
    assert not change(client, tagged("XV-1"), device=model("Card").pk, agreed=form.agreement)
    assert not change(client, tagged("XV-1"), service="Inlet")


def test_a_tag_in_no_sif_is_asked_about_by_its_letters_or_by_its_models_other_tags(client, plant, sif):
    spare, unsorted = make(Instrument, plant, tag="XV-9"), make_device(plant, "3051")
    make(Instrument, plant, tag="PT-9", device=unsorted)
    assert (
        "its model Transmitter is a sensor" in change(client, spare, device=model("Transmitter").pk).errors["device"][0]
    )
    assert "3051 is the model of PT-9" in change(client, spare, device=unsorted.pk).errors["device"][0]
    assert not change(client, spare, device=model("Valve").pk)


def test_a_category_that_no_longer_suits_is_asked_about_and_can_be_confirmed(client, sif):
    assert "used as a final element" in change(client, model("Valve"), category="sensor").errors["category"][0]
    form = in_bulk(client, [model("Valve")], category="sensor")
    assert not in_bulk(client, [model("Valve")], category="sensor", agreed=form.agreement)
    assert model("Valve").category == "sensor"


def test_the_editor_refuses_a_new_misfit_but_saves_beside_an_old_one(client, sif):
    body = open_page(client, sif)
    group = body["design"]["subsystems"][1]["groups"][0]
    group["channel"] = [{"device": "Transmitter"}]
    (error,) = send(client, "save", body).json()["errors"]
    assert error["path"] == "design.subsystems.1.groups.0.channel.0.device"

    sif.design = body["design"]
    body = open_page(client, save_sif(sif, by=SYSTEM))
    body["design"]["subsystems"][1]["groups"][0]["mrt"] = "8 h"
    assert send(client, "save", body).status_code == 200
    assert Sif.objects.get().design["subsystems"][1]["groups"][0]["mrt"] == 8


@pytest.mark.parametrize(("day", "said"), [("2962-01-01", "still to come"), ("0026-01-01", "before 1950")])
def test_an_impossible_installation_date_is_refused_unless_it_was_there(client, sif, day, said):
    assert said in change(client, tagged("XV-1"), installed_on=day).errors["installed_on"][0]
    assert said in in_bulk(client, [tagged("XV-1")], installed_on=day).errors["installed_on"][0]
    edit(tagged("XV-1"), installed_on=day)
    assert not change(client, tagged("XV-1"), service="Inlet")


def test_an_absurd_entry_into_service_is_refused():
    assert PhaseForm({"version": 0, "phase": "operation", "on": "1021-01-01"}).errors.keys() == {"on"}
