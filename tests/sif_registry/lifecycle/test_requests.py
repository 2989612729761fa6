import pytest
from django.core.exceptions import ValidationError
from django.core.management import call_command

from core import inbox
from core.changes import SYSTEM, change
from core.errors import Refused
from core.models import AuditEvent
from core.roles import Role
from core.services.records import archive_record, save_record
from demo import hds, ship
from demo.lifecycle import load_lifecycle
from lopa.models.scenarios import Scenario
from sif_registry.lifecycle import impact, in_service_since, requests
from sif_registry.lifecycle.control import NeedsChangeRequest
from sif_registry.models import DeviceModel, Instrument, Sif
from sif_registry.models.lifecycle import ChangeRequest
from sif_registry.services import save_sif
from sifcalc.errors import DocumentError
from tests.factories import make_device, make_sif, make_user, result_of


def propose(record, by, **changes):
    return requests.raise_change_request(record.plant, by=by, title="T", reason="Why", record=record, changes=changes)


def edit(record, **values):
    record = type(record).objects.get(pk=record.pk)
    for name, value in values.items():
        setattr(record, name, value)
    return (save_sif if isinstance(record, Sif) else save_record)(record, by=SYSTEM)


def test_a_sif_in_service_refuses_direct_changes_but_follows_its_failure_data(sif, device, engineer, client_for):
    valve, other = Instrument.objects.get(), make_device(sif.plant, "Other")
    with pytest.raises(NeedsChangeRequest):
        edit(valve, device=other)
    with pytest.raises(NeedsChangeRequest):
        archive_record(Sif.objects.get(), by=SYSTEM)
    url, headers = f"/api/v1/sifs/{sif.pk}/", {"If-Match": "*"}
    answer = client_for(engineer).patch(url, {"target_sil": 1}, "application/json", headers=headers)
    assert answer.status_code == 409
    assert "change request" in answer.json()["errors"][0]["message"]
    assert (Sif.objects.get().version, Instrument.objects.get().device) == (sif.version, device)
    edit(valve, serial_number="7")
    edit(device, lambda_du=1e-5)
    assert result_of(sif).status == "fail"


def test_the_impact_covers_every_sif_and_stores_nothing_but_the_request(sif, device, engineer):
    for number in range(11):  # more than are verified before a response
        make_sif(sif.plant, f"More-{number}")
    events, result = AuditEvent.objects.count(), result_of(sif)
    request = propose(device, engineer, lambda_du="2000 FIT")
    assert (AuditEvent.objects.count(), result_of(sif)) == (events + 1, result)
    assert (len(request.impact["rows"]), request.impact["complete"]) == (12, True)
    for row in request.impact["rows"]:  # two elements in series, each λτ/2
        assert row["before"]["values"]["pfd_avg"] == pytest.approx(1e-7 * 8760, rel=0.02)
        assert row["after"]["values"]["pfd_avg"] == pytest.approx(2e-6 * 8760, rel=0.02)
        assert (row["before"]["status"], row["after"]["status"]) == ("pass", "fail")
    call_command("audit")


def test_a_request_from_raising_to_closure(sif, engineer, approver):
    request = propose(sif, engineer, target_sil=4)
    assert [len(inbox.waiting_for(user)) for user in (approver, engineer)] == [1, 0]
    with pytest.raises(Refused, match="cannot be applied"):
        requests.apply_change_request(request, by=engineer)
    with pytest.raises(ValidationError, match="would not meet its target"):
        requests.approve_change_request(request, by=approver)
    requests.approve_change_request(request, by=approver, comment="A second valve follows")
    requests.apply_change_request(request, by=engineer)
    assert result_of(sif).verdict == request.impact["rows"][0]["after"]["verdict"]
    event = AuditEvent.objects.get(action="sif.updated")
    assert (event.actor, event.reason) == ("engineer", "CR-0001, T: Why")
    requests.close_change_request(request, by=engineer, comment="Tested")
    assert ChangeRequest.objects.get().status == "closed"


def test_no_one_approves_their_own_request_or_withdraws_anothers(sif, engineer):
    both = make_user("both", sif.plant, Role.ENGINEER, Role.APPROVER)
    request = propose(sif, both, name="New")
    with pytest.raises(Refused, match="another approver"):
        requests.approve_change_request(request, by=both)
    with pytest.raises(Refused, match="Only both"):
        requests.withdraw_change_request(request, by=engineer)
    requests.withdraw_change_request(request, by=both)
    assert request.status == "withdrawn"


def test_an_approval_lapses_when_the_record_or_the_impact_changes(sif, device, engineer, approver):
    of_device, of_sif = propose(device, engineer, lambda_du=2e-7), propose(sif, engineer, name="New")
    for request in (of_device, of_sif):
        requests.approve_change_request(request, by=approver)
    edit(device, lambda_du=3e-7)
    with pytest.raises(Refused, match="changed since this request was approved"):
        requests.apply_change_request(of_device, by=engineer)
    with pytest.raises(Refused, match="would undo"):
        requests.review_impact(of_device, by=engineer)
    with pytest.raises(Refused, match="no longer what was approved"):
        requests.apply_change_request(of_sif, by=engineer)
    requests.review_impact(of_sif, by=engineer)
    assert (of_sif.status, of_sif.decided_by) == ("waiting", None)


def test_a_request_clears_nothing_else_in_the_same_transaction(sif, engineer, approver):
    request = propose(sif, engineer, name="New")
    requests.approve_change_request(request, by=approver)
    with pytest.raises(NeedsChangeRequest), change(engineer):  # noqa: PT012
        requests.apply_change_request(request, by=engineer)
        edit(sif, target_sil=1)


def test_requests_swap_an_instrument_and_retire_a_sif(sif, engineer, approver):
    other = make_device(sif.plant, "Other")
    for record, changes in ((Instrument.objects.get(), {"device": other}), (sif, {"archived": True})):
        request = propose(record, engineer, **changes)
        assert [row["label"] for row in request.impact["rows"]] == ["SIF-1"]
        requests.approve_change_request(request, by=approver, comment="Agreed")
        requests.apply_change_request(request, by=engineer)
    assert (Instrument.objects.get().device, Sif.objects.get().archived, in_service_since(sif)) == (other, True, None)


def test_an_impact_that_runs_out_of_time_says_so(sif, device, engineer, approver, monkeypatch):
    monkeypatch.setattr(impact, "MAX_SECONDS", -1)
    request = propose(device, engineer, lambda_du=1e-5)
    assert request.impact["rows"][0]["after"] == impact.NOT_COMPUTED
    with pytest.raises(ValidationError, match="Not all of the impact"):
        requests.approve_change_request(request, by=approver)


@pytest.mark.parametrize(
    "changes",
    [
        *({}, {"name": "Trip SIF-1"}, {"name": None}, {"nonsense": 1}, {"plant": 2}, {"unit": 999}, {"unit": "x"}),
        *({"design": 3}, {"design": None}, {"mission_time": "4"}, {"target_sil": [1]}, {"archived": True, "name": "x"}),
    ],
)
def test_bad_changes_are_refused(sif, engineer, changes):
    with pytest.raises((ValidationError, DocumentError)):
        propose(sif, engineer, **changes)
    assert not ChangeRequest.objects.exists()


def test_a_request_through_the_api(sif, device, engineer, approver, client_for):
    body = {"plant": "P1", "title": "T", "reason": "Field data", "device": device.pk, "changes": {"lambda_du": 2e-7}}
    answer = client_for(engineer).post("/api/v1/change-requests/", body, "application/json")
    url = answer["Location"] + "step/"
    for user, step in ((approver, "approve"), (engineer, "apply"), (engineer, "close")):
        body = {"step": step, "comment": "Fine"}
        answer = client_for(user).post(url, body, "application/json", headers={"If-Match": answer["ETag"]})
    assert (answer.json()["status"], answer.json()["decided_by"]) == ("closed", "approver")
    assert result_of(sif).pfd_avg == pytest.approx(2e-7 * 8760, rel=0.02)


def test_a_device_request_from_its_form(sif, device, engineer, client_for):
    client, url = client_for(engineer), f"/plants/P1/change-requests/new/?device={device.pk}"
    typed = {field.name: field.value() for field in client.get(url).context["form"] if field.value() is not None}
    typed |= {"lambda_du": "200 FIT", "request-title": "T", "request-reason": "Field data"}
    assert "Impact on SIF" in client.post(url, typed, follow=True).content.decode()
    assert ChangeRequest.objects.get().changes == {"lambda_du": pytest.approx(2e-7)}


def test_the_demo_puts_the_ships_shutdown_in_service(db):
    load_lifecycle(ship.load())
    assert str(in_service_since(Sif.objects.get(tag="SHIP-1"))) == "2021-01-04"
    row = ChangeRequest.objects.get(status="waiting").impact["rows"][0]
    added = row["after"]["values"]["pfd_avg"] - row["before"]["values"]["pfd_avg"]
    assert added == pytest.approx(2.1e-6 * 8760 / 2, rel=0.06)  # the valve's λτ/2, once more


def test_the_impact_reaches_the_scenario(db):
    scenario = Scenario.objects.get(plant=hds.load(), reference="S-105-01")
    valve = DeviceModel.objects.filter(plant=scenario.plant, category="final_element").first()
    rows = {row["label"]: row for row in propose(valve, SYSTEM, lambda_du=valve.lambda_du * 20).impact["rows"]}
    trip, risk = rows[scenario.sif.tag], rows["S-105-01"]
    for side in ("before", "after"):  # the study's 4.0E-2 demands a year, times the PFD
        assert risk[side]["values"]["residual_frequency"] == pytest.approx(0.04 * trip[side]["values"]["pfd_avg"])
    assert trip["after"]["values"]["pfd_avg"] > trip["before"]["values"]["pfd_avg"]
    assert risk["after"]["status"] == "fail"
