from collections.abc import Sequence
from dataclasses import dataclass

from django.db.models import Q

import sifcalc
from core.changes import CauseCode
from core.models import Plant
from lopa.scenarios.engine_changes import ScenarioChange, scenario_changes
from reports.engine_changes.sifs import SifChange, sif_changes
from verification.models import Standing


@dataclass(frozen=True)
class EngineChanges:
    engine_version: str
    waiting: int  # SIFs that this engine has yet to verify, so that the lists may still grow
    sifs: list[SifChange]
    scenarios: list[ScenarioChange]


def engine_changes(plants: Sequence[Plant]) -> EngineChanges:
    """The caller has checked that the user may see these plants."""
    standings = Standing.objects.filter(plant__in=plants, archived=False, result__isnull=False)
    reached_again = Q(outdated=True, cause_code__in=[CauseCode.UPGRADE, CauseCode.BOTH]) | Q(held=True)
    return EngineChanges(
        sifcalc.ENGINE_VERSION,
        standings.filter(~Q(engine_version=sifcalc.ENGINE_VERSION) | reached_again).count(),
        [change for plant in plants for change in sif_changes(plant)],
        [change for plant in plants for change in scenario_changes(plant)],
    )
