"""Raw values decide whether a SIF is as approved, for a revision of this release and for one that holds only words."""

import random
from copy import deepcopy
from dataclasses import replace

import pytest

import sifcalc
from core.bearing import Bearing, declared_bearing
from core.changes import SYSTEM
from core.services.plants import save_plant
from demo import hds
from lopa.models.criteria import Severity
from lopa.models.scenarios import Layer, Scenario
from sif_registry.design.identity import without_ids
from sif_registry.models import DeviceModel, Instrument, Sif
from sif_registry.models.revisions import Revision
from sif_registry.models.srs import PlantClause, Srs
from sif_registry.revisions import basis, services, srs_differences
from sif_registry.revisions.notices import approval_notices
from sif_registry.revisions.summary import in_one_sentence
from sif_registry.services import save_sif
from sif_registry.srs import compose
from sif_registry.srs.services import save_srs
from tests.core.test_bearing import DECLARING, another_value
from tests.factories import make
from tests.sif_registry.revisions.support import DEVIATION, alter, approve, approved, submitted
from tests.verification.editor.pages import simplex_sif
from verification.models import Standing
from verification.services import verify


@pytest.fixture(params=["raw values", "words alone"], autouse=True)
def frozen_as(request, monkeypatch):
    """Release 0.1.0 froze no `records`."""
    if request.param == "words alone":
        freeze, require = basis.freeze, services._require_current

        def in_words(sif, *, brief=False):
            return {key: value for key, value in freeze(sif, brief=brief).items() if brief or key != "records"}

        monkeypatch.setattr(basis, "freeze", in_words)
        monkeypatch.setattr(
            services, "_require_current", lambda held, *rest: require(held, *rest) if "records" in held else None
        )


@pytest.fixture
def sif(plant):
    sif = simplex_sif(plant)
    srs = Srs.of(sif)
    srs.measurements = {"Transmitter": {"trips": "high", "trip_point": 95.0, "unit": "barg"}}
    srs.clauses = {"safe_state": {"text": "밸브 닫힘"}}
    save_srs(srs, by=SYSTEM)
    return sif


def said(revision):
    return in_one_sentence(basis.changes_since(Revision.objects.get(pk=revision.pk)))


def redesign(sif, edit):
    sif = Sif.objects.get(pk=sif.pk)
    sif.design = deepcopy(sif.design)
    edit(sif.design["subsystems"])
    save_sif(sif, by=SYSTEM, update_instruments=True)


def test_new_words_are_no_change(sif, monkeypatch):
    revision = approved(sif)
    for model in DECLARING:
        for field in model.audited_fields():
            monkeypatch.setattr(field, "verbose_name", f"새 {field.name}")
            if field.choices:
                monkeypatch.setattr(field, "choices", [(value, f"새 {value}") for value, _ in field.choices])
    for module in (compose, srs_differences):
        monkeypatch.setattr(module, "CLAUSES", [replace(each, title=f"새 {each.key}") for each in module.CLAUSES])
    assert basis.freeze(sif)["sif"]["lines"].keys() != revision.content["sif"]["lines"].keys()
    assert said(revision) == ""


def test_a_swapped_valve_is_said_with_its_tag_and_its_effect(sif):
    revision = approved(sif)
    gate = make(DeviceModel, sif.plant, name="Gate valve", lambda_du=4e-7, type="A", source="Invented")
    alter(Instrument.objects.get(tag="XV-1"), device=gate)
    # 2 / λτ is 228.3 at 1000 FIT and 456.6 at 500 FIT; the exact method adds two thirds to each.
    assert said(revision) in [f"XV-1: Valve → Gate valve; RRF {old} → 457" for old in (228, 229)]
    (notice,) = approval_notices(None, sif)
    assert said(revision) in notice.text


def test_a_setting_is_said_with_its_unit_whatever_else_moved(sif):
    revision = approved(sif)
    redesign(sif, list.reverse)
    assert said(revision) == ""
    redesign(sif, lambda parts: parts[0]["groups"][0].update(name="Inlet", proof_test_interval=17_520))
    assert said(revision).startswith(
        "Inlet (XV-1) › proof-test interval: none → 2 y; Inlet (XV-1) › name: none → Inlet; RRF "
    )


def test_the_coming_of_ids_is_no_change(sif):
    present = basis.freeze(sif, brief=True)
    earlier = deepcopy(present)
    (values,) = earlier["records"]["sif"].values()
    values["design"] = without_ids(values["design"])
    (srs,) = earlier["records"]["srs"].values()
    srs.pop("group_ids", None)
    assert earlier != present
    assert basis.compare(earlier, present) == []


def test_every_signed_field_is_a_change_and_no_other(sif):
    revision, watched = approved(sif), 0
    present = basis.freeze(sif, brief=True)
    for model in (Sif, DeviceModel, Instrument, Srs):
        for field in model.audited_fields():
            later = deepcopy(present)
            values = next(iter(later["records"][model.record_type].values()))
            assert (field.name in values) == (declared_bearing(field) >= Bearing.APPROVAL)
            if field.name in values and (value := another_value(field)) not in (None, values[field.name]):
                values[field.name], watched = value, watched + 1
                paths = [each["path"] for each in basis.compare(basis.comparable(revision), later)]
                assert any(path.endswith(f".{field.name}") for path in paths), field
    assert watched > 40


def test_wording_and_trip_points_are_watched_and_a_clause_that_is_overridden_is_not(sif):
    clause = make(PlantClause, sif.plant, key="reset", text="At the panel.")
    revision = approved(sif)
    alter(clause, text="In the field.")
    assert said(revision) == "Reset: At the panel. → In the field."
    srs = Srs.of(sif)
    srs.clauses = srs.clauses | {"reset": {"text": "At the panel."}}
    srs.measurements = {"Transmitter": srs.measurements["Transmitter"] | {"trip_point": 99.0}}
    save_srs(srs, by=SYSTEM)
    assert said(revision) == "Measurements › Transmitter (PT-1): High at 95 barg → High at 99 barg"


def test_only_a_default_that_the_sif_takes_is_beneath_it(sif):
    alter(sif, route="61511")
    revision, plant = approved(sif), sif.plant
    plant.route, plant.name = "2H", "Renamed"
    save_plant(plant, by=SYSTEM)
    assert said(revision) == ""
    plant.proof_test_interval = 17_520.0
    save_plant(plant, by=SYSTEM)
    assert said(revision).startswith("Default proof-test interval: 1 y → 2 y; ")


def test_many_causes_are_all_named(sif):
    revision = approved(sif)
    for tag in ("PT-1", "XV-1"):
        alter(Instrument.objects.get(tag=tag), service="a", serial_number="b", notes="c")
    assert said(revision).endswith("XV-1 › Serial number: none → b; also XV-1 (Notes)")


def test_a_new_engine_counts_by_its_verdict_its_errors_and_its_figures_alone(sif, monkeypatch):
    revision = approved(sif)
    monkeypatch.setattr(sifcalc, "ENGINE_VERSION", "99.0.0")
    assert [each["kind"] for each in basis.changes_since(revision)] == ["pending"]
    assert "Changed since" not in next(approval_notices(None, sif)).text
    verify(sif.pk)
    signed, present = basis.comparable(revision), basis.freeze(sif, brief=True)
    concerns, output = (present["verification"][key] for key in ("concerns", "output"))
    concerns.append({"code": "new", "severity": "warning", "source": "inputs", "message": "Check it."})
    output["pfd_avg"] *= 1 + random.Random(1).uniform(0, 1e-7)
    assert basis.compare(signed, present) == []
    concerns.append({"code": "worse", "severity": "error", "source": "inputs", "message": "Too few."})
    assert in_one_sentence(basis.compare(signed, present)) == "Verdict: Passes → Passes, in doubt; New error: Too few"
    reworded = deepcopy(present)
    reworded["verification"]["concerns"][-1]["message"] = "Not enough."
    assert basis.compare(present, reworded) == []
    reworded["verification"]["concerns"][-1]["code"] = "another"
    assert [each["label"] for each in basis.compare(present, reworded)] == ["New error"]


def test_a_revision_left_in_review_can_be_approved(sif):
    assert approve(submitted(sif, deviation=DEVIATION)).is_signed
    assert not Standing.objects.get(sif=sif).outdated


def test_criteria_layers_and_a_scenario_that_leaves_are_watched(db):
    hds.load()
    scenario = next(each for each in Scenario.objects.filter(sif__isnull=False) if each.layer_ids)
    revision = approved(scenario.sif)
    declared = {model.record_type for model in DECLARING}
    assert {"scenario", "layer", "severity"} <= basis.comparable(revision)["records"].keys() <= declared
    layer, severity = Layer.objects.get(pk=min(scenario.layer_ids)), Severity.objects.get(pk=scenario.severity_ids[0])
    alter(layer, justification="Reviewed")
    alter(severity, tolerable_frequency=severity.tolerable_frequency * 1.0001)
    paths = {each["path"] for each in basis.changes_since(revision)}
    assert {f"layer.{layer.pk}.justification", f"severity.{severity.pk}.tolerable_frequency"} <= paths
    alter(scenario, sif=None)
    basis._values_at.cache_clear()
    (gone,) = (each for each in basis.changes_since(revision) if each["path"] == f"scenario.{scenario.pk}")
    assert (gone["label"], gone["after"], gone["minor"]) == (scenario.reference, "", False)


def test_a_renamed_device_is_one_change_and_keeps_its_trip_point(sif):
    revision = approved(sif)
    alter(DeviceModel.objects.get(name="Transmitter"), name="전송기")
    save_srs(Srs.of(sif), by=SYSTEM)
    assert said(revision) == "전송기 › Name: Transmitter → 전송기"
