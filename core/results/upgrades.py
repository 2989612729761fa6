"""What an upgrade of the engine did to each record's results, as against what people's edits did."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import groupby, takewhile
from operator import attrgetter
from typing import Any

from django.db.models import QuerySet

import sifcalc
from core.changes import CauseCode

Row = Any  # a named tuple of one result's `pk`, `engine_version`, `cause_code` and the fields asked for


@dataclass(frozen=True)
class Step:
    """From one result to a later one, with no result between them that an edit alone called for."""

    before: Row
    after: Row
    edited: Row | None  # the first on the way that an edit had a part in


@dataclass(frozen=True)
class Upgraded:
    """A record that has results of an earlier engine and of this one."""

    steps: list[Step]
    latest: Row

    def change_in(self, verdict: Callable[[Row], object]) -> Step | None:
        """Across the steps that changed the verdict; None if there were none, or they cancelled out."""
        moved = [step for step in self.steps if verdict(step.before) != verdict(step.after)]
        if not moved or verdict(moved[0].before) == verdict(moved[-1].after):
            return None
        return Step(moved[0].before, moved[-1].after, next((step.edited for step in moved if step.edited), None))


def upgraded(results: QuerySet[Any], owner: str, *fields: str) -> dict[int, Upgraded]:
    """By the id in the results' field `owner`, in one query. A record that still awaits this engine is left out."""
    earlier = results.exclude(engine_version=sifcalc.ENGINE_VERSION).values(owner)
    rows = results.filter(**{f"{owner}__in": earlier}).order_by(f"{owner}_id", "pk")
    named = rows.values_list("pk", owner, "engine_version", "cause_code", *fields, named=True).iterator()
    histories = ((pk, list(history)) for pk, history in groupby(named, attrgetter(owner)))
    return {pk: Upgraded(steps, history[-1]) for pk, history in histories if (steps := list(_steps(history)))}


def _steps(history: list[Row]) -> Iterator[Step]:
    """An upgrade reaches a record more than once where it takes figures from others, and edits may come between."""
    first = len(history) - len(list(takewhile(lambda row: row.engine_version == sifcalc.ENGINE_VERSION, history[::-1])))

    def follows_upgrade(place: int) -> bool:
        return place == first or history[place].cause_code in (CauseCode.UPGRADE, CauseCode.BOTH)

    for of_upgrade, run in groupby(range(first, len(history)), follows_upgrade):
        if of_upgrade:
            places = list(run)
            edited = (history[place] for place in places if history[place].cause_code == CauseCode.BOTH)
            yield Step(history[places[0] - 1], history[places[-1]], next(edited, None))
