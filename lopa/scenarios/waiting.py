"""A SIF whose requirement rests on a figure that is being worked out again stays out of date until it is."""

from functools import partial

from django.db.models import F

from core.changes import current_change
from lopa.models.scenarios import Scenario
from lopa.scenarios.results import AwaitedFigures, with_results
from verification.models import Standing
from verification.models.results import with_cause_code
from verification.services import verify


def hold_dependent_sifs(plant_id: int) -> None:
    """Mark them out of date, and then those that rely on them in turn."""
    while awaited := AwaitedFigures.in_plant(plant_id):
        current = Scenario.objects.filter(plant=plant_id, archived=False, sif__standing__outdated=False)
        # An incomplete scenario gives no verdict to withhold. SIFs that wait for each other have such scenarios.
        held = [each for each in with_results(current) if awaited.by(each) and each.newest and each.newest[0].complete]
        for scenario in held:
            cause = f"A figure that the LOPA scenario {scenario} relies on was worked out again."
            Standing.objects.filter(sif=scenario.sif_id).update(
                outdated=True, held=True, cause=cause, generation=F("generation") + 1
            )
        if not held:
            return


def release(scenario: Scenario) -> None:
    """Have its SIF verified if it was held. A requirement that comes out the same would not ask for that."""
    if scenario.sif_id:
        own = current_change()
        Standing.objects.filter(sif=scenario.sif_id, held=True).update(cause_code=with_cause_code(own.cause_code))
        own.afterwards(partial(_verify_if_held, scenario.sif_id))


def _verify_if_held(sif_id: int) -> None:
    if Standing.objects.filter(sif=sif_id, held=True).exists():
        verify(sif_id)
