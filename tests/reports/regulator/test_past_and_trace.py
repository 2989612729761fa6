import pytest
from django.urls import reverse
from django.utils import timezone

from core.changes import SYSTEM, change
from core.services.records import save_record
from reports.regulator import trace
from reports.regulator.past import sif_at
from sif_registry.models import DeviceModel, Hazard, Sif
from sif_registry.services import save_sif
from tests.core.api.clients import api_for, refusal
from tests.factories import make, make_sif


def edit_device(**fields):
    device = DeviceModel.objects.get()
    vars(device).update(fields)
    save_record(device, by=SYSTEM, reason="Field data")


def test_a_sif_is_rebuilt_with_the_data_of_its_time(approved_sif, auditor, client_for):
    before = timezone.now()
    edit_device(lambda_du=2e-7, name="Renamed")
    sif = Sif.objects.get()
    sif.tag = "NEW"
    save_sif(sif, by=SYSTEM)
    then, now = sif_at(sif, before), sif_at(sif, timezone.now())
    assert (then.sif.tag, then.devices[0].lambda_du, then.standing) == (approved_sif.tag, 1e-7, "current")
    assert "Transmitter" in then.design.values()
    assert (then.result.pfd_avg, now.result.pfd_avg) == pytest.approx((8.76e-4, 17.52e-4), rel=0.01)  # 2 × λτ / 2
    assert then.revision.number == 1
    assert sif_at(sif, then.result.created_at).revision is None
    query = {"date": before.date(), "time": before.time()}
    assert "Renamed" not in str(
        client_for(auditor).get(reverse("sif-as-of", args=["P1", sif.pk]), query).context["cards"]
    )
    url, api = f"/api/v1/sifs/{sif.pk}/as-of/", api_for(auditor)
    assert api.get(url, query).json()["verification"]["pfd_avg"] == then.result.pfd_avg
    assert "had not been recorded" in refusal(api.get(url, {"date": "2001-01-01"}), 409)[""]
    assert "date" in refusal(api.get(url, {"date": "2999-01-01"}), 400)


def test_the_time_between_a_change_and_its_result_is_awaiting(plant):
    sif = make_sif(plant)
    edit_device(notes="No bearing on the figures")
    harmless = timezone.now()
    with change(SYSTEM):
        edit_device(lambda_du=2e-7)
        between = timezone.now()
    assert [sif_at(sif, moment).standing for moment in (harmless, between, timezone.now())] == [
        "current",
        "awaiting",
        "current",
    ]


def test_the_trace_marks_gaps_and_takes_further_providers(plant, approved_sif, auditor, client_for, monkeypatch):
    def gaps():
        steps = api_for(auditor).get(f"/api/v1/sifs/{approved_sif.pk}/trace/").json()["steps"]
        return {step["step"] for step in steps if step["gaps"]}

    assert gaps() == {"hazard", "scenario", "tests"}
    assert "No test is recorded" in client_for(auditor).get(reverse("sif-trace", args=["P1", approved_sif.pk])).text
    sif = Sif.objects.get()
    sif.hazard = make(Hazard, plant, reference="H-1", title="Overpressure")
    save_sif(sif, by=SYSTEM)
    edit_device(lambda_du=1e-5)
    monkeypatch.setitem(trace.STEPS, "tests", trace.Step("Tests", "None", [lambda _: [trace.Item("Proof test")]]))
    assert gaps() == {"scenario", "result", "approval"}
