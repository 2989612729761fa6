import pytest
from django.core.exceptions import ValidationError

from core.changes import SYSTEM
from core.results.audit import altered_results
from core.services.records import archive_record, save_record
from demo import criteria, ship
from lopa.determinations.examples import add_example_tables
from lopa.models.determinations import Calibration, Determination
from sif_registry.models import Requirement
from sifcalc import calculate
from tests.factories import make, make_sif, result_of
from tests.lopa.criteria.forms import as_shown

CHOICES = {"C": "C3", "F": "F2", "P": "P1", "W": "W2"}  # SIL 2 in the example graph
CELL = "C3/F2/P1/W2"


@pytest.fixture
def graph(plant):
    return add_example_tables(plant, by=SYSTEM)[0]


@pytest.fixture
def record(plant, graph):
    fields = {"choices": CHOICES, "justifications": dict.fromkeys(CHOICES, "<b>화재</b>"), "calibration": graph}
    sif = make_sif(plant, target_sil=None)
    return make(Determination, plant, reference="SD-1", title="Fire", method="risk_graph", sif=sif, **fields)


def set_cell(graph, outcome):
    graph.table["outcomes"][CELL] = outcome
    save_record(graph, by=SYSTEM)


def passes(sif):
    output = result_of(sif).output
    return bool(output and output["meets_target"])


def test_the_requirement_follows_the_table(record, graph):
    assert Requirement.objects.get().sil == 2
    assert passes(record.sif)
    set_cell(graph, "sil_4")
    assert not passes(record.sif)
    set_cell(graph, "no_sil")
    assert Requirement.objects.get().needs_nothing
    assert [str(result) for result in record.results.all()] == ["No SIL needed", "SIL 4", "SIL 2"]
    assert not list(altered_results())


def test_one_sif_not_enough_never_leaves_the_sif_passing(record, graph, plant):
    make(
        Determination, plant, reference="M", title="M", method="mandated", mandated_sil=1, mandate="Law", sif=record.sif
    )
    set_cell(graph, "not_enough")
    assert not passes(record.sif)
    archive_record(record, by=SYSTEM)
    assert passes(record.sif)


def test_removing_a_chosen_option_makes_the_requirement_incomplete(record, graph, engineer, client_for):
    del graph.table["options"]["W"][1]
    graph.table["outcomes"] = {cell: value for cell, value in graph.table["outcomes"].items() if "W2" not in cell}
    save_record(graph, by=SYSTEM)
    assert "is not in the table" in Requirement.objects.get().incomplete
    assert "cannot pass" in client_for(engineer).get(record.get_absolute_url()).text


@pytest.mark.parametrize(
    "fields",
    [{"justifications": {}}, {"choices": []}, {"choices": {"C": 3}}, {"mandated_sil": 1}, {"calibration": None}],
)
def test_an_unsound_determination_is_refused_at_its_field(record, fields):
    for name, value in fields.items():
        setattr(record, name, value)
    with pytest.raises(ValidationError) as refusal:
        save_record(record, by=SYSTEM)
    assert set(refusal.value.error_dict) == set(fields)


def test_a_new_option_comes_back_with_cells_to_fill(plant, engineer, client_for):
    client, url = client_for(engineer), "/plants/P1/determinations/tables/new/?method=consequence_table"
    data = as_shown(client.get(url).context["form"]) | {"name": "Ours"}
    data["options:consequence"] += "\r\nS6: 대형 사고"
    assert list(client.post(url, data).context["form"].errors) == ["cell:S6"]
    page = client.post(url, data | {"cell:S6": "sil_1"}, follow=True)
    assert "S6 is a worse risk than S5" in page.text
    assert Calibration.objects.get().table["options"]["consequence"][-1]["description"] == "대형 사고"


def test_the_form_keeps_choices_and_switches_method(record, engineer, client_for):
    client, url = client_for(engineer), f"{record.get_absolute_url()}edit/"
    data = as_shown(client.get(url).context["form"])
    page = client.post(url, data, follow=True).text
    assert "Nothing was changed" in page
    assert "&lt;b&gt;화재" in page
    assert list(client.post(url, data | {"way": ""}).context["form"].errors) == ["way"]
    client.post(url, data | {"way": "mandated", "mandated_sil": 3, "mandate": "Company rule"})
    assert Requirement.objects.get().sil == 3


def test_the_api_gives_a_document_that_recomputes(plant, engineer, client_for):
    client = client_for(engineer)
    tables = client.post("/api/v1/sil-tables/examples/", {"plant": "P1"}, "application/json").json()["results"]
    choices = {"layers": "0", "severity": "Serious", "likelihood": "Medium"}  # 2 + 1 + 1 steps, less two
    body = {"plant": "P1", "reference": "A", "title": "A", "method": "layer_matrix", "calibration": tables[1]["id"]}
    body |= {"choices": choices, "justifications": dict.fromkeys(choices, "Agreed")}
    made = client.post("/api/v1/determinations/", body, "application/json").json()
    assert made["result"]["required_sil"] == 2
    assert calculate(client.get(f"/api/v1/determinations/{made['id']}/document/").json()) == made["result"]
    gap = {"plant": "P1", "name": "Gap", "method": "risk_graph", "table": tables[0]["table"] | {"outcomes": {}}}
    assert client.post("/api/v1/sil-tables/", gap, "application/json").status_code == 400


def test_the_demo_ship_gets_sil_1(db):
    criteria.load_ship_determination(ship.load())
    assert [(item.sif.tag, item.sil) for item in Requirement.objects.all()] == [("SHIP-1", 1)]
