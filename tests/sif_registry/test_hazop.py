from datetime import timedelta

import pytest
from django.utils import timezone

from demo.hazop import load_hazop
from sif_registry.models import Hazard, HazopNode, Recommendation
from tests.core.api.clients import api_for, created
from tests.factories import make, make_sif


@pytest.fixture
def node(plant):
    return make(HazopNode, plant, reference="N-1", name="Heater")


def test_rows_added_from_the_worksheet_appear_in_it(node, engineer, client_for):
    client = client_for(engineer)
    row = {"reference": "H-1", "title": "과열", "node": node.pk, "guide_word": "More", "parameter": "heat"}
    added = client.post("/plants/P1/hazards/new/?worksheet", row | {"cause": "Leak\r\n\r\n<Fire>"})
    advice = {"reference": "R-1", "text": "Add a trip", "status": "open", "due_date": "2020-01-01"}
    advised = client.post("/plants/P1/recommendations/new/?worksheet", advice | {"hazard": Hazard.objects.get().pk})
    assert added.url == advised.url == node.get_absolute_url()
    page = client.get(added.url).text
    for part in ("More heat", "과열", "<li>Leak</li><li>&lt;Fire&gt;</li>", "Add a trip", "Open, overdue"):
        assert part in page


def test_only_what_is_pending_and_past_its_date_is_overdue(plant, engineer, client_for):
    api, client, today = api_for(engineer), client_for(engineer), timezone.localdate()
    assert "Overdue recommendations" not in client.get("/plants/P1/").text
    yesterday = str(today - timedelta(1))
    cases = {
        "LATE": ("in_progress", yesterday),
        "TODAY": ("open", str(today)),
        "DONE": ("done", yesterday),
        "UNDATED": ("open", None),
    }
    for reference, (status, due) in cases.items():
        body = {"plant": "P1", "reference": reference, "text": "Check", "status": status, "due_date": due}
        assert created(api.post("/api/v1/recommendations/", body))["overdue"] is (reference == "LATE")
    assert [api.get(f"/api/v1/recommendations/?overdue={late}").json()["count"] for late in ("true", "false")] == [1, 3]
    page = client.get("/plants/P1/recommendations/?overdue=yes").text
    assert [reference for reference in cases if reference in page] == ["LATE"]


def test_the_demo_marks_what_it_invents_and_has_one_overdue(plant, engineer, client_for):
    make_sif(plant, hazard=make(Hazard, plant, reference="H-105-01", title="Published"))
    load_hazop(plant)
    assert [hazard.title for hazard in Hazard.objects.exclude(title__contains="invented")] == ["Published"]
    assert not Hazard.objects.filter(node=None).exists()
    page = client_for(engineer).get("/plants/P1/").text
    late = Recommendation.objects.get(Recommendation.is_overdue())
    assert "Overdue recommendations" in page
    assert late.get_absolute_url() in page
