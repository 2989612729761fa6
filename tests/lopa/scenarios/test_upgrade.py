"""An upgrade from an engine that took every alarm as independent. Expected figures are products worked by hand."""

import pytest

import sifcalc
from lopa.models.determinations import Determination
from lopa.scenarios.engine_changes import scenario_changes
from lopa.scenarios.upgrade import recalculate_after_upgrade
from sifcalc.lopa.document import Layer
from tests.factories import make, make_sif, result_of
from tests.lopa.scenarios.test_scenarios import edit, make_layer, make_scenario, sheet, verdict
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
    assert Determination.objects.get().result.engine_version == sifcalc.ENGINE_VERSION


def test_the_scenarios_that_the_engine_changed_are_listed_with_the_reason(plant, sif, alarm, django_assert_num_queries):
    assert scenario_changes(plant) == []
    recalculate_after_upgrade()
    with django_assert_num_queries(3):
        (change,) = scenario_changes(plant)
        assert (str(change.scenario), change.before, change.after) == ("S-1", "RRF 500, SIL 2", "RRF 5,000, SIL 3")
        assert ["An alarm is a BPCS layer" in reason for reason in change.why] == [True]

    edit(alarm, independent_of_bpcs=True)
    edit(alarm, pfd=0.15)  # changes S-2 too, which is not the engine's doing
    assert [(each.after, each.now) for each in scenario_changes(plant)] == [("RRF 5,000, SIL 3", "RRF 750, SIL 2")]
    assert verdict(sif) == ("pass", 750)
