"""The expected records and figures are those of the plant that was exported."""

import json
from io import StringIO

import pytest
from django.core.files.base import ContentFile
from django.core.management import CommandError, call_command

from core import attachments
from core.changes import SYSTEM
from core.errors import Refused
from core.exchange.formats import record_formats, undeclared
from core.exchange.writing import plant_document, plant_file
from core.imports import importers
from core.models import AuditEvent, Plant, Unit
from core.services.records import archive_record
from lopa.event_trees.services import evaluate
from lopa.models.criteria import Category, RiskPolicy, Severity
from lopa.models.determinations import Determination
from lopa.models.event_trees import EventTree
from lopa.models.scenarios import Layer, Scenario
from lopa.scenarios.services import save_scenario
from operations.models import Deferral
from sif_registry.lifecycle.phases import attach_evidence, set_phase
from sif_registry.models import DeviceModel, Requirement, Sif
from sif_registry.models.lifecycle import Assessment, ChangeRequest, Evidence
from sif_registry.models.revisions import Revision
from simulation.models.sequences import HydraulicSequence
from simulation.sequences.services import run
from tests.core.api.clients import api_for
from tests.factories import make, make_plant, make_sif, result_of
from verification.models import FaultTree
from verification.outdating import outdated_sifs
from verification.services import verify
from verification.trees.services import current_document, save_tree


def plan_for(plant, document):
    data = document if isinstance(document, bytes) else json.dumps(document).encode()
    assert importers()["plant"].recognises(data, "plant.json")
    return importers()["plant"].plan(plant, data, {})


def load(plant, document):
    plan = plan_for(plant, document)
    assert not plan.errors
    plan.apply(SYSTEM)
    return plan


def without_ids(output):
    """A scenario's result echoes each layer's id beside its name."""
    return json.loads(json.dumps(output), object_hook=lambda part: part | {"id": None})


def figures(plant):
    for sif in outdated_sifs(plant):
        verify(sif.pk)

    def of(model, figure):
        return {str(each): figure(each) for each in model.objects.filter(plant=plant, archived=False)}

    return [
        of(Sif, lambda sif: (result_of(sif).status, result_of(sif).document_hash, result_of(sif).output)),
        of(Scenario, lambda scenario: without_ids(scenario.results.first().output)),
        of(Determination, lambda determination: determination.result.output),
        of(Requirement, lambda requirement: requirement.text),
        of(FaultTree, current_document),
        of(EventTree, lambda tree: evaluate(tree).output),
    ]


def test_every_kind_of_record_is_carried_or_left_out_with_a_reason():
    assert undeclared() == []


def test_every_demo_plant_comes_back_with_the_same_records_and_results(demo):
    for source in list(Plant.objects.all()):
        document, copy = json.loads(plant_file(source)), make_plant(f"{source.code}-2")
        told = " ".join(warning.message for warning in load(copy, document).warnings)
        assert all(each["key"] in told for listed in document["history"].values() for each in listed)
        for sequence in HydraulicSequence.objects.filter(plant=copy):
            run(sequence, by=SYSTEM)  # as its queued job would; until then its times are out of date
        again = json.loads(plant_file(copy))
        for each in record_formats():
            kind = each.model.record_type
            assert again["records"][kind] == [each.as_imported(entry) for entry in document["records"][kind]]
        assert again["plant"] | {"code": source.code, "name": source.name} == document["plant"]
        assert again["files"] == document["files"]
        assert figures(copy) == figures(source)
        assert not any(model.objects.filter(plant=copy).exists() for model in (Revision, ChangeRequest, Deferral))
        assert plan_for(copy, document).writes == plan_for(source, document).writes == []


@pytest.fixture
def document(plant):
    make_sif(plant, "압력-1", external_id="A-1")
    return json.loads(plant_file(plant))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_preview_stores_nothing_and_a_second_load_changes_nothing(document, encoding):
    copy, data = make_plant("P2"), json.dumps(document, ensure_ascii=False, sort_keys=True).encode(encoding)
    events = AuditEvent.objects.count()
    assert plan_for(copy, data).totals["create"] == 2
    assert AuditEvent.objects.count() == events
    load(copy, data)
    assert Sif.objects.get(plant=copy, external_id="A-1").tag == "압력-1"
    events = AuditEvent.objects.count()
    load(copy, data)
    assert AuditEvent.objects.count() == events


def test_archived_records_come_back_archived(plant):
    archive_record(make_sif(plant), by=SYSTEM)
    archive_record(DeviceModel.objects.get(), by=SYSTEM)
    load(copy := make_plant("P2"), plant_file(plant))
    assert plant_document(copy)["records"] == plant_document(plant)["records"]
    assert Sif.objects.get(plant=copy).archived


def test_ids_inside_trees_and_worksheets_follow_their_records(plant):
    sif = make_sif(plant)
    events = [{"name": "E", "device": DeviceModel.objects.get().pk, "interval": "1 y"}]
    gates = [{"name": "Top", "type": "or", "inputs": ["E"]}]
    drawn = {"kind": "fault_tree", "mission_time": "10 y", "top": "Top", "gates": gates, "events": events}
    tree = save_tree(FaultTree(plant=plant, name="Tree", document=drawn), by=SYSTEM)
    category, policy = make(Category, plant, name="1"), make(RiskPolicy, plant, sum_causes=False)
    archive_record(make(Severity, plant, category=category, level=1, name="Old"), by=SYSTEM)
    severity = make(Severity, plant, category=category, level=1, name="Minor", tolerable_frequency=1e-7)
    layers = make(Layer, plant, name="By SIF", sif=sif), make(Layer, plant, name="By tree", fault_tree=tree)
    claims = [{"layer": layer.pk, "categories": [category.pk]} for layer in layers]
    scenario = Scenario(plant=plant, reference="S", title="S", sif=make_sif(plant, "SIF-2"))
    scenario.worksheet = {"causes": [{"name": "Cause", "frequency": 0.1, "layers": claims}]}
    scenario.severities = {str(category.pk): severity.pk}
    save_scenario(scenario, by=SYSTEM)
    load(copy := make_plant("P2"), plant_file(plant))
    assert plant_document(copy)["records"] == plant_document(plant)["records"]
    assert RiskPolicy.objects.get(plant=copy).sum_causes == policy.sum_causes
    assert figures(copy) == figures(plant)


def test_evidence_and_assessments_arrive_marked_as_imported(plant, engineer):
    sif = make_sif(plant)
    sha256 = attach_evidence(sif, ContentFile(b"Test sheet", "fat.txt"), by=engineer, phase="fat").sha256
    make(Assessment, plant, sif=sif, stage=1, held_on="2020-01-01", assessors="Assessor", conclusion="accepted")
    document, copy = json.loads(plant_file(plant)), make_plant("P2")
    assert "lacks this content" in str(plan_for(copy, document | {"files": {}}).errors[0])
    assert "SHA-256" in str(plan_for(copy, document | {"files": {sha256: "AAAA"}}).errors[0])
    attachments.path_of(sha256).unlink()
    load(copy, document)
    assert attachments.read(sha256, "fat.txt") == b"Test sheet"
    assert Evidence.objects.get(plant=copy).added_by == "engineer (imported)"
    assert Assessment.objects.get(plant=copy).summary.startswith("Imported history")
    assert plan_for(copy, document).writes == []


def test_a_file_cannot_pass_change_control_by(plant):
    set_phase(make_sif(plant), "operation", by=SYSTEM, reason="Test")
    document = json.loads(plant_file(plant))
    document["records"]["sif"][0]["target_sil"] = 1
    assert "change request" in str(plan_for(plant, document).errors[0])
    document["records"]["lifecycle"][0]["phase"] = "design"
    assert "cannot change a SIF's phase" in str(plan_for(plant, document).errors[0])


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        ({"format_version": 2}, "format version 2"),
        ({"records": {"revision": [{"key": "1", "state": "approved"}]}}, 'type "revision"'),
        ({"records": {"unit": [{"key": "a"}, {"key": "A"}]}}, "twice"),
        ({"plant": {"method": "guess"}}, "method"),
    ],
)
def test_a_bad_outline_is_refused_by_name(plant, document, edit, message):
    assert message in str(plan_for(plant, document | edit).errors[0])


def test_every_problem_is_named_and_nothing_is_stored(document):
    document["records"]["unit"] = [{"key": "1", "code": "1", "name": "Good"}, {"key": "2", "code": "2", "nmae": ""}]
    document["records"]["device"][0]["lambda_du"] = -1
    plan = plan_for(copy := make_plant("P2"), document)
    assert sorted(str(error).split(": ")[:2] for error in plan.errors) == [
        ["records.device.0 (Transmitter)", "lambda_du"],
        ["records.unit.1 (2)", "nmae"],
    ]
    with pytest.raises(Refused):
        plan.apply(SYSTEM)
    assert not Unit.objects.filter(plant=copy).exists()


def test_the_page_the_api_and_the_command_give_the_same_file(document, engineer, client_for, tmp_path):
    call_command("export", "p1", "-o", str(tmp_path / "p.json"), stdout=StringIO())
    client = client_for(engineer)
    assert "Download P1.json" in client.get("/plants/P1/export/").text
    answers = client.get("/plants/P1/export/file/"), api_for(engineer).get("/api/v1/plants/P1/file/")
    for content in ((tmp_path / "p.json").read_bytes(), *(answer.content for answer in answers)):
        assert json.loads(content)["records"] == document["records"]
    with pytest.raises(CommandError, match="Plants here: P1"):
        call_command("export", "P9")
