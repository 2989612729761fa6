"""After an upgrade of the engine, scenarios and determinations are worked out again and their requirements follow."""

from typing import Any

from django.db.models import OuterRef, QuerySet, Subquery

import sifcalc
from core.changes import SYSTEM, change
from core.jobs import periodic
from lopa.determinations.services import look_up
from lopa.models.determinations import Determination, DeterminationResult
from lopa.models.scenarios import Scenario, ScenarioResult
from lopa.scenarios.results import recalculate

ENGINE_UPDATED = "The calculation engine was updated."


@periodic(seconds=60)
def recalculate_after_upgrade(**narrowing: Any) -> None:
    """`narrowing` filters both kinds of record, as `sif=7` does."""
    for pk in _of_another_engine(Scenario.objects.filter(**narrowing), ScenarioResult, "scenario"):
        with change(SYSTEM):
            recalculate(Scenario.objects.get(pk=pk), by=SYSTEM, reason=ENGINE_UPDATED)
    for pk in _of_another_engine(Determination.objects.filter(**narrowing), DeterminationResult, "determination"):
        with change(SYSTEM, reason=ENGINE_UPDATED) as step:
            look_up(Determination.objects.get(pk=pk), step)


def _of_another_engine(records: QuerySet[Any], results: Any, owner: str) -> list[int]:
    engine = results.objects.filter(**{owner: OuterRef("pk")}).values("engine_version")[:1]
    live = records.filter(archived=False).annotate(engine=Subquery(engine))
    return list(live.exclude(engine=sifcalc.ENGINE_VERSION).values_list("pk", flat=True))
