"""What is wrong with SIFs today, by their records: bypasses, failures and late tests."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import reduce
from operator import or_

from django.db.models import Q
from django.urls import reverse

from core.concerns import Concern, Severity, Source, sif_concern
from core.models import Plant
from operations.models import DueTest, Failure, ProofTest
from operations.records import schedule
from operations.records.notices import active_bypasses
from operations.records.times import local_text, today_in
from sif_registry.models import Instrument, Sif, SifPart

BYPASSED = sif_concern("bypassed", Severity.ERROR, Source.OPERATION)
SHARED_BYPASS = sif_concern("shared_instrument_bypassed", Severity.WARNING, Source.OPERATION)
NOT_REPAIRED = sif_concern("failure_not_repaired", Severity.ERROR, Source.OPERATION)
LEFT_FAILED = sif_concern("left_failed", Severity.ERROR, Source.OPERATION)
GROUP_UNKNOWN = sif_concern("tested_group_unknown", Severity.WARNING, Source.OPERATION)
TEST_OVERDUE = sif_concern("test_overdue", Severity.ERROR, Source.OPERATION)
TEST_UNDATED = sif_concern("test_undated", Severity.WARNING, Source.OPERATION)

Raised = tuple[int, Concern]  # with the id of its SIF
Tags = Mapping[int, Mapping[int, str]]  # by SIF, then by instrument


def present_state(sifs: Mapping[int, Sif]) -> Iterator[Raised]:
    tags: dict[int, dict[int, str]] = defaultdict(dict)
    parts = SifPart.objects.filter(sif__in=list(sifs), instrument__isnull=False)
    for sif, instrument, tag in parts.values_list("sif", "instrument", "instrument__tag"):
        tags[sif][instrument or 0] = tag
    yield from _bypasses(sifs, tags)
    yield from _open_failures(sifs, tags)
    yield from _left_failed(sifs)
    yield from _unknown_groups(sifs)
    yield from _late_tests(sifs)


def _plants_of(sifs: Mapping[int, Sif]) -> set[Plant]:
    return {sif.plant for sif in sifs.values()}


def _bypasses(sifs: Mapping[int, Sif], tags: Tags) -> Iterator[Raised]:
    bypasses = list(active_bypasses(*_plants_of(sifs)).filter(Q(sif__in=list(sifs)) | ~Q(instruments=[])))
    names = dict(
        Instrument.objects.filter(pk__in={pk for each in bypasses for pk in each.instruments}).values_list("pk", "tag")
    )
    for bypass in bypasses:
        since, limit = (local_text(moment, bypass.plant) for moment in (bypass.started_at, bypass.expires_at))
        timing = f"since {since}, {'past its limit of' if bypass.is_overdue else 'until'} {limit}."
        url = bypass.get_absolute_url()
        if bypass.sif_id in sifs:
            named = ", ".join(sorted(names[pk] for pk in bypass.instruments if pk in names)) or "the whole function"
            yield bypass.sif_id, BYPASSED(f"Bypassed ({named}) {timing} The verdict does not hold meanwhile.", url=url)
        for sif, own in tags.items():
            if sif != bypass.sif_id and (shared := ", ".join(own[pk] for pk in bypass.instruments if pk in own)):
                yield (
                    sif,
                    SHARED_BYPASS(f"{shared}, which this SIF shares, is bypassed for {bypass.sif} {timing}", url=url),
                )


def _open_failures(sifs: Mapping[int, Sif], tags: Tags) -> Iterator[Raised]:
    failures = Failure.objects.current().filter(plant__in=_plants_of(sifs), effect="dangerous", repaired_at=None)
    for failure in failures.select_related("plant") if tags else ():
        found = local_text(failure.found_at, failure.plant)
        for sif, own in tags.items():
            if tag := own.get(failure.instrument_id):
                message = f"{tag} has a dangerous failure, found {found}, that is not repaired."
                yield sif, NOT_REPAIRED(message, url=failure.get_absolute_url())


def _left_failed(sifs: Mapping[int, Sif]) -> Iterator[Raised]:
    standing = ProofTest.objects.current().filter(sif__in=list(sifs))
    ever_failed = standing.filter(as_left=ProofTest.Condition.FAIL).values("sif")
    tests: dict[int, list[ProofTest]] = defaultdict(list)
    for test in standing.filter(sif__in=ever_failed).select_related("plant", "sif"):
        tests[test.sif_id].append(test)
    for pk, own in tests.items():
        for test in filter(None, (schedule.left_failed(part, own) for part in schedule.parts_of(own[0].sif))):
            yield pk, LEFT_FAILED(f"{test} left it failed, and no test has passed since.", url=test.get_absolute_url())


def _unknown_groups(sifs: Mapping[int, Sif]) -> Iterator[Raised]:
    """Names that an upgrade or a plant file could not tie to a group."""
    tests = ProofTest.objects.current().filter(sif__in=list(sifs), group_ids__contains="null")
    for test in tests.select_related("plant", "sif"):
        if names := "”, “".join(name for name, group in zip(test.groups, test.group_ids, strict=True) if not group):
            message = (
                f"{test} names “{names}”, which was not found in the design and earns no credit. Correct the test."
            )
            yield test.sif_id, GROUP_UNKNOWN(message, url=test.get_absolute_url())


def _late_tests(sifs: Mapping[int, Sif]) -> Iterator[Raised]:
    late = (Q(plant=plant, deadline__lt=today_in(plant)) for plant in _plants_of(sifs))
    for row in DueTest.objects.filter(reduce(or_, late, Q(deadline=None)), sif__in=list(sifs)):
        subject = row.get_kind_display() + (f" of {row.covers}" if row.covers else "")
        url = reverse("sif-operation", args=[sifs[row.sif_id].plant.code, row.sif_id])
        if row.deadline:
            yield (
                row.sif_id,
                TEST_OVERDUE(f"{subject} was due on {row.deadline}. The verdict assumes tests on time.", url=url),
            )
        else:
            yield row.sif_id, TEST_UNDATED(f"{subject}: the due date is unknown. {row.note}", url=url)
