from datetime import UTC, datetime, timedelta

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from core.changes import SYSTEM
from core.errors import Refused
from core.inbox import waiting_for
from core.services.records import save_record
from operations.deferrals.services import approve_deferral, request_deferral, withdraw_deferral
from operations.models import DueTest, ProofTest
from operations.records import services
from operations.records.drafting import draft_procedure
from operations.records.times import today_in
from sif_registry.models import Instrument
from sif_registry.models.srs import Srs
from sif_registry.srs.services import save_srs
from tests.factories import make, make_device, make_plant, make_user
from tests.operations.factories import at, make_bypass, make_failure, make_tagged_sif, make_test, put_in_service


def refusal(act, *args, **options):
    with pytest.raises(ValidationError) as caught:
        act(*args, **options)
    return " ".join(f"{name}: {' '.join(texts)}" for name, texts in caught.value.message_dict.items())


def test_bad_tests_are_refused_with_the_reason(plant, sif):
    make(Instrument, plant, tag="TT-7")
    foreign = make(Instrument, make_plant("P2"), tag="FT-1")
    cases = [
        ("2199-01-01", {}, "performed_at: 2199-01-01 00:00 CET is in the future"),
        ("0021-01-01", {}, "Give a year"),
        ("2021-03-28 02:30", {}, "does not exist in Europe/Berlin"),
        ("2021-10-31 02:30", {}, "Write 2021-10-31 02:30+02:00 or 2021-10-31 02:30+01:00"),
        ("2021-06-01", {"instruments": ["PT-404"]}, "no instrument PT-404"),
        ("2021-06-01", {"instruments": [foreign.pk]}, "no instrument"),
        ("2021-06-01", {"instruments": ["TT-7"]}, "Not part of SIF-1: TT-7"),
        ("2021-06-01", {"instruments": "PT-1A"}, "Give a list"),
        ("2021-06-01", {"groups": ["Valves"]}, "Final element: Valve"),
        ("2021-06-01", {"as_found": "fail", "faults": " "}, "faults: Say what was wrong"),
        ("2021-06-01", {"steps": [{"text": "Trip", "done": False}]}, "1 of 1 steps are not done"),
        ("2021-06-01", {"steps": [{"text": "Trip"}]}, "each with `text`, `done`"),
    ]
    for when, fields, reason in cases:
        assert reason in refusal(make_test, sif, when, **fields)
    assert not ProofTest.objects.exists()


def test_a_time_is_the_plants_unless_it_has_an_offset(sif):
    assert make_test(sif, "2021-07-01 12:00").performed_at == datetime(2021, 7, 1, 10, tzinfo=UTC)
    assert make_test(sif, "2021-10-31 02:30+01:00").performed_at == datetime(2021, 10, 31, 1, 30, tzinfo=UTC)


def test_a_correction_is_a_new_record(sif, technician, approver):
    with pytest.raises(PermissionDenied):
        make_test(sif, "2021-06-01", by=approver)
    wrong = make_test(sif, "2021-06-01", by=technician, idempotency_key="k")
    with pytest.raises(Refused, match="never overwritten"):
        services.record_event(wrong, by=technician)
    with pytest.raises(Refused, match="idempotency key"):
        make_test(sif, "2021-06-01", idempotency_key="k")
    assert "correction_reason" in refusal(services.correct_event, wrong, {}, by=technician, reason=" ")
    right = services.correct_event(wrong, {"performed_by": "Night shift"}, by=technician, reason="Wrong shift")
    assert list(ProofTest.objects.current()) == [right]
    assert ProofTest.objects.get(pk=wrong.pk).performed_by == "Day shift"
    with pytest.raises(Refused, match="corrected or withdrawn"):
        services.withdraw_event(wrong, by=technician, reason="Again")


def test_a_bypass_needs_an_authoriser_and_ends_once(sif, technician):
    start = "2021-06-01 08:00"
    assert "before the start" in refusal(make_bypass, sif, start, "2021-06-01 07:00")
    assert "after the start" in refusal(make_bypass, sif, start, expires_at=at(start))
    assert "own bypass" in refusal(make_bypass, sif, start, by=technician, authorised_by="Technician")
    assert "authorised_by" in refusal(make_bypass, sif, start, authorised_by=" ")
    bypass = make_bypass(sif, start, by=technician)
    assert bypass.is_overdue
    assert "before the start" in refusal(services.end_bypass, bypass, by=technician, at=at("2021-05-01"))
    assert not services.end_bypass(bypass, by=technician).is_overdue
    with pytest.raises(Refused, match="already ended"):
        services.end_bypass(bypass, by=technician)


def test_a_failure_keeps_the_device_model_that_failed(plant):
    old = make_device(plant)
    item = make(Instrument, plant, tag="PT-7", device=old)
    assert "before the failure" in refusal(make_failure, item, "2021-06-02", "2021-06-01")
    assert "is undetected" in refusal(make_failure, item, "2021-06-02", detection="detected", found_by="proof_test")
    failure = make_failure(item, "2021-06-02")
    item.device = make_device(plant, "Newer")
    save_record(item, by=SYSTEM)
    assert make_failure(item, "2021-07-01").device == old
    assert make_failure(item, datetime.now(UTC)).device == item.device
    failure = services.repair_failure(failure, by=SYSTEM, remedy="replacement")
    assert services.correct_event(failure, {"nature": "systematic"}, by=SYSTEM, reason="Wiring").device == old


def test_a_deferral_takes_a_second_person_and_moves_only_that_wait(plant, technician, approver):
    today = today_in(plant)
    sif = put_in_service(make_tagged_sif(plant), today - timedelta(370))
    both, until = make_user("both", plant, "administrator"), today + timedelta(400)
    assert "Give a day" in refusal(request_deferral, sif, "proof", today - timedelta(1), by=both, reason="x")
    assert "No partial" in refusal(request_deferral, sif, "partial", until, by=both, reason="x")
    deferral = request_deferral(sif, "proof", until, by=both, reason="No shutdown")
    assert deferral.effect["pfd_deferred"] > deferral.effect["pfd_design"]
    assert DueTest.objects.get().state(today) == "overdue"
    assert [len(waiting_for(user)) for user in (approver, both, technician)] == [1, 0, 0]
    with pytest.raises(Refused, match="cannot decide"):
        approve_deferral(deferral, by=both)
    with pytest.raises(PermissionDenied):
        approve_deferral(deferral, by=technician)
    with pytest.raises(Refused, match="has grown"):
        approve_deferral(deferral, by=approver, seen=deferral.effect["pfd_design"])
    approve_deferral(deferral, by=approver)
    assert (DueTest.objects.get().state(today), DueTest.objects.get().deadline) == ("deferred", until)
    make_test(sif, datetime.now(UTC).replace(second=0, microsecond=0))  # as a form gives it
    assert DueTest.objects.get().state(today) == "planned"


def test_a_deferral_past_the_target_needs_a_comment_and_can_be_withdrawn(plant, technician, approver):
    today = today_in(plant)
    sif = put_in_service(make_tagged_sif(plant, target_rrf=2000), today - timedelta(370))
    deferral = request_deferral(sif, "proof", today + timedelta(2000), by=technician, reason="No shutdown")
    assert "target" in refusal(approve_deferral, deferral, by=approver)
    assert not approve_deferral(deferral, by=approver, comment="Unit is idle").effect["meets_target"]
    withdraw_deferral(deferral, by=technician)
    assert DueTest.objects.get().state(today) == "overdue"


def test_a_drafted_procedure_follows_the_structure_and_the_srs(plant, sif):
    stated = {
        "measurements": {"Pressure": {"trips": "high", "trip_point": 12.0, "unit": "barg"}},
        "outputs": {"Valve": {"action": "Close"}},
        "clauses": {"safe_state": {"text": "Inlet isolated"}},
    }
    save_srs(Srs(plant=plant, sif=sif, response_time="5 s", **stated), by=SYSTEM)
    proof = save_record(draft_procedure(sif), by=SYSTEM)
    wanted = ["Channel 1, PT-1A", "High at 12 barg", "Channel 2, PT-1B", "any 1 of the 2", "XV-1", "(Close)", "5 s"]
    places = [proof.steps.index(text) for text in [*wanted, "Remove every bypass"]]
    assert places == sorted(places)
    assert "Inlet isolated" in proof.precautions
    partial = draft_procedure(sif, "partial").steps
    assert "XV-1" in partial
    assert "PT-1A" not in partial
    assert "is for a proof test" in refusal(make_test, sif, "2021-06-01", kind="partial", procedure=proof)
