from django.urls import reverse

from simulation.sequences.forms import SequenceForm
from tests.factories import make_sif
from tests.simulation.sizing.test_sizings import TYPED


def test_a_sizing_asks_whether_a_point_groups_thousands(engineer, client_for):
    typed = TYPED | {"water_depth": "3.000 m", "actuators-operating_pressure": "1.500 psi"}
    page = client_for(engineer).post("/plants/P1/sizings/new/", typed).text
    assert "Write 3000 m if" in page
    assert "Write 1500 psi if" in page


def test_a_sequence_asks_about_a_length_but_not_a_name(plant):
    form = SequenceForm({"supply_line.length": "1.500 m", "steps.0.name": "1.500 valve"}, plant=plant)
    assert "Write 1500 m if" in form.errors["supply_line.length"][0]
    assert "steps.0.name" not in form.errors


def test_a_time_budget_asks_too(plant, engineer, client_for):
    url = reverse("sif-response-time-edit", args=["P1", make_sif(plant).pk])
    body = {"time_budget": {"steps": [{"name": "Scan", "time": "1.500 ms"}]}}
    (error,) = client_for(engineer).post(url, body, "application/json").json()["errors"]
    assert error["path"] == "time_budget.steps.0.time"
