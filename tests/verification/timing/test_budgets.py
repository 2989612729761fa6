import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse

import sifcalc
from core.changes import SYSTEM
from core.models import AuditEvent
from core.roles import Role
from reports.pdf import response as pdf
from reports.pdf.srs import srs_pdf
from reports.pdf.verification import verification_pdf
from sif_registry.design.identity import without_ids
from sif_registry.lifecycle import requests
from sif_registry.lifecycle.control import NeedsChangeRequest
from sif_registry.models import Sif
from sif_registry.models.lifecycle import ChangeRequest
from sif_registry.models.srs import Srs
from sif_registry.revisions.basis import compare, freeze
from sif_registry.services import save_sif
from sif_registry.srs.services import save_srs
from sif_registry.verdicts import verdict_of
from sifcalc import petri, trees
from tests.core.api.clients import ANY_VERSION, api_for
from tests.factories import make_sif, make_user, result_of
from tests.operations.factories import make_test, put_in_service
from tests.sif_registry.importers.sif_sheets import exported, load
from verification.advisor.advice import advice_for
from verification.timing import supply_times
from verification.timing.review import Review
from verification.timing.wording import headline_of


def budget(valve="6 s"):
    closing = {"name": "Close", "role": "final_element", "after": ["Sense"]} | ({"time": valve} if valve else {})
    return {"steps": [{"name": "Sense", "role": "sensor", "time": "2 s"}, closing]}


def require(sif, time, field="response_time"):
    srs = Srs.of(sif)
    setattr(srs, field, time)
    save_srs(srs, by=SYSTEM)


def timed_sif(plant, valve="6 s", **fields):
    sif = make_sif(plant, time_budget=budget(valve), **fields)
    require(sif, "10 s")
    return Sif.objects.get(pk=sif.pk)


def url(route, sif):
    return reverse(route, args=[sif.plant.code, sif.pk])


def post(client, sif, **body):
    return client.post(url("sif-response-time-edit", sif), body, content_type="application/json")


def test_the_verdict_follows_the_times_in_the_srs(plant):
    sif = timed_sif(plant)
    assert result_of(sif).status == "pass"
    require(sif, "7 s")
    result = result_of(sif)
    assert result.status == "fail"
    assert "takes 8 s, over the required 7 s" in result.verdict
    assert sifcalc.calculate(result.document) == result.output


def test_supplied_times_pass_go_stale_fail_and_are_withdrawn(plant):
    sif = timed_sif(plant, valve=None)
    assert result_of(sif).status == "incomplete"
    for times, status, words in [
        ({"close": 5.5}, "pass", "7.5 s"),
        (None, "incomplete", "out of date"),
        ({"Close": "It stalls."}, "fail", "It stalls"),
        ({}, "incomplete", "no time for “Close”"),
        ({"Close": 9}, "fail", "11 s"),
    ]:
        supply_times(sif, "Stroke", times, by=SYSTEM)
        assert result_of(sif).status == status
        assert words in result_of(sif).verdict
    events = AuditEvent.objects.count()
    supply_times(sif, "Stroke", {"Close": 9}, by=SYSTEM)
    assert AuditEvent.objects.count() == events


def test_a_missed_sil_is_not_hidden_by_a_missing_time(plant):
    assert result_of(timed_sif(plant, valve=None, target_sil=4)).status == "fail"


def test_only_an_engineer_supplies_times_and_only_real_ones(plant):
    sif = timed_sif(plant)
    with pytest.raises(PermissionDenied):
        supply_times(sif, "Stroke", {"Close": 1}, by=make_user("auditor", plant, Role.AUDITOR))
    for seconds in (float("nan"), float("inf"), -1):
        with pytest.raises(sifcalc.DocumentError):
            supply_times(sif, "Stroke", {"Close": seconds}, by=SYSTEM)


def test_a_simulation_that_says_more_than_the_budget_takes_rules_out_a_pass(plant):
    sif = timed_sif(plant)
    for times, total, status, words in [
        ({"Close": 6, "Vent": "Blocked."}, None, "fail", "Vent: Blocked"),
        ({"Close": 6, "Vent": 11}, None, "fail", "at least 11 s"),
        ({"Close": 6, "Vent": 1}, None, "incomplete", "does not count “Vent”"),
        (dict.fromkeys(map(str, range(101)), 1), None, "incomplete", "does not count “0”"),
        ({"Close": 6}, 9, "incomplete", "lets “Close” start sooner"),
        ({"Close": 6}, 6, "pass", "takes 8 s"),
    ]:
        supply_times(sif, "Stroke", times, by=SYSTEM, total=total)
        assert (result_of(sif).status, words in result_of(sif).verdict) == (status, True)


def operated_codes(sif):
    return {concern.code for concern in verdict_of(sif).as_operated.concerns}


def test_a_slow_measurement_is_a_concern_before_service_too(plant):
    sif = timed_sif(plant)
    make_test(sif, "2021-01-01", response_time="9 s")
    assert "measured_over_budget" in operated_codes(sif)
    make_test(sif, "2021-02-01", response_time="11 s")
    assert "measured_too_slow" in operated_codes(sif)


def test_a_slow_measurement_outlasts_many_partial_ones_and_a_faster_one_of_the_same_moment(plant, monkeypatch):
    monkeypatch.setattr("verification.timing.review.MOST_SHOWN", 2)
    sif = put_in_service(timed_sif(plant))
    for time in ("5 s", "11 s", "6 s"):
        make_test(sif, "2021-01-01", response_time=time)
    for month in (2, 3):
        make_test(sif, f"2021-0{month}-01", response_time="1 s", groups=["Sensor: Transmitter"])
    assert "took 11 s" in Review(sif).too_slow


def test_a_slow_measurement_stands_until_the_whole_sif_is_measured_again(plant, engineer, client_for):
    sif = put_in_service(timed_sif(plant))
    make_test(sif, "2021-01-01", response_time="9 s")
    assert Review(sif).warnings == ["Proof test on 2021-01-01: the response took 9 s, over the budget of 8 s."]
    make_test(sif, "2021-02-01", response_time="11 s")
    make_test(sif, "2021-03-01", response_time="1 s", groups=["Sensor: Transmitter"])
    assert "over the allowed 10 s" in client_for(engineer).get(url("sif", sif)).text
    make_test(sif, "2021-04-01", response_time="8 s")
    assert Review(sif).warnings == []
    assert "Over the requirement" in client_for(engineer).get(url("sif-response-time", sif)).text


def test_in_service_the_budget_changes_only_by_request(plant, engineer, client_for):
    sif = put_in_service(timed_sif(plant))
    opened, sif.time_budget = sif.time_budget, budget("9 s")
    with pytest.raises(NeedsChangeRequest):
        save_sif(sif, by=engineer)
    change = {"time_budget": budget("9 s"), "opened": opened, "reason": "A larger actuator"}
    assert post(client_for(engineer), sif, **change).status_code == 409
    assert post(client_for(engineer), sif, **change, title="").json()["errors"][0]["path"] == "title"
    assert post(client_for(engineer), sif, **change, title="Slower valve").status_code == 200
    request = ChangeRequest.objects.get()
    assert request.impact["rows"][0]["after"]["figures"]["Response time"] == "11 s"
    assert result_of(sif).status == "pass"
    requests.approve_change_request(request, by=make_user("approver", plant, Role.APPROVER), comment="For now")
    requests.apply_change_request(request, by=engineer)
    assert result_of(sif).status == "fail"


def test_the_editor_does_not_overwrite_another_edit_unasked(plant, engineer, client_for):
    sif, client = timed_sif(plant), client_for(engineer)
    answer = post(client, sif, time_budget=budget("1 s"), opened=budget("5 s"))
    assert answer.status_code == 409
    assert "6 s" in answer.text
    assert post(client, sif, time_budget=budget("1 s"), opened=answer.json()["stored"]).status_code == 200
    assert result_of(sif).output["response_time"]["seconds"] == 3


def test_names_stay_text_in_the_timeline(plant, engineer, client_for):
    steps = [{"name": "<b>밸브</b> & co", "time": "1 s"}]
    html = post(client_for(engineer), timed_sif(plant), time_budget={"steps": steps}, preview=True).json()["html"]
    assert "<b>" not in html
    assert "&lt;b&gt;밸브" in html


def test_a_revision_freezes_the_budget_and_the_reports_print_it(plant):
    sif = timed_sif(plant, valve=None)
    supply_times(sif, "Stroke", {"Close": 5}, by=SYSTEM)
    before = freeze(sif, brief=True)
    supply_times(sif, "Stroke", {"Close": 7}, by=SYSTEM)
    changes = {line["label"]: line["after"] for line in compare(before, freeze(sif, brief=True))}
    assert changes["Response time"] == "9 s"
    assert changes["Simulated step Close"] == "7 s"
    assert "takes 7 s" in pdf.section(before["verification"]["output"])[1]["text"]
    assert srs_pdf(sif).startswith(b"%PDF")
    assert verification_pdf(sif).startswith(b"%PDF")


def test_studies_of_a_slow_sif_keep_their_figures_and_never_call_it_a_pass(plant, engineer, client_for):
    plain = result_of(make_sif(plant, "SIF-0", name="Trip", target_rrf=2000))
    sif = timed_sif(plant, valve="9 s", name="Trip", target_rrf=2000)
    slow = result_of(sif).document | {"name": plain.document["name"]}
    assert petri.as_net(slow) == petri.as_net(plain.document)
    assert trees.tree_of_sif(slow) == trees.tree_of_sif(plain.document)
    options = [proposal.option for proposal in advice_for(sif).suggestions]
    assert options
    assert {(option.integrity_status, option.status) for option in options} == {("pass", "fail")}
    for route in ("sif-advisor", "sif-sensitivity", "sif-methods"):
        assert "over the required 10 s" in client_for(engineer).get(url(route, sif)).text


def test_a_new_time_leaves_the_basis_of_a_monte_carlo_run_alone(plant):
    sif = make_sif(plant)
    basis = result_of(sif).document_hash
    require(sif, "10 s")
    assert result_of(sif).integrity_hash == basis != result_of(sif).document_hash


def test_a_clone_takes_the_budget(plant, engineer, client_for):
    sif, client = timed_sif(plant), client_for(engineer)
    setup = client.get(reverse("sif-new", args=[plant.code]), {"clone": sif.pk}).context["setup"]
    body = {"fields": setup["values"] | {"tag": "SIF-2"}, "design": setup["design"], "time_budget": setup["timeBudget"]}
    client.post(setup["urls"]["save"], body, content_type="application/json")
    assert Sif.objects.get(tag="SIF-2").time_budget == sif.time_budget


def test_the_api_writes_the_budget_and_reads_its_result(plant, engineer, client_for):
    sif, client = timed_sif(plant), client_for(engineer)
    address = reverse("api:sifs-detail", args=[sif.pk])

    def patch(value):
        headers = {"If-Match": client.get(address)["ETag"]}
        return client.patch(address, {"time_budget": value}, content_type="application/json", headers=headers)

    assert patch(budget(6)).json()["errors"][0]["path"] == "time_budget.steps.1.time"
    assert patch([]).status_code == 400
    body = patch(budget("0.25 min")).json()
    assert (without_ids(body["time_budget"]), body["status"]) == (budget("15 s"), "fail")
    assert client.get(reverse("api:sifs-response-time", args=[sif.pk])).json()["margin_seconds"] == -7


def test_importing_the_sheet_of_sifs_keeps_the_budget(plant):
    sif = timed_sif(plant)
    load(plant, exported(plant).replace("Trip SIF-1", "Renamed"))
    sif.refresh_from_db()
    assert (sif.name, without_ids(sif.time_budget)) == ("Renamed", budget())


@pytest.mark.parametrize("field", ["response_time", "process_safety_time"])
@pytest.mark.parametrize("looser", ["20 s", None])
def test_in_service_only_an_approver_with_a_reason_allows_more_time(plant, engineer, field, looser):
    sif, administrator = (
        put_in_service(make_sif(plant, time_budget=budget())),
        make_user("a", plant, Role.ADMINISTRATOR),
    )

    def allow(time, by, reason=""):
        body = {field: time, "reason": reason}
        return api_for(by).patch(f"/api/v1/sifs/{sif.pk}/srs/", body, format="json", headers=ANY_VERSION).status_code

    assert [allow("10 s", engineer), allow("7 s", engineer)] == [200, 200]
    assert [allow(looser, engineer, "New study"), allow(looser, administrator)] == [409, 409]
    assert result_of(sif).status == "fail"
    assert allow(looser, administrator, "New study") == 200
    assert result_of(sif).status == "pass"


def test_a_time_with_an_error_against_it_is_not_plainly_fast_enough(plant):
    assert headline_of(result_of(timed_sif(plant)).output)["state"][1] == "Fast enough"
    instant = timed_sif(plant, "0 s", tag="SIF-2")
    assert headline_of(result_of(instant).output)["state"][1] == "Fast enough, in doubt"
