import csv
import io
import random

import pytest

from core.changes import SYSTEM
from core.services.records import save_record
from sif_registry.models import DeviceModel, Hazard, Instrument
from sif_registry.pages.devices import shown_sff
from tests.core.pages.support import form_in, listed, stored, submit, url
from tests.factories import make, make_device


@pytest.fixture
def browser(client_for, engineer):
    return client_for(engineer)


def test_every_page_of_every_record_opens(browser, plant):
    device = make_device(plant)
    hazard = make(Hazard, plant, reference="H-1", title="Fire")
    for record in (device, hazard, make(Instrument, plant, tag="PT-1", device=device)):
        kind = record.record_type
        addresses = [url(f"{kind}-list", plant), url(f"{kind}-new", plant)]
        addresses += [url(kind + suffix, plant, record) for suffix in ("", "-edit", "-archive", "-history")]
        for address in addresses:
            response = browser.get(address)
            assert response.status_code == 200
            assert "Λ" not in response.text, address


def test_a_device_with_figures_says_why_its_sifs_are_still_incomplete(browser, plant):
    device = make_device(plant, data_pending=True)
    assert "although it has figures" in browser.get(url("device", plant, device)).text


def test_rates_are_typed_with_their_units(browser, plant):
    submit(
        browser, url("device-new", plant), name="PT", lambda_du="500 FIT", lambda_dd="0.00876 /y", useful_life="10 y"
    )
    assert DeviceModel.objects.values_list("lambda_du", "lambda_dd", "useful_life").get() == (5e-7, 1e-6, 87600)


@pytest.mark.parametrize(
    ("typed", "field", "words"),
    [
        ({}, "lambda_du", "never taken as zero"),
        ({"lambda_du": "-5 FIT"}, "lambda_du", "negative"),
        ({"lambda_du": "500"}, "lambda_du", "Add a unit, such as 500 FIT"),
        ({"lambda_du": "5 FIT", "lambda_total": "4 FIT"}, "lambda_total", "exceeds"),
        ({"lambda_du": "5 FIT", "proof_test_coverage": "90"}, "proof_test_coverage", "Write 90 %"),
        ({"lambda_du": "5 FIT", "pfd_avg": "1E-3"}, "pfd_avg", "not both"),
        ({"basis": "certificate"}, "pfd_avg", "PFDavg or PFH"),
        ({"basis": "certificate", "pfd_avg": "0"}, "pfd_avg", "more than zero"),
    ],
)
def test_bad_failure_data_get_one_error_at_their_field(browser, plant, typed, field, words):
    response = submit(browser, url("device-new", plant), name="PT", **typed)
    [(name, [message])] = response.context["form"].errors.items()
    assert name == field
    assert words in message
    assert typed.items() <= form_in(response).items()
    assert not DeviceModel.objects.exists()


def test_opening_and_saving_a_device_never_alters_a_figure(browser, plant):
    draw = random.Random(1)
    for number in range(10):
        figures = {"lambda_du": 10 ** draw.uniform(-12, -3), "useful_life": draw.uniform(1, 1e5)}
        device = make_device(plant, f"D{number}", proof_test_coverage=draw.random(), **figures)
        assert submit(browser, url("device-edit", plant, device)).status_code == 302
        assert stored(device).version == device.version


def test_a_stale_form_does_not_put_an_old_rate_back(browser, plant):
    device = make_device(plant, is_example=True)
    address = url("device-edit", plant, device)
    opened = form_in(browser.get(address))
    device.lambda_du, device.is_example, device.systematic_capability = 9e-7, False, 2
    save_record(device, by=SYSTEM)
    response = browser.post(address, opened | {"notes": "Mine"})
    assert ("λDU", "900 FIT", "100 FIT") in [
        (row.label, row.theirs, row.yours) for row in response.context["conflicts"]
    ]
    browser.post(address, form_in(response))
    assert stored(device).snapshot() == device.snapshot() | {"notes": "Mine"}


def test_the_list_sorts_by_sff_and_exports_numbers(browser, plant):
    # SFF = (λS + λDD) / (λS + λD)
    make_device(plant, "Half", lambda_du=1e-7, lambda_su=1e-7)
    make_device(plant, "None safe", lambda_du=1e-7, is_example=True)
    make_device(plant, "Three quarters", lambda_du=1e-7, lambda_dd=3e-7)
    response = browser.get(url("device-list", plant), {"sort": "-sff"})
    assert listed(response) == ["Three quarters", "Half", "None safe"]
    assert "75.0 %" in response.text
    assert response.text.count("state-example") == 1
    row = next(csv.DictReader(io.StringIO(browser.get(url("device-list", plant), {"export": "csv"}).text[1:])))
    assert (row["Name"], float(row["λSU (/h)"]), float(row["SFF (0 to 1)"])) == ("Half", 1e-7, 0.5)


@pytest.mark.parametrize(("undetected", "detected", "shown"), [(1004e-9, 8996e-9, "89.9 %"), (1e-7, 9e-7, "90.0 %")])
def test_sff_is_never_rounded_up_across_a_threshold(undetected, detected, shown):
    assert shown_sff(DeviceModel(lambda_du=undetected, lambda_dd=detected)) == shown
