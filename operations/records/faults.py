"""A failed test or demand says that something is wrong. Only a failure record says what, and until when."""

from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from typing import NamedTuple

from operations.models import Demand, Failure, Kind, ProofTest
from operations.records.parts import Part
from operations.records.schedule import credited_times

SAME_JOB = timedelta(days=1)  # a failure found this near to a test or a demand is taken to be what that revealed
BY_ACTING = (Failure.FoundBy.DEMAND, Failure.FoundBy.SPURIOUS_TRIP)


class SuspectPart(NamedTuple):
    """A part that may be what failed."""

    part: Part
    start: datetime
    end: datetime | None


def is_found_by(failure: Failure, test: ProofTest) -> bool:
    return failure.test_id == test.pk or abs(failure.found_at - test.performed_at) <= SAME_JOB


def _explains(failure: Failure, test: ProofTest) -> bool:
    """What was already mended is not why the test was left failed."""
    repaired = failure.repaired_at
    if failure.test_id == test.pk:
        return repaired is None or repaired >= test.performed_at
    still_out = repaired is None or repaired > test.performed_at
    return failure.effect == Failure.Effect.DANGEROUS and still_out and is_found_by(failure, test)


def _first(moments: Iterable[datetime], start: datetime) -> datetime | None:
    return min((moment for moment in moments if moment >= start), default=None)


def after_test(
    test: ProofTest, parts: list[Part], tests: list[ProofTest], failures: list[Failure]
) -> list[SuspectPart]:
    """`test` left `parts` failed. A partial stroke cannot show that what failed a proof test is mended."""
    tested = {part.instrument for part in parts}
    if any(_explains(failure, test) for failure in failures if failure.instrument_id in tested):
        return []
    start = test.performed_at
    return [SuspectPart(part, start, _first(credited_times(part, tests, Kind(test.kind)), start)) for part in parts]


def after_demands(
    demands: list[Demand], parts: list[Part], tests: list[ProofTest], failures: list[Failure]
) -> Iterator[SuspectPart]:
    """Until the failure is found, the function answers a real demand, or the part passes a proof test."""
    answered = [
        each.occurred_at
        for each in demands
        if each.kind == Demand.Kind.DEMAND and each.outcome == Demand.Outcome.SUCCESS
    ]
    for start in (each.occurred_at for each in demands if each.outcome == Demand.Outcome.FAILURE):
        found = [
            max(failure.found_at, start)
            for failure in failures
            if failure.effect == Failure.Effect.DANGEROUS and _is_revealed_at(failure, start)
        ]
        for part in parts:
            yield SuspectPart(part, start, _first([*found, *answered, *credited_times(part, tests)], start))


def _is_revealed_at(failure: Failure, moment: datetime) -> bool:
    if failure.repaired_at and failure.repaired_at < moment:
        return False
    delay = failure.found_at - moment
    return abs(delay) <= SAME_JOB or (delay > SAME_JOB and failure.found_by in BY_ACTING)
