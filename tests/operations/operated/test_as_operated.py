"""1oo2 transmitters and one valve, each of λDU 1e-7 /h and tested yearly, in service from 2020-01-01."""

from datetime import UTC, date, datetime, timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

import sifcalc
from core.changes import SYSTEM
from core.errors import Refused
from core.services.records import save_record
from operations.operated.assessment import assess, effect_of_deferral
from operations.operated.contradictions import contradictions
from operations.operated.history import basis_of
from sif_registry.models import DeviceModel, Instrument, Sif
from sif_registry.requirements import set_requirement
from tests.core.api.clients import api_for
from tests.factories import make_plant, make_sif, result_of
from tests.operations.clock import stop_clock
from tests.operations.factories import (
    make_bypass,
    make_demand,
    make_failure,
    make_tagged_sif,
    make_test,
    put_in_service,
)
from tests.verification.pages.helpers import outdate, words

START = datetime(2020, 1, 1, tzinfo=UTC)


def after(years, hours=0):
    return START + timedelta(hours=years * 8760 + hours)


@pytest.fixture
def plant(db):
    return make_plant(time_zone="UTC")


@pytest.fixture
def sif(plant):
    return put_in_service(make_tagged_sif(plant, target_rrf=400))


def tagged(tag):
    return Instrument.objects.get(tag=tag)


def limit_life(name, years):
    device = DeviceModel.objects.get(name=name)
    device.useful_life = years * 8760
    save_record(device, by=SYSTEM)


def codes(sif, now):
    return {each.concern.code: each.concern.severity for each in contradictions(Sif.objects.filter(pk=sif.pk), now)}


def test_records_on_schedule_give_the_verified_pfd(sif):
    for year in range(1, 6):
        make_test(sif, after(year))
    figures = assess(sif, after(5)).output["as_operated"]
    assert figures["running"] == pytest.approx(result_of(sif).pfd_avg, rel=1e-9)
    assert figures["mean_to_date"] == pytest.approx(result_of(sif).pfd_avg, rel=1e-3)


def test_records_become_hours_since_the_plants_midnight(db):
    sif = put_in_service(make_tagged_sif(make_plant(time_zone="Asia/Seoul")))
    make_test(sif, "2019-12-01 00:00")
    wrong = make_test(sif, "2020-01-02 00:00")
    make_test(sif, "2020-01-03 00:00", instruments=["PT-1A"], corrects=wrong, correction_reason="Wrong day")
    make_bypass(sif, "2019-12-31 22:00", "2020-01-01 03:00")
    make_bypass(sif, "2020-01-05 00:00", instruments=["PT-1B"])
    make_failure(tagged("XV-1"), "2020-01-02 00:00", "2020-01-02 06:00", remedy="replacement")
    make_failure(tagged("PT-1A"), "2020-01-02 00:00", effect="safe")
    document = basis_of(sif, after(0, 200)).document
    assert document["now"] == 209
    assert document["tests"] == [{"kind": "proof", "time": 48, "tag": "PT-1A"}]
    assert document["bypasses"] == [{"start": 0, "end": 3}, {"start": 96, "tag": "PT-1B"}]
    assert document["failures"] == [{"start": 24, "end": 30, "tag": "XV-1"}]
    assert document["replacements"] == [{"time": 30, "tag": "XV-1"}]


def test_a_test_left_failed_is_an_outage_until_it_is_explained_or_passed(sif):
    failed = make_test(sif, after(1), as_found="fail", as_left="fail")
    assert assess(sif, after(1, 5)).output["defeated_now"]
    make_test(sif, after(1, 10))
    assert assess(sif, after(1, 50)).output["hours_defeated"] == 10
    make_failure(tagged("PT-1A"), after(1), after(1, 9), test=failed)
    assert assess(sif, after(1, 50)).output["hours_defeated"] == 0


def test_no_recorded_test_means_never_tested(sif):
    assessment = assess(sif, after(5))
    assert assessment.output["as_operated"]["now"] == pytest.approx(1.1 * 1e-7 * 5 * 8760, rel=0.01)
    assert "No test is recorded" in assessment.basis.notes[0]


def test_a_deferral_to_twice_the_interval_doubles_the_pfd(sif):
    effect = effect_of_deferral(sif, "proof", date(2021, 12, 30), after(0.9))
    assert effect.pfd_design == pytest.approx(result_of(sif).pfd_avg)
    assert effect.pfd_deferred == pytest.approx(2 * effect.pfd_design, rel=0.01)
    assert (effect.target, effect.meets_target) == (1 / 400, True)
    assert effect_of_deferral(sif, "proof", date(2045, 1, 1), after(0.9)).meets_target is False


def test_a_reason_stands_in_for_a_figure(plant, sif, engineer, client_for):
    unfinished = put_in_service(make_sif(plant, "EMPTY", {"subsystems": []}))
    new = make_sif(plant, "NEW")
    outdate(sif)
    for subject, reason in (
        (sif, "out of date"),
        (unfinished, "incomplete"),
        (new, "not in service"),
    ):
        with pytest.raises(Refused, match=reason):
            effect_of_deferral(subject, "proof", date(2030, 1, 1))
        page = client_for(engineer).get(f"/plants/P1/sifs/{subject.pk}/as-operated/document/", follow=True)
        assert reason in words(page)
        answer = api_for(engineer).get(f"/api/v1/sifs/{subject.pk}/as-operated/").json()
        assert (answer["status"], answer["output"]) == ("unavailable", None)
        assert reason in answer["verdict"]


def test_the_tab_the_document_and_the_api_agree(sif, engineer, client_for, monkeypatch):
    make_test(sif, after(1))
    make_bypass(sif, after(1.5), after(1.5, 8))
    make_demand(sif, after(2), outcome="partial")
    now = after(2.2)
    monkeypatch.setattr("operations.operated.history.timezone.now", lambda: now)
    client, address = client_for(engineer), f"/plants/P1/sifs/{sif.pk}/"
    answer = api_for(engineer).get(f"/api/v1/sifs/{sif.pk}/as-operated/").json()
    assert sifcalc.calculate(client.get(f"{address}as-operated/document/").json()) == answer["output"]
    assert answer["status"] == "pass"
    assert f"missed on {answer['misses_at'][:10]}" in answer["verdict"]
    page = words(client.get(f"{address}as-operated/"))
    assert answer["verdict"] in page
    assert "Later than the design assumes" in page
    (warning,) = answer["warnings"]
    assert warning["message"] in page
    assert warning["message"] in words(client.get(address))


def test_demands_are_weighed_against_lopa(plant, sif):
    set_requirement(sif, source=tagged("XV-1"), by=SYSTEM, rrf=100, demand_rate=0.1)
    make_demand(sif, after(0.5))
    assert codes(sif, after(11)) == {}
    (weak,) = contradictions(Sif.objects.filter(pk=sif.pk), after(5))  # 1 − exp(−0.5)
    assert (weak.evidence, weak.concern.severity) == ("weak", "info")
    assert "39\u00a0%" in weak.concern.message
    assert "LOPA" in weak.concern.message
    for month in range(5):
        make_demand(sif, after(0.6 + month / 20))
    assert codes(sif, after(1)) == {"demand_rate": "error", "not_low_demand": "error"}


def test_quiet_years_do_not_hide_a_run_of_spurious_trips(plant):
    sif = put_in_service(make_tagged_sif(plant, max_spurious_trip_rate=0.2), "2000-01-01")
    for month in range(3):
        make_demand(sif, after(month / 12), kind="spurious")
    assert codes(sif, after(1)) == {"spurious_trips": "warning"}
    assert codes(sif, after(3)) == {}


def test_a_replacement_restarts_the_useful_life(sif):
    limit_life("Valve 1", 5)
    assert codes(sif, after(3.9)) == {}
    assert codes(sif, after(4.1)) == {"useful_life_near": "warning"}
    assert codes(sif, after(5.1)) == {"useful_life_past": "error"}
    make_failure(tagged("XV-1"), after(3), after(3, 4), remedy="replacement")
    assert codes(sif, after(5.1)) == {}


def test_contradictions_take_a_constant_number_of_queries(plant):
    counts = []
    for number in range(1, 4):
        sif = put_in_service(make_tagged_sif(plant, f"SIF-{number}", number))
        limit_life(f"Valve {number}", 1)
        make_demand(sif, after(1), outcome="failure")
        with CaptureQueriesContext(connection) as queries:
            assert len(contradictions(Sif.objects.all(), after(1.5))) == 2 * number
        counts.append(len(queries))
    assert len(set(counts)) == 1


def test_the_tab_dates_the_averages_miss_even_while_the_function_is_out(sif, engineer, client_for, monkeypatch):
    stop_clock(monkeypatch, after(0.5))
    make_bypass(sif, after(0.5, -1))
    assessment = assess(sif)
    day = assessment.basis.moment(assessment.output["miss_time"]).date()
    assert day > assessment.misses_at.date()
    assert f"until {day}" in words(client_for(engineer).get(f"/plants/{sif.plant.code}/sifs/{sif.pk}/as-operated/"))
