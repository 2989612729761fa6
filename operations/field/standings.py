"""Tells each SIF when the plant's own failures contradict the rates that its verdicts rest on.

Weighing a device model reads the history of all its tags, so workers do it and keep the outcome.
"""

from collections.abc import Iterator, Mapping
from datetime import timedelta

from django.db import transaction
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone

from core.changes import Change, Saved
from core.concerns import Concern, Severity, Source, sif_concern
from operations.field.rates import experience_of
from operations.models import Failure, FieldStanding, OperatedStanding
from sif_registry.models import DeviceModel, Instrument, Sif, SifPart

WORSE_IN_THE_FIELD = sif_concern("worse_in_the_field", Severity.ERROR, Source.OPERATION)
CONTRADICTING = ("worse_than_assumed", "above_assumed")
DANGEROUS_MODES = ("du", "dd")
DAILY = timedelta(days=1)  # tests and hours in service add to the evidence too, but only in the device's favour
AT_A_TIME = 5


def field_concerns(sifs: Mapping[int, Sif]) -> Iterator[tuple[int, Concern]]:
    rows = FieldStanding.objects.exclude(severity="").filter(device__plant__in={sif.plant_id for sif in sifs.values()})
    if not (contradicted := rows.in_bulk()):
        return
    parts = SifPart.objects.filter(
        Q(device__in=contradicted) | Q(instrument__device__in=contradicted), sif__in=list(sifs)
    )
    for sif, *devices in parts.order_by("pk").values_list("sif", "device", "instrument__device"):
        for row in (contradicted[pk] for pk in devices if pk in contradicted):
            url = reverse("device-field-rates", args=[sifs[sif].plant.code, row.pk])
            yield sif, WORSE_IN_THE_FIELD(row.message, url=url, severity=row.severity)


def follow_records(_: Change, batch: list[Saved]) -> None:
    devices: set[int | None] = set()
    for saved in batch:
        match record := saved.record:
            case Failure():
                failures = filter(None, (record, record.corrects))
                _watch({_device_of(each) for each in failures if isinstance(each, Failure)})
            case Instrument() if not saved.created:
                devices |= {record.device_id, saved.before.get("device")}
            case DeviceModel() if not saved.created:
                devices.add(record.pk)
    if devices:
        FieldStanding.objects.filter(device__in=list(filter(None, devices))).update(review_at=timezone.now())


def _device_of(failure: Failure) -> int | None:
    return failure.device_id or failure.instrument.device_id


def _watch(devices: set[int | None]) -> None:
    now = timezone.now()
    rows = [FieldStanding(device_id=pk, review_at=now) for pk in devices if pk]
    FieldStanding.objects.bulk_create(
        rows, update_conflicts=True, unique_fields=["device"], update_fields=["review_at"]
    )


def watch_earlier_failures() -> None:
    """Those that release 0.1.0 recorded have no row."""
    named = Failure.objects.current().order_by().values_list("device", "instrument__device").distinct()
    watched = set(FieldStanding.objects.values_list("pk", flat=True))
    _watch({pk for own, installed in named if (pk := own or installed) not in watched})


def weigh_what_is_due() -> None:
    due = FieldStanding.objects.filter(review_at__lte=timezone.now()).select_related("device__plant")
    for row in due.order_by("review_at")[:AT_A_TIME]:
        severity, message = _weighed(row.device)
        with transaction.atomic():
            # A record saved meanwhile has moved `review_at`, and asks for another weighing.
            untouched = FieldStanding.objects.filter(pk=row.pk, review_at=row.review_at)
            stored = untouched.update(severity=severity, message=message, review_at=timezone.now() + DAILY)
            if stored and Severity.ERROR in (severity, row.severity) and severity != row.severity:
                users = Q(sif__in=Sif.including(devices=[row.pk]))
                OperatedStanding.reset(users & ~Q(status=OperatedStanding.State.SET_ASIDE))


def _weighed(device: DeviceModel) -> tuple[str, str]:
    experience = experience_of(device)
    found = [
        (finding["severity"], f"{device}, {rate.symbol}: {finding['message']}")
        for rate in (experience.rates[mode] for mode in DANGEROUS_MODES)
        for finding in (rate.result["findings"] if rate.result else ())
        if finding["code"] in CONTRADICTING
    ]
    return min(found, key=lambda each: Severity.values.index(each[0]), default=("", ""))
