"""Corrections that make a SIF look better. One person can make them, so the history of the SIF or tag says so."""

from collections.abc import Iterator
from datetime import datetime

from core.changes import Change
from core.differences import differences
from operations.models import Bypass, Demand, Event, Failure, Kind, ProofTest

VERB = "record_eased"
OUTCOMES = Demand.Outcome.values  # the best first


def note_if_eased(own: Change, correction: Event) -> None:
    wrong = correction.corrects
    if wrong is None or not (ways := list(_ways(wrong, correction))):
        return
    subject = wrong.instrument if isinstance(wrong, Failure) else wrong.sif  # type: ignore[attr-defined]
    lines = differences({}, {str(wrong): ", ".join(ways)})
    own.log(subject, VERB, {"before": {}, "after": {}, "differences": lines, "record": [wrong.record_type, wrong.pk]})


def _ways(old: Event, new: Event) -> Iterator[str]:
    if new.withdrawn or any(getattr(old, key, 0) != getattr(new, key, 0) for key in ("sif_id", "instrument_id")):
        if _is_adverse(old):
            yield "withdrawn" if new.withdrawn else "moved elsewhere"
        return
    took, takes = (getattr(event, "response_time", None) or 0 for event in (old, new))
    if takes < took:
        yield "given a shorter response time" if takes else "stripped of its response time"
    match old, new:
        case ProofTest(), ProofTest():
            yield from _of_test(old, new)
        case Demand(), Demand():
            if OUTCOMES.index(new.outcome) < OUTCOMES.index(old.outcome):
                yield "given a better outcome"
            if old.kind == Demand.Kind.DEMAND != new.kind:
                yield "called a spurious trip"
        case Failure(), Failure() if _is_adverse(old):
            yield from _of_failure(old, new)
        case Bypass(), Bypass():
            yield from _of_bypass(old, new)


def _is_adverse(event: Event) -> bool:
    if isinstance(event, ProofTest):
        return ProofTest.Condition.FAIL in (event.as_found, event.as_left) or event.response_time is not None
    return not isinstance(event, Failure) or event.effect == Failure.Effect.DANGEROUS


def _of_test(old: ProofTest, new: ProofTest) -> Iterator[str]:
    fail = ProofTest.Condition.FAIL
    if old.as_found == fail != new.as_found or old.as_left == fail != new.as_left:
        yield "changed from failed to working"
    if new.gives_credit and new.performed_at > old.performed_at:
        yield "dated later"
    before, after = ({*test.instruments, *test.group_keys} for test in (old, new))
    if new.gives_credit and (reaches_beyond(after, before) or old.kind != new.kind == Kind.PROOF):
        yield "made to cover more"
    if not new.gives_credit and reaches_beyond(before, after):
        yield "made to cover less"


def _of_failure(old: Failure, new: Failure) -> Iterator[str]:
    if new.effect != old.effect:
        yield "called safe"
    if old.detection == Failure.Detection.UNDETECTED != new.detection:
        yield "called detected"
    if old.nature == Failure.Nature.RANDOM != new.nature:
        yield "called systematic"
    if new.found_at > old.found_at or _ends_sooner(old.repaired_at, new.repaired_at):
        yield "shortened"


def _of_bypass(old: Bypass, new: Bypass) -> Iterator[str]:
    if new.expires_at > old.expires_at:
        yield "given a later time limit"
    if new.started_at > old.started_at or _ends_sooner(old.ended_at, new.ended_at):
        yield "shortened"
    if reaches_beyond(set(old.instruments), set(new.instruments)):
        yield "made to cover less"


def _ends_sooner(old: datetime | None, new: datetime | None) -> bool:
    """Giving an open record its end is no correction of it."""
    return bool(old and new and new < old)


def reaches_beyond(parts: set[object], others: set[object]) -> bool:
    """No part stands for the whole function."""
    return bool(others) and (not parts or not parts <= others)
