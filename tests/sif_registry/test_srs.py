"""Expected values are the inputs that each test gives, or those of the published study that the demo holds."""

import json

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from core.changes import SYSTEM
from core.errors import Refused, Stale
from core.models import AuditEvent, Unit
from core.services.records import archive_record
from demo import hds, rig, ship
from demo.srs import load_srs
from sif_registry.models import Sif
from sif_registry.models.srs import PlantClause, Srs
from sif_registry.services import save_sif
from sif_registry.srs.compose import compose, srs_facts
from sif_registry.srs.matrix import cause_and_effect
from sif_registry.srs.services import save_srs
from sifcalc.errors import DocumentError
from tests.core.api.clients import api_for
from tests.factories import make, make_device, make_sif, result_of
from tests.hooks import for_this_test

LEVEL = {"trips": "low", "range_low": -10, "range_high": 100, "trip_point": 0, "unit": "%"}


def design(sensor, *valves, name="Level"):
    inlet = {"name": "Inlet", "voting": f"1oo{len(valves)}", "beta": 0.05, "proof_test_interval": "2 y"}
    return {
        "subsystems": [
            {"role": "sensor", "groups": [{"name": name, "channel": [{"device": "Part", "instruments": [sensor]}]}]},
            {"role": "final_element", "groups": [inlet | {"channel": [{"device": "Part", "instruments": [*valves]}]}]},
        ]
    }


@pytest.fixture
def sif(plant):
    make_device(plant, "Part")
    return make_sif(plant, design=design("LT-1", "XV-1", "XV-2"), unit=make(Unit, plant, code="U1", name="One"))


def write(sif, **fields):
    srs = Srs.of(sif)
    for name, value in fields.items():
        setattr(srs, name, value)
    return save_srs(srs, by=SYSTEM)


def clause(sif, key):
    found = next(item for item in compose(Sif.objects.get(pk=sif.pk))["clauses"] if item["key"] == key)
    return found | {"facts": {fact["label"]: fact["value"] for fact in found["facts"]}}


def test_facts_come_from_the_records(sif):
    inlet = "Final element › Inlet"
    assert clause(sif, "devices")["facts"][inlet] == "2 × Part: XV-1, XV-2"
    assert clause(sif, "common_cause")["facts"] == {inlet: "β 5 %"}
    intervals = clause(sif, "test_interval")["facts"]
    assert (intervals["Sensor › Level"], intervals[inlet]) == ("Proof test every 1 y", "Proof test every 2 y")
    assert clause(sif, "integrity")["facts"] == {"Mode": "Low demand", "Required": "SIL 2"}
    assert {"Safe state", "Demand sources and rate", "Response time"} < set(compose(sif)["missing"])
    assert json.loads(json.dumps(compose(sif))) == compose(sif)


def test_an_empty_design_meets_no_clause(plant):
    assert len(compose(make_sif(plant, design={"subsystems": []}, target_sil=None))["missing"]) == 27


def test_a_plant_clause_is_inherited_overridden_or_waived(sif):
    shared = make(PlantClause, sif.plant, key="bypasses", text="By permit.")
    assert [clause(sif, "bypasses")[key] for key in ("text", "origin", "missing")] == ["By permit.", "plant", False]
    write(sif, clauses={"bypasses": {"text": "None is fitted.", "not_applicable": True}})
    assert [clause(sif, "bypasses")[key] for key in ("text", "origin")] == ["Not applicable: None is fitted.", "own"]
    write(sif, clauses={})
    archive_record(shared, by=SYSTEM)
    assert clause(sif, "bypasses")["missing"]


def test_rewording_is_audited_and_verifies_nothing_again(sif):
    result = result_of(sif)
    write(sif, clauses={"safe_state": {"text": "밸브 닫힘"}})
    assert result_of(sif) == result
    lines = AuditEvent.objects.get(action="srs.created").detail["differences"]
    assert {"label": "Safe state", "before": "", "after": "밸브 닫힘"} in lines


def test_the_response_must_fit_in_the_process_safety_time(sif):
    with pytest.raises(ValidationError, match="too late"):
        write(sif, process_safety_time="1 min", response_time="61 s")
    write(sif, process_safety_time="1 min", response_time="45 s")
    assert "75 %" in clause(sif, "response_time")["facts"]["Margin"]


def test_energise_to_trip_needs_wording(sif):
    write(sif, trip_principle="de_energise")
    assert not clause(sif, "trip_principle")["missing"]
    write(sif, trip_principle="energise")
    assert clause(sif, "trip_principle")["missing"]


@pytest.mark.parametrize(
    ("fields", "path"),
    [
        ({"measurements": {"Level": LEVEL | {"trip_point": 100}}}, "measurements.Level.trip_point"),
        ({"measurements": {"Level": LEVEL | {"range_high": -20}}}, "measurements.Level.range_high"),
        ({"measurements": {"Level": LEVEL | {"trip_point": True}}}, "measurements.Level.trip_point"),
        ({"measurements": {"Levle": LEVEL}}, "measurements.Levle"),
        ({"outputs": []}, "outputs"),
        ({"clauses": {"colour": {"text": "Red"}}}, "clauses.colour"),
        ({"clauses": {"bypasses": {"not_applicable": True}}}, "clauses.bypasses.text"),
        ({"clauses": {"safe_state": {"not_applicable": True, "text": "No"}}}, "clauses.safe_state.not_applicable"),
    ],
)
def test_bad_input_is_refused_at_its_place(sif, fields, path):
    with pytest.raises(DocumentError) as refusal:
        write(sif, **fields)
    assert [problem.path for problem in refusal.value.problems] == [path]
    assert not Srs.objects.exists()


def test_a_renamed_group_keeps_its_row(sif):
    write(sif, measurements={"Level": LEVEL})
    assert clause(sif, "measurements")["facts"] == {"Level": "Low at 0 %; range -10 to 100 %"}
    sif.design = design("LT-1", "XV-1", "XV-2", name="Drum level")
    save_sif(sif, by=SYSTEM)
    write(sif, response_time="5 s")
    assert clause(sif, "measurements")["facts"] == {"Drum level": "Low at 0 %; range -10 to 100 %"}
    sif.design = design("LT-2", "XV-1", "XV-2", name="Sump level")
    save_sif(sif, by=SYSTEM, update_instruments=True)
    write(sif, response_time="6 s")
    assert clause(sif, "measurements")["missing"]
    assert clause(sif, "measurements")["facts"]["Drum level"].startswith("No longer in the design: Low at 0 %")


def test_some_group_must_detect_the_demand(sif):
    write(sif, measurements={"Level": {"trips": "signal"}})
    assert not clause(sif, "measurements")["missing"]
    write(sif, measurements={"Level": {"trips": "relay"}})
    assert clause(sif, "measurements")["missing"]


def test_a_second_first_save_and_an_archived_sif_are_refused(sif):
    late = Srs.of(sif)
    write(sif, response_time="5 s")
    with pytest.raises(Stale):
        save_srs(late, by=SYSTEM)
    archive_record(sif, by=SYSTEM)
    with pytest.raises(Refused, match="archived"):
        write(sif, response_time="6 s")


def test_a_higher_app_adds_facts(sif, monkeypatch):
    for_this_test(monkeypatch, srs_facts["logic"]).register(lambda sif: [("Delay", None)], order=1)
    assert clause(sif, "logic")["facts"]["Delay"] == "Not given"
    assert clause(sif, "logic")["missing"]


def test_the_matrix_shares_a_column_between_sifs_that_share_a_valve(sif, engineer, client_for):
    write(sif, measurements={"Level": LEVEL}, outputs={"Inlet": {"action": "=Close"}})
    make_sif(sif.plant, "SIF-2", design("LT-2", "XV-2", "XV-3"))  # of no unit, but it trips this unit's valve
    make_sif(sif.plant, "SIF-3", design("LT-3", "XV-9"))
    matrix = cause_and_effect(sif.unit)
    assert [effect["name"] for effect in matrix["effects"]] == ["XV-1", "XV-2", "XV-3"]
    assert [cause["actions"] for cause in matrix["causes"]] == [["=Close", "=Close", ""], ["", "X", "X"]]
    assert api_for(engineer).get(f"/api/v1/units/{sif.unit_id}/cause-and-effect/").json() == matrix
    export = client_for(engineer).get(reverse("unit-cause-and-effect", args=["P1", sif.unit_id]), {"export": "csv"})
    assert "SIF-1,Level,,1oo1,Low at 0 %,LT-1,No,'=Close,'=Close," in export.content.decode()


def test_the_api_checks_versions_and_patches_row_by_row(sif, engineer):
    api, url = api_for(engineer), f"/api/v1/sifs/{sif.pk}/srs/"

    def patch(version, **body):
        return api.patch(url, body, headers={"If-Match": f'"{version}"'})

    assert api.get(url).json()["groups"] == {"measurements": ["Level"], "outputs": ["Inlet"]}
    assert patch(0, response_time="90 s", clauses={"reset": {"text": "A"}, "logic": {"text": "B"}}).status_code == 200
    assert patch(0, response_time="1 s").status_code == 412
    assert patch(1, process_safety_time="10 s").status_code == 400
    body = patch(1, clauses={"logic": None, "safe_state": {"text": "C"}}).json()
    assert body["clauses"] == {"reset": {"text": "A"}, "safe_state": {"text": "C"}}
    assert body["response_time"] == pytest.approx(90 / 3600)
    assert api.put(url, body, headers={"If-Match": "2"}).json() == body


def test_the_page_names_a_bad_cell_and_keeps_what_was_typed(sif, engineer, sign_in, page):
    sign_in(engineer)
    page.goto(reverse("sif-srs", args=["P1", sif.pk]))
    page.get_by_role("link", name="Edit SRS").click()
    page.get_by_label("Safe state: Wording").fill("<b>닫힘</b>")
    page.get_by_label("Level: Trip point").fill("120")
    page.get_by_label("Level: Range to").fill("100")
    page.get_by_role("button", name="Save").click()
    page.get_by_text("must lie inside the range").wait_for()
    page.get_by_label("Level: Trip point").fill("80.5")
    page.get_by_role("button", name="Save").click()
    page.get_by_text("<b>닫힘</b>").wait_for()
    assert Srs.of(sif).measurements == {"Level": {"range_high": 100, "trip_point": 80.5}}


def test_two_first_edits_merge(sif, engineer, client_for):
    client, url = client_for(engineer), reverse("sif-srs-edit", args=["P1", sif.pk])
    opened = client.get(url).context["form"]["opened"].value()
    write(sif, clauses={"reset": {"text": "Theirs"}}, measurements={"Level": LEVEL})
    conflict = client.post(url, {"version": 0, "opened": opened, "clauses-safe_state-text": "Mine"})
    assert conflict.status_code == 409
    assert client.post(url, conflict.context["form"].data.dict()).status_code == 302
    assert Srs.of(sif).clauses == {"reset": {"text": "Theirs"}, "safe_state": {"text": "Mine"}}
    assert Srs.of(sif).measurements == {"Level": LEVEL}


def test_the_demo(db):
    for study in (hds, rig, ship):
        load_srs(study.load())
    heater, disconnect, oil_leak = (Sif.objects.get(tag=tag) for tag in ("105-UC-010-1", "EDS-001", "SHIP-1"))
    assert compose(heater)["missing"] == compose(oil_leak)["missing"] == []
    assert clause(heater, "integrity")["facts"]["Required"] == "SIL 2, RRF 400"
    assert any("LOPA" in label for label in clause(heater, "demands")["facts"])
    assert clause(disconnect, "response_time")["facts"]["Required response time"] == "90 s"
