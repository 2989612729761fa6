import json

import pytest
from django.urls import reverse
from pytest import approx  # noqa: PT013

from core.changes import SYSTEM
from core.errors import Refused
from core.models import AuditEvent
from core.roles import Role
from core.services.records import save_record
from demo import alternatives, hds, rig, ship
from sif_registry.models import Instrument, Sif
from sif_registry.services import save_sif
from sifcalc.advisor import advise
from tests.factories import make_device, make_plant, make_sif, make_user, result_of, simple_design
from verification.advisor.advice import advice_for
from verification.advisor.comparison import Comparison
from verification.advisor.services import apply_alternative, apply_design, save_alternative
from verification.models import Alternative

pytestmark = pytest.mark.django_db


@pytest.fixture
def heater():
    sif = Sif.objects.get(plant=hds.load(), tag="105-UC-010-1")
    sif.design = {"subsystems": hds.subsystems()}
    return save_sif(sif, by=SYSTEM)


@pytest.fixture
def weak():
    """A failing SIF whose valve another SIF uses too, and a better valve in the library."""
    plant = make_plant()
    sensor = make_device(plant, category="sensor")
    valve = make_device(plant, "Valve", category="final_element", lambda_du=4e-6)
    make_device(plant, "Better <b>밸브", category="final_element")
    design = simple_design(sensor, channel=[{"device": valve.pk, "instruments": ["XV-1"]}])
    make_sif(plant, "OTHER", design)
    return make_sif(plant, "WEAK", design)


def engineer(client_for, sif):
    return client_for(make_user("engineer", sif.plant, Role.ENGINEER))


def page(name, record):
    return reverse(name, args=[record.plant.code, record.pk])


def swap_of(sif):
    return next(item for item in advice_for(sif).suggestions if item.edits[0].key == "device")


def test_yearly_partial_stroke_is_enough_for_the_heater_and_two_yearly_is_not(heater, client_for):
    # Figures of a separate implementation (docs/validation.md).
    client, stroke = engineer(client_for, heater), "Partial stroke test 105-UV-036/037 and 105-UV-038/039 every"
    assert page("sif-advisor", heater) + '">Open the advisor' in client.get(page("sif", heater)).text
    advice = client.get(page("sif-advisor", heater)).context["advice"]
    yearly = next(item for item in advice.suggestions if item.name == f"{stroke} 1 y")
    two_yearly = next(item for item in advice.near_misses if item.name == f"{stroke} 2 y")
    assert (yearly.option.result.pfd_avg, two_yearly.option.result.pfd_avg) == approx((2.27e-3, 3.17e-3), rel=0.005)
    assert yearly.option.verdict.doubtful  # it rests on the study's β of 0
    assert advice.suggestions[0].option.verdict.is_plain_pass
    assert not any("Solenoid" in item.name for item in advice.suggestions)
    assert yearly.option.cost.yearly == approx(4 * 200)

    sent = {"design": yearly.design_json, "version": heater.version, "name": yearly.name}
    review = client.post(page("sif-advisor-apply", heater), sent)
    assert result_of(heater).status == "fail"
    sent |= {"document_hash": review.context["form"].initial["document_hash"], "confirm": 1}
    client.post(page("sif-advisor-apply", heater), sent)
    assert result_of(heater).pfd_avg == yearly.option.result.pfd_avg
    assert "Longest allowed" in client.get(page("sif-advisor", heater)).text


def test_the_edited_design_and_the_edited_document_give_the_same_figures(weak):
    for sif in (weak, Sif.objects.get(plant=ship.load(), tag="SHIP-2")):
        searched, shown = advise(Comparison(sif).present.layout).suggestions, advice_for(sif).suggestions
        assert shown
        assert [item.option.result.pfd_avg for item in shown] == approx([item.outcome.pfd_avg for item in searched])


def test_applying_names_the_other_sifs_first_and_can_be_undone_by_a_kept_design(weak, client_for):
    client = engineer(client_for, weak)
    client.post(page("sif-alternatives-new", weak), {"name": "As built", "version": weak.version, "confirm": 1})
    sent = {"design": swap_of(weak).design_json, "version": weak.version}
    review = client.post(page("sif-advisor-apply", weak), sent)
    [replacement] = review.context["replacements"]
    assert (replacement.instrument.tag, [sif.tag for sif in replacement.other_sifs]) == ("XV-1", ["OTHER"])
    assert "<b>밸브" not in review.text
    client.post(page("sif-advisor-apply", weak), sent | {"confirm": 1, "reason": "Order 7"})
    assert result_of(weak).status == "pass"
    assert AuditEvent.objects.filter(record_type="instrument", reason__contains="Order 7").exists()

    kept = Alternative.objects.get()
    assert client.get(page("sif-alternatives", weak)).context["columns"][1][1].status == "fail"
    apply_alternative(kept, by=SYSTEM, version=kept.sif.version)
    assert Instrument.objects.get().device.name == "Valve"


def test_a_changed_sif_or_changed_data_is_not_overwritten(weak, client_for):
    proposal, seen = swap_of(weak), weak.version
    kept = save_alternative(Alternative(plant=weak.plant, sif=weak, name="A", design=proposal.option.design), by=SYSTEM)
    weak.name = "Renamed"
    save_sif(weak, by=SYSTEM)
    client = engineer(client_for, weak)
    assert "The SIF has changed since" in client.get(page("alternative-apply", kept)).text
    assert "someone else" in client.post(page("alternative-apply", kept), {"version": seen, "confirm": 1}).text

    comparison = Comparison(weak)
    shown = comparison.option(kept.design).result.document_hash
    comparison.devices["Transmitter"].lambda_du = 2e-7
    save_record(comparison.devices["Transmitter"], by=SYSTEM)
    with pytest.raises(Refused, match="data"):
        apply_design(weak, kept.design, by=SYSTEM, version=weak.version, reason="", document_hash=shown)
    assert result_of(weak).status == "fail"


@pytest.mark.parametrize("design", ["{", "[1]", '{"subsystems": [{"role": "cook"}]}'])
def test_a_bad_design_is_neither_kept_nor_applied(weak, client_for, design):
    client = engineer(client_for, weak)
    events = AuditEvent.objects.count()
    for name in ("sif-alternatives-new", "sif-advisor-apply"):
        sent = {"design": design, "name": "Bad", "version": weak.version, "confirm": 1}
        assert client.post(page(name, weak), sent).status_code in (200, 302)
    assert AuditEvent.objects.count() == events


def test_the_api_advises_keeps_compares_applies_and_archives(weak, client_for):
    client = engineer(client_for, weak)

    def post(address, **body):
        return client.post(f"/api/v1/{address}", json.dumps(body), "application/json", headers={"If-Match": "1"})

    best = client.get(f"/api/v1/sifs/{weak.pk}/advice/").json()["suggestions"][0]
    body = {"plant": "P1", "sif": weak.pk, "name": "Best", "design": best["design"]}
    address = f"alternatives/{post('alternatives/', **body).json()['id']}/"
    assert post("alternatives/", **body).status_code == 400
    assert post("alternatives/", plant="P1", sif=weak.pk, name="Present").status_code == 201
    assert client.get(f"/api/v1/{address}comparison/").json()["differences"]
    assert post(f"{address}apply/", sif_version=weak.version + 1).status_code == 412
    assert post(f"{address}apply/", sif_version=weak.version).status_code == 200
    assert result_of(weak).pfd_avg == best["pfd_avg"]
    assert client.delete(f"/api/v1/{address}", headers={"If-Match": "1"}).status_code == 204


def test_the_demo_alternative_lifts_the_ship_to_sil_2():
    alternatives.load_ship(ship.load())
    kept = Alternative.objects.get()
    assert Comparison(kept.sif).option(kept.design).result.sil == 2


def test_the_demo_disconnect_gets_its_redundancy_back():
    sif = Sif.objects.get(plant=rig.load(), tag="EDS-001")
    for group in (group for part in sif.design["subsystems"] for group in part.get("groups", ())):
        if group["name"] in ("Position", "Indication", "Output"):
            group["voting"] = "1oo1"
    best = advice_for(save_sif(sif, by=SYSTEM)).suggestions[0]
    assert best.changes == ("Change Position, Indication and Output from 1oo1 to 1oo2",)
    assert best.option.result.pfh == approx(1.89e-7, abs=1e-9)  # the thesis


def test_an_option_with_an_error_is_never_a_plain_pass_and_comes_last(weak, client_for):
    make_device(weak.plant, "Too good", category="final_element", lambda_du=1e-15)
    client = engineer(client_for, weak)
    *sound, doubted = client.get(f"/api/v1/sifs/{weak.pk}/advice/").json()["suggestions"]
    assert "Too good" in doubted["changes"][0]
    assert doubted["as_designed"] == {"status": "pass", "doubtful": True, "label": "Passes, in doubt"}
    assert not any(item["as_designed"]["doubtful"] for item in sound)
    sent = {"design": json.dumps(doubted["design"]), "version": weak.version}
    for answer in (client.get(page("sif-advisor", weak)), client.post(page("sif-advisor-apply", weak), sent)):
        assert "Passes, in doubt" in answer.text
        assert "less than any device achieves" in answer.text
