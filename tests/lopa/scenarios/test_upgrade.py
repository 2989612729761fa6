"""An upgrade from an engine that took every alarm as independent. Expected figures are products worked by hand."""

import pytest

import sifcalc
from lopa.models.determinations import Determination
from lopa.scenarios.engine_changes import scenario_changes
from reports.engine_changes.summary import engine_changes
from sifcalc.lopa.document import Layer
from tests.factories import make, make_device, make_sif, result_of, simple_design
from tests.lopa.scenarios.test_scenarios import edit, make_layer, make_scenario, sheet, verdict
from tests.upgrading import catch_up
from verification.services import verify

pytestmark = pytest.mark.django_db


@pytest.fixture
def alarm(plant, sif, monkeypatch):
    """Of S-1, whose cause is the BPCS: 0.5 × 0.1 × 0.1 / 1E-5 was RRF 500, and is 5,000 without the alarm."""
    with monkeypatch.context() as older:
        older.setattr(sifcalc, "ENGINE_VERSION", "0.9.0")
        older.setattr(Layer, "in_bpcs", property(lambda layer: layer.type == "bpcs"))
        layers = make_layer(plant, "Interlock", type="bpcs"), make_layer(plant, type="alarm")
        cause = sheet(*layers)["causes"][0] | {"type": "bpcs", "frequency": 0.5}
        edit(make_scenario(sif), worksheet={"causes": [cause]})
        make_scenario(make_sif(plant, "SIF-2"), layers[1], reference="S-2")
        make(Determination, plant, reference="D", title="T", sif=sif, method="mandated", mandated_sil=1, mandate="Law")
        assert verdict(sif) == ("pass", 500)
    return layers[1]


def test_a_sif_verified_before_the_sweep_does_not_pass_against_the_old_target(sif, alarm):
    assert result_of(sif) is None
    verify(sif.pk)
    assert verdict(sif) == ("fail", 5000)
    assert Determination.objects.get().results.first().engine_version == sifcalc.ENGINE_VERSION


def test_the_scenarios_that_the_engine_changed_are_listed_with_the_reason(plant, sif, alarm, django_assert_num_queries):
    assert scenario_changes(plant) == []
    catch_up()
    with django_assert_num_queries(3):
        (change,) = scenario_changes(plant)
        assert (str(change.scenario), change.before, change.after) == ("S-1", "RRF 500, SIL 2", "RRF 5,000, SIL 3")
        assert ["An alarm is a BPCS layer" in reason for reason in change.why] == [True]

    edit(alarm, independent_of_bpcs=True)
    edit(alarm, pfd=0.15)  # changes S-2 too, which is not the engine's doing
    assert [(each.after, each.now) for each in scenario_changes(plant)] == [("RRF 5,000, SIL 3", "RRF 750, SIL 2")]
    assert verdict(sif) == ("pass", 750)


def test_an_edit_that_reaches_a_scenario_through_another_sif_is_not_the_engines_doing(plant, sif, monkeypatch):
    device = make_device(plant, "Relay")
    with monkeypatch.context() as older:
        older.setattr(sifcalc, "ENGINE_VERSION", "0.9.0")
        first = make_sif(plant, "FIRST", simple_design(device))
        make_scenario(sif, make_layer(plant, pfd=None, type="sif", sif=first))
    catch_up()
    assert (result_of(sif).status, result_of(sif).cause_code) == ("pass", "upgrade")
    edit(device, lambda_du=1e-4)
    assert (result_of(sif).status, result_of(sif).cause_code) == ("fail", "edit")
    changes = engine_changes([plant])
    assert (changes.waiting, changes.sifs, changes.scenarios) == (0, [], [])


def test_an_edit_made_before_the_worker_came_is_named_beside_the_engine(plant, sif, alarm):
    edit(alarm, pfd=0.2)
    catch_up()
    changes = engine_changes([plant])
    first = [*changes.sifs[:1], *changes.scenarios[:1]]
    assert ["changed at the same time" in each.why[-1] for each in first] == [True, True]
