"""What a SIF's scenarios found, and what is in doubt about the layers that they credit, as concerns of the SIF."""

from collections.abc import Iterable, Iterator

from django.db.models import Q, QuerySet

from core.changes import Saved
from core.concerns import Concern, Severity, Source, sif_concern
from lopa.models.criteria import Category, RiskPolicy
from lopa.models.criteria import Severity as SeverityLevel
from lopa.models.scenarios import Layer, Scenario
from lopa.scenarios.doubts import credited_layer_ids, needs_a_sif, sif_layers_in_doubt
from lopa.scenarios.results import with_results
from lopa.scenarios.wording import required
from sif_registry.design.needs import needs_of
from sif_registry.models import Sif
from sifcalc.documents import Json
from sifcalc.lopa.assumptions import ASSUMPTION_CODES
from verification.concerns import Subject
from verification.trees.figures import warnings_of
from verification.trees.services import current_result as current_solution

LOPA_FINDING = sif_concern("lopa_finding", Severity.WARNING, Source.REQUIREMENT)
LOPA_ASSUMES = sif_concern("lopa_assumes", Severity.INFO, Source.REQUIREMENT)
LAYER_IN_DOUBT = sif_concern("layer_in_doubt", Severity.WARNING, Source.REQUIREMENT)
SCENARIO_WITHOUT_SIF = sif_concern("scenario_without_sif", Severity.WARNING, Source.REQUIREMENT)
TOLD_ELSEWHERE = ("category_not_assessed", "cause_defeats_sif")
MILDER_RULES = ("pfh_rule_less_strict", "causes_not_summed")


def scenario_concerns(subject: Subject) -> Iterator[Concern]:
    ids = [each.source_id for each in needs_of(subject.sif).sources if each.source_type == Scenario.record_type]
    for scenario in with_results(Scenario.objects.filter(pk__in=ids)) if ids else ():
        if output := next((result.output for result in scenario.newest), None):
            place = {"path": "requirement", "url": scenario.get_absolute_url()}
            findings = [each for each in output["findings"] if each["code"] not in TOLD_ELSEWHERE]
            notes = []
            for finding in findings:
                if finding["severity"] != Severity.INFO:
                    message = f"In the LOPA scenario {scenario}: {finding['message']}"
                    yield LOPA_FINDING(message, severity=finding["severity"], **place)
                elif finding["code"] in (*ASSUMPTION_CODES, *MILDER_RULES):
                    notes.append(finding["message"])
            if notes:
                yield LOPA_ASSUMES(f"In the LOPA scenario {scenario}: {' '.join(notes)}", **place)
            for severity, words in _doubts_about_layers(output):
                yield LAYER_IN_DOUBT(f"The LOPA scenario {scenario} credits {words}", severity=severity, **place)


def unlinked_scenarios(subject: Subject) -> Iterator[Concern]:
    """A scenario of the SIF's own hazard that names no SIF asks nothing of it, however much it needs."""
    if hazard_id := subject.sif.hazard_id:
        for scenario in with_results(Scenario.objects.filter(hazard=hazard_id, sif=None, archived=False)):
            output = next((result.output for result in scenario.newest), None)
            if output and needs_a_sif(output):
                message = (
                    f"The LOPA scenario {scenario} of this SIF's hazard needs {required(output)}, "
                    "but names no SIF, so this one is not verified against it."
                )
                yield SCENARIO_WITHOUT_SIF(message, path="requirement", url=scenario.get_absolute_url())


def _doubts_about_layers(output: Json) -> Iterator[tuple[str, str]]:
    yield from ((Severity.ERROR, words) for words in sif_layers_in_doubt(output))
    layers = Layer.objects.filter(pk__in=credited_layer_ids(output)).exclude(fault_tree=None)
    for layer in layers.select_related("fault_tree__sif"):
        if tree := layer.fault_tree:
            if tree.is_snapshot:
                yield Severity.WARNING, f"{layer} from the fault tree {tree}, which does not follow {tree.sif}."
            if (solution := current_solution(tree)) and solution.output and (said := warnings_of(solution.output)):
                yield Severity.WARNING, f"{layer} from the fault tree {tree}, which has a warning. {said[0]}"


def sifs_whose_findings_may_change(saved: Saved) -> QuerySet[Sif] | None:
    """A finding can come or go while the requirement stays as it is."""
    scenarios: Iterable[Scenario]
    match record := saved.record:
        case Scenario():
            scenarios = [record, Scenario(hazard_id=saved.before.get("hazard", record.hazard_id))]
        case Layer() if not saved.created:
            scenarios = Scenario.claiming(record.plant_id, {record.pk})
        case RiskPolicy() if saved.created or "sum_causes" in saved.fields:
            scenarios = Scenario.objects.filter(plant=record.plant_id).only("sif", "hazard")
        case Category() | SeverityLevel() if not saved.created:
            scenarios = Scenario.objects.filter(plant=record.plant_id, sif=None).only("sif", "hazard")
        case _:
            return None
    hazards = {each.hazard_id for each in scenarios if each.hazard_id and not each.sif_id}
    return Sif.objects.filter(Q(pk__in={each.sif_id for each in scenarios if each.sif_id}) | Q(hazard__in=hazards))
