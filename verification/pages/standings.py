"""Whole plants counted and ranked from `Standing` alone. Nothing is cached, so no count can be an old one."""

from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

from django.db.models import Count, QuerySet

import sifcalc
from sif_registry.models import Sif
from verification.models import Standing, Status, not_current
from verification.pages.queries import BULKY, ranked


class Tally(NamedTuple):
    key: int | None
    status: str
    doubtful: bool
    sifs: int


def live_standings(plants: Collection[int]) -> QuerySet[Standing]:
    return Standing.objects.filter(plant__in=plants, archived=False)


def with_verdict(standings: QuerySet[Standing], *statuses: str) -> QuerySet[Standing]:
    if statuses == (Status.OUTDATED,):
        return standings.filter(not_current())
    return standings.filter(outdated=False, engine_version=sifcalc.ENGINE_VERSION, status__in=statuses)


def tally(standings: QuerySet[Standing], by: str) -> Iterator[Tally]:
    """`by` is "plant" or "unit". Several tallies may have the same key and status."""
    groups = standings.values_list(by, "outdated", "engine_version", "status", "doubtful").annotate(sifs=Count("*"))
    for key, outdated, engine, status, doubtful, sifs in groups:
        current = not outdated and engine == sifcalc.ENGINE_VERSION
        yield Tally(key, status if current else Status.OUTDATED.value, current and doubtful, sifs)


def least_margin(standings: QuerySet[Standing], count: int) -> QuerySet[Any]:
    """The SIFs with the least margin first, `ranked`. They are chosen from an index, before anything is joined."""
    chosen = standings.order_by("-share_of_limit", "sif_id").values("sif")[:count]
    return ranked(Sif.objects.filter(pk__in=chosen)).defer(*BULKY).order_by("-standing__share_of_limit", "tag")
