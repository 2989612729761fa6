"""SIFs with what lists and charts sort by, all worked out in SQL."""

from typing import Any

from django.db.models import BooleanField, Case, F, FloatField, Q, QuerySet, Value, When
from django.db.models.functions import Coalesce, Least, NullIf

from sif_registry.models import Mode, Sif
from sifcalc.bands import SILS, pfd_limit
from verification.models import Status, is_current, with_status
from verification.models.results import PFH_AS_PFD

LOW_DEMAND = Q(mode=Mode.LOW_DEMAND)
BULKY = ("design", "standing__result__document", "standing__result__output")


def in_status(sifs: QuerySet[Any], _: str, status: str) -> QuerySet[Any]:
    """A filter's method. Comparing the annotation `status` would give the same rows, but read every result."""
    if status == Status.OUTDATED:
        return sifs.exclude(is_current())
    return sifs.filter(is_current(), standing__status=status)


def ranked(sifs: QuerySet[Sif]) -> QuerySet[Any]:
    """`with_status`, and the aliases `reached` and `allowed`: the figure and the most that the requirement permits.

    `doubtful` marks a SIF that passes although a concern is an error.
    """
    in_doubt = is_current() & Q(standing__doubtful=True)
    doubtful = Case(When(in_doubt, then=True), default=False, output_field=BooleanField())
    one = Value(1.0)
    by_sil = Case(*(When(required_sil=sil, then=Value(pfd_limit(sil))) for sil in SILS), default=one)
    by_number = Coalesce(one / F("required_rrf"), F("required_pfh") * PFH_AS_PFD, one, output_field=FloatField())
    sifs = with_status(sifs).annotate(doubtful=doubtful)
    return sifs.alias(
        reached=Case(
            When(LOW_DEMAND, then=F("pfd_avg")), default=F("pfh_conditional") * PFH_AS_PFD, output_field=FloatField()
        ),
        allowed=NullIf(Least(by_sil, by_number), one),
    )
