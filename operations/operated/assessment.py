"""A SIF's figures as operated, now and after a deferral."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, datetime, timedelta

import sifcalc
from core.errors import Refused
from operations.models import Kind
from operations.operated.history import Basis, basis_of
from operations.records.times import start_of
from sif_registry.models import Sif
from sifcalc.documents import Json
from sifcalc.errors import DocumentError
from sifcalc.units import format_scientific
from verification.models import Status
from verification.timing.review import Review

ALREADY_MISSED = {
    "design": "The design itself misses the target.",
    "running": "The target is already missed today.",
    "mean_to_date": "The mean to date already misses the target.",
}


@dataclass(frozen=True)
class Assessment:
    basis: Basis
    output: Json
    too_slow: str = ""  # a measurement over the time allowed, which no later one has superseded

    @property
    def fails_now(self) -> bool:
        """Whatever the averages say."""
        return bool(self.output["defeated_now"] or self.too_slow)

    @property
    def meets_target(self) -> bool | None:
        return False if self.fails_now else self.output["meets_target"]

    @property
    def status(self) -> str:
        if self.meets_target is False:
            return "fail"
        return "degraded" if self.output["degraded_now"] else "pass" if self.meets_target else "no_target"

    @property
    def state(self) -> str:
        """As an `OperatedStanding` has it: a SIF that needs no risk reduction has no target to miss."""
        return "pass" if self.status == "no_target" else self.status

    @property
    def verdict(self) -> str:
        """With dates in the plant's zone."""
        from sifcalc.operated.report import verdict

        return verdict(self.output, lambda hours: f"on {self.basis.moment(hours):%Y-%m-%d}", self.too_slow)

    @property
    def misses_at(self) -> datetime | None:
        hours = self.output["now" if self.fails_now else "miss_time"]
        return None if hours is None else self.basis.moment(hours)


@dataclass(frozen=True)
class DeferralEffect:
    """In high demand and continuous mode the figures are PFH, per hour, and `measure` is "pfh"."""

    pfd_design: float
    pfd_deferred: float
    target: float | None
    meets_target: bool | None
    note: str
    measure: str = "pfd_avg"
    doubtful: bool = False  # the target is met, but by the figures of a design that is not a plain pass


@contextmanager
def _or_refused() -> Iterator[None]:
    try:
        yield
    except DocumentError as error:
        raise Refused(f"This history cannot be calculated. {error.problems[0]}") from None


def assess(sif: Sif, now: datetime | None = None) -> Assessment:
    """Raises Refused with the reason why there is no figure."""
    basis, review = basis_of(sif, now), Review(sif)
    basis.notes += review.shortfalls
    with _or_refused():
        return Assessment(basis, sifcalc.calculate(basis.document), review.too_slow)


def effect_of_deferral(sif: Sif, kind: str, until: date, now: datetime | None = None) -> DeferralEffect:
    from sifcalc.operated.report import judged

    if kind not in Kind.values:
        raise Refused(f"Only these tests can be deferred: {', '.join(Kind.values)}.")
    basis = basis_of(sif, now)
    with _or_refused():
        judgement = judged(basis.document)
        deferred = judgement.deferred(kind, basis.hours(start_of(until, sif.plant) + timedelta(days=1)))
        missed, operation = judgement.missed_now, judgement.operation
    name = "PFDavg" if operation.sif.low_demand else "PFH, per hour,"
    notes = [f"The running {name} at the end of {until}, if no {Kind(kind).label.lower()} is done until then."]
    if judgement.from_outages:
        added = format_scientific(judgement.from_outages)
        notes.append(f"It includes {added} from the last year's bypasses and known failures.")
    if any("end" not in outage for outage in (*basis.document["bypasses"], *basis.document["failures"])):
        notes.append("A bypass or failure is still open, and is counted only up to now.")
    notes += [ALREADY_MISSED[missed]] if missed else []
    faults = ["The function cannot act now."] if operation.defeated_now else []
    faults += filter(None, [Review(sif).too_slow])
    designed = basis.result.as_designed
    if designed.status == Status.FAIL:  # perhaps by its architecture or its hydraulics, which no figure here shows
        faults.append(f"As designed: {designed.label}. {designed.why}")
    meets = None if judgement.limit is None else not (missed or faults or judgement.exceeds(deferred))
    if doubtful := bool(meets) and not designed.is_plain_pass:
        notes.append(f"As designed: {designed.label}. {designed.why}")
    note, measure = " ".join(notes + faults + basis.notes), operation.sif.measure
    return DeferralEffect(operation.design_mean, deferred, judgement.limit, meets, note, measure, doubtful)
