import random

import pytest
from django.urls import reverse

from core.changes import SYSTEM
from core.models import AuditEvent
from core.roles import Role
from sif_registry.design.identity import read_stored
from sif_registry.models import DeviceModel, Instrument, Sif
from sif_registry.models.design_wording import STRUCTURE
from sif_registry.schemas.design import Design, Element, Group, Subsystem
from sif_registry.services import save_sif
from tests.factories import make, make_plant, make_user
from tests.verification.editor.pages import edit_url, simplex_sif
from verification.editor.specs import all_specs
from verification.editor.typed import typed_design


@pytest.fixture
def client(client_for, engineer):
    return client_for(engineer)


def open_page(client, sif):
    setup = client.get(edit_url(sif)).context["setup"]
    return {key: setup[key] for key in ("id", "version", "installed", "opened", "design")} | {"fields": setup["values"]}


def send(client, action, body, plant="P1"):
    return client.post(reverse(f"sif-editor-{action}", args=[plant]), body, content_type="application/json")


def first_group(body):
    return body["design"]["subsystems"][0]["groups"][0]


def random_design(seed):
    chance = random.Random(seed)

    def settings():
        values = {
            "proof_test_interval": chance.choice([8760, 730 * 7, chance.uniform(100, 9e4)]),
            "proof_test_coverage": chance.random(),
            "mrt": chance.choice([0, 1 / 3, 8]),
            "beta": chance.choice([0, 1e-5, chance.random()]),
        }
        return {name: value for name, value in values.items() if chance.random() < 0.6}

    alike = {"voting": "2oo3", "staggered": True, "channel": [{"device": 1, "instruments": [None, 2], **settings()}]}
    different = {"voting": "1oo2D", "on_detected_fault": "trip", "channels": [[settings()], [{"name": "밸브"}]]}
    groups = [alike | settings(), different | settings()]
    return {"subsystems": [{"role": "sensor", "voting": "1oo2", "beta": chance.random(), "groups": groups}]}


@pytest.mark.parametrize("seed", range(20))
def test_a_design_reads_back_from_its_text_exactly(seed):
    design = random_design(seed)
    assert Design.read(typed_design(design)) == read_stored(design)


def test_every_setting_has_a_field(plant):
    specs = all_specs(plant)
    for name, part in (("subsystem", Subsystem), ("group", Group), ("element", Element)):
        assert set(part.model_fields) - STRUCTURE <= {spec["name"] for spec in specs[name]}


def test_saving_unchanged_leaves_no_event(client, plant):
    sif = simplex_sif(plant)
    sif.description, sif.mission_time = " Two\r\nlines ", 12345.678
    sif.mode, sif.target_rrf, sif.target_pfh = "continuous", None, 1e-6 / 3
    bare = make(Instrument, plant, tag="PT-9")
    sif.design["subsystems"][0]["groups"][0]["channel"] = [{"device": "Transmitter", "instruments": [bare.pk]}]
    save_sif(sif, by=SYSTEM)
    events = AuditEvent.objects.count()
    assert send(client, "save", open_page(client, sif)).json() == {"url": sif.get_absolute_url()}
    assert AuditEvent.objects.count() == events


def test_a_preview_stores_nothing_and_says_how_it_read_the_text(client, plant):
    body = open_page(client, simplex_sif(plant))
    first_group(body)["proof_test_coverage"] = "100 %"
    first_group(body)["beta"] = "0.5"
    first_group(body)["channel"][0] = {"device": "Transmitter", "instruments": ["PT-2"]}
    events = AuditEvent.objects.count()
    answer = send(client, "preview", body).json()
    unused = "Transmitter: the β of 50 % is not used: 1oo1 has no redundancy."
    assert [note["message"] for note in answer["notes"]] == ["New: created on save.", "Read as 50 %.", unused]
    assert "4.37E-3" in answer["verdict"]  # 1 − (1 − exp(−λτ)) / λτ for λτ = 8.76e-3
    assert AuditEvent.objects.count() == events


def test_every_problem_is_reported_at_once(client, plant):
    body = open_page(client, simplex_sif(plant))
    body["fields"] |= {"tag": "", "mission_time": "20", "target_rrf": "nan", "name": "a\0b", "unit": "999"}
    first_group(body)["beta"] = "5"
    response = send(client, "save", body | {"reason": "x" * 5000})
    assert response.status_code == 400
    paths = {"tag", "name", "unit", "mission_time", "target_rrf", "reason", "design.subsystems.0.groups.0.beta"}
    assert sorted(error["path"] for error in response.json()["errors"]) == sorted(paths)


@pytest.mark.parametrize("action", ["preview", "save", "add-device"])
@pytest.mark.parametrize(
    "body", ["", "[]", "[" * 5000, '{"fields": {"tag": "\\ud800"}}', '{"fields": {}, "design": {"subsystems": 3}}']
)
def test_an_unreadable_request_is_refused(client, action, body):
    assert send(client, action, body).status_code == 400


def test_changing_a_shared_instrument_needs_consent(client, plant):
    other, body = simplex_sif(plant, "SIF-2"), open_page(client, simplex_sif(plant))
    first_group(body)["channel"][0]["device"] = make(DeviceModel, plant, name="Switch", lambda_du=5e-6).pk
    asked = send(client, "save", body).json()
    assert asked == {"replacements": ["Saving changes PT-1 from Transmitter to Switch. It is also used by SIF-2."]}
    assert Instrument.objects.get(tag="PT-1").device.name == "Transmitter"
    assert send(client, "save", body | asked).status_code == 200
    assert Sif.objects.get(pk=other.pk).standing.result.status == "fail"  # λτ/2 = 2.6e-2 misses RRF 100


def test_search_finds_words_in_this_plant_only(client, plant):
    for name, category in (("Ball valve", "other"), ("Gate valve", "final_element"), ("Switch", "sensor")):
        make(DeviceModel, plant, name=name, category=category, lambda_du=1e-6)
    make(DeviceModel, make_plant("P2"), name="Other valve", lambda_du=1e-6)
    answer = client.get(reverse("sif-editor-devices", args=["P1"]), {"q": "VALVE", "role": "final_element"}).json()
    assert [device["name"] for device in answer["devices"]] == ["Gate valve", "Ball valve"]


def test_another_plants_sif_is_out_of_reach(client, plant):
    foreign = simplex_sif(make_plant("P2"))
    assert client.get(reverse("sif-new", args=["P1"]), {"clone": foreign.pk}).status_code == 404
    assert send(client, "save", {"id": foreign.pk, "fields": {}, "design": {}}).status_code == 404


def test_only_engineers_edit(client_for, plant):
    auditor = client_for(make_user("auditor", plant, Role.AUDITOR))
    assert auditor.get(reverse("sif-new", args=["P1"])).status_code == 403
    assert {send(auditor, action, {}).status_code for action in ("preview", "save", "add-device")} == {403}


@pytest.mark.parametrize(
    ("tags", "said"),
    [
        (["PT-01", "pt\u20131"], "count as two instruments"),
        (["PT-1A, B", "PT-2"], "reads as several tags"),
        (["PT-1A/B", "PT-2"], "reads as several tags"),
        (["PT-1-11", "PT-11-1"], None),
        (["압력-1", "온도-1"], None),
    ],
)
def test_tags_that_miscount_the_instruments_are_doubted(client, plant, tags, said):
    body = open_page(client, sif := simplex_sif(plant))
    first_group(body).update(voting="1oo2", beta="5 %", channel=[{"device": "Transmitter", "instruments": tags}])
    warnings = [note["message"] for note in send(client, "preview", body).json()["notes"] if note["kind"] == "warning"]
    assert [said in message for message in warnings] == ([True] if said else [])
    assert send(client, "save", body).json() == {"url": sif.get_absolute_url()}
    assert all(message in client.get(sif.get_absolute_url()).text for message in warnings)


def test_a_coverage_above_the_devices_own_is_doubted(client, plant):
    make(DeviceModel, plant, name="Transmitter", lambda_du=1e-7, proof_test_coverage=0.7)
    body = open_page(client, simplex_sif(plant))
    for claimed, expected in (("70 %", []), ("99 %", ["design.subsystems.0.groups.0.proof_test_coverage"])):
        first_group(body)["proof_test_coverage"] = claimed
        assert [note["path"] for note in send(client, "preview", body).json()["notes"]] == expected


def test_a_vote_over_groups_needs_its_beta(client, plant):
    body = open_page(client, simplex_sif(plant))
    sensors = body["design"]["subsystems"][0]
    sensors["groups"].append({"channel": [{"device": "Transmitter"}]})
    for given, missing in (
        ({"voting": "2oo2"}, []),
        ({"voting": "1oo2"}, ["design.subsystems.0.beta"]),
        ({"beta": "0"}, []),
    ):
        sensors.update(given)
        assert [item["path"] for item in send(client, "preview", body).json()["missing"]] == missing


def test_a_swapped_model_is_in_each_sifs_history_and_stops_an_editor_that_was_open(plant, client):
    sif, other = simplex_sif(plant), simplex_sif(plant, "SIF-2")
    theirs, mine = open_page(client, sif), open_page(client, sif)
    gate = make(DeviceModel, plant, name="Gate valve", lambda_du=4e-7, type="A", source="Invented")
    theirs["design"]["subsystems"][1]["groups"][0]["channel"][0]["device"] = gate.pk
    agreed = send(client, "save", theirs).json()
    assert send(client, "save", theirs | agreed | {"reason": "Worn"}).status_code == 200
    for each in (sif, other):
        event = AuditEvent.objects.get(action="sif.equipment_replaced", record_id=each.pk)
        assert event.detail["differences"] == [{"label": "XV-1", "before": "Valve", "after": "Gate valve"}]
        assert event.reason == "Worn"
    mine["fields"]["name"] = "Mine"
    stale = send(client, "save", mine).json()["stale"]
    assert "replaced equipment of SIF-1" in stale["message"]
    assert "Gate valve (XV-1)" in [row["theirs"] for row in stale["rows"]]
    assert send(client, "save", mine | {key: stale[key] for key in ("version", "installed")}).status_code == 200
    assert Instrument.objects.get(tag="XV-1").device == gate
