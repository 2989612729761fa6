"""Where operation contradicts what a SIF's verification assumed. No PFD is calculated here, so it is cheap."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import TYPE_CHECKING

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.urls import reverse
from django.utils import timezone

from core.concerns import Concern, Kind, Severity, Source, sif_concern
from core.models import Plant
from operations.models import Demand, DueTest
from operations.operated.unreviewed import eased_records, unreviewed_passes
from operations.records.parts import Part, parts_of
from operations.records.schedule import new_since
from operations.records.times import start_of
from sif_registry.design.needs import needs_of
from sif_registry.models import DeviceModel, Instrument, Mode, Sif, SifPart
from sif_registry.models.library import Library
from sif_registry.models.lifecycle import Phase
from sif_registry.service_dates import why_impossible
from sifcalc.units import HOURS_PER_YEAR

if TYPE_CHECKING:
    from sifcalc.operated.counts import Count

FAILED_DEMAND = sif_concern("failed_demand", Severity.ERROR, Source.OPERATION)
NOT_LOW_DEMAND = sif_concern("not_low_demand", Severity.ERROR, Source.OPERATION)
DEMAND_RATE = sif_concern("demand_rate", Severity.ERROR, Source.OPERATION)
SPURIOUS_TRIPS = sif_concern("spurious_trips", Severity.WARNING, Source.OPERATION)
USEFUL_LIFE_PAST = sif_concern("useful_life_past", Severity.ERROR, Source.OPERATION)
USEFUL_LIFE_NEAR = sif_concern("useful_life_near", Severity.WARNING, Source.OPERATION)
UNREVIEWED_PASS = sif_concern("unreviewed_pass", Severity.WARNING, Source.OPERATION)
RECORD_EASED = sif_concern("record_eased", Severity.WARNING, Source.OPERATION)
BY_EVIDENCE = {"moderate": Severity.WARNING, "weak": Severity.INFO}  # strong evidence gives the kind's own severity
YEAR = timedelta(hours=HOURS_PER_YEAR)
RECENT_YEARS = 2.0
LOW_DEMAND_LIMIT = 1.0  # a year
EASED_SHOWN = 3
EASED_WARNS = timedelta(days=90)
FEW_TAGS = 500  # more are not worth naming in a query
NEAR_END_SHARE = 0.2  # of a useful life, and at most a year


@dataclass(frozen=True)
class Contradiction:
    sif: Sif
    concern: Concern
    evidence: str | None = None  # for a rate: weak, moderate or strong


def _raise(
    sif: Sif, kind: Kind, message: str, severity: str = "", *, evidence: str | None = None, url: str = ""
) -> Contradiction:
    url = url or reverse("sif-as-operated", args=[sif.plant.code, sif.pk])
    return Contradiction(sif, kind(message, url=url, severity=severity), evidence)


def contradictions(sifs: QuerySet[Sif], now: datetime | None = None) -> list[Contradiction]:
    """The gravest first. The queries grow only with the number of plants that have one of these SIFs in use."""
    tested, demanded = (Exists(model.objects.filter(sif=OuterRef("pk"))) for model in (DueTest, Demand))
    sifs = sifs.filter(Q(lifecycle__phase=Phase.OPERATION) | demanded | tested, archived=False)
    sifs = sifs.exclude(lifecycle__phase=Phase.DECOMMISSIONING)
    by_plant: dict[Plant, list[Sif]] = defaultdict(list)
    for sif in sifs.select_related("plant", "lifecycle").prefetch_related("requirements"):
        by_plant[sif.plant].append(sif)
    now = now or timezone.now()
    found = [each for plant, own in by_plant.items() for each in _in_plant(plant, sifs.filter(plant=plant), own, now)]
    return sorted(found, key=lambda each: Severity.values.index(each.concern.severity))


def next_end_of_life(sif: Sif, today: date) -> date | None:
    """The next day on which one of its devices passes its useful life."""
    if not (in_service := getattr(getattr(sif, "lifecycle", None), "entered_service_on", None)):
        return None
    lives = _Ageing(sif.plant, Sif.objects.filter(pk=sif.pk), today).lives(sif, in_service)
    return min((end for _, _, end in lives if end > today), default=None)


def _in_plant(plant: Plant, sifs: QuerySet[Sif], listed: list[Sif], now: datetime) -> list[Contradiction]:
    demands: dict[int, list[Demand]] = defaultdict(list)
    recorded = Demand.objects.current().filter(sif__in=sifs.values("pk"), occurred_at__lte=now)
    for demand in recorded.only("sif", "kind", "occurred_at", "outcome"):
        demands[demand.sif_id].append(demand)
    ageing = _Ageing(plant, sifs, now.astimezone(plant.zone).date())
    found: list[Contradiction] = []
    for sif in listed:
        found += _failed_demands(sif, demands[sif.pk], now)
        if day := getattr(getattr(sif, "lifecycle", None), "entered_service_on", None):
            # A start that cannot be true would dilute the rates.
            first = min((demand.occurred_at for demand in demands[sif.pk]), default=now)
            found += _rates(sif, demands[sif.pk], first if why_impossible(day) else start_of(day, plant), now)
            found += ageing.warnings(sif, day)
    found += _unreviewed(plant, sifs, {sif.pk: sif for sif in listed}, now)
    return found


def _unreviewed(plant: Plant, sifs: QuerySet[Sif], by_id: Mapping[int, Sif], now: datetime) -> Iterator[Contradiction]:
    for each in unreviewed_passes(plant, sifs):
        if each.sif in by_id:
            yield _raise(by_id[each.sif], UNREVIEWED_PASS, each.message, url=each.url)
    seen: Counter[int] = Counter()
    for each in eased_records(plant, sifs, now):
        seen[each.sif] += 1
        fresh = now - each.time < EASED_WARNS and seen[each.sif] <= EASED_SHOWN
        if each.sif in by_id:
            yield _raise(by_id[each.sif], RECORD_EASED, each.message, "" if fresh else Severity.INFO, url=each.url)


def _failed_demands(sif: Sif, demands: list[Demand], now: datetime) -> Iterator[Contradiction]:
    outcomes = (
        (Demand.Outcome.FAILURE, Severity.ERROR, "did not reach the safe state"),
        (Demand.Outcome.PARTIAL, Severity.WARNING, "reached the safe state late or with a fault"),
    )
    for outcome, severity, words in outcomes:
        if moments := [demand.occurred_at for demand in demands if demand.outcome == outcome]:
            day = max(moments).astimezone(sif.plant.zone).date()
            when = str(day) if len(moments) == 1 else f"{len(moments)} times, last on {day}"
            message = f"On a demand, the SIF {words} ({when})."
            yield _raise(sif, FAILED_DEMAND, message, severity if now - max(moments) < YEAR else Severity.INFO)


def _excess(moments: list[datetime], assumed: float, start: datetime, now: datetime) -> "Count | None":
    """The count that speaks most against `assumed`: the whole service, or a clear rise that quiet years would hide."""
    ages = [(now - moment) / YEAR for moment in moments if moment >= start]
    if not ages or now <= start:
        return None
    from sifcalc.operated.counts import Count

    counts = [Count(len(ages), (now - start) / YEAR, assumed)]
    recent = Count(sum(age <= RECENT_YEARS for age in ages), RECENT_YEARS, assumed)
    if counts[0].years > RECENT_YEARS and recent.rate > assumed and recent.strength == "strong":
        counts.append(recent)
    return min((count for count in counts if count.rate > assumed), key=lambda count: count.chance, default=None)


def _rates(sif: Sif, demands: list[Demand], start: datetime, now: datetime) -> Iterator[Contradiction]:
    from_lopa = [item.demand_rate for item in needs_of(sif).sources if item.demand_rate is not None]
    assumed, source = (sum(from_lopa), "LOPA") if from_lopa else (sif.demand_rate, "the design")
    low_demand = LOW_DEMAND_LIMIT if sif.mode == Mode.LOW_DEMAND else None
    for concern, kind, noun, limit, against in (
        (NOT_LOW_DEMAND, Demand.Kind.DEMAND, "real demand", low_demand, "at which low demand ends"),
        (DEMAND_RATE, Demand.Kind.DEMAND, "real demand", assumed, f"that {source} assumes"),
        (SPURIOUS_TRIPS, Demand.Kind.SPURIOUS, "spurious trip", sif.max_spurious_trip_rate, "that is allowed"),
    ):
        moments = [demand.occurred_at for demand in demands if demand.kind == kind]
        if limit is not None and (count := _excess(moments, limit, start, now)):
            chance = "under 0.1\u00a0%" if count.chance < 0.001 else f"{count.chance * 100:.2g}\u00a0%"
            message = (
                f"{count.events} {noun}{'s' * (count.events != 1)} in the last {count.years:.3g} years is "
                f"{count.rate:.3g} a year, above the {limit:.3g} a year {against}. The evidence is {count.strength}: "
                f"at that rate, the chance of so many is {chance}."
            )
            yield _raise(sif, concern, message, BY_EVIDENCE.get(count.strength, ""), evidence=count.strength)


class _Ageing:
    """Devices against their useful life. One without a tag is as old as its SIF's service."""

    def __init__(self, plant: Plant, sifs: QuerySet[Sif], today: date) -> None:
        uses = SifPart.objects.filter(sif__in=sifs.values("pk"))
        limited = Q(device__useful_life__isnull=False) | Q(instrument__device__useful_life__isnull=False)
        self.today, self.concerned = today, set(uses.filter(limited).values_list("sif", flat=True))
        self.library = Library({}, {})
        self.new_since: Mapping[int, date] = {}
        if self.concerned:
            instruments = Instrument.objects.filter(pk__in=uses.values("instrument")).select_related("device")
            self.library = Library(
                {item.pk: item for item in DeviceModel.objects.filter(pk__in=uses.values("device"))},
                {item.pk: item for item in instruments},
            )
            tags = [item.pk for item in instruments]
            self.new_since = new_since(plant, tags if len(tags) <= FEW_TAGS else None)

    def _end(self, part: Part, in_service: date) -> tuple[date, date] | None:
        """When to start warning, and the end of the useful life."""
        if not (part.device and part.device.useful_life):
            return None
        life = timedelta(hours=min(part.device.useful_life, 1000 * HOURS_PER_YEAR))
        end = self.new_since.get(part.instrument or 0, in_service) + life
        return end - min(YEAR, life * NEAR_END_SHARE), end

    def lives(self, sif: Sif, in_service: date) -> Iterator[tuple[Part, date, date]]:
        for part in parts_of(sif, self.library) if sif.pk in self.concerned else ():
            if dates := self._end(part, in_service):
                yield part, *dates

    def warnings(self, sif: Sif, in_service: date) -> Iterator[Contradiction]:
        past: dict[str, date] = {}
        near: dict[str, date] = {}
        for part, warned_from, end in self.lives(sif, in_service):
            if warned_from <= self.today:
                (past if end <= self.today else near)[part.label] = end
        if past:
            message = f"Past its useful life: {_with_dates(past)}. The verified failure rates no longer hold."
            yield _raise(sif, USEFUL_LIFE_PAST, message)
        if near:
            yield _raise(sif, USEFUL_LIFE_NEAR, f"Near the end of its useful life: {_with_dates(near)}.")


def _with_dates(ends: Mapping[str, date]) -> str:
    return ", ".join(f"{label} ({day})" for label, day in sorted(ends.items(), key=lambda item: item[1]))
