"""Figures are products worked by hand. The test SIF has a PFD of about 1e-7 × 8760 = 8.76e-4."""

import pytest

import sifcalc
from core.changes import SYSTEM
from core.errors import Refused
from core.models import AuditEvent
from core.results.audit import altered_results
from core.services.records import archive_record, restore_record, save_record
from demo import hds, rig
from demo.criteria import load_criteria
from lopa.models.criteria import Severity, policy_of
from lopa.models.scenarios import Layer, Scenario
from lopa.scenarios.services import current_result, preview, save_scenario, scenario_from_hazard
from sif_registry.models import DeviceModel, Hazard, Instrument, Sif
from sif_registry.services import save_sif
from sifcalc.errors import DocumentError
from sifcalc.lopa.document import TESTS
from tests.core.api.clients import api_for
from tests.factories import make, make_plant, make_sif, make_user, result_of
from tests.upgrading import catch_up

pytestmark = pytest.mark.django_db


def make_layer(plant, name="Alarm", **fields):
    return make(Layer, plant, name=name, **{"pfd": 0.1, **dict.fromkeys(TESTS, True), **fields})


def catastrophic(plant):
    return Severity.objects.get(plant=plant, category__name="Safety", level=5)  # 1e-5 a year


def sheet(*layers, frequency=0.1):
    return {"causes": [{"name": "Leak", "frequency": frequency, "layers": [{"layer": each.pk} for each in layers]}]}


def make_scenario(sif, *layers, reference="S-1"):
    severity = catastrophic(sif.plant)
    fields = {"severities": {severity.category_id: severity.pk}, "worksheet": sheet(*layers)}
    return save_scenario(Scenario(plant=sif.plant, reference=reference, title="Fire", sif=sif, **fields), by=SYSTEM)


def edit(record, **fields):
    for name, value in fields.items():
        setattr(record, name, value)
    return {Scenario: save_scenario, Sif: save_sif}.get(type(record), save_record)(record, by=SYSTEM)


def verdict(sif):
    return result_of(sif).status, result_of(sif).required_rrf


def test_removing_a_layer_fails_the_sif_and_both_histories_say_why(plant, sif):
    scenario = make_scenario(sif, make_layer(plant))
    assert verdict(sif) == ("pass", 1000)
    edit(scenario, worksheet=sheet())
    assert verdict(sif) == ("fail", 10_000)
    assert "Layer Alarm removed from scenario S-1" in result_of(sif).cause
    lines = AuditEvent.objects.get(action="scenario.updated").detail["differences"]
    assert lines == [{"label": "Cause Leak › layer Alarm", "before": "Claimed", "after": ""}]
    assert [each.output["required_rrf"] for each in scenario.results.all()] == [10_000, 1000]
    assert not list(altered_results())


def test_layers_criteria_and_the_plant_rule_flow_to_the_sif(plant, sif):
    layer = make_layer(plant)
    scenario = edit(make_scenario(sif), worksheet={"causes": sheet(layer)["causes"] * 2})
    assert verdict(sif) == ("fail", 2000)
    edit(policy_of(plant), sum_causes=False)
    assert verdict(sif) == ("pass", 1000)
    edit(layer, auditable=None)
    assert verdict(sif) == ("fail", 10_000)
    edit(catastrophic(plant), tolerable_frequency=1e-3)
    assert verdict(sif) == ("pass", 100)
    edit(catastrophic(plant), tolerable_frequency=None)
    assert result_of(sif).status == "incomplete"
    assert [each["path"] for each in current_result(scenario).missing] == [
        f"severities.{catastrophic(plant).category_id}"
    ]


def test_a_layer_loses_its_credit_when_the_sif_comes_to_share_its_instrument(plant, sif):
    make_scenario(sif, make_layer(plant, equipment="DCS-1; tt-1"))
    instrument = make(Instrument, plant, tag="TT-1")
    sif.design["subsystems"][0]["groups"][0]["channel"][0]["instruments"] = [instrument.pk]
    edit(sif)
    assert verdict(sif) == ("fail", 10_000)
    edit(instrument, tag="TT-2")
    assert verdict(sif) == ("pass", 1000)


def test_a_cause_that_defeats_the_sif_leaves_it_incomplete(plant, sif):
    edit(make_scenario(sif), worksheet={"causes": [{"frequency": 1e-3, "equipment": [sif.tag]}]})
    assert result_of(sif).status == "incomplete"


def test_wrong_cells_are_saved_and_make_scenario_and_sif_incomplete(plant, sif):
    scenario = make_scenario(sif)
    claims = [{"layer": make_layer(plant, pfd=None).pk}]
    scenario.worksheet = {"causes": [{"frequency": " ", "modifiers": [{"probability": "1.5"}], "layers": claims}]}
    paths = {f"worksheet.causes.0.{cell}" for cell in ("frequency", "modifiers.0.probability", "layers.0")}
    assert {each["path"] for each in preview(scenario).missing} == paths
    assert verdict(sif) == ("fail", 10_000)
    edit(scenario)
    assert (current_result(scenario).complete, result_of(sif).status) == (False, "incomplete")


def test_another_plants_layer_and_criteria_are_refused(plant, sif):
    other = make_plant("P2")
    load_criteria(other)
    severities = {catastrophic(plant).category_id: catastrophic(other).pk}
    with pytest.raises(DocumentError) as refusal:
        edit(make_scenario(sif), worksheet=sheet(make_layer(other)), severities=severities, budget={"sensor": 2})
    assert [each.path.split(".")[0] for each in refusal.value.problems] == ["worksheet", "severities", "budget"]


def test_archiving_withdraws_the_requirement_and_frees_the_layer(plant, sif):
    layer = make_layer(plant)
    scenario = make_scenario(sif, layer)
    with pytest.raises(Refused):
        archive_record(layer, by=SYSTEM)
    archive_record(scenario, by=SYSTEM)
    assert (verdict(sif), current_result(scenario)) == (("incomplete", None), None)
    archive_record(layer, by=SYSTEM)
    restore_record(scenario, by=SYSTEM)
    assert current_result(scenario).verdict == "The layer Alarm is archived."


def test_a_sif_as_a_layer_follows_its_verification_and_a_circle_is_an_error(plant, sif):
    other = make_sif(plant, "SIF-2")
    first = make_scenario(sif, make_layer(plant, "Second trip", pfd=None, sif=other))
    edit(DeviceModel.objects.get(), lambda_du=4e-7)
    assert result_of(sif).required_rrf == pytest.approx(1e4 * 4e-7 * 8760, rel=0.01)
    second = make_scenario(other, make_layer(plant, "First trip", pfd=None, sif=sif), reference="S-2")
    assert all("each take credit" in current_result(each).verdict for each in (first, second))
    edit(second, worksheet=sheet())
    assert verdict(sif) == ("pass", pytest.approx(35, rel=0.01))


def test_a_result_of_an_older_engine_is_not_current_until_recalculated(sif, monkeypatch):
    scenario = make_scenario(sif)
    monkeypatch.setattr(sifcalc, "ENGINE_VERSION", "99.0.0")
    assert current_result(scenario) is None
    catch_up()
    assert current_result(scenario).engine_version == "99.0.0"


@pytest.mark.parametrize(
    ("words", "level", "expected"),
    [
        ("Safety 3, asset: Major", 4, {"Safety": 3, "Asset": 4}),
        ("S2", None, {"Safety": 2, "Environment": 2, "Asset": 2}),
        ("Safety 2 Asset 4", None, {"Safety": 2, "Asset": 4}),
        ("Safety and asset 4", None, {"Safety": 4, "Asset": 4}),
        ("Safety 3/4, Asset 2-3", None, {"Safety": 4, "Asset": 3}),
        ("2, Safety 4", None, {"Safety": 4, "Environment": 2, "Asset": 2}),
        ("Major", 5, {"Safety": 5, "Environment": 5, "Asset": 5}),
    ],
)
def test_a_hazard_becomes_a_scenario(plant, words, level, expected):
    alarm = make_layer(plant)
    texts = {"cause": "펌프 고장\nValve shut", "consequence": "Spill", "safeguards": "alarm.\nDike"}
    hazard = make(Hazard, plant, reference="H-1", title="Overfill", severity=words, severity_level=level, **texts)
    scenario = scenario_from_hazard(hazard, by=SYSTEM)
    assert [cause["name"] for cause in scenario.worksheet["causes"]] == ["펌프 고장", "Valve shut"]
    assert (scenario.consequence, scenario.layer_ids) == ("Spill", {alarm.pk, Layer.objects.get(name="Dike").pk})
    assert {
        each.category.name: each.level for each in Severity.objects.filter(pk__in=scenario.severity_ids)
    } == expected
    assert scenario_from_hazard(hazard, by=SYSTEM).reference == "S-1-2"


def test_the_api_takes_a_whole_scenario_and_gives_the_residual_risk(plant, sif):
    api, severity = api_for(make_user("engineer", plant, "engineer")), catastrophic(plant)

    def post(address, **body):
        return api.post(f"/api/v1/{address}/", {"plant": "P1", **body}).json()

    layer = post("layers", name="Alarm", pfd="10 %", **dict.fromkeys(TESTS, True))
    worksheet = {"causes": [{"frequency": 0.1, "layers": [{"layer": layer["id"]}]}]}
    severities = {severity.category_id: severity.pk}
    saved = post("scenarios", reference="S-1", title="Fire", sif=sif.pk, severities=severities, worksheet=worksheet)
    assert (saved["status"], saved["result"]["required_rrf"]) == ("complete", 1000)
    assert saved["result"]["residual_frequency"] == pytest.approx(0.01 * 8.76e-4, rel=0.01)
    address = f"/api/v1/scenarios/{saved['id']}/"
    assert sifcalc.calculate(api.get(f"{address}document/").json()) == saved["result"]
    assert api.put(address, saved, headers={"If-Match": "1"}).json()["version"] == 1
    assert api.get(f"{address}results/").json()["count"] == 1
    assert post("scenarios", reference="S-2", title="Fire", worksheet=[])["errors"][0]["path"] == "worksheet"
    started = post("scenarios/from-hazard", hazard=make(Hazard, plant, reference="H-9", title="Spill").pk)
    assert (started["status"], started["result"]) == ("incomplete", None)
    assert api.get(f"/api/v1/scenarios/{started['id']}/document/").status_code == 409


def test_the_demo_sifs_take_their_published_requirements_from_scenarios():
    hds.load()
    rig.load()
    heater, disconnect = Sif.objects.get(tag="105-UC-010-1"), Sif.objects.get(tag="EDS-001")
    assert (heater.target_sil, heater.target_rrf, disconnect.target_pfh) == (None, None, None)
    assert [(each.status, each.required_rrf) for each in heater.results.all()] == [("pass", 400), ("fail", 400)]
    document = result_of(disconnect).document
    assert document["target"]["pfh"] == pytest.approx(3.19e-7, abs=5e-10)
    assert document["budget"] == {"sensor": 0.35, "operator": 0.15, "final_element": 0.5}


def test_a_scenario_says_when_its_hazard_has_grown(plant, sif, client_for):
    hazard = make(Hazard, plant, reference="H-1", title="Overfill", cause="Leak", severity="Safety 3")
    scenario, client = scenario_from_hazard(hazard, by=SYSTEM), client_for(make_user("engineer", plant, "engineer"))
    scenario.sif = sif
    save_scenario(scenario, by=SYSTEM)
    pages = [scenario.get_absolute_url(), f"{hazard.get_absolute_url()}lopa/", sif.get_absolute_url()]
    assert not any("may understate" in client.get(page).text for page in pages)
    hazard.cause, hazard.severity = "Leak\nValve shut", "Safety 4"
    save_record(hazard, by=SYSTEM)
    said = "its hazard H-1 has 2 causes where the LOPA has 1, and a worse severity (Safety 4)."
    assert all(said in client.get(page).text for page in pages)
    scenario_from_hazard(hazard, by=SYSTEM)
    assert not any("may understate" in client.get(page).text for page in pages)
