"""Which targets rest on example criteria or tables, on part of the criteria, or on less than their hazard says."""

from collections.abc import Iterable

from django.db.models import Q, QuerySet

from core.changes import Saved
from core.concerns import Severity, Source, sif_concern
from lopa.models import criteria
from lopa.models.criteria import Category
from lopa.models.determinations import Calibration, Determination
from lopa.models.scenarios import Scenario
from lopa.scenarios.example_criteria import caution_on
from lopa.scenarios.hazards import short_of_their_hazards
from sif_registry.design.cautions import Caution
from sif_registry.models import Hazard, Requirement, Sif

EXAMPLE_CRITERIA = sif_concern("example_criteria", Severity.WARNING, Source.REQUIREMENT)
EXAMPLE_CALIBRATION = sif_concern("example_calibration", Severity.WARNING, Source.REQUIREMENT)
CATEGORY_LEFT_OUT = sif_concern("category_left_out", Severity.WARNING, Source.REQUIREMENT)
SHORT_OF_HAZARD = sif_concern("short_of_hazard", Severity.WARNING, Source.REQUIREMENT)
SEVERITY_BELOW_HAZARD = sif_concern("severity_below_hazard", Severity.ERROR, Source.REQUIREMENT)


def scenario_cautions(ids: Iterable[int]) -> dict[int, list[Caution]]:
    scenarios = Scenario.objects.filter(pk__in=ids).only("plant", "severities", "hazard")
    categories = list(Category.objects.filter(plant__in=scenarios.values("plant")))
    examples = {str(each.pk): each.name for each in categories if each.is_example}
    cautions, short = {}, short_of_their_hazards(list(scenarios))
    for scenario in scenarios:
        live = (each for each in categories if each.plant_id == scenario.plant_id and not each.archived)
        left_out = ", ".join(each.name for each in live if str(each.pk) not in scenario.severities)
        said = {
            EXAMPLE_CRITERIA: caution_on(scenario, examples),
            CATEGORY_LEFT_OUT: left_out and f"has no severity for {left_out}, which could need more.",
        }
        if shortfall := short.get(scenario.pk):
            said[SEVERITY_BELOW_HAZARD if shortfall.severity_is_worse else SHORT_OF_HAZARD] = shortfall.words
        cautions[scenario.pk] = [(kind, words) for kind, words in said.items() if words]
    return cautions


def determination_cautions(ids: Iterable[int]) -> dict[int, list[Caution]]:
    rows = Determination.objects.filter(pk__in=ids, calibration__is_example=True).values_list("pk", "calibration__name")
    return {
        pk: [(EXAMPLE_CALIBRATION, f"rests on an example calibration that the plant has not adopted: {name}.")]
        for pk, name in rows
    }


def sifs_cautioned_by(saved: Saved) -> QuerySet[Sif] | None:
    """A caution can come or go while the requirement stays as it is."""
    sources: QuerySet[Scenario] | QuerySet[Determination]
    match record := saved.record:
        case Category() | criteria.Severity():
            sources = Scenario.objects.filter(plant=record.plant_id)
        case Hazard() if not saved.created:
            sources = Scenario.objects.filter(hazard=record)
        case Scenario():
            hazards = filter(None, (record.hazard_id, saved.before.get("hazard")))
            sources = Scenario.objects.filter(Q(pk=record.pk) | Q(hazard__in=list(hazards)))
        case Calibration() if not saved.created:
            sources = Determination.objects.filter(calibration=record)
        case Determination():
            sources = Determination.objects.filter(pk=record.pk)
        case _:
            return None
    asking = Requirement.objects.filter(source_type=sources.model.record_type, source_id__in=sources.values("pk"))
    return Sif.objects.filter(pk__in=asking.filter(archived=False).values("sif"))
