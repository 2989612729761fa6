import random
import re

import pytest
from django import forms
from django.urls import reverse

from core.number_entry import entry_advice, entry_problems, spelled_out
from core.quantities import QuantityFormField, QuantityText, parse_typed
from lopa.models.costs import CostStudy
from sif_registry.pages.devices import DeviceForm
from sif_registry.srs.forms import FigureField
from sifcalc.units import Dimension, format_quantity, parse_quantity
from tests.factories import make_device, make_sif
from tests.verification.editor.pages import simplex_sif
from tests.verification.editor.test_endpoints import first_group, open_page, send

DURATION, RATE, FRACTION, NUMBER = Dimension.DURATION, Dimension.RATE, Dimension.FRACTION, Dimension.NUMBER


def typed(text, dimension):
    return QuantityFormField(dimension=dimension).clean(text)


def refusal(text, dimension):
    with pytest.raises(forms.ValidationError) as caught:
        typed(text, dimension)
    return caught.value.messages[0]


@pytest.mark.parametrize(
    ("text", "dimension", "value"),
    [
        ("5E-7", RATE, 5e-7),
        ("0", RATE, 0),
        ("0.8 FIT", RATE, 8e-10),
        ("2E-5 /h", RATE, 2e-5),
        ("1.250E-7", RATE, 1.25e-7),
        ("0.05", FRACTION, 0.05),
        ("100 %", FRACTION, 1),
        ("1.500 %", FRACTION, 0.015),
        ("1", Dimension.PROBABILITY, 1),
        ("0.100", Dimension.FREQUENCY, 0.1),
        ("0", DURATION, 0),
        ("1.125 y", DURATION, 9855),
        ("2,000,000", NUMBER, 2e6),
    ],
)
def test_a_text_with_one_reading_is_taken(text, dimension, value):
    assert typed(text, dimension) == value


@pytest.mark.parametrize(
    ("text", "dimension", "readings"),
    [
        ("0.8", RATE, [8e-10, 8e-7, 0.8 / 8760]),
        ("500", RATE, [5e-7, 5e-4]),
        ("2E-5", RATE, [2e-11, 2e-5 / 8760, 2e-5]),
        ("1", FRACTION, [0.01, 1]),
        ("１", FRACTION, [0.01, 1]),
        ("5", FRACTION, [0.05]),
        ("4", DURATION, [4, 96, 2920, 35040]),
        ("2,000", NUMBER, [2000, 2]),
        ("2.000", NUMBER, [2000, 2]),
        ("2,000 FIT", RATE, [2e-6, 2e-9]),
        ("8.760 h", DURATION, [8760, 8.76]),
        ("1,234 d", DURATION, [29616, 29.616]),
    ],
)
def test_a_text_with_several_readings_is_refused_and_each_one_offered_is_taken_as_meant(text, dimension, readings):
    advice = re.split(r"Write |such as ", refusal(text, dimension))[1].removesuffix(".")
    offered = re.split(r",? or |, ", re.sub(r" if [a-z ]+|, whichever you mean", "", advice))
    assert [typed(each, dimension) for each in offered] == pytest.approx(readings, rel=1e-12, abs=0)


@pytest.mark.parametrize(("text", "said"), [("0.8 /h", "7,008 failures a year"), ("5E-7 FIT", "under 0.001 FIT")])
def test_a_rate_that_no_equipment_has_is_refused_with_any_unit(text, said):
    assert said in refusal(text, RATE)


def test_programs_may_still_send_what_a_form_asks_about():
    sent = [("0.8", RATE), (0.8, RATE), ("1", FRACTION), ("2.000", NUMBER), ("8.760 h", DURATION)]
    assert [parse_typed(*each) for each in sent] == [0.8, 0.8, 1, 2, 8.76]


@pytest.mark.parametrize("dimension", Dimension)
def test_what_is_shown_is_never_asked_about(dimension):
    chance = random.Random(dimension.value)
    for _ in range(500):
        value = float(f"{10 ** chance.uniform(-15, 6):.{chance.randint(1, 6)}g}")
        value = min(value, 1.0) if dimension in (FRACTION, Dimension.PROBABILITY) else value
        assert not entry_advice(format_quantity(value, dimension), dimension)
        shown = spelled_out({"key": [f"{value:.3f}"]}, {"key": dimension})
        assert not list(entry_problems(shown, {"key": dimension}))
        assert parse_quantity(shown["key"][0], dimension) == float(f"{value:.3f}")


def test_an_old_absurd_rate_lets_another_field_be_edited_and_can_be_corrected(plant):
    device = make_device(plant, lambda_su=0.8, proof_test_coverage=1.0)
    shown = {field.name: field.value() for field in DeviceForm(instance=device) if field.value() is not None}

    def errors(**changes):
        return DeviceForm(shown | changes, instance=type(device).objects.get(pk=device.pk)).errors.keys()

    assert (shown["lambda_su"], shown["proof_test_coverage"]) == ("0.8 /h", "100 %")
    assert not errors(notes="Checked")
    assert not errors(lambda_su="0.8 FPMH")
    assert errors(lambda_su="0.9 /h", lambda_sd="0.8 /h") == {"lambda_su", "lambda_sd"}


def test_text_kept_as_typed_is_asked_about_only_when_it_changes():
    class Line(forms.Form):
        length = QuantityText()

    assert Line({"length": "1.500 m"}, initial={"length": "1.500 m"}).is_valid()
    assert "1500 m" in Line({"length": "1.500 m"}).errors["length"][0]


def test_a_discount_rate_and_a_trip_point_follow_the_rule():
    with pytest.raises(forms.ValidationError, match="1 % or 100 %"):
        CostStudy._meta.get_field("discount_rate").formfield().clean("1")
    with pytest.raises(forms.ValidationError, match="-2000 if"):
        FigureField().clean("-2.000")
    assert FigureField().clean("-1,5") == -1.5


def test_the_sif_editor_asks_about_a_bare_beta_once_and_saves_nothing(client_for, engineer, plant):
    client, sif = client_for(engineer), simplex_sif(plant)
    body = open_page(client, sif)
    first_group(body).update(beta="1", mttr="8")
    errors = send(client, "save", body).json()["errors"]
    assert [error["path"].rpartition(".")[2] for error in errors] == ["beta", "mttr"]
    assert type(sif).objects.get().design == sif.design


def test_a_sweep_asks_for_units_on_its_page_and_takes_hours_in_the_api(client_for, engineer, plant):
    client, sif = client_for(engineer), make_sif(plant)
    asked = {"parameter": "proof_test_interval", "start": "1", "stop": "4"}
    page = client.get(reverse("sif-sensitivity", args=[plant.code, sif.pk]), asked)
    assert page.context["sweep"] is None
    assert "4 y" in page.context["sweep_form"].errors["stop"][0]
    assert client.get(f"/api/v1/sifs/{sif.pk}/sweep/", asked).json()["points"][0]["value"] == 1
