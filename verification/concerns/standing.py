"""The verdict as designed: that of the result that stands, or none while the SIF is out of date."""

from collections.abc import Sequence
from typing import Any

from django.db.models import Case, Q, QuerySet, When
from django.urls import reverse

import sifcalc
from sif_registry.design.concerns import out_of_date
from sif_registry.models import Sif
from sif_registry.verdicts import Verdict
from verification.models import Standing, Status, not_current


def verdicts(sifs: Sequence[Sif]) -> dict[int, Verdict]:
    """A SIF that was read with its result is judged by that one, so that its figures and verdict agree."""
    standings = {sif.pk: sif.standing for sif in sifs if _read_with_its_result(sif)}
    if others := [sif.pk for sif in sifs if sif.pk not in standings]:
        rows = Standing.objects.filter(sif__in=others).select_related("result")
        standings |= {row.pk: row for row in rows.defer("result__document", "result__output")}
    return {sif.pk: _verdict(sif, standings.get(sif.pk)) for sif in sifs}


def _read_with_its_result(sif: Sif) -> bool:
    standing = Sif.standing.related.get_cached_value(sif, None)
    return standing is not None and Standing.result.is_cached(standing)


def _verdict(sif: Sif, standing: Standing | None) -> Verdict:
    if standing and not standing.outdated and standing.result and standing.engine_version == sifcalc.ENGINE_VERSION:
        return standing.result.as_designed
    url = reverse("sif-results", args=[sif.plant.code, sif.pk])
    return Verdict.of(Status.OUTDATED, [out_of_date(sif.archived, url, standing.cause if standing else "")])


def needing_attention(plant: int) -> QuerySet[Any]:
    order = (not_current(), 3), (Q(status=Status.FAIL), 0), (Q(doubtful=True), 1)
    gravity = Case(*(When(condition, then=place) for condition, place in order), default=2)
    rows = Standing.objects.filter(plant=plant, archived=False)
    rows = rows.filter(not_current() | Q(doubtful=True) | Q(status__in=[Status.FAIL, Status.INCOMPLETE]))
    return rows.order_by(gravity, "-share_of_limit", "sif_id").values_list("sif", flat=True)
