"""A certificate's interval and fault tolerance, from the device model to the verdict and through every file."""

import pytest

from core.changes import SYSTEM
from core.exchange.writing import plant_document
from core.services.records import save_record
from sif_registry.models import DeviceModel
from sif_registry.revisions.basis import compare, freeze
from tests.core.exchange.test_plant_file import load
from tests.factories import make_device, make_plant, make_sif, result_of, simple_design
from tests.sif_registry.importers import sif_sheets

CERTIFICATE = {"lambda_du": None, "pfd_avg": 2e-4, "certified_sil": 3}
TERMS = {"certified_interval": 8760, "certified_hft": 0}


def test_the_terms_of_a_certificate_reach_the_verdict(plant):
    device = make_device(plant, **CERTIFICATE)
    sif = make_sif(plant, design=simple_design(device, proof_test_interval="2 y"), target_sil=3)
    assert (result_of(sif).pfd_avg, result_of(sif).status) == (pytest.approx(4e-4, rel=1e-3), "fail")
    device.certified_interval, device.certified_hft = 8760, 0
    save_record(device, by=SYSTEM)
    assert (result_of(sif).pfd_avg, result_of(sif).status) == (pytest.approx(6e-4, rel=1e-3), "pass")
    device.proof_test_coverage = 0.5
    save_record(device, by=SYSTEM)
    assert (result_of(sif).pfd_avg, result_of(sif).status) == (pytest.approx(3e-4 + 2e-3, rel=5e-3), "fail")


@pytest.mark.parametrize("name", TERMS)
def test_the_api_refuses_a_term_that_nothing_would_use(plant, engineer, client, name):
    client.force_login(engineer)
    sent = {"plant": plant.code, "name": "Valve", "lambda_du": "100 FIT", name: TERMS[name]}
    response = client.post("/api/v1/devices/", sent, content_type="application/json")
    assert (response.status_code, [error["path"] for error in response.json()["errors"]]) == (400, [name])
    sent |= CERTIFICATE | {"certified_interval": "1 y", "certified_hft": 0}
    made = client.post("/api/v1/devices/", sent, content_type="application/json").json()
    assert {key: made[key] for key in TERMS} == TERMS


def test_the_plant_file_keeps_the_terms(plant):
    make_device(plant, **CERTIFICATE, **TERMS)
    load(copy := make_plant("COPY"), plant_document(plant))
    assert DeviceModel.objects.filter(plant=copy).values(*TERMS).get() == TERMS


def test_a_sheet_of_sifs_keeps_the_terms(plant):
    make_sif(plant, design=simple_design(make_device(plant, **CERTIFICATE, **TERMS)))
    sif_sheets.load(copy := make_plant("COPY"), sif_sheets.exported(plant))
    assert DeviceModel.objects.filter(plant=copy).values(*TERMS).get() == TERMS


def test_a_revision_frozen_without_the_terms_has_not_changed(plant):
    sif = make_sif(plant)
    signed = freeze(sif)
    (device,) = signed["records"]["device"].values()
    del device["certified_interval"], device["certified_hft"]
    assert compare(signed, freeze(sif)) == []
