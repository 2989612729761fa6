"""How long each tag has served, and how much of that time a proof test has vouched for."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from itertools import pairwise

from django.db.models import Q, QuerySet

from core.models import AuditEvent, Plant
from operations.models import Failure, Kind, ProofTest
from operations.records.faults import is_found_by
from operations.records.parts import Part, parts_of
from operations.records.schedule import entry_dates
from operations.records.times import start_of, today_in
from sif_registry.models import DeviceModel, Instrument, Sif, SifPart
from sif_registry.models.library import Library
from sif_registry.schemas.design import Design
from sif_registry.service_dates import EARLIEST_YEAR

# A longer wait for a test more likely means missing records, with their failures, than a device left alone.
MOST_INTERVALS = 2
# An installation this long before the service and every record is more likely a wrong year than unbroken good service.
LONGEST_BEFORE_SERVICE = timedelta(days=3653)


def _hours(start: datetime, end: datetime) -> float:
    return max((end - start).total_seconds() / 3600, 0)


@dataclass
class Service:
    """One tag's time as its present device model."""

    instrument: Instrument
    device: int | None
    start: datetime | None
    end: datetime | None = None  # None while it serves
    entered: datetime | None = None  # when its first SIF entered service
    changed_model: bool = False
    impossible_date: bool = False
    interval: float | None = None
    coverage: float | None = None
    tests: set[datetime] = field(default_factory=set)
    failures: list[Failure] = field(default_factory=list)
    unexplained: set[datetime] = field(default_factory=set)  # tests that failed, with no record of what did
    hours: float = 0
    tested_hours: float = 0
    gap_hours: float = 0  # before a test, but too long before it

    @property
    def last_test(self) -> datetime | None:
        return max(self.tests, default=None)

    @property
    def revealing_hours(self) -> float:
        """A test with coverage c finds the failures of c of its hours."""
        return self.tested_hours * (1 if self.coverage is None else self.coverage)

    def settle_start(self) -> None:
        """Where the records belie the installation date, count from entry into service, or from the first record."""
        if self.changed_model:
            return
        failed = [failure.found_at for failure in self.failures]
        first_known = min([*self.tests, *failed, *filter(None, [self.entered])], default=None)
        if self.start is None or first_known is None:
            self.start = first_known if self.impossible_date else self.start
        elif any(moment < self.start for moment in failed):
            # A like-for-like replacement keeps the failures of the item before it, so it keeps that item's hours too.
            self.start = min(self.start, self.entered or first_known)
        elif self.entered and first_known - self.start > LONGEST_BEFORE_SERVICE:
            self.start = first_known

    def count(self, today: datetime) -> None:
        """Hours run to the start of today, so that a figure and its document hold for the day."""
        if self.start is None:
            return
        latest = max([self.start, *self.tests, *(failure.found_at for failure in self.failures)])
        if self.end is None and self.instrument.archived:
            self.end = latest  # the day it was removed is not known
        end = self.end or max(today, latest)
        self.tests = {moment for moment in self.tests if moment >= self.start}
        self.unexplained = {moment for moment in self.unexplained if moment >= self.start}
        self.hours = _hours(self.start, end)
        looks = self.tests | {failure.found_at for failure in self.failures if failure.mode == "DU"}
        moments = sorted(min(moment, end) for moment in looks if moment > self.start)
        waits = [_hours(*pair) for pair in pairwise([self.start, *moments])]
        self.tested_hours = sum(min(wait, MOST_INTERVALS * self.interval) if self.interval else wait for wait in waits)
        self.gap_hours = sum(waits) - self.tested_hours


def services(plant: Plant, devices: dict[int, DeviceModel], only: DeviceModel | None = None) -> list[Service]:
    """`devices` are all of the plant's. With `only`, tags that cannot be of that model are left out."""
    tags = Instrument.objects.filter(plant=plant)
    if only:
        tags = tags.filter(Q(device=only) | Q(device=None) | Q(pk__in=only.failures.values("instrument")))
    uses = SifPart.objects.filter(instrument__in=tags)
    entries = entry_dates(plant)
    found = {tag.pk: _service_of(tag, entries.get(tag.pk), plant) for tag in tags}
    _add_removals(found, uses, plant)
    _add_model_changes(found, plant)
    _add_tests(found, Sif.objects.filter(pk__in=uses.values("sif")), plant, devices)
    for failure in Failure.objects.current().filter(instrument__in=tags).select_related("instrument", "plant"):
        service = found[failure.instrument_id]
        service.failures.append(failure)
        if service.start and failure.device_id not in (None, service.device):
            service.start, service.changed_model = max(service.start, failure.repaired_at or failure.found_at), True
    today = start_of(today_in(plant), plant)
    for service in found.values():
        service.settle_start()
        service.count(today)
    return list(found.values())


def _service_of(tag: Instrument, entered_on: date | None, plant: Plant) -> Service:
    entered, impossible = start_of(entered_on, plant) if entered_on else None, bool(tag.why_date_is_impossible(plant))
    start = start_of(tag.installed_on, plant) if tag.installed_on and not impossible else entered
    return Service(tag, tag.device_id, start, entered=entered, impossible_date=impossible)


def _add_removals(found: dict[int, Service], uses: QuerySet[SifPart], plant: Plant) -> None:
    """A tag has left service once every SIF that uses it has."""
    left: dict[int, list[date | None]] = defaultdict(list)
    served = uses.filter(sif__lifecycle__entered_service_on__isnull=False)
    for pk, day in served.values_list("instrument", "sif__lifecycle__left_service_on"):
        left[pk].append(day)
    for pk, days in left.items():
        if all(days):
            found[pk].end = start_of(max(date(EARLIEST_YEAR, 1, 1), *filter(None, days)), plant)


def _add_model_changes(found: dict[int, Service], plant: Plant) -> None:
    """A new model does not inherit the hours of the old: it counts from the change, unless it is given a new date."""
    edits = AuditEvent.objects.filter(chain=plant.pk, record_type=Instrument.record_type)
    changed: dict[int, datetime] = {}
    rows = edits.exclude(action="instrument.created").order_by("sequence").values_list("record_id", "time", "detail")
    for pk, moment, detail in rows:
        if detail.get("before", {}).get("device"):
            changed[pk] = moment
            if pk in found:
                found[pk].changed_model = True
        if detail.get("after", {}).get("installed_on") and not (pk in found and found[pk].impossible_date):
            changed.pop(pk, None)
    for pk, moment in changed.items():
        if (service := found.get(pk)) and service.start:
            service.start = max(service.start, moment)


def _add_tests(found: dict[int, Service], sifs: QuerySet[Sif], plant: Plant, devices: dict[int, DeviceModel]) -> None:
    """A test counts however it ended: it showed the state of the device."""
    proofs = ProofTest.objects.current().filter(sif__in=sifs, kind=Kind.PROOF)
    tests: dict[int, list[ProofTest]] = defaultdict(list)
    for test in proofs.only("sif", "performed_at", *ProofTest.scope_fields):
        tests[test.sif_id].append(test)
    failed_tests: dict[int, list[ProofTest]] = defaultdict(list)
    for test in ProofTest.objects.current().filter(Q(as_found="fail") | Q(as_left="fail"), sif__in=sifs):
        failed_tests[test.sif_id].append(test)
    failures: dict[int | None, list[Failure]] = defaultdict(list)
    for failure in Failure.objects.current().filter(plant=plant).only("instrument", "test", "found_at"):
        failures[failure.instrument_id].append(failure)
    # Reading a design is slow, so only those are read that have a test, a failure or a tag without a model.
    failed = Failure.objects.filter(plant=plant).values("instrument")
    unclear = SifPart.objects.filter(Q(instrument__in=failed) | Q(instrument__isnull=False, instrument__device=None))
    sifs = sifs.filter(Q(pk__in=proofs.values("sif")) | Q(pk__in=unclear.values("sif")) | Q(pk__in=list(failed_tests)))
    tags = Instrument.objects.filter(pk__in=SifPart.objects.filter(sif__in=sifs).values("instrument"))
    library = Library(
        {item.pk: item for item in devices.values()}, {tag.pk: tag for tag in tags.select_related("device")}
    )
    for sif in sifs:
        sif.plant, design = plant, Design.read(sif.design)
        parts = parts_of(sif, library)
        for test in failed_tests[sif.pk]:
            tested = {part.instrument for part in parts if test.covers(part)}
            if not any(is_found_by(failure, test) for pk in tested for failure in failures[pk]):
                for pk in tested & found.keys():
                    found[pk or 0].unexplained.add(test.performed_at)
        for part in parts:
            if service := found.get(part.instrument or 0):
                service.device = service.device or (part.device.pk if part.device else None)
                service.interval = _least(service.interval, part.proof_interval)
                service.coverage = _least(service.coverage, _coverage(design, part))
                covering = (test for test in tests[sif.pk] if test.covers(part))
                service.tests.update(test.performed_at for test in covering)


def _least(*values: float | None) -> float | None:
    return min((value for value in values if value is not None), default=None)


def _coverage(design: Design, part: Part) -> float | None:
    subsystem, number, channel, place = part.place
    group = design.subsystems[subsystem].groups[number]
    element = (group.channels[channel] if group.channels else group.channel)[place]
    stated = (owner.proof_test_coverage for owner in (element, group, part.device) if owner)
    return next((coverage for coverage in stated if coverage is not None), None)
