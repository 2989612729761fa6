"""All that the records of operation hold against SIFs. Time alone changes it, so it is read afresh each time."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime, timedelta
from itertools import chain

from django.db.models import Min

from core.concerns import Concern
from operations.field.standings import field_concerns
from operations.models import DueTest
from operations.operated.contradictions import contradictions, next_end_of_life
from operations.records.concerns import present_state
from operations.records.times import start_of, today_in
from operations.response_times import slow_responses
from sif_registry.models import Sif


def concerns_in_operation(sifs: Iterable[Sif]) -> dict[int, list[Concern]]:
    """By the SIF's id; a SIF without any gives an empty list."""
    by_id = {sif.pk: sif for sif in sifs}
    found: dict[int, list[Concern]] = defaultdict(list)
    for pk, concern in chain(present_state(by_id), slow_responses(by_id), field_concerns(by_id)):
        found[pk].append(concern)
    for each in contradictions(Sif.objects.filter(pk__in=list(by_id))):
        found[each.sif.pk].append(each.concern)
    return found


def next_error_by_time(sif: Sif) -> datetime | None:
    """When a test becomes overdue or a device outlives its useful life, if nothing is done."""
    today = today_in(sif.plant)
    deadline = DueTest.objects.filter(sif=sif, deadline__gte=today).aggregate(first=Min("deadline"))["first"]
    days = filter(None, [deadline and deadline + timedelta(days=1), next_end_of_life(sif, today)])
    return start_of(day, sif.plant) if (day := min(days, default=None)) else None
