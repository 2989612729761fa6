"""What is known to be wrong now never reads as a pass. The target is loose, so that every average meets it."""

from datetime import date

import pytest

from operations.operated.assessment import assess, effect_of_deferral
from operations.records.services import withdraw_event
from sif_registry.models import Instrument
from sif_registry.models.srs import Srs
from tests.core.api.clients import api_for
from tests.factories import make, make_plant, make_sif
from tests.operations.clock import stop_clock
from tests.operations.factories import (
    make_bypass,
    make_demand,
    make_failure,
    make_tagged_sif,
    make_test,
    put_in_service,
)
from tests.operations.operated.test_as_operated import after, tagged
from tests.verification.pages.helpers import words

LEFT_FAILED = {"as_found": "fail", "as_left": "fail"}


@pytest.fixture
def plant(db, monkeypatch):
    stop_clock(monkeypatch, after(0, 110))
    return make_plant(time_zone="UTC")


@pytest.fixture
def sif(plant):
    return put_in_service(make_tagged_sif(plant, target_rrf=20))


@pytest.fixture
def neighbour(plant, sif):
    """Shares the valve."""
    valve = {"name": "Valve", "channel": [{"instruments": [Instrument.objects.get(tag="XV-1").pk]}]}
    return make_sif(plant, "SIF-2", {"subsystems": [{"role": "final_element", "groups": [valve]}]})


@pytest.fixture
def answer(sif, engineer):
    client = api_for(engineer)
    return lambda: client.get(f"/api/v1/sifs/{sif.pk}/as-operated/").json()


def hours_out(sif):
    return assess(sif).output["hours_defeated"]


def test_a_function_that_cannot_act_fails(sif, answer):
    assert answer()["status"] == "pass"
    make_bypass(sif, after(0, 100))
    now = answer()
    assert now["output"]["as_operated"]["running"] < now["output"]["target"]
    assert (now["status"], now["meets_target"], now["misses_at"]) == ("fail", False, now["calculated_at"])
    assert "target is met" not in now["verdict"]
    assert effect_of_deferral(sif, "proof", date(2021, 2, 1)).meets_target is False


def test_a_channel_that_is_out_is_no_pass(sif, answer, engineer, client_for):
    failure = make_failure(tagged("PT-1A"), after(0, 100))
    assert (answer()["status"], answer()["output"]["defeated_now"]) == ("degraded", False)
    assert "As operated: Degraded" in words(client_for(engineer).get(f"/plants/P1/sifs/{sif.pk}/as-operated/"))
    withdraw_event(failure, by=engineer, reason="Wrong tag")
    assert answer()["status"] == "pass"


@pytest.mark.parametrize(
    ("sequel", "hours"),
    [
        (lambda sif: None, 60),
        (lambda sif: make_test(sif, after(0, 70)), 20),
        (lambda sif: make_test(sif, after(0, 70), kind="partial"), 60),
        (lambda sif: make_demand(sif, after(0, 80)), 30),
        (lambda sif: make_failure(tagged("XV-1"), after(0, 52), after(0, 57)), 7),
        (lambda sif: make_failure(tagged("XV-1"), after(0, 90), after(0, 95), found_by="demand"), 45),
        (lambda sif: make_failure(tagged("PT-1A"), after(0, 90), after(0, 95)), 60),
    ],
)
def test_a_failed_demand_is_an_outage_until_it_is_explained_or_shown_to_work(sif, sequel, hours):
    make_demand(sif, after(0, 50), outcome="failure")
    sequel(sif)
    assert hours_out(sif) == pytest.approx(hours)


def test_a_shared_instrument_is_out_for_every_sif(sif, neighbour):
    make_bypass(neighbour, after(0, 10), after(0, 12))  # of that function alone
    assert hours_out(sif) == 0
    make_bypass(neighbour, after(0, 20), after(0, 23), instruments=["XV-1"])
    assert hours_out(sif) == 3
    make_test(neighbour, after(0, 40), **LEFT_FAILED)
    assert hours_out(sif) == 3
    assert "names no instrument" in " ".join(assess(sif).basis.notes)
    make_test(neighbour, after(0, 50), instruments=["XV-1"], **LEFT_FAILED)
    assert hours_out(sif) == 3 + 60
    make_test(neighbour, after(0, 60))
    assert hours_out(sif) == 3 + 10
    assert assess(sif).basis.document["tests"] == []


def test_entering_service_mends_nothing(sif):
    make_test(sif, after(0, -100), **LEFT_FAILED)
    assert hours_out(sif) == 110
    make_test(sif, after(0, -50))
    assert hours_out(sif) == 0


def test_a_repair_before_the_test_does_not_explain_why_it_was_left_failed(sif):
    test = make_test(sif, after(0, 100), **LEFT_FAILED)
    make_failure(tagged("PT-1A"), after(0, 90), after(0, 95), test=test)
    assert hours_out(sif) == 10


def test_a_test_already_late_on_entering_service_is_no_pass(sif, answer):
    make_test(sif, after(-3))
    assert answer()["status"] == "unavailable"
    assert "2017-01-01" in answer()["verdict"]
    make_test(sif, after(0, 100))
    assert answer()["status"] == "pass"


def test_a_response_measured_too_slow_fails_until_a_sound_test_is_fast_enough(plant, sif, answer):
    make(Srs, plant, sif=sif, response_time="5 s")
    make_test(sif, after(0, 10), response_time="9 s")
    assert answer()["status"] == "fail"
    assert "took 9 s, over the allowed 5 s" in answer()["verdict"]
    failed = make_test(sif, after(0, 20), response_time="1 s", **LEFT_FAILED)
    make_failure(tagged("XV-1"), after(0, 20), after(0, 21), test=failed)
    assert answer()["status"] == "fail"
    make_test(sif, after(0, 30), response_time="4 s")
    assert answer()["status"] == "pass"
