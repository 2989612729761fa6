from datetime import UTC, datetime

import pytest
from django.db.models import F
from django.urls import reverse

import sifcalc
from core.changes import SYSTEM
from core.jobs import run_pending_jobs
from core.services.records import archive_record, save_record
from operations.operated import standings
from operations.records.services import end_bypass, withdraw_event
from reports.dashboard.summary import AS_OPERATED, summarise
from sif_registry.models import Instrument
from tests.core.api.clients import api_for
from tests.factories import make_device, make_plant, make_sif, make_user, simple_design
from tests.operations.clock import stop_clock
from tests.operations.factories import (
    make_bypass,
    make_demand,
    make_failure,
    make_tagged_sif,
    make_test,
    put_in_service,
)
from tests.verification.pages.helpers import words
from verification.models import Standing
from verification.services import verify


@pytest.fixture(autouse=True)
def _fixed_clock(monkeypatch):
    stop_clock(monkeypatch, datetime(2024, 6, 15, 20, tzinfo=UTC))


def add_troubles(plant, number=1):
    sif = put_in_service(make_tagged_sif(plant, f"SIF-{number}", number, target_sil=4), "2021-01-01")
    make_bypass(sif, "2024-06-01")
    make_bypass(sif, "2024-05-01", "2024-05-02")
    make_demand(sif, "2023-06-30")
    make_demand(sif, "2023-07-01", outcome="failure")
    make_demand(sif, "2024-06-01", kind="spurious")
    withdraw_event(make_demand(sif, "2024-02-01"), by=SYSTEM, reason="Twice")
    make_failure(Instrument.objects.get(plant=plant, tag=f"XV-{number}"), "2022-01-01")
    for day in ("2024-01-01", "2024-02-01"):
        make_failure(Instrument.objects.get(plant=plant, tag=f"PT-{number}A"), day, day, effect="safe")


def test_it_counts_what_stands_in_the_plants_that_the_user_may_see(plant, engineer):
    add_troubles(plant)
    add_troubles(make_plant("OTHER"))
    make_sif(plant, "Fine")
    make_sif(plant, "No target", target_sil=None)
    answer = api_for(engineer).get("/api/v1/dashboard/").json()
    assert answer == api_for(engineer).get("/api/v1/plants/P1/dashboard/").json()
    ones = ["passing", "failing", "incomplete", "overdue_tests", "open_bypasses", "overdue_bypasses", "demands"]
    ones += ["failed_demands", "spurious_trips", "unrepaired_failures"]
    assert {name: n for name, n in answer["totals"].items() if n} == dict.fromkeys(ones, 1) | {"sifs": 3, "failures": 2}
    assert answer["months"][0] == {"month": "2023-07", "demands": 1, "spurious_trips": 0}
    assert answer["months"][-1] == {"month": "2024-06", "demands": 0, "spurious_trips": 1}
    assert [row["name"] for row in answer["worst_devices"]] == ["Valve 1", "Transmitter 1"]
    assert [(row["plant"], row["deadline"]) for row in answer["overdue_tests"]] == [("P1", "2022-01-01")]
    assert [row["tag"] for row in answer["short_of_target"]] == ["SIF-1"]
    everything = api_for(make_user("root", is_superuser=True)).get("/api/v1/dashboard/").json()
    assert (everything["totals"]["demands"], len(everything["plants"])) == (2, 2)


def test_a_test_is_overdue_by_its_own_plants_day(db):
    plants = [make_plant("UTC"), make_plant("SEOUL", time_zone="Asia/Seoul")]
    for plant in plants:
        put_in_service(make_sif(plant), "2023-06-16")  # due on 15 June, which has ended in Seoul
    assert [counts["overdue_tests"] for _, counts in summarise(plants).by_plant()] == [0, 1]


def test_a_result_that_no_longer_stands_never_shows_as_a_pass(plant, monkeypatch):
    def states():
        return [summarise([plant]).totals[name] for name in ("sifs", "passing", "outdated")]

    sif, other = make_sif(plant), make_sif(plant, "SIF-2")
    assert states() == [2, 2, 0]
    Standing.objects.filter(sif=sif).update(outdated=True, generation=F("generation") + 1)
    assert states() == [2, 1, 1]
    verify(sif.pk)
    assert states() == [2, 2, 0]
    archive_record(other, by=SYSTEM)
    assert states() == [1, 1, 0]
    monkeypatch.setattr(sifcalc, "ENGINE_VERSION", "99")
    assert states() == [1, 0, 1]


def test_the_number_of_queries_is_fixed(plant, engineer, client_for, django_assert_num_queries):
    client = client_for(make_user("root", is_superuser=True))
    for number in (1, 2):
        add_troubles(plant, number)
        add_troubles(make_plant(f"OTHER{number}"))
        for url in (reverse("dashboard"), reverse("plant-dashboard", args=["P1"])):
            with django_assert_num_queries(17):
                assert client.get(url).status_code == 200


def test_each_count_leads_to_a_list_of_that_many(plant, engineer, client_for):
    add_troubles(plant)
    make_sif(plant, "No target", target_sil=None)
    make_bypass(put_in_service(make_sif(plant, "Fine"), "2024-01-01"), "2024-06-15T19:00")
    standings.reassess_what_is_due()
    put_in_service(make_sif(plant, "New"), "2024-01-01")
    client = client_for(engineer)
    for tile in client.get(reverse("plant-dashboard", args=["P1"])).context["tiles"]:
        for count, url in [(tile["count"], tile["url"]), *((n, url) for n, _, url in tile["notes"])]:
            shown = client.get(url).context
            assert (shown.get("page") or shown["table"]).paginator.count == count, url


def test_contradicted_assumptions_are_gathered_on_one_page(plant, engineer, client_for):
    add_troubles(plant)
    text = client_for(engineer).get(reverse("plant-assumptions", args=["P1"])).content.decode()
    assert all(words in text for words in ("worse than assumed", "did not reach the safe state"))


def test_a_user_without_plants_gets_an_empty_dashboard(plant, client_for):
    add_troubles(plant)
    assert not any(client_for(make_user("new")).get(reverse("dashboard")).context["totals"].values())


def as_operated(plant):
    return {name: count for name, count in summarise([plant]).totals.items() if count and name in AS_OPERATED}


def assessed(plant):
    standings.reassess_what_is_due()
    return as_operated(plant)


def test_a_late_test_takes_a_passing_sif_short_as_operated_by_time_alone(plant, engineer, client_for, monkeypatch):
    # Two devices in series: 2λt/2 reaches 1E-2 after about 20,000 h, in April 2026.
    valve = make_device(plant, "Valve", lambda_du=5e-7)
    sif = put_in_service(make_sif(plant, design=simple_design(valve), target_sil=2), "2024-01-01")
    assert (as_operated(plant), assessed(plant)) == ({"awaiting_assessment": 1}, {})
    stop_clock(monkeypatch, datetime(2026, 3, 15, tzinfo=UTC))
    assert (assessed(plant), summarise([plant]).totals["in_doubt_as_operated"]) == ({}, 1)  # overdue, but within target
    stop_clock(monkeypatch, datetime(2026, 5, 15, tzinfo=UTC))
    assert (as_operated(plant), assessed(plant)) == ({"awaiting_assessment": 1}, {"failing_as_operated": 1})
    api = api_for(engineer)
    assert "is late" in api.get("/api/v1/dashboard/").json()["short_as_operated"][0]["verdict"]
    assert api.get("/api/v1/plants/P1/as-operated/?state=fail").json()["results"][0]["tag"] == sif.tag
    assert api.get("/api/v1/plants/P1/as-operated/?state=bad").status_code == 400
    assert "As operated: Fails" in words(client_for(engineer).get(sif.get_absolute_url()))
    valve.lambda_du = 1e-5
    save_record(valve, by=SYSTEM)
    assert (summarise([plant]).totals["failing"], assessed(plant)) == (1, {})  # never counted twice


def test_a_record_outdates_every_sif_that_it_bears_on(plant, monkeypatch):
    monkeypatch.setattr(standings, "WITHOUT_A_JOB", 1)
    first = put_in_service(make_tagged_sif(plant, target_sil=1), "2024-01-01")
    put_in_service(make_sif(plant, "SIF-2", first.design, target_sil=1), "2024-01-01")
    valve = Instrument.objects.get(tag="XV-1").pk

    def after_the_job():
        assert assessed(plant) == {"awaiting_assessment": 2}
        run_pending_jobs()
        return as_operated(plant)

    assert after_the_job() == {}
    bypass = make_bypass(first, "2024-06-15T20:02", instruments=[valve])  # by a clock that runs ahead
    assert after_the_job() == {"failing_as_operated": 2}
    end_bypass(bypass, by=SYSTEM)
    assert after_the_job() == {}
    make_test(first, "2024-06-14", instruments=[valve], as_found="fail", as_left="fail")
    assert after_the_job() == {"failing_as_operated": 2}
    make_test(first, "2024-06-15")
    assert after_the_job() == {}


def test_an_assessment_that_a_record_overtakes_is_not_stored(plant, monkeypatch):
    sif, real = put_in_service(make_sif(plant), "2024-01-01"), standings.assess

    def overtaken(*arguments):
        assessment = real(*arguments)
        make_bypass(sif, "2024-06-01")
        return assessment

    monkeypatch.setattr(standings, "assess", overtaken)
    assert assessed(plant) == {"awaiting_assessment": 1}


def test_a_tested_sif_without_a_start_of_service_has_no_figure(plant):
    make_test(make_sif(plant), "2020-01-01")
    assert assessed(plant) == {"not_assessable": 1}
