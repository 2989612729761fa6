"""The contract that every kind of stored result keeps. A new kind takes a row in `RECIPES`."""

import json
from collections import namedtuple

import pytest
from django.apps import apps

import sifcalc
from core.changes import SYSTEM
from core.jobs import running
from core.models import AuditEvent, Job, StoredResult
from core.results.audit import altered_results
from core.results.kinds import result_kinds
from core.results.upgrades import Upgraded, _steps
from core.services.records import archive_record
from demo.criteria import load_criteria
from lopa.models.determinations import Determination
from lopa.scenarios.results import current_result as current_of_scenario
from reports.engine_changes.summary import engine_changes
from reports.regulator import contents
from reports.regulator.checking.kinds import BY_ACTION, STORED
from sifcalc.errors import DocumentError, Problem
from simulation.models.sizing import Sizing
from simulation.sequences.queries import current_result as current_of_sequence
from simulation.sizing import services as sizings
from tests.core.test_audit_trail import behind_the_back
from tests.factories import make, make_sif, result_of
from tests.lopa.scenarios.test_scenarios import make_layer, make_scenario
from tests.lopa.scenarios.test_sources import make_tree
from tests.simulation.test_sif_verdict import link, size, valve
from tests.upgrading import catch_up
from verification.services import verify
from verification.trees.services import current_result as current_of_tree


def scenario_of(sif):
    load_criteria(sif.plant)
    return make_scenario(sif, make_layer(sif.plant, pfd=0.01))


def determination_of(sif):
    mandate = {"method": "mandated", "mandated_sil": 1, "mandate": "Law"}
    return make(Determination, sif.plant, reference="D", title="T", sif=sif, **mandate)


def current_of_sizing(sizing):
    row = sizings.with_results(Sizing.objects.all()).get(pk=sizing.pk)
    return sizings.stored_output(row) and sizing.results.first()


# How to make a record with a result beside a passing SIF, and what its pages take as the current result.
RECIPES = {
    "sif": (lambda sif: sif, result_of),
    "lopa": (scenario_of, current_of_scenario),
    "determination": (determination_of, lambda record: record.result if record.result.pk else None),
    "fault_tree": (lambda sif: make_tree(sif.plant, A={"probability": 0.1}, B={"probability": 0.2}), current_of_tree),
    "hydraulic_sequence": (lambda sif: link(sif, valve()), current_of_sequence),
    "hydraulic_sizing": (lambda sif: size(sif, installed_bottles=2), current_of_sizing),
}
each_kind = pytest.mark.parametrize("kind", list(result_kinds), ids=lambda kind: kind.name)


@pytest.fixture
def sif(plant):
    return make_sif(plant)


@pytest.fixture
def record(kind, sif):
    made = RECIPES[kind.name][0](sif)
    assert result_of(sif).status == "pass"
    return made


@pytest.fixture
def upgrade(monkeypatch):
    return lambda: monkeypatch.setattr(sifcalc, "ENGINE_VERSION", "99")


def current(kind, record):
    return RECIPES[kind.name][1](kind.owner.objects.get(pk=record.pk))


def test_every_model_of_results_is_declared_and_known_to_the_bundles_checker():
    models = [model for model in apps.get_models() if issubclass(model, StoredResult)]
    assert sorted(kind.model.__name__ for kind in result_kinds) == sorted(model.__name__ for model in models)
    assert {kind.name for kind in result_kinds} == set(RECIPES) == {each.name for each in STORED} - {"simulation"}
    assert all(BY_ACTION[kind.action].name == kind.name for kind in result_kinds)


@each_kind
def test_a_result_is_stored_once_with_an_event_that_the_audit_and_the_bundle_check(kind, record):
    result, count = current(kind, record), record.results.count()
    kind.renew(record.pk, lambda _: None)
    assert (record.results.count(), result.cause_code, catch_up()) == (count, "edit", 0)

    event = contents.events_of(record.plant).filter(action=kind.action).last()
    in_bundle, files = BY_ACTION[kind.action], dict(contents.stored_results(record.plant))
    bundled = (json.loads(files[f"{in_bundle.folder(event)}/{name}.json"]) for name in ("document", "result"))
    assert in_bundle.fingerprint(*bundled) == event["detail"]["after"]

    assert not list(altered_results())
    for column in ("document", "document_hash", "cause_code", *kind.hashed):
        update = f"UPDATE {kind.model._meta.db_table} SET {column} = %s WHERE id = {result.pk}"
        behind_the_back(update, '{"x":1}')
        assert [f"Result {result.pk} of the" in fault for fault in altered_results()] == [True], column
        value = getattr(result, column)
        behind_the_back(update, value if isinstance(value, str) else json.dumps(value))


@each_kind
def test_after_an_upgrade_nothing_old_is_current_and_one_sweep_renews_it(kind, record, sif, upgrade):
    last_verification = result_of(sif).pk
    upgrade()
    assert (current(kind, record), result_of(sif)) == (None, None)
    assert engine_changes([sif.plant]).waiting == 1
    catch_up()
    result = current(kind, record)
    assert (result.engine_version, result.cause_code) == ("99", "upgrade")
    assert "engine was updated" in AuditEvent.objects.filter(action=kind.action).latest("pk").reason
    assert list(sif.results.filter(pk__gt=last_verification).values_list("status", "cause_code")) == [
        ("pass", "upgrade")
    ]
    assert (catch_up(), engine_changes([sif.plant]).waiting, list(altered_results())) == (0, 0, [])


@pytest.mark.parametrize(
    "kind", [each for each in result_kinds if hasattr(each.owner, "sif")], ids=lambda kind: kind.name
)
def test_a_sif_never_passes_on_an_old_result_and_the_wait_is_no_change_of_verdict(kind, record, sif, upgrade):
    upgrade()
    verify(sif.pk)
    if record.sif:
        assert (result_of(sif).status == "pass") == (current(kind, record) is not None) == kind.sets_target
    catch_up()
    assert (result_of(sif).status, engine_changes([sif.plant]).sifs) == ("pass", [])


def test_what_the_engine_refuses_is_tried_once_and_again_when_it_changes(sif, upgrade, monkeypatch):
    tried = []

    def refuse(document):
        tried.append(document)
        raise DocumentError([Problem("bank", "Out of range.")])

    sizing = size(sif, installed_bottles=2)
    upgrade()
    monkeypatch.setattr(sizings, "calculate", refuse)
    catch_up()
    assert (result_of(sif).status, catch_up(), len(tried)) == ("incomplete", 0, 1)
    sizing.name = "Renamed"
    sizings.save_record(sizing, by=SYSTEM)
    catch_up()
    assert len(tried) == 2
    archive_record(sizing, by=SYSTEM)
    assert catch_up() == 0


def test_a_fault_in_one_calculation_fails_the_job_and_keeps_only_its_own_sif_waiting(sif, upgrade, monkeypatch):
    determination_of(sif)
    other = make_sif(sif.plant, "SIF-2")
    upgrade()
    monkeypatch.setattr(running, "TURN_SECONDS", 0)
    with monkeypatch.context() as broken:
        broken.setattr(Determination, "look_up", lambda _: 1 / 0)
        catch_up()
    assert (result_of(sif), result_of(other).status, Job.objects.get().state) == (None, "pass", "failed")
    catch_up()
    assert result_of(sif).status == "pass"


Row = namedtuple("Row", "pk engine_version cause_code verdict")


@pytest.mark.parametrize(
    ("since", "expected"),
    [
        ("upgrade:fail edit:pass", ("pass", "fail", False)),
        ("upgrade:pass edit:fail", None),
        ("upgrade:pass edit:fail upgrade:fail", None),
        ("upgrade:pass edit:pass upgrade:fail", ("pass", "fail", False)),
        ("upgrade:incomplete upgrade:pass", None),
        ("upgrade:incomplete edit:incomplete upgrade:pass", None),
        ("both:incomplete upgrade:fail", ("pass", "fail", True)),
    ],
)
def test_only_what_an_upgrade_moved_is_laid_to_it(since, expected):
    rows = [Row(0, "0.9", "", "pass")]
    rows += [Row(pk, sifcalc.ENGINE_VERSION, *each.split(":")) for pk, each in enumerate(since.split(), 1)]
    step = Upgraded(list(_steps(rows)), rows[-1]).change_in(lambda row: row.verdict)
    assert (step and (step.before.verdict, step.after.verdict, bool(step.edited))) == expected
