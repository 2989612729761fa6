import json
import math
from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from pytest import approx  # noqa: PT013

import sifcalc
from core.changes import SYSTEM
from core.errors import Refused
from core.services.records import archive_record, save_record
from operations.field import evidence
from operations.field.adoption import propose_adoption
from operations.field.rates import experience_of, plant_experience
from operations.records.services import withdraw_event
from sif_registry.lifecycle import requests
from sif_registry.lifecycle.phases import set_phase
from sif_registry.models import Instrument
from tests.core.api.clients import api_for
from tests.factories import make, make_device
from tests.operations.factories import make_failure, make_tagged_sif, make_test, put_in_service

YEAR = 8760


def codes(device):
    return {each.code for each in evidence.findings(experience_of(device))}


def hours(device):
    rates = experience_of(device).rates
    return rates["du"].document["exposure"], rates["dd"].document["exposure"]


def edit(record, **fields):
    for name, value in fields.items():
        setattr(record, name, value)
    save_record(record, by=SYSTEM)


def test_only_hours_that_end_in_a_proof_test_count_towards_lambda_du(sif, valve):
    assert hours(valve.device) == (0, 3 * YEAR)
    assert experience_of(valve.device).verdict == "no_hours"
    assert "untested_hours" in codes(valve.device)
    make_test(sif, "2022-01-01")
    make_test(sif, "2023-01-01", instruments=["PT-1A"])
    make_test(sif, "2023-06-01", kind="partial")
    withdraw_event(make_test(sif, "2023-07-01"), by=SYSTEM, reason="Never done")
    assert hours(valve.device) == (YEAR, 3 * YEAR)
    assert hours(Instrument.objects.get(tag="PT-1A").device) == (3 * YEAR, 6 * YEAR)
    assert experience_of(valve.device).rates["du"].result["upper_bounds"]["90"] == approx(math.log(10) / YEAR)


def test_an_imperfect_test_earns_its_coverage(plant):
    sif = put_in_service(make_tagged_sif(plant, valve={"proof_test_coverage": 0.6}), "2021-01-01")
    make_test(sif, "2022-01-01")
    valve, sensor = (Instrument.objects.get(tag=tag).device for tag in ("XV-1", "PT-1A"))
    assert hours(valve)[0] == 0.6 * YEAR
    assert "perfect_proof_test" in codes(sensor) - codes(valve)


def test_years_without_records_do_not_count_as_free_of_hidden_failures(sif, valve):
    edit(valve, installed_on=date(2014, 1, 1))
    make_test(sif, "2022-01-01")
    assert hours(valve.device)[0] == 2 * YEAR
    assert "gap_in_records" in codes(valve.device)


def test_an_undated_tag_adds_failures_but_no_hours(plant, sif, valve):
    make_test(sif, "2022-01-01")
    make_failure(make(Instrument, plant, tag="XV-9", device=valve.device), "2022-05-01", nature="systematic")
    rate = experience_of(valve.device).rates["du"]
    assert (rate.result["estimate"], rate.systematic, rate.verdict) == (approx(1 / YEAR), 1, "worse")
    assert {"undated_instruments", "systematic_failures", "worse_than_assumed"} <= codes(valve.device)


def test_failures_count_by_class_and_a_withdrawn_one_not_at_all(valve):
    make_failure(valve, "2021-07-01", effect="safe")
    make_failure(valve, "2021-08-01", detection="detected")
    withdraw_event(make_failure(valve, "2021-09-01"), by=SYSTEM, reason="Wrong tag")
    counts = {mode: rate.document["failures"] for mode, rate in experience_of(valve.device).rates.items()}
    assert counts == {"du": 0, "dd": 1, "su": 1, "sd": 0}


def test_hours_end_when_a_tag_leaves_service(plant, sif, valve):
    spare = make(Instrument, plant, tag="XV-9", device=valve.device, installed_on=date(2021, 1, 1))
    make_failure(spare, "2022-01-01", effect="safe")
    archive_record(spare, by=SYSTEM)
    set_phase(sif, "decommissioning", by=SYSTEM, reason="Gone", on=date(2023, 1, 1))
    assert hours(valve.device)[1] == 3 * YEAR


def test_a_new_model_inherits_neither_hours_nor_failures(plant, sif, valve, engineer):
    old, new = valve.device, make_device(plant, "New valve")
    make_test(sif, "2022-01-01")
    make_failure(valve, "2022-01-01")
    request = requests.raise_change_request(
        plant, by=engineer, title="Swap", reason="Worn", record=valve, changes={"device": new.pk}
    )
    requests.approve_change_request(request, by=SYSTEM)
    requests.apply_change_request(request, by=SYSTEM)
    assert (hours(new), experience_of(new).failures) == ((0, 0), [])
    assert len(experience_of(old).failures) == 1
    assert "failures_without_hours" in codes(old)


@pytest.mark.parametrize(
    ("stated", "spread"),
    [({}, {"shape": 1}), ({"gamma_shape": 4.0}, {"shape": 4}), ({"error_factor": 3.0}, {"error_factor": 3})],
)
def test_the_prior_takes_the_stated_uncertainty(valve, stated, spread):
    edit(valve.device, **stated)
    assert experience_of(valve.device).rates["du"].document["prior"] == {"mean": 1e-7, **spread}


def test_the_evidence_of_prior_use_says_what_is_lacking(sif, valve):
    def lacking():
        found = evidence.prior_use(experience_of(valve.device))
        return {each.code: each.message for each in found if each.state == "lacking"}

    assert set(lacking()) == {"identified", "tested", "volume"}
    make_test(sif, "2022-01-01")
    assert f"{math.ceil(-math.log(0.3) / 1e-7 - YEAR):,} more tested hours" in lacking()["volume"]
    edit(valve.device, manufacturer="밸브사", model_number="V1", lambda_du=1.4e-4)
    assert lacking() == {}


def test_the_pages_and_api_offer_a_document_that_recomputes(sif, valve, engineer, client_for):
    edit(valve.device, name="<b>밸브</b>")
    make_test(sif, "2022-01-01")
    make_failure(valve, "2022-01-01")
    client, api, place = client_for(engineer), api_for(engineer), ["P1", valve.device_id]
    for url in (reverse("field-rate-list", args=["P1"]), reverse("device-field-rates", args=place)):
        text = client.get(url).content.decode()
        assert "Worse than assumed" in text
        assert "<b>밸브" not in text
    document = json.loads(client.get(reverse("device-field-document", args=[*place, "du"])).content)
    first = api.get("/api/v1/plants/P1/field-rates/").json()["results"][0]
    assert first["rates"] == api.get(f"/api/v1/devices/{valve.device_id}/field-rates/").json()["rates"]
    assert first["rates"]["du"]["result"] == sifcalc.calculate(document)
    assert first["rates"]["du"]["result"]["posterior"]["mean"] == approx(2 / (1e7 + YEAR))
    assert client.get(reverse("device-field-document", args=[*place, "xx"])).status_code == 404


def test_the_number_of_queries_does_not_grow_with_the_plant(plant):
    counts = []
    for number in (1, 2, 3):
        make_test(put_in_service(make_tagged_sif(plant, f"SIF-{number}", number), "2021-01-01"), "2022-01-01")
        make_failure(Instrument.objects.get(tag=f"XV-{number}"), "2022-01-01")
        with CaptureQueriesContext(connection) as queries:
            assert len([evidence.findings(each) for each in plant_experience(plant)]) == 2 * number
        counts.append(len(queries))
    assert len(set(counts)) == 1


def test_a_failed_test_without_a_failure_record_confirms_nothing(sif, valve, engineer):
    edit(valve.device, lambda_du=1e-4)  # 2 years without a failure bound it at 1.204 / 17,520 h = 6.9e-5
    make_test(sif, "2022-01-01")
    test = make_test(sif, "2023-01-01", as_found="fail", instruments=["XV-1"])
    assert experience_of(valve.device).verdict == "unproven"
    assert "failed_test_without_failure" in codes(valve.device) - codes(Instrument.objects.get(tag="PT-1A").device)
    lacking = {each.code for each in evidence.prior_use(experience_of(valve.device)) if each.state == "lacking"}
    assert "volume" in lacking
    with pytest.raises(Refused, match="no failure record"):
        propose_adoption(valve.device, by=engineer, reason="Quiet years")
    make_failure(valve, "2023-01-01", "2023-01-02", effect="safe", test=test)
    assert experience_of(valve.device).verdict == "confirmed"
    assert "failed_test_without_failure" not in codes(valve.device)
