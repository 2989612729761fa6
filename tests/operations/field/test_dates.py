"""A valve in service since 2021 that failed in both of its yearly tests: 2 failures in 17,520 h against 100 FIT."""

from datetime import UTC, date, datetime

import pytest

from operations.field.rates import experience_of
from operations.records.schedule import new_since
from sif_registry.models import Instrument
from tests.factories import make, make_device
from tests.operations.clock import stop_clock
from tests.operations.factories import make_failure, make_tagged_sif, make_test, put_in_service
from tests.operations.field.test_rates import YEAR, codes, edit, hours


@pytest.fixture
def failing(sif, valve):
    for day in ("2022-01-01", "2023-01-01"):
        make_test(sif, day)
        make_failure(valve, day)
    return valve


@pytest.mark.parametrize("day", ["2062-01-01", "9999-12-31", "2024-01-02", "2023-12-31", "1962-01-01", "0001-01-01"])
def test_no_installation_date_clears_worse_than_assumed_or_adds_hours(failing, day):
    edit(failing, installed_on=date.fromisoformat(day))
    assert hours(failing.device) == (2 * YEAR, 3 * YEAR)
    assert experience_of(failing.device).verdict == "worse"
    assert ("impossible_date" in codes(failing.device)) == (day not in ("2023-12-31", "1962-01-01"))


def test_a_date_that_was_in_the_future_does_not_renew_the_item_when_it_arrives(plant, valve, monkeypatch):
    edit(valve, installed_on=date(2024, 6, 1))
    stop_clock(monkeypatch, datetime(2025, 1, 1, tzinfo=UTC))
    assert new_since(plant)[valve.pk] == date(2021, 1, 1)
    edit(valve, notes="It was fitted as planned.")
    assert new_since(plant)[valve.pk] == date(2024, 6, 1)


def test_a_misdated_tag_in_no_sif_counts_from_its_first_record(plant):
    spare = make(Instrument, plant, tag="XV-9", device=make_device(plant), installed_on=date(2062, 1, 1))
    for day in ("2022-01-01", "2023-01-01"):
        make_failure(spare, day)
    assert (hours(spare.device)[0], experience_of(spare.device).verdict) == (YEAR, "worse")


def test_an_absurd_entry_into_service_earns_no_hours(plant):
    put_in_service(make_tagged_sif(plant), "1021-01-01")
    assert hours(Instrument.objects.get(tag="XV-1").device) == (0, 0)
