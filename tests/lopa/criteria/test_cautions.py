from core.changes import SYSTEM
from core.services.records import save_record
from lopa.criteria.examples import add_example_criteria
from lopa.determinations.examples import add_example_tables
from lopa.models.criteria import Category
from lopa.models.determinations import Determination
from lopa.models.scenarios import Scenario
from lopa.scenarios.services import save_scenario
from tests.core.api.clients import api_for
from tests.factories import make, make_sif


def test_a_target_from_examples_says_so_until_they_are_adopted(plant, engineer, client_for):
    sif, api, client = make_sif(plant), api_for(engineer), client_for(engineer)
    add_example_criteria(plant, by=SYSTEM)
    safety, asset = (Category.objects.get(name=name) for name in ("Safety", "Asset"))
    severities = {str(safety.pk): safety.severities.first().pk, str(asset.pk): "none"}
    sheet = {"causes": [{"name": "Loop fails", "frequency": 0.1}]}
    scenario = Scenario(plant=plant, reference="S-1", title="T", sif=sif, severities=severities, worksheet=sheet)
    save_scenario(scenario, by=SYSTEM)
    table = next(each for each in add_example_tables(plant, by=SYSTEM) if each.method == "consequence_table")
    choice = {"choices": {"consequence": next(iter(table.table["outcomes"]))}, "justifications": {"consequence": "Why"}}
    make(Determination, plant, reference="D-1", title="T", sif=sif, method=table.method, calibration=table, **choice)

    left_out = "has no severity for Environment, which could need more."
    expected = [
        f"The LOPA scenario S-1 rests on example criteria that the plant has not adopted: Safety. It {left_out}",
        f"The SIL determination D-1 rests on an example calibration that the plant has not adopted: {table}.",
    ]
    assert api.get("/api/v1/sifs/").json()["results"][0]["requirement"]["cautions"] == expected
    assert [each["caution"] for each in api.get("/api/v1/requirements/").json()["results"]] == expected
    assert api.get(f"/api/v1/scenarios/{scenario.pk}/").json()["caution"].endswith("not adopted: Safety.")
    for page in ("", "requirement/"):
        assert f"The LOPA scenario S-1 {left_out}" in client.get(sif.get_absolute_url() + page).text
    assert expected[0] in client.get(f"{sif.get_absolute_url()}srs/").text

    for example in (safety, table):
        example.is_example = False
        save_record(example, by=SYSTEM)
    assert api.get(f"/api/v1/sifs/{sif.pk}/").json()["requirement"]["cautions"] == [f"The LOPA scenario S-1 {left_out}"]
