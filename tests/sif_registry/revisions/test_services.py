import json
import random

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import DatabaseError, connection, transaction

import sifcalc
from core.accounts.services import ensure_administrator
from core.audit.triggers import drop_triggers, install_triggers
from core.changes import SYSTEM, change
from core.errors import Refused, Stale, UnauditedWrite
from core.models import AuditEvent
from core.roles import Role
from core.services.plants import save_plant
from demo import hds, ship
from demo.revisions import load_revisions
from lopa.models.scenarios import Scenario
from sif_registry.models import DeviceModel, Sif
from sif_registry.models.revisions import Revision
from sif_registry.revisions import basis, services
from sif_registry.revisions.integrity import altered_revisions
from tests.factories import make_sif, make_user
from tests.sif_registry.revisions.support import DEVIATION, alter, approve, approved, draft, person, submitted
from verification.models import Standing


@pytest.fixture
def sif(plant):
    return make_sif(plant)


@pytest.fixture
def device(sif):
    return DeviceModel.objects.get(plant=sif.plant)


def test_an_approved_revision_holds_figures_that_can_be_recomputed(sif):
    revision = Revision.objects.get(pk=approved(sif).pk)
    frozen = revision.content["verification"]
    assert frozen["output"]["pfd_avg"] == pytest.approx(2 * 1e-7 * 8760 / 2, rel=0.01)  # λτ/2, twice
    assert sifcalc.calculate(frozen["document"]) == frozen["output"]
    assert frozen["curve"]
    assert revision.content_hash == sifcalc.document_hash(revision.content)
    assert revision.chain_head == AuditEvent.objects.get(action="revision.approved").previous_hash
    assert basis.approved_revision(sif) == revision


def test_a_change_beneath_is_named_and_leaves_the_content_alone(sif, device):
    revision = approved(sif)
    alter(device, lambda_du=3e-7)
    stored = Revision.objects.get(pk=revision.pk)
    assert basis.changes_since(stored)[0]["label"] == "Transmitter › λDU"
    assert sifcalc.document_hash(stored.content) == revision.content_hash


def test_any_rate_is_a_change_however_small_until_it_is_undone(sif, device):
    revision, generator = approved(sif), random.Random(1)
    for exponent in (1, 5, 11):
        alter(device, lambda_du=1e-7 * (1 + generator.uniform(1, 9) * 10**-exponent))
        assert basis.changes_since(revision)
    alter(device, lambda_du=1e-7, price=100.0)
    assert basis.changes_since(revision) == []


def test_a_plant_default_is_beneath_the_sif(sif):
    revision = approved(sif)
    sif.plant.repair_time = 9.0
    save_plant(sif.plant, by=SYSTEM)
    assert basis.changes_since(revision)


def test_a_later_simulation_is_no_change(sif):
    revision = submitted(sif)
    later = revision.content | {"simulation": {"id": 7, "comparison": {"outcome": "agrees"}}}
    assert basis.compare(revision.content, later) == []


@pytest.mark.parametrize(
    ("part", "said"),
    [
        (
            {"simulation": {"id": 7, "comparison": {"outcome": "disagrees"}}},
            "Simulation 7 disagrees with the exact figure.",
        ),
        ({"hydraulics": ["The bank is too small."]}, "The bank is too small."),
    ],
)
def test_content_signed_by_the_first_release_keeps_its_doubts(sif, part, said):
    content = basis.freeze(sif) | part
    del content["verification"]["concerns"]
    assert basis.shortfalls(content)[0] == f"The pass is in doubt: {said}"


def test_lopa_is_frozen_and_watched(db):
    hds.load()
    scenario = Scenario.objects.filter(sif__isnull=False).first()
    revision = approved(scenario.sif)
    frozen = revision.content["scenarios"][0]
    assert sifcalc.calculate(frozen["document"]) == frozen["output"]
    assert frozen["achieved"]["output"]["residual_frequency"] < frozen["output"]["mitigated_frequency"]
    alter(scenario, consequence="Worse than thought")
    assert f"{scenario.reference} › Consequence" in [line["label"] for line in basis.changes_since(revision)]


def test_neither_author_nor_submitter_approves(sif):
    first, second = (make_user(name, sif.plant, Role.ADMINISTRATOR) for name in ("first", "second"))
    revision = services.start_revision(sif, by=first, summary="First", deviation=DEVIATION)
    services.submit_revision(revision, by=second)
    for user in (first, second):
        with pytest.raises(Refused, match="someone else"):
            approve(revision, by=user)
    with pytest.raises(PermissionDenied):
        approve(revision, by=person(sif.plant, Role.ENGINEER))


def test_approval_needs_the_hash_and_an_unchanged_current_basis(sif, device):
    revision = submitted(sif, deviation=DEVIATION)
    with pytest.raises(Refused, match="not the hash"):
        approve(revision, content_hash="0" * 64)
    Standing.objects.update(outdated=True)
    with pytest.raises(Refused, match="being verified"):
        approve(revision)
    alter(device, lambda_du=2e-7)
    with pytest.raises(Refused, match="λDU"):
        approve(revision)
    assert basis.approved_revision(sif) is None


@pytest.mark.parametrize(
    ("fields", "shortfall"),
    [({"target_sil": 4}, "SIF fails"), ({"target_sil": None}, "SIF is incomplete"), ({}, "SRS is missing")],
)
def test_a_shortfall_needs_a_deviation(plant, fields, shortfall):
    revision = submitted(make_sif(plant, **fields))
    with pytest.raises(ValidationError, match=shortfall):
        approve(revision, deviation="  ")
    assert approve(revision, deviation="Until May").title_block["deviation"] == "Until May"


def test_a_pass_in_doubt_is_a_shortfall_and_a_clean_pass_is_not(sif):
    content = basis.freeze(sif)
    content["srs"]["missing"] = []
    assert basis.shortfalls(content) == []
    content["verification"]["concerns"].append({"code": "x", "severity": "error", "source": "inputs", "message": "No."})
    assert "in doubt" in basis.shortfalls(content)[0]


def test_rejection_returns_the_draft_with_its_reason(sif):
    revision = submitted(sif)
    seen = Revision.objects.get(pk=revision.pk)
    services.reject_revision(revision, by=person(sif.plant, Role.APPROVER), text="밸브 자료 필요")
    assert (revision.state, revision.content_hash) == ("draft", "")
    assert [(each.text, each.content_hash) for each in revision.comments.all()] == [
        ("밸브 자료 필요", seen.content_hash)
    ]
    with pytest.raises(Stale):
        approve(seen)
    with pytest.raises(Refused, match="still open"):
        draft(sif)


def test_the_title_block_outlives_renaming_and_the_next_revision(sif):
    first = approved(sif)
    before = json.dumps(first.title_block)
    with change(SYSTEM):
        first.approver.full_name = "Renamed"
        first.approver.save()
    second = approved(sif)
    first = Revision.objects.get(pk=first.pk)
    assert first.state == "superseded"
    assert json.dumps(first.title_block) == before
    assert [(row["number"], row["state"]) for row in second.title_block["table"]] == [
        (1, "superseded"),
        (2, "approved"),
    ]
    assert list(altered_revisions()) == []


def test_an_approved_revision_never_changes(sif):
    revision = approved(sif)
    revision.summary = "Other"
    with pytest.raises(UnauditedWrite), change(SYSTEM):
        revision.save()
    with pytest.raises(DatabaseError, match="append-only"), transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("UPDATE sif_registry_frozencontent SET content = '{}'")


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE sif_registry_frozencontent SET content = '{}'",
        "UPDATE sif_registry_approval SET title_block = '{}'",
        "UPDATE sif_registry_revision SET deviation = ''",
        "UPDATE sif_registry_revision SET state = 'superseded'",
        "DELETE FROM sif_registry_approval",
    ],
)
def test_the_audit_finds_a_revision_altered_in_the_database(sif, statement):
    approved(sif)
    connection.check_constraints()
    drop_triggers(connection)
    with connection.cursor() as cursor:
        cursor.execute(statement)
    install_triggers(connection)
    assert "SIF-1 revision 1" in next(altered_revisions())


def test_the_demo_approves_ship_1_and_still_gets_its_administrator(db):
    load_revisions(ship.load())
    revision = basis.approved_revision(Sif.objects.get(tag="SHIP-1"))
    assert basis.changes_since(revision) == []
    assert not revision.approver.has_usable_password()
    assert ensure_administrator()
    assert ensure_administrator() is None
