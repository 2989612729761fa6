"""How many SIFs stand in each state, and which miss their target most."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from core.models import Plant
from verification.models import Status
from verification.models.results import FIGURES
from verification.pages.standings import least_margin, live_standings, tally, with_verdict

ROWS = 8
NAMES = {"pass": "passing", "fail": "failing", "incomplete": "incomplete", "outdated": "outdated"}
SHOWN = ("tag", "name", "mode", *FIGURES)


@dataclass(frozen=True)
class Verdicts:
    counts: dict[int | None, Counter[str]]  # by plant
    failing: list[dict[str, Any]]


def verdicts(plants: Sequence[Plant]) -> Verdicts:
    standings = live_standings([plant.pk for plant in plants])
    counts: dict[int | None, Counter[str]] = defaultdict(Counter)
    for plant, status, doubtful, sifs in tally(standings, "plant"):
        for name in ("sifs", "in_doubt" if doubtful else NAMES[status]):
            counts[plant][name] += sifs
    return Verdicts(dict(counts), [_row(sif) for sif in least_margin(with_verdict(standings, Status.FAIL), ROWS)])


def _row(sif: Any) -> dict[str, Any]:
    shown = {name: getattr(sif, name) for name in SHOWN}
    return {"id": sif.pk, "plant": sif.plant_id, **shown, "why": sif.standing.result.as_designed.why}
