"""One person cannot make a SIF in service look better unseen."""

from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from core.changes import SYSTEM
from core.errors import Refused
from core.roles import Role
from core.services.plants import save_plant
from core.services.records import save_record
from demo.criteria import load_criteria
from lopa.models.scenarios import Scenario
from lopa.scenarios.services import save_scenario
from operations.operated.contradictions import contradictions
from operations.records.services import correct_event, withdraw_event
from sif_registry.lifecycle import requests
from sif_registry.models import DeviceModel, Instrument, Sif
from tests.core.api.clients import api_for
from tests.factories import make_sif, make_user, result_of
from tests.lopa.scenarios.test_scenarios import make_scenario
from tests.operations.factories import make_bypass, make_failure, make_tagged_sif, make_test, put_in_service
from tests.sif_registry.revisions.support import DEVIATION, alter, approve, approved, person, submitted


def warned(sif, code, now=None):
    return [each.concern for each in contradictions(Sif.objects.filter(pk=sif.pk), now) if each.concern.code == code]


@pytest.fixture
def failing(plant):
    """Approved with a PFDavg of 8.8E-4. A worse rate then takes it to 1.8E-2, against SIL 2."""
    approved(sif := make_sif(plant))
    put_in_service(sif)
    alter(DeviceModel.objects.get(), lambda_du=2e-6)
    return sif


def lower_the_rate(sif, **who):
    device = DeviceModel.objects.get()
    device.lambda_du = 1e-7  # as approved, so the revision shows no change
    save_record(device, **who)


def shorten_the_default_interval(sif, **who):
    sif.plant.refresh_from_db()
    sif.plant.proof_test_interval = 2190
    save_plant(sif.plant, **who)


@pytest.mark.parametrize("ease", [lower_the_rate, shorten_the_default_interval])
def test_a_direct_way_to_a_pass_needs_a_reason_and_is_flagged_until_approved(failing, ease, client_for):
    lead = make_user("lead", failing.plant, Role.ADMINISTRATOR)
    with pytest.raises(Refused, match="SIF-1 is in service and fails its target"):
        ease(failing, by=lead)
    ease(failing, by=lead, reason="New data sheet")
    assert result_of(failing).status == "pass"
    (warning,) = api_for(lead).get(f"/api/v1/sifs/{failing.pk}/as-operated/").json()["warnings"]
    assert warning["code"] == "unreviewed_pass"
    assert all(words in warning["message"] for words in ("lead changed", "New data sheet"))
    assert "no second person has reviewed" in client_for(lead).get(failing.get_absolute_url()).text
    revision = submitted(failing, deviation=DEVIATION)
    assert "no second person has reviewed" in client_for(lead).get(revision.get_absolute_url()).text
    approve(revision)
    assert not warned(failing, "unreviewed_pass")


def test_a_lopa_that_asks_less_of_a_failing_sif_needs_a_reason(plant, engineer):
    load_criteria(plant)
    make_scenario(sif := make_sif(plant, target_sil=None))
    put_in_service(sif)

    def assume(frequency, **reason):
        record = Scenario.objects.get()
        record.worksheet = {"causes": [{"name": "Blockage", "frequency": frequency}]}
        save_scenario(record, by=engineer, **reason)
        return result_of(sif).status

    assert (assume(0.5), assume(0.8)) == ("fail", "fail")
    with pytest.raises(Refused, match="Give a reason"):
        assume(0.005)
    assert assume(0.005, reason="Ten years without one") == "pass"
    assert "Ten years without one" in warned(sif, "unreviewed_pass")[0].message


def test_a_worse_rate_never_waits_and_a_change_request_is_a_review(failing, engineer):
    device = DeviceModel.objects.get()
    device.lambda_du = 3e-6
    save_record(device, by=engineer)
    request = requests.raise_change_request(
        failing.plant, by=engineer, title="New make", reason="Replaced", record=device, changes={"lambda_du": 1e-7}
    )
    requests.approve_change_request(request, by=person(failing.plant, Role.APPROVER))
    requests.apply_change_request(request, by=engineer)
    assert (result_of(failing).status, warned(failing, "unreviewed_pass")) == ("pass", [])


def test_what_was_put_right_before_service_is_not_flagged(plant):
    sif = make_sif(plant)
    for rate in (2e-6, 1e-7):
        alter(DeviceModel.objects.get(), lambda_du=rate)
    assert not warned(put_in_service(sif, "2020-01-01"), "unreviewed_pass")


def test_only_corrections_in_a_sifs_favour_are_flagged(plant, engineer):
    sif = put_in_service(make_tagged_sif(plant))
    valve, who = Instrument.objects.get(tag="XV-1"), {"by": engineer, "reason": "Typo"}
    correct_event(make_test(sif, "2021-01-01"), {"performed_by": "Night shift"}, **who)
    withdraw_event(make_failure(valve, "2021-02-01", effect="safe"), **who)
    assert not warned(sif, "record_eased")
    failure = make_failure(valve, "2021-03-01")
    withdraw_event(failure, **who)
    correct_event(make_test(sif, "2022-01-01", as_left="fail"), {"as_left": "pass"}, **who)
    test, withdrawal = (
        each.concern for each in contradictions(Sif.objects.all()) if each.concern.code == "record_eased"
    )
    assert "changed from failed to working" in test.message
    assert f"“Failure of XV-1 on 2021-03-01” was withdrawn by {engineer.username}" in withdrawal.message
    assert (withdrawal.severity, withdrawal.url) == ("warning", failure.get_absolute_url())
    assert {each.severity for each in warned(sif, "record_eased", timezone.now() + timedelta(days=91))} == {"info"}


def test_extending_a_bypass_is_a_new_authorisation(plant, engineer):
    sif, technician = put_in_service(make_tagged_sif(plant)), person(plant, Role.TECHNICIAN)
    bypass = make_bypass(sif, "2021-01-01", instruments=["PT-1A"], by=SYSTEM)
    later = {"expires_at": bypass.expires_at + timedelta(days=30)}
    for more in (later, {"instruments": []}):
        with pytest.raises(ValidationError, match="Ask an engineer"):
            correct_event(bypass, more, by=technician, reason="Parts are late")
    with pytest.raises(ValidationError, match="Give your own name"):
        correct_event(bypass, later, by=engineer, reason="Parts are late")
    correct_event(bypass, later | {"authorised_by": engineer.username}, by=engineer, reason="Parts are late")
    assert "given a later time limit" in warned(sif, "record_eased")[0].message
