"""The figures are worked out by hand in helpers.py."""

import csv
import io

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from core.models import Unit
from sif_registry.models import Sif
from tests.factories import make, make_device, make_plant, make_sif, result_of, simple_design
from tests.verification.pages.helpers import one_of_each_status, words

LIST = "/plants/P1/sifs/"


def listed(client, **query):
    return [row.record.tag for row in client.get(LIST, query).context["table"].page.object_list]


def test_a_row_gives_status_requirement_and_only_current_figures(plant, client):
    one_of_each_status(plant)
    text = words(client.get(LIST))
    assert "SHORT — Low demand Fails Not in service SIL 3, RRF 2,000 RRF 1,140 SIL 2" in text
    assert "WAITING — Low demand Out of date Not in service — — —" in text


def test_filters(plant, client):
    sifs, unit, valve = one_of_each_status(plant), make(Unit, plant, code="U", name="U"), make_device(plant, "Valve")
    make_sif(make_plant("P2"), "ELSEWHERE")
    assert all(listed(client, status=status) == [sif.tag] for status, sif in sifs.items())
    make_sif(plant, "HIGH", simple_design(valve), mode="high_demand", unit=unit)
    for query in ({"unit": unit.pk}, {"mode": "high_demand"}, {"sil": 1}, {"device": valve.pk}):
        assert listed(client, **query) == ["HIGH"]
    assert listed(client, unit="null") == ["DRAFT", "GOOD", "SHORT", "WAITING"]
    assert listed(client, status="nonsense") == listed(client, sil=0) == []


def test_search_finds_a_sif_once_by_its_instruments(plant, client):
    device = make_device(plant)
    channel = [{"device": device.pk, "instruments": ["UV-1", "UV-2"]}]
    make_sif(plant, "A", simple_design(device, voting="2oo2", channel=channel), name="가열로 trip")
    make_sif(plant, "B")
    assert listed(client, q="uv-") == listed(client, q="가열로 UV-2") == ["A"]
    assert listed(client, q="trip") == ["A", "B"]


def test_all_modes_sort_on_one_scale(plant, client):
    make_sif(plant, "SIL3", target_sil=1, target_rrf=5000)
    make_sif(plant, "SIL2", mode="high_demand", target_sil=None, target_pfh=5e-7)
    make_sif(plant, "SIL1", simple_design(make_device(plant, "Poor", lambda_du=5e-6)), target_sil=1)
    assert listed(client, sort="achieved") == listed(client, sort="required") == ["SIL1", "SIL2", "SIL3"]
    assert listed(client, sort="-achieved") == ["SIL3", "SIL2", "SIL1"]


def test_the_export_has_figures_as_numbers_and_none_that_is_outdated(plant, client):
    sifs = one_of_each_status(plant)
    text = client.get(LIST, {"export": "csv"}).content.decode("utf-8-sig")
    rows = {row["Tag"]: row for row in csv.DictReader(io.StringIO(text))}
    assert float(rows["GOOD"]["PFDavg"]) == pytest.approx(8.776e-4, rel=1e-3)
    assert (rows["GOOD"]["Status"], rows["GOOD"]["Document hash"]) == ("Passes", result_of(sifs["pass"]).document_hash)
    assert [rows["WAITING"][name] for name in ("Status", "RRF", "Result")] == ["Out of date", "", ""]


@pytest.mark.parametrize("query", [{}, {"export": "xlsx"}])
def test_more_sifs_cost_no_more_queries(plant, client, django_assert_num_queries, query):
    one_of_each_status(plant)
    client.get(LIST)
    with CaptureQueriesContext(connection) as few:
        client.get(LIST, query)
    count = len(few)
    one_of_each_status(plant, "MORE-", unit=make(Unit, plant, code="U", name="U"))
    with django_assert_num_queries(count):
        client.get(LIST, query)


def bulk_edit(client, sifs, **fields):
    selected = [f"{sif.pk}:{sif.version}" for sif in sifs]
    return client.post(f"{LIST}bulk/", {"action": "edit", "apply": "1", "selected": selected, **fields})


def test_a_bulk_edit_verifies_each_sif_again(plant, client):
    sifs, unit = [make_sif(plant, "A"), make_sif(plant, "B", target_sil=1)], make(Unit, plant, code="U", name="U")
    assert bulk_edit(client, sifs, route="1H", mission_time="5 y", unit=unit.pk).status_code == 302
    assert set(Sif.objects.values_list("route", "mission_time", "unit")) == {("1H", 43800, unit.pk)}
    # Route 1H allows type A with no safe failures and no fault tolerance SIL 1.
    assert [result_of(sif).status for sif in sifs] == ["fail", "pass"]


def test_a_mission_time_that_one_design_cannot_take_changes_nothing(plant, client):
    hourly = simple_design(make_device(plant), proof_test_interval="1 h")
    sifs = [make_sif(plant, "A"), make_sif(plant, "B", hourly, mission_time=100)]
    assert "Nothing was saved. B:" in words(bulk_edit(client, sifs, mission_time="30 y"))
    assert list(Sif.objects.values_list("mission_time", flat=True)) == [None, 100]
