import pytest

from lopa.models.scenarios import Scenario
from lopa.worksheet.presentation import Outcome
from tests.factories import make_sif, result_of
from tests.lopa.scenarios.test_scenarios import edit, make_layer, make_scenario

pytestmark = pytest.mark.django_db


def concerns(sif, code):
    return [(each.severity, each.message) for each in result_of(sif).as_designed.concerns if each.code == code]


def test_a_finding_reaches_the_sif_although_its_requirement_stays_the_same(plant, sif):
    layer = make_layer(plant, "Guard", type="relief", pfd=0.01)
    make_scenario(sif, layer)
    assert concerns(sif, "lopa_finding") == []
    edit(layer, type="alarm")
    ((severity, message),) = concerns(sif, "lopa_finding")
    assert (severity, result_of(sif).as_designed.is_plain_pass) == ("warning", True)
    assert message.startswith("In the LOPA scenario S-1: Guard is credited above RRF 10")


def test_an_error_in_the_lopa_puts_the_pass_in_doubt(plant, sif):
    make_scenario(sif, make_layer(plant, type="relief", pfd=None, pfh=1e-2, exposure=1))
    assert (result_of(sif).status, result_of(sif).as_designed.doubtful) == ("pass", True)
    assert "exposure of 1 h" in result_of(sif).as_designed.why
    assert Outcome.current(Scenario.objects.get()).standing["label"] == "Met, in doubt"


def test_a_scenario_is_met_although_its_sif_misses_a_stricter_target(plant, sif):
    scenario = make_scenario(edit(sif, target_sil=4), make_layer(plant, type="relief"))
    assert (result_of(sif).status, Outcome.current(scenario).standing["label"]) == ("fail", "Partly assessed")


def test_a_doubt_about_a_sif_passes_to_the_sif_that_takes_credit_for_it(plant, sif):
    other = make_sif(plant, "SIF-2", target_sil=None)
    make_scenario(sif, make_layer(plant, "Trip", type="sif", pfd=None, sif=other))
    assert concerns(sif, "layer_in_doubt") == []
    edit(other, demand_rate=5)  # too many demands for a PFD to hold
    assert [severity for severity, _ in concerns(sif, "layer_in_doubt")] == ["error"]
    assert result_of(sif).as_designed.doubtful
