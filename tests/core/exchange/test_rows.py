"""The expected records are those that were exported."""

import csv
import io
import json

import pytest
from django.urls import reverse

from core.changes import SYSTEM
from core.errors import Refused
from core.exchange.formats import record_formats
from core.exchange.loading import plan_load
from core.exchange.rows import RowImporter
from core.exchange.writing import plant_document
from core.extensions import record_pages
from core.imports.lists import importer_for
from core.imports.sources import Choices, Source
from core.models import Plant, Unit
from core.pages.export import as_csv, as_xlsx
from core.tabular import read_sheets
from lopa.determinations.pages import add_example_tables
from lopa.models.costs import CostStudy
from lopa.models.determinations import Calibration
from sif_registry.models.lifecycle import Assessment, ChangeRequest, Evidence
from tests.factories import make, make_plant, make_user
from verification.models import FaultTree


def exported(browser, plant, model, extension):
    address = reverse(f"{model.record_type}-list", args=[plant.code])
    response = browser.get(address, {"export": extension, "form": "full"})
    assert response.status_code == 200, model
    return response.content


def planned(plant, model, data):
    return Source(data, "list", Choices(importer_for(model).key)).plan(plant)


def edited(data, header, value):
    rows = list(csv.reader(io.StringIO(data.decode("utf-8-sig"))))
    rows[1][rows[0].index(header)] = value
    return as_csv(rows[0], rows[1:])


def check_unchanged(browser, plant):
    faults = []
    for model in {pages.model for pages in record_pages if pages.list_view}:
        listed = getattr(model.objects, "current", model.objects.all)()  # a list leaves corrected records out
        count = listed.filter(plant=plant, archived=False).count()
        for extension in ("csv", "xlsx") if count else ():
            plan = planned(plant, model, exported(browser, plant, model, extension))
            if plan.errors or plan.totals["create"] or plan.totals["change"] or plan.totals["unchanged"] < count:
                faults.append(f"{plant.code} {model.__name__} {extension} {plan.totals} {plan.errors[:1]}")
    return faults


def test_the_demo_lists_come_back_unchanged_move_to_another_plant_and_forge_nothing(demo, client_for):
    browser = client_for(make_user("overseer", is_superuser=True))
    assert "\n".join(fault for plant in Plant.objects.all() for fault in check_unchanged(browser, plant)) == ""

    for model, header in ((ChangeRequest, "Title"), (Assessment, "Summary"), (Evidence, "Added by")):
        plant = model.objects.first().plant
        data = exported(browser, plant, model, "csv")
        plan = planned(plant, model, edited(data, header, "Someone else's words"))
        assert [(error.row, "differs from the stored" in error.message) for error in plan.errors] == [(2, True)]
        elsewhere = planned(make_plant(f"X{header[0]}"), model, data)
        assert "is not stored here" in elsewhere.errors[0].message
        assert plan.writes == elsewhere.writes == []

    moved = {model for plant in Plant.objects.all() for model in moved_by_rows(browser, plant)}
    assert moved >= {FaultTree, Calibration}


def moved_by_rows(browser, source):
    """A plant file brings what the structured records name, and their own lists bring them."""
    document = plant_document(source)
    records, by_rows = document["records"], []
    for each in record_formats():
        importer = importer_for(each.model)
        if each.model is CostStudy or (isinstance(importer, RowImporter) and not importer.refusal):
            by_rows.append(each.model)
    if not (by_rows := [model for model in by_rows if model.objects.filter(plant=source, archived=False).exists()]):
        return []
    copy, later = make_plant(f"{source.code}-2"), [model.record_type for model in by_rows]
    first = document | {"records": {kind: entries for kind, entries in records.items() if kind not in later}}
    plan_load(copy, json.dumps(first).encode()).apply(SYSTEM)
    for model in by_rows:
        data = exported(browser, source, model, "csv")
        plan = planned(copy, model, data)
        assert not model.objects.filter(plant=copy).exists()
        plan.apply(SYSTEM)
        assert planned(copy, model, data).writes == []
    arrived = plant_document(copy)["records"]
    for kind in later:
        live = {entry["key"]: entry for entry in records[kind] if not entry["archived"]}
        assert {entry["key"]: entry for entry in arrived[kind]} == live
    return by_rows


@pytest.mark.parametrize("extension", ["csv", "xlsx"])
def test_determination_tables_and_blank_marks_load_into_another_plant(client_for, engineer, plant, extension):
    add_example_tables(plant, by=SYSTEM)
    make(Unit, plant, code="U1", name="N/A", description="-")
    browser, copy = client_for(engineer), make_plant("P2")
    for model in (Unit, Calibration):
        data = exported(browser, plant, model, extension)
        planned(copy, model, data).apply(SYSTEM)
        assert planned(copy, model, data).writes == []
    assert Unit.objects.values_list("name", "description").get(plant=copy) == ("N/A", "-")
    tables = [list(Calibration.objects.filter(plant=each).values("name", "method", "table")) for each in (plant, copy)]
    assert tables[0] == tables[1] != []


@pytest.mark.parametrize("cell", ['{"options": ', '{"outcomes": 3}', "7"])
def test_a_bad_structure_is_refused_at_its_cell(client_for, engineer, plant, cell):
    add_example_tables(plant, by=SYSTEM)
    data = edited(exported(client_for(engineer), plant, Calibration, "csv"), "Table", cell)
    errors = planned(plant, Calibration, data).errors
    assert {(error.row, bool(error.column)) for error in errors} == {(2, True)}


def test_a_value_too_long_for_excel_is_refused_and_survives_csv():
    table = (["Name", "Document"], [["Tree", json.dumps(["gate"] * 30_000)]])
    with pytest.raises(Refused, match="Document of Tree is longer"):
        as_xlsx(*table)
    assert read_sheets(as_csv(*table), "list.csv")[0].rows[1] == table[1][0]
