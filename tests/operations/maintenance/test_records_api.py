from datetime import timedelta

from django.db import connection
from django.test.utils import CaptureQueriesContext
from jsonschema import Draft202012Validator, FormatChecker

from core.roles import Role
from operations.deferrals.services import request_deferral
from operations.models import Demand, Procedure
from operations.records.services import correct_event
from operations.records.times import start_of, today_in
from sif_registry.models import Instrument
from tests.core.api.clients import api_for, column, created, refusal
from tests.factories import make, make_sif, make_user
from tests.operations.factories import (
    make_bypass,
    make_demand,
    make_failure,
    make_tagged_sif,
    make_test,
    put_in_service,
)

API = "/api/v1"
LISTS = ("procedures", "proof-tests", "demands", "failures", "bypasses", "deferrals", "due-tests")


def make_due(sif, days):
    """In service, with its yearly test due in so many days."""
    return put_in_service(sif, today_in(sif.plant) + timedelta(days=days - 365))


def test_a_correction_is_a_new_record_and_lists_show_what_stands(api, sif):
    body = {"plant": "P1", "sif": sif.pk, "performed_at": "2024-03-01T14:30", "performed_by": "Day shift"}
    body |= {"as_found": "pass", "as_left": "pass", "instruments": ["XV-1"], "external_id": "WO-1"}
    response = api.post(f"{API}/proof-tests/", body)
    wrong, address = created(response), response["Location"]
    refusal(api.patch(address, {"as_left": "fail"}), 405)
    assert list(refusal(api.post(f"{address}correct/", {"performed_by": "Night"}), 400)) == ["correction_reason"]
    response = api.post(f"{address}correct/", wrong | {"performed_by": "Night shift", "correction_reason": "Name"})
    right = created(response)
    assert api.get(response["Location"]).json() == right
    assert (right["corrects"], right["performed_at"]) == (wrong["id"], "2024-03-01T14:30:00+09:00")
    assert api.get(address).json() == wrong | {"current": False, "corrected_by": right["id"]}
    assert column(api.get(f"{API}/proof-tests/"), "id") == [right["id"]]
    assert column(api.get(f"{API}/proof-tests/?current=false"), "id") == [wrong["id"]]
    refusal(api.post(f"{address}withdraw/", {"correction_reason": "Twice"}), 409)
    assert created(api.post(f"{response['Location']}withdraw/", {"correction_reason": "Twice"}))["withdrawn"]
    assert column(api.get(f"{API}/proof-tests/"), "id") == []
    assert list(refusal(api.post(f"{API}/proof-tests/", body | {"corrects": 1}), 400)) == ["corrects"]


def test_a_lists_post_honours_the_idempotency_key(api, sif):
    body = {"plant": "P1", "sif": sif.pk, "occurred_at": "2024-03-01", "cause": "Surge", "outcome": "success"}
    first, again = (api.post(f"{API}/demands/", body, headers={"Idempotency-Key": "a"}) for _ in range(2))
    assert (created(again), Demand.objects.count()) == (created(first), 1)
    refusal(api.post(f"{API}/demands/", body | {"cause": "Other"}, headers={"Idempotency-Key": "a"}), 409)


def test_filters_on_time_are_in_the_plants_zone(api, sif):
    early, late = (make_demand(sif, when).pk for when in ("2024-02-29T23:30", "2024-03-01T00:30"))
    assert column(api.get(f"{API}/demands/?since=2024-03-01"), "id") == [late]
    assert column(api.get(f"{API}/demands/?before=2024-03-01"), "id") == [early]
    assert column(api.get(f"{API}/demands/?before=2024-03-01T00:00Z"), "id") == [late, early]


def test_ending_a_bypass_and_repairing_a_failure_can_be_retried(api, sif):
    bypass, failure = make_bypass(sif, "2024-03-01T08:00"), make_failure(Instrument.objects.first(), "2024-03-01T08:00")
    assert column(api.get(f"{API}/bypasses/?overdue=true"), "overdue") == [True]
    for address, name in ((f"bypasses/{bypass.pk}/end", "ended_at"), (f"failures/{failure.pk}/repair", "repaired_at")):
        assert list(refusal(api.post(f"{API}/{address}/", {name: "2024-03-01T07:00"}), 400)) == [name]
        first, again = (api.post(f"{API}/{address}/", {name: "2024-03-01T09:00"}).json() for _ in range(2))
        assert (again, again[name]) == (first, "2024-03-01T09:00:00+09:00")
        refusal(api.post(f"{API}/{address}/", {name: "2024-03-01T10:00"}), 409)
    assert column(api.get(f"{API}/bypasses/?active=true"), "id") == []
    assert column(api.get(f"{API}/bypasses/?overdue=false"), "id") == [bypass.pk]
    assert column(api.get(f"{API}/failures/?repaired=false"), "id") == []


def test_a_deferral_shows_its_effect_and_moves_the_deadline_once_approved(api, plant, sif):
    make_due(sif, 10)
    asked = {"sif": sif.pk, "until": str(today_in(plant) + timedelta(days=100))}
    effect = api.get(f"{API}/deferrals/effect/", asked).json()
    assert effect["pfd_deferred"] > effect["pfd_design"]
    asked |= {"plant": "P1", "reason": "Turnaround moved"}
    approver = api_for(make_user("approver", plant, Role.APPROVER))
    for step, client, status in (("reject", approver, "rejected"), ("withdraw", api, "withdrawn")):
        address = api.post(f"{API}/deferrals/", asked)["Location"]
        assert client.post(f"{address}{step}/", {"comment": "No"}).json()["status"] == status
    address = api.post(f"{API}/deferrals/", asked)["Location"]
    refusal(api.post(f"{address}approve/"), 403)
    refusal(approver.post(f"{address}approve/", {"pfd_deferred": effect["pfd_design"] / 2}), 409)
    assert approver.post(f"{address}approve/").json()["decided_by"] == "approver"
    [due] = api.get(f"{API}/due-tests/?state=deferred").json()["results"]
    assert due["deadline"] == asked["until"]


def test_due_tests_name_what_to_test_and_filter_by_deadline(api, plant):
    make_due(make_tagged_sif(plant, valve={"proof_test_interval": 2 * 8760}), -1)
    make_due(make_sif(plant, "SIF-2"), 0)
    overdue, untagged, valve = api.get(f"{API}/due-tests/?plant=P1").json()["results"]
    assert [[each["tag"] for each in row["instruments"]] for row in (overdue, valve)] == [["PT-1A", "PT-1B"], ["XV-1"]]
    assert (overdue["state"], untagged["state"], len(untagged["groups"])) == ("overdue", "due", 2)
    assert api.get(f"{API}/due-tests/?overdue=true").json()["results"] == [overdue]
    assert api.get(f"{API}/due-tests/?overdue=false").json()["results"] == [untagged, valve]
    assert api.get(f"{API}/due-tests/?due_before={today_in(plant)}").json()["results"] == [overdue]
    event = {"type": "proof_test", "plant": "P1", "tag": "SIF-2", "groups": untagged["groups"], "performed_by": "Shift"}
    event |= {"performed_at": start_of(today_in(plant), plant).isoformat(), "as_found": "pass", "as_left": "pass"}
    created(api.post(f"{API}/events/", event))
    assert column(api.get(f"{API}/due-tests/?tag=sif-2"), "state") == ["planned"]


def test_lists_fit_their_description_in_a_constant_number_of_queries(api, engineer, plant):
    def add(number):
        sif = make_due(make_tagged_sif(plant, f"SIF-{number}", number), 10)
        make(Procedure, plant, name=f"Procedure {number}", sif=sif, steps="Trip it.")
        day = str(today_in(plant) - timedelta(days=30))
        test = make_test(sif, day, instruments=[f"XV-{number}"], steps=[{"text": "Trip it.", "done": True}])
        correct_event(test, {"notes": "Late"}, by=engineer, reason="More")
        make_demand(sif, "2024-01-01"), make_bypass(sif, "2024-01-01")
        make_failure(Instrument.objects.get(tag=f"XV-{number}"), "2024-01-01")
        request_deferral(sif, "proof", today_in(plant) + timedelta(days=50), by=engineer, reason="Running")

    def queries(name):
        with CaptureQueriesContext(connection) as asked:
            assert api.get(f"{API}/{name}/").json()["results"]
        return len(asked)

    add(1)
    description = api.get(f"{API}/schema/").json()
    few = {name: queries(name) for name in LISTS}
    add(2)
    assert {name: queries(name) for name in LISTS} == few
    for name in LISTS:
        schema = description["paths"][f"{API}/{name}/"]["get"]["responses"]["200"]["content"]["application/json"]
        whole = schema["schema"] | {"components": description["components"]}
        Draft202012Validator(whole, format_checker=FormatChecker()).validate(api.get(f"{API}/{name}/").json())
