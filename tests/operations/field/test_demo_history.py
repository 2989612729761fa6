from datetime import UTC, datetime

import pytest

import demo
from core.models import Plant
from operations.field.rates import plant_experience
from operations.models import Bypass, Deferral, Demand, Failure, ProofTest
from reports.dashboard.summary import summarise
from tests.operations.clock import stop_clock


@pytest.mark.parametrize("year", [2026, 2031])
def test_the_demo_shows_an_overdue_test_a_bypass_and_a_rate_worse_than_assumed(db, monkeypatch, year):
    stop_clock(monkeypatch, datetime(year, 3, 1, tzinfo=UTC))
    monkeypatch.setattr(demo, "STUDIES", {"SHIP": demo.STUDIES["SHIP"]})
    demo.load_demo()
    plant = Plant.objects.get()
    totals, worst = summarise([plant]).totals, plant_experience(plant)[0]
    assert (totals["overdue_tests"], totals["open_bypasses"], totals["spurious_trips"]) == (1, 1, 1)
    assert (worst.device.name, worst.rates["du"].verdict) == ("Emergency shut-off valve", "worse")
    assert ProofTest.objects.filter(corrects__isnull=False).count() == Deferral.objects.count() == 1
    for model in (ProofTest, Demand, Failure, Bypass):
        assert all("Invented" in record.notes for record in model.objects.all())
