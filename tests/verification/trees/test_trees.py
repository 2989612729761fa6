import json
import math
from copy import deepcopy

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

import sifcalc
from core import extensions
from core.changes import SYSTEM
from core.errors import Refused
from core.jobs import run_pending_jobs
from core.results.audit import altered_results
from core.results.catching_up import find_what_was_left
from core.services.records import archive_record, save_record
from demo import bus, hds
from demo.trees import load_heater_tree
from sifcalc import trees
from tests.core.api.clients import ANY_VERSION, api_for, created, refusal
from tests.factories import make_device, make_plant, make_sif
from tests.hooks import for_this_test
from verification.models import FaultTree, Retrofit
from verification.trees import retrofit, services

API = "/api/v1/fault-trees/"


def one_event(**event):
    gates = [{"name": "Top", "type": "or", "inputs": ["A"]}]
    return {"kind": "fault_tree", "gates": gates, "events": [{"name": "A", **event}]}


def stored(plant, document, name="Tree"):
    return services.save_tree(FaultTree(plant=plant, name=name, document=deepcopy(document)), by=SYSTEM)


def mean_when_tested(rate, interval=8760):
    return 1 + math.expm1(-rate * interval) / (rate * interval)  # closed form


def bus_probability(diesel, switch):
    """By conditioning on the repeated event, EXT-GRID."""
    diesel_works = (1 - diesel) * (1 - switch)
    return 0.00911 * (1 - diesel_works * (1 - 0.0622)) + (1 - 0.00911) * 0.012 * (1 - diesel_works)


def test_the_bus_goes_from_sil_2_to_sil_3_in_two_replacements(db):
    steps = retrofit.evaluate(Retrofit.objects.get(plant=bus.load()))
    expected = [bus_probability(0.204, 0.0622), bus_probability(0.000204, 0.0622), bus_probability(0.000204, 0.00622)]
    assert [step["mean"] for step in steps] == pytest.approx(expected)
    assert [(step["sil"], step["meets_target"]) for step in steps] == [(2, False), (2, False), (3, True)]


def test_the_heater_trips_averaged_tree_is_near_the_published_figure(db):
    load_heater_tree(plant := hds.load())
    (top,) = services.current_result(FaultTree.objects.get(plant=plant)).output["top_events"].values()
    assert top["averaged_events"]["optimistic"]
    assert top["averaged_events"]["probability"] == pytest.approx(2.13e-3, rel=0.01)  # Kwak and Park 2017


def test_a_devices_change_flows_in_and_is_announced(plant, monkeypatch):
    device = make_device(plant, lambda_du=1e-6)
    tree = stored(plant, one_event(device=device.pk, interval="1 y"))
    first, seen = services.current_result(tree), []

    def note(change, batch):
        seen.extend(services.current_result(tree) for saved in batch if saved.fields == services.RESULT)

    for_this_test(monkeypatch, extensions.reactions).register(note, order=1000)
    device.lambda_du = 2e-6
    save_record(device, by=SYSTEM)
    assert first.mean == pytest.approx(mean_when_tested(1e-6))
    assert seen[0] is None
    assert seen[1].mean == pytest.approx(mean_when_tested(2e-6))
    assert not list(altered_results())

    with pytest.raises(Refused, match="used by Tree"):
        archive_record(device, by=SYSTEM)
    device.data_pending = True
    save_record(device, by=SYSTEM)
    assert "no failure data yet" in services.current_result(tree).problems[0]["message"]


def test_a_result_of_another_engine_is_not_current_and_is_solved_again(plant, monkeypatch):
    tree = stored(plant, bus.TREE)
    monkeypatch.setattr(sifcalc, "ENGINE_VERSION", "next")
    assert services.current_result(tree) is None
    find_what_was_left()
    run_pending_jobs()
    assert services.current_result(tree).engine_version == "next"


def test_a_large_tree_shows_no_old_figure_while_its_job_waits(plant, engineer, client_for, monkeypatch):
    tree, client = stored(plant, one_event(probability=0.25)), client_for(engineer)
    monkeypatch.setattr(services, "NODES_SOLVED_AT_ONCE", 1)
    tree.document = one_event(probability=0.5)
    services.save_tree(tree, by=engineer)
    page = client.get(tree.get_absolute_url()).text
    assert "data-job" in page
    assert "2.50E-1" not in page
    assert "Out of date" in client.get("/plants/P1/fault-trees/").text
    refusal(api_for(engineer).get(f"{API}{tree.pk}/result/"), 409)
    run_pending_jobs()
    assert "5.00E-1" in client.get(tree.get_absolute_url()).text


def test_a_limit_gives_its_message(plant, engineer, client_for, monkeypatch):
    for name in ("REQUEST", "JOB"):
        monkeypatch.setattr(trees, name, trees.Limits(seconds=0))
    tree = stored(plant, bus.TREE)
    run_pending_jobs()
    assert "not solved in 0 s" in client_for(engineer).get(tree.get_absolute_url()).text


@pytest.mark.parametrize("event", [{"probability": 2}, {"device": [1]}, {"device": 10**30}, {}])
def test_a_bad_event_is_refused_at_its_place(engineer, event):
    body = {"plant": "P1", "name": "Bad", "document": one_event(**event)}
    (path,) = refusal(api_for(engineer).post(API, body, format="json"), 400)
    assert path.startswith("document.events.0")


def test_another_plants_device_is_refused(engineer):
    body = {"plant": "P1", "name": "Bad", "document": one_event(device=make_device(make_plant("P2")).pk)}
    assert "document.events.0.device" in refusal(api_for(engineer).post(API, body, format="json"), 400)


def test_an_export_comes_back_through_the_api(plant, engineer):
    api = api_for(engineer)
    exported = api.get(f"{API}{stored(plant, bus.TREE).pk}/export/").content.decode()
    body = {"plant": "P1", "name": "Again", "files": [{"content": exported}]}
    tree = created(api.post(f"{API}import/", body, format="json"))
    assert tree["result"]["mean"] == pytest.approx(bus_probability(0.204, 0.0622))
    result = api.get(f"{API}{tree['id']}/result/").json()
    assert sifcalc.document_hash(api.get(f"{API}{tree['id']}/document/").json()) == result["document_hash"]


def test_a_model_in_two_files_is_imported_only_whole(engineer, client_for):
    gate = '<define-fault-tree name="m"><define-gate name="t"><or><basic-event name="a"/></or></define-gate>'
    data = '<model-data><define-basic-event name="a"><float value="0.125"/></define-basic-event></model-data>'

    def upload(*parts):
        files = [SimpleUploadedFile(f"{n}.xml", f"<opsa-mef>{p}</opsa-mef>".encode()) for n, p in enumerate(parts)]
        return client_for(engineer).post("/plants/P1/fault-trees/import/", {"model_files": files}, follow=True).text

    assert "0.xml" in upload(f"{gate}</define-fault-tree>")
    assert not FaultTree.objects.exists()
    assert "1.25E-1" in upload(f"{gate}</define-fault-tree>", data)


def test_a_stale_save_shows_the_nodes_that_differ_and_keeps_the_typed_tree(plant, engineer, client_for):
    tree = stored(plant, one_event(probability=0.1))
    tree.document = one_event(probability=0.2)
    services.save_tree(tree, by=SYSTEM)
    typed = {"name": "Tree", "version": 1, "document": json.dumps(one_event(probability=0.3))}
    response = client_for(engineer).post(f"{tree.get_absolute_url()}edit/", typed)
    assert response.status_code == 409
    assert "Event A: probability 0.2" in response.text
    assert "0.3" in response.context["form"]["document"].value()


def test_a_sif_has_its_tree_and_a_copy_to_edit(plant, engineer, client_for):
    sif, client = make_sif(plant), client_for(engineer)
    assert client.get(f"{sif.get_absolute_url()}fault-tree/").context["top"]["mean"] == pytest.approx(8.76e-4, rel=0.01)
    copy = client.get(f"/plants/P1/fault-trees/new/?generated={sif.pk}").context["form"].initial["document"]
    assert copy == api_for(engineer).get(f"/api/v1/sifs/{sif.pk}/fault-tree/").json()


def test_a_study_fits_a_device_to_a_whole_common_cause_group_and_is_applied_once(plant, engineer):
    document = {
        "kind": "fault_tree",
        "gates": [{"name": "Top", "type": "and", "inputs": ["A", "B"]}],
        "events": [{"name": name, "rate": 1e-5, "interval": "1 y"} for name in "AB"],
        "common_cause": [{"name": "Both", "members": ["A", "B"], "factors": [1]}],
    }
    tree, api = stored(plant, document), api_for(engineer)
    steps = [{"event": "A", "data": {"device": make_device(plant, lambda_du=1e-7).pk}}]
    body = {"plant": "P1", "tree": tree.pk, "name": "Study", "target_sil": 3, "steps": steps}
    assert "steps.0.event" in refusal(api.post("/api/v1/retrofits/", body | {"steps": [{}]}, format="json"), 400)
    url, rival = (
        f"/api/v1/retrofits/{created(api.post('/api/v1/retrofits/', body | {'name': name}, format='json'))['id']}/"
        for name in ("Study", "Rival")
    )
    assert [step["meets_target"] for step in api.get(f"{url}result/").json()["steps"]] == [False, True]
    assert api.post(f"{url}apply/", headers=ANY_VERSION).status_code == 200
    assert services.current_result(tree).mean == pytest.approx(mean_when_tested(1e-7))
    refusal(api.patch(url, {"steps": []}, format="json", headers=ANY_VERSION), 409)
    assert "has changed" in refusal(api.post(f"{rival}apply/", headers=ANY_VERSION), 409)[""]


def test_the_editor_does_not_take_a_bare_test_interval_for_hours(plant, engineer, client_for):
    client, document = client_for(engineer), one_event(rate=1e-6, interval="1")
    answer = client.post("/plants/P1/fault-trees/preview/", document, "application/json")
    assert answer.json()["errors"][0]["path"] == "events.0.interval"
    page = client.post("/plants/P1/fault-trees/new/", {"name": "T", "document": json.dumps(document)})
    assert "Add a unit, such as 1 h, 1 d, 1 month or 1 y." in page.text
    assert not FaultTree.objects.exists()


def test_a_study_warns_when_a_step_outlasts_the_mission(plant, engineer, client_for):
    tree = stored(plant, one_event(device=make_device(plant, is_example=True).pk, interval="1 y"))
    study = Retrofit(plant=plant, tree=tree, name="Study", steps=[{"event": "A", "data": {"interval": "4 y"}}])
    retrofit.save_study(study, by=SYSTEM)
    client = client_for(engineer)
    assert "ends before the test interval of A" in client.get(study.get_absolute_url()).text
    assert "takes example failure data" in client.get(tree.get_absolute_url()).text


def test_the_list_says_which_trees_have_warnings(plant, engineer, client_for):
    target = {"target": {"sil": 1}, "mission_time": 8760}
    stored(plant, one_event(probability=0.01, label='"severity":"warning"') | target, "Sound")
    stored(plant, one_event(probability=0) | target, "Zero")
    _, sound, zero = client_for(engineer).get("/plants/P1/fault-trees/").text.split('class="record-link"')
    assert [("Met" in row, "Warnings" in row) for row in (sound, zero)] == [(True, False), (True, True)]
    api = api_for(engineer)
    listed = api.get(API).json()["results"]
    assert {tree["name"]: tree["has_warnings"] for tree in listed} == {"Sound": False, "Zero": True}
    made = api.post(API, {"plant": "P1", "name": "New", "document": one_event(probability=0) | target}).json()
    assert made["has_warnings"]
    assert api.get(f"{API}{made['id']}/").json()["has_warnings"]
