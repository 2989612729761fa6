"""The dashboard's figures for one plant or many, in a number of queries that depends on neither."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import reduce
from operator import or_
from typing import Any
from zoneinfo import ZoneInfo

from django.db.models import Case, Count, Q, QuerySet, When
from django.utils import timezone

from core.access import visible
from core.models import Plant
from operations.models import Bypass, Demand, DueTest, Failure, OperatedStanding
from operations.operated.standings import passing_by_design
from operations.records.times import today_in
from reports.dashboard.verdicts import ROWS, verdicts
from sifcalc.documents import Json

MONTHS = 12  # the present one included
DEVICE_YEARS = 5  # hidden failures show only at tests, which may be years apart
# Of the SIFs that pass as designed: the count, and its state as operated.
AS_OPERATED = {
    "failing_as_operated": "fail",
    "degraded": "degraded",
    "not_assessable": "unavailable",
    "awaiting_assessment": "waiting",
}
COUNTS = (
    *("sifs", "passing", "in_doubt", "failing", "incomplete", "outdated"),
    *AS_OPERATED,
    "in_doubt_as_operated",
    *("overdue_tests", "undated_tests", "open_bypasses", "overdue_bypasses"),
    *("demands", "failed_demands", "spurious_trips", "failures", "unrepaired_failures"),
)
DANGEROUS = Q(effect=Failure.Effect.DANGEROUS)


@dataclass
class Summary:
    """Rows name their plant by its id."""

    plants: dict[int, Plant]
    as_of: datetime
    since: date
    counts: dict[int, Counter[str]]
    months: list[Json]
    overdue_tests: list[Json]
    open_bypasses: list[Json]
    short_of_target: list[Json]
    short_as_operated: list[Json]
    worst_devices: list[Json]

    @property
    def totals(self) -> dict[str, int]:
        return {name: sum(counts[name] for counts in self.counts.values()) for name in COUNTS}

    def by_plant(self) -> list[tuple[Plant, dict[str, int]]]:
        return [(plant, {name: self.counts[pk][name] for name in COUNTS}) for pk, plant in self.plants.items()]


def plants_of(user: Any) -> list[Plant]:
    return list(visible(user, Plant.objects.filter(archived=False)))


def summarise(plants: Sequence[Plant]) -> Summary:
    """The caller has checked that the user may see these plants."""
    now, judged = timezone.now(), verdicts(plants)
    zones = {plant.time_zone for plant in plants}
    months = _month_starts(now.astimezone(ZoneInfo(zones.pop() if len(zones) == 1 else "UTC")))
    counts = {plant.pk: Counter(judged.counts.get(plant.pk, {})) for plant in plants}
    late = DueTest.objects.filter(_past_their_day(plants))
    bypasses = Bypass.objects.current().filter(plant__in=plants, ended_at=None)
    failures = Failure.objects.current().filter(plant__in=plants)
    operated, states = passing_by_design(list(counts)), OperatedStanding.conditions(now)
    concerns = {name: states[state] for name, state in AS_OPERATED.items()}
    concerns["in_doubt_as_operated"] = OperatedStanding.in_doubt(now)
    _tally(counts, operated.filter(reduce(or_, concerns.values())), **concerns)
    _tally(counts, late, overdue_tests=Q())
    _tally(counts, DueTest.objects.filter(plant__in=plants, deadline=None), undated_tests=Q())
    _tally(counts, bypasses, open_bypasses=Q(), overdue_bypasses=Q(expires_at__lt=now))
    _tally(counts, failures.filter(found_at__gte=months[0]), failures=Q())
    _tally(counts, failures.filter(repaired_at=None), unrepaired_failures=Q())
    return Summary(
        plants={plant.pk: plant for plant in plants},
        as_of=now,
        since=months[0].date(),
        counts=counts,
        months=_demands(counts, months),
        overdue_tests=_first(late.order_by("deadline"), "kind", "deadline"),
        open_bypasses=[
            row | {"overdue": row["expires_at"] < now}
            for row in _first(bypasses.order_by("expires_at", "pk"), "id", "reason", "started_at", "expires_at")
        ],
        short_of_target=judged.failing,
        short_as_operated=_first(
            operated.filter(states["fail"]).order_by("-share_of_target", "pk"), "verdict", "assessed_at"
        ),
        worst_devices=_worst_devices(failures.filter(found_at__gte=now - timedelta(days=365 * DEVICE_YEARS))),
    )


def _month_starts(now: datetime) -> list[datetime]:
    last = now.year * 12 + now.month - 1
    return [datetime(n // 12, n % 12 + 1, 1, tzinfo=now.tzinfo) for n in range(last - MONTHS + 1, last + 1)]


def _past_their_day(plants: Sequence[Plant]) -> Q:
    by_day: dict[date, list[Plant]] = defaultdict(list)
    for plant in plants:
        by_day[today_in(plant)].append(plant)
    return reduce(or_, [Q(plant__in=alike, deadline__lt=day) for day, alike in by_day.items()] or [Q(pk__in=[])])


def _tally(counts: dict[int, Counter[str]], rows: QuerySet[Any], **conditions: Q) -> None:
    tallies = {name: Count("pk", filter=condition or None) for name, condition in conditions.items()}
    for row in rows.order_by().values("plant").annotate(**tallies):
        counts[row.pop("plant")].update(row)


def _first(rows: QuerySet[Any], *fields: str) -> list[Json]:
    found = list(rows.values("plant", "sif", "sif__tag", *fields)[:ROWS])
    for row in found:
        row["tag"] = row.pop("sif__tag")
    return found


def _demands(counts: dict[int, Counter[str]], starts: list[datetime]) -> list[Json]:
    """Adds to `counts`, and returns the months. SQLite would run TruncMonth in Python, once for each row."""
    months: list[Json] = [{"month": f"{start:%Y-%m}", "demands": 0, "spurious_trips": 0} for start in starts]
    month = Case(*(When(occurred_at__gte=start, then=n) for n, start in reversed(list(enumerate(starts)))))
    rows = Demand.objects.current().filter(plant__in=list(counts), occurred_at__gte=starts[0]).order_by()
    for row in rows.annotate(month=month).values("plant", "kind", "outcome", "month").annotate(count=Count("pk")):
        name = "spurious_trips" if row["kind"] == Demand.Kind.SPURIOUS else "demands"
        months[row["month"]][name] += row["count"]
        counts[row["plant"]][name] += row["count"]
        if name == "demands" and row["outcome"] != Demand.Outcome.SUCCESS:
            counts[row["plant"]]["failed_demands"] += row["count"]
    return months


def _worst_devices(failures: QuerySet[Failure]) -> list[Json]:
    hidden = DANGEROUS & Q(detection=Failure.Detection.UNDETECTED)
    rows: Any = failures.filter(device__isnull=False).values("plant", "device", "device__name")
    rows = rows.annotate(
        dangerous_undetected=Count("pk", filter=hidden), dangerous=Count("pk", filter=DANGEROUS), failures=Count("pk")
    )
    found = list(rows.order_by("-dangerous_undetected", "-dangerous", "-failures", "device__name")[:ROWS])
    for row in found:
        row["name"] = row.pop("device__name")
    return found
