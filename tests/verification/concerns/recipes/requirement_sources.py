from core.changes import SYSTEM
from lopa.criteria.examples import add_example_criteria
from lopa.determinations.examples import add_example_tables
from lopa.models.criteria import Severity
from lopa.models.determinations import Determination
from lopa.models.scenarios import Scenario
from lopa.scenarios.services import save_scenario
from sif_registry.models import Hazard
from tests.factories import make, make_sif
from tests.lopa.scenarios.test_scenarios import edit, make_layer
from tests.lopa.scenarios.test_sources import either
from tests.verification.concerns.recipes import recipe
from tests.verification.requirement.test_pages_and_api import sif_with
from verification.models import FaultTree
from verification.trees.services import save_tree


def sif_from_lopa(plant, *layers, **hazard):
    """0.01 a year against 1E-4 is RRF 100 at most, which the factory's SIF meets."""
    add_example_criteria(plant, by=SYSTEM)
    major, sif = Severity.objects.get(plant=plant, category__name="Safety", level=4), make_sif(plant)
    cause = {"name": "Leak", "frequency": 0.01, "layers": [{"layer": each.pk} for each in layers]}
    fields = {"severities": {major.category_id: major.pk}, "worksheet": {"causes": [cause]}}
    fields["hazard"] = make(Hazard, plant, reference="H-1", title="Fire", **hazard)
    save_scenario(Scenario(plant=plant, reference="S-1", title="Fire", sif=sif, **fields), by=SYSTEM)
    return sif


@recipe("example_criteria", "category_left_out", "short_of_hazard", "lopa_assumes")
def thin_lopa(plant):
    return sif_from_lopa(plant, cause="Leak\nRupture")


@recipe("severity_below_hazard")
def milder_than_its_hazard(plant):
    return sif_from_lopa(plant, severity="Safety 5")


@recipe("lopa_finding", "layer_in_doubt")
def doubtful_layers(plant):
    copy = FaultTree(plant=plant, name="Copy", sif=make_sif(plant, "SIF-9"), document=either(A={"probability": 0.5}))
    alarm = make_layer(plant, type="alarm", pfd=0.05)
    return sif_from_lopa(plant, alarm, make_layer(plant, "Trip", pfd=None, fault_tree=save_tree(copy, by=SYSTEM)))


@recipe("example_calibration")
def from_an_example_table(plant):
    table = next(each for each in add_example_tables(plant, by=SYSTEM) if each.method == "consequence_table")
    choice = {"choices": {"consequence": next(iter(table.table["outcomes"]))}, "justifications": {"consequence": "Why"}}
    sif = make_sif(plant)
    make(Determination, plant, reference="D-1", title="T", sif=sif, method=table.method, calibration=table, **choice)
    return sif


@recipe("determination_finding")
def beyond_sil_3(plant):
    sif, mandate = make_sif(plant), {"method": "mandated", "mandated_sil": 4, "mandate": "Company rule"}
    make(Determination, plant, reference="D-1", title="T", sif=sif, **mandate)
    return sif


@recipe("scenario_without_sif")
def left_off_its_scenario(plant):
    sif = edit(sif_from_lopa(plant), hazard=Hazard.objects.get(plant=plant))
    edit(Scenario.objects.get(plant=plant), sif=None)
    return sif


@recipe("short_of_sum")
def two_sources(plant):
    return sif_with(plant, {"rrf": 700}, {"rrf": 600})
