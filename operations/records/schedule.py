"""When each test is due. Read `DueTest` rows through `due_tests`; every change that bears on them rebuilds them."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from datetime import date, datetime, timedelta
from functools import reduce
from operator import or_
from typing import Any
from zoneinfo import ZoneInfo

from django.db.models import Count, Max, Min, Q, QuerySet

from core.changes import Change, Saved
from core.models import Plant
from operations.models import Deferral, DueTest, Failure, Kind, OperatedStanding, ProofTest
from operations.models.planning import DUE_SOON
from operations.records.parts import Part, parts_of
from operations.records.scope import not_credited
from operations.records.times import start_of, today_in
from sif_registry.models import DeviceModel, Instrument, Sif, SifPart
from sif_registry.models.library import Library
from sif_registry.models.lifecycle import Lifecycle, Phase

__all__ = ["Part", "parts_of", "today_in"]
from sif_registry.service_dates import EARLIEST_YEAR, day_in, why_impossible

BATCH = 500
LONGEST_WAIT = 1000 * 8760.0  # hours; keeps an absurd interval inside the calendar
State, ByDefault = DueTest.State, DueTest.ByDefault


def in_service_since(sif: Sif) -> datetime | None:
    """The start of the day, in the plant's zone, on which its lifecycle entered operation. None if not in it now."""
    rows = Lifecycle.objects.filter(sif=sif.pk, phase=Phase.OPERATION)
    day = rows.values_list("entered_service_on", flat=True).first()
    return start_of(day, sif.plant) if day else None


def entry_dates(plant: Plant, instruments: Collection[int] | None = None) -> dict[int, date]:
    """When each tag's first SIF entered service."""
    entered = "sif__lifecycle__entered_service_on"
    uses = SifPart.objects.filter(sif__plant=plant, instrument__isnull=False)
    uses = uses.filter(sif__lifecycle__entered_service_on__gte=date(EARLIEST_YEAR, 1, 1))
    if instruments is not None:
        uses = uses.filter(instrument__in=instruments)
    days: Any = uses.values_list("instrument").annotate(day=Min(entered))
    return dict(days)


def installation_dates(plant: Plant, instruments: Collection[int] | None = None) -> dict[int, date]:
    """When each tag began its service: its own `installed_on` if that can be true, else when its first SIF did."""
    tags = Instrument.objects.filter(plant=plant)
    if instruments is not None:
        tags = tags.filter(pk__in=instruments)
    rows = tags.filter(installed_on__isnull=False).values_list("pk", "installed_on", "updated_at")
    own = {pk: day for pk, day, saved in rows if day and not why_impossible(day, day_in(plant, saved))}
    return entry_dates(plant, instruments) | own


def new_since(plant: Plant, instruments: Collection[int] | None = None) -> dict[int, date]:
    """What each item's age counts from: its installation, or a later recorded replacement."""
    dates = installation_dates(plant, instruments)
    replaced = Failure.objects.current().filter(plant=plant, remedy=Failure.Remedy.REPLACEMENT)
    if instruments is not None:
        replaced = replaced.filter(instrument__in=instruments)
    for pk, moment in replaced.order_by().values_list("instrument").annotate(last=Max("repaired_at")):
        day = moment.astimezone(plant.zone).date()
        dates[pk] = max(day, dates.get(pk, day))
    return dates


def credited_times(part: Part, tests: Iterable[ProofTest], kind: str = Kind.PROOF) -> list[datetime]:
    """When the part was tested and left working, in order. A proof test also does a partial test's work."""
    return sorted(
        test.performed_at
        for test in tests
        if test.kind in (kind, Kind.PROOF) and test.gives_credit and test.covers(part)
    )


def left_failed(part: Part, tests: Iterable[ProofTest]) -> ProofTest | None:
    """The test that left the part failed, unless a later one at least as thorough left it working."""
    own = [test for test in tests if test.covers(part)]
    for test in own:
        if not test.gives_credit and all(time <= test.performed_at for time in credited_times(part, own, test.kind)):
            return test
    return None


def state_conditions(today: date) -> dict[str, Q]:
    """`DueTest.state` as filters."""
    as_planned = Q(deferred_until=None)
    return {
        State.OVERDUE.value: Q(deadline__lt=today),
        State.UNKNOWN.value: Q(deadline=None),
        State.DEFERRED.value: Q(deferred_until__gte=today),
        State.DUE.value: as_planned & Q(deadline__range=(today, today + DUE_SOON)),
        State.PLANNED.value: as_planned & Q(deadline__gt=today + DUE_SOON),
    }


def due_tests(plant: Plant, state: str = "") -> QuerySet[DueTest]:
    """Unknown dates first, then by deadline."""
    rows = DueTest.objects.filter(plant=plant).select_related("sif", "plant")
    return rows.filter(state_conditions(today_in(plant))[state]) if state else rows


def counts(plant: Plant, *states: str) -> dict[str, int]:
    """How many rows are in each of `states`, or in every state, in one query."""
    wanted = {state: rows for state, rows in state_conditions(today_in(plant)).items() if state in states or not states}
    tallies = {state: Count("pk", filter=rows) for state, rows in wanted.items()}
    return DueTest.objects.filter(reduce(or_, wanted.values()), plant=plant).aggregate(**tallies)


def keep_current(change: Change, batch: list[Saved]) -> None:
    sifs: set[int] = set()
    devices, instruments = set(), set()
    for saved in batch:
        match saved.record:
            case Sif(pk=pk) if not saved.created:
                sifs.add(pk)
            case ProofTest(sif_id=pk) | Deferral(sif_id=pk) | Lifecycle(sif_id=pk):
                sifs.add(pk)
                if wrong := getattr(saved.record, "corrects", None):
                    sifs.add(wrong.sif_id)
            case DeviceModel(pk=pk) if not saved.created and _bears_on_tests(saved):
                devices.add(pk)
            case Instrument(pk=pk) if not saved.created and saved.fields & {"tag", "device"}:
                instruments.add(pk)
            case Plant(pk=pk) if not saved.created and "time_zone" in saved.fields:
                sifs.update(Sif.objects.filter(plant=pk).values_list("pk", flat=True))
            case Plant(pk=pk) if not saved.created and "proof_test_interval" in saved.fields:
                sifs.update(_follow_default(Plant.objects.get(pk=pk)))
    if devices or instruments:
        sifs.update(Sif.including(devices=devices, instruments=instruments).values_list("pk", flat=True))
    rebuild(sifs)


def _bears_on_tests(device: Saved) -> bool:
    """A device's name labels parts, and having a coverage brings it into partial tests."""
    name = "partial_test_coverage"
    return "name" in device.fields or (device.before[name] is None) != (getattr(device.record, name) is None)


def _follow_default(plant: Plant) -> set[int]:
    """Move the dates that rest on the plant's interval, reading no design. Returns the SIFs that need rebuilding."""
    interval, rows = plant.proof_test_interval, DueTest.objects.filter(plant=plant, kind=Kind.PROOF).order_by()
    following = rows.exclude(by_default=ByDefault.NONE)
    deferred = Deferral.objects.filter(plant=plant, status=Deferral.Status.APPROVED).values_list("sif", flat=True)
    # A deferral holds for one interval only, and parts that come to have the same interval share a row.
    special = {*deferred, *rows.filter(by_default=ByDefault.NONE, interval=interval).values_list("sif", flat=True)}
    to_rebuild: set[int] = set()
    by_day: dict[date, list[int]] = defaultdict(list)
    for pk, sif, share, start in following.values_list("pk", "sif", "by_default", "counted_from"):
        if interval is None or start is None or share == ByDefault.SOME or sif in special:
            to_rebuild.add(sif)
        else:
            by_day[_due_on(start, interval, plant.zone)].append(pk)
    for day, ids in by_day.items():
        DueTest.objects.filter(pk__in=ids).update(interval=interval, due_on=day, deadline=day)
    return to_rebuild


def rebuild(sifs: Collection[int]) -> None:
    ids = sorted(sifs)
    for start in range(0, len(ids), BATCH):
        batch = ids[start : start + BATCH]
        DueTest.objects.filter(sif__in=batch).delete()
        rows = DueTest.objects.bulk_create(_rows_of(batch))
        OperatedStanding.follow_schedule(batch, {row.sif_id: row.plant_id for row in rows})


def _rows_of(ids: list[int]) -> Iterator[DueTest]:
    tests: dict[int, list[ProofTest]] = defaultdict(list)
    needed = "sif", "kind", "performed_at", *ProofTest.scope_fields
    for test in ProofTest.objects.current().filter(sif__in=ids).only(*needed):
        tests[test.sif_id].append(test)
    # A SIF that is being tested is scheduled even where nobody keeps its lifecycle.
    tested = Q(pk__in=list(tests), lifecycle__left_service_on=None) & ~Q(lifecycle__phase=Phase.DECOMMISSIONING)
    in_use = Sif.objects.filter(Q(lifecycle__phase=Phase.OPERATION) | tested, pk__in=ids, archived=False)
    if not (sifs := list(in_use.select_related("plant", "lifecycle").order_by())):
        return
    deferrals: dict[int, list[Deferral]] = defaultdict(list)
    for deferral in Deferral.objects.filter(sif__in=ids, status=Deferral.Status.APPROVED):
        deferrals[deferral.sif_id].append(deferral)
    used = SifPart.objects.filter(sif__in=ids)
    instruments = Instrument.objects.filter(pk__in=used.values("instrument")).select_related("device")
    library = Library(
        {item.pk: item for item in DeviceModel.objects.filter(pk__in=used.values("device"))},
        {item.pk: item for item in instruments},
    )
    for sif in sifs:
        alike: dict[tuple[str, float | None], list[Part]] = defaultdict(list)
        for part in parts_of(sif, library):
            alike[Kind.PROOF, part.proof_interval].append(part)
            if part.partial_interval:
                alike[Kind.PARTIAL, part.partial_interval].append(part)
        for (kind, interval), parts in (alike or {(Kind.PROOF, None): []}).items():
            row = DueTest(plant=sif.plant, sif=sif, kind=kind, interval=interval, by_default=_by_default(kind, parts))
            _set_dates(row, parts, tests[sif.pk], deferrals[sif.pk])
            yield row


def _by_default(kind: str, parts: list[Part]) -> str:
    if kind != Kind.PROOF or not any(part.by_default for part in parts):
        return ByDefault.NONE
    return ByDefault.ALL if all(part.by_default for part in parts) else ByDefault.SOME


def _set_dates(row: DueTest, parts: list[Part], tests: list[ProofTest], deferrals: list[Deferral]) -> None:
    row.covers = ", ".join(dict.fromkeys(part.label for part in parts))
    lasts = [max(credited_times(part, tests, row.kind), default=None) for part in parts]
    starts = [last for last in lasts if last]
    untested = len(starts) < len(parts)
    row.last_test_at = None if untested else min(starts, default=None)
    if row.interval is None:
        row.note = "The design gives no test interval."
        return
    if untested:
        life = getattr(row.sif, "lifecycle", None)
        subject = "Some parts have no test" if starts else "No test"
        if life is None or life.entered_service_on is None:
            row.note = f"{subject} to count from, and the SIF has no in-service date."
            return
        row.note = f"{subject} yet: counted from entry into service."
        never = [part for part, last in zip(parts, lasts, strict=True) if not last]
        if any(not_credited(test, never) for test in tests):
            row.note = "Equipment was replaced or added since the last test: counted from entry into service."
        starts.append(start_of(life.entered_service_on, row.plant))
    if any(left_failed(part, tests) for part in parts):
        row.note = "The last test left a part failed, and does not count."
    row.counted_from = min(starts)
    row.due_on = _due_on(row.counted_from, row.interval, row.plant.zone)
    row.deferred_until = max((item.until for item in deferrals if _defers(item, row)), default=None)
    row.deadline = row.deferred_until or row.due_on


def _due_on(start: datetime, interval: float, zone: ZoneInfo) -> date:
    return (start + timedelta(hours=min(interval, LONGEST_WAIT))).astimezone(zone).date()


def _defers(deferral: Deferral, row: DueTest) -> bool:
    """Only the very wait that was approved: not the next one, nor one that a correction has made longer."""
    return deferral.kind == row.kind and {"interval": row.interval, "due_on": str(row.due_on)} in deferral.postponed
