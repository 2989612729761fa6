import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from core.changes import SYSTEM
from core.errors import Refused
from core.services.records import save_record
from operations.field.adoption import propose_adoption
from operations.field.rates import ADOPTED_MARK, experience_of
from sif_registry.lifecycle import requests
from sif_registry.models import DeviceModel
from sif_registry.models.lifecycle import ChangeRequest
from tests.core.api.clients import api_for, refusal
from tests.factories import result_of
from tests.operations.factories import make_failure, make_test


@pytest.fixture
def device(sif, valve):
    """One failure in 8,760 tested hours."""
    make_test(sif, "2022-01-01")
    make_failure(valve, "2022-01-01")
    return valve.device


def carry_out(request):
    requests.approve_change_request(request, by=SYSTEM, comment="The field shows it")
    requests.apply_change_request(request, by=SYSTEM)
    return DeviceModel.objects.get(pk=request.device_id)


def test_the_request_shows_the_sifs_that_would_fail_and_changes_nothing_until_applied(sif, device, engineer):
    url = f"/api/v1/devices/{device.pk}/field-rates/adopt/"
    assert list(refusal(api_for(engineer).post(url, {"reason": "x", "basis": "mean"}), 400)) == ["basis"]
    answer = api_for(engineer).post(url, {"reason": "It sticks", "basis": "upper_90"}).json()
    assert [(row["label"], row["after"]["status"]) for row in answer["impact"]["rows"]] == [("SIF-1", "fail")]
    assert result_of(sif).status == "pass"
    with pytest.raises(Refused, match="already proposes"):
        propose_adoption(device, by=engineer, reason="Again")
    adopted = carry_out(ChangeRequest.objects.get())
    assert adopted.lambda_du == 4.45e-4  # χ²(0.9, 4) = 7.779 over 17,520 h is 4.4403E-4, rounded up
    assert "failures 1, hours 8,760. Earlier source: Test data" in adopted.source
    assert result_of(sif).status == "fail"


def test_adopted_failures_are_not_counted_a_second_time(valve, device, engineer):
    adopted = carry_out(propose_adoption(device, by=engineer, reason="It sticks"))
    assert adopted.lambda_du == 2e-7  # (1 + 1) / (1E7 + 8,760), rounded up
    with pytest.raises(Refused, match="already has these rates"):
        propose_adoption(adopted, by=engineer, reason="Again")
    make_failure(valve, "2022-06-01")
    adopted = carry_out(propose_adoption(adopted, by=engineer, reason="It stuck again"))
    assert adopted.lambda_du == 3e-7
    assert experience_of(adopted).rates["du"].document["prior"]["mean"] == 1e-7


def test_a_field_rate_that_came_from_elsewhere_is_not_updated(device, engineer):
    device.source = f"{ADOPTED_MARK} P1 to 2023-01-01."
    save_record(device, by=SYSTEM)
    with pytest.raises(ValidationError, match="Choose an upper bound"):
        propose_adoption(device, by=engineer, reason="It sticks")


def test_untested_hours_give_nothing_to_adopt(valve, engineer):
    with pytest.raises(ValidationError, match="No hours count"):
        propose_adoption(valve.device, by=engineer, reason="It never fails")


def test_the_form_keeps_what_was_typed_and_leads_to_the_request(device, engineer, client_for):
    client, url = client_for(engineer), reverse("device-field-rates", args=["P1", device.pk])
    refused = client.post(url, {"modes": ["du", "dd"], "basis": "posterior_mean", "reason": "밸브 고착"})
    assert refused.status_code == 400
    assert all(text in refused.content.decode() for text in ("no library λDD", "밸브 고착"))
    page = client.post(url, {"modes": ["du"], "basis": "upper_70", "reason": "밸브 고착"}, follow=True)
    assert "SIF-1 would not meet its target" in page.content.decode()
