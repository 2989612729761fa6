"""From a SIF's verified design and its records of operation to an `as_operated` document."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta

from django.db.models import Q
from django.utils import timezone

from core.errors import Refused
from operations.models import Bypass, Demand, Failure, Kind, ProofTest
from operations.records import faults
from operations.records.parts import parts_of
from operations.records.schedule import credited_times, in_service_since, installation_dates
from operations.records.times import start_of
from sif_registry.models import Sif, SifPart
from sifcalc.documents import Json
from verification.models import Result, Status, current_result

HOUR = timedelta(hours=1)
ELEMENT_PATH = "subsystems.{}.groups.{}.channels.{}.{}"


@dataclass
class Basis:
    """`notes` say where the records left room for doubt, and what was assumed."""

    result: Result
    start: datetime
    document: Json
    notes: list[str] = field(default_factory=list)

    def hours(self, moment: datetime) -> float:
        return round((moment.astimezone(UTC) - self.start) / HOUR, 4)

    def moment(self, hours: float) -> datetime:
        """In the plant's zone."""
        return (self.start + timedelta(seconds=round(hours * 3600))).astimezone(self.result.plant.zone)


def _verified(sif: Sif) -> Result:
    result = current_result(sif)
    if result is None:
        advice = "Restore it to verify it." if sif.archived else "It is waiting to be verified again."
        raise Refused(f"The verification of {sif} is out of date. {advice}")
    if result.status == Status.INCOMPLETE:
        raise Refused(f"The verification of {sif} is incomplete. {result.verdict}")
    return result


class StartOfServiceUnusable(Refused):
    """A refusal that the SIF's lifecycle can mend."""


def basis_of(sif: Sif, now: datetime | None = None) -> Basis:
    """Raises Refused where there is no current verification or no start of service."""
    sif = Sif.objects.select_related("standing__result__plant", "plant").get(pk=sif.pk)
    result, start, now = _verified(sif), in_service_since(sif), now or timezone.now()
    if start is None or start > now:
        raise StartOfServiceUnusable(
            f"{sif} is not in service. Move it into operation on its Lifecycle tab, with the date."
        )
    basis = Basis(result, start, {"kind": "as_operated", "sif": result.document})
    history = _History(sif, basis, now)
    history.check_start()
    basis.document |= {
        "now": basis.hours(now),
        "tests": list(history.credited_tests()),
        "replacements": list(history.replacements()),
        "bypasses": list(history.bypasses()),
        "failures": [
            *history.dangerous_failures(),
            *history.failed_tests(),
            *history.failed_demands(),
            *history.failed_elsewhere(),
        ],
    }
    if not basis.document["tests"]:
        basis.notes.append("No test is recorded since the start of service, so none is credited.")
    if result.as_designed.doubtful:
        basis.notes.append("An error puts the verification's pass in doubt, and these figures with it.")
    return basis


def _tests_of(sif: Sif, now: datetime) -> list[ProofTest]:
    """Those before the start of service too: entering service mends nothing."""
    tests = ProofTest.objects.current().filter(sif=sif, performed_at__lte=now)
    return list(tests.only("kind", "performed_at", *ProofTest.scope_fields).order_by("performed_at", "pk"))


def _failures_of(instruments: list[int], now: datetime) -> list[Failure]:
    failures = Failure.objects.current().filter(instrument__in=instruments, found_at__lte=now)
    return list(failures.order_by("found_at", "pk"))


class _History:
    def __init__(self, sif: Sif, basis: Basis, now: datetime) -> None:
        self.sif, self.basis, self.now = sif, basis, now
        self.parts = parts_of(sif)
        self.tags = {part.instrument: part.label for part in self.parts if part.instrument}
        self.groups: dict[str | None, str] = {
            part.group_id: "subsystems.{}.groups.{}".format(*part.place) for part in self.parts
        }
        self.tests, self.failures = _tests_of(sif, now), _failures_of(list(self.tags), now)
        self.sharing = SifPart.objects.filter(instrument__in=list(self.tags)).exclude(sif=sif).values("sif")

    def _scopes(self, instruments: Collection[int], groups: Collection[str | None] = ()) -> list[Json]:
        if not (instruments or groups):
            return [{}]
        scopes = [{"part": self.groups[each]} for each in groups if each in self.groups]
        return scopes + [{"tag": self.tags[pk]} for pk in instruments if pk in self.tags]

    def _has_left_design(self, instruments: Collection[int], groups: Collection[str | None] = ()) -> bool:
        return any(pk not in self.tags for pk in instruments) or any(each not in self.groups for each in groups)

    def _span(self, start: datetime, end: datetime | None, scopes: list[Json]) -> Iterator[Json]:
        if end is None or end > self.basis.start:
            span = {"start": max(self.basis.hours(start), 0.0)}
            span |= {"end": self.basis.hours(end)} if end and end <= self.now else {}
            yield from (span | scope for scope in scopes)

    def _note(self, text: str) -> None:
        if text not in self.basis.notes:
            self.basis.notes.append(text)

    def credited_tests(self) -> Iterator[Json]:
        proved = [(part, max(credited_times(part, self.tests), default=self.basis.start)) for part in self.parts]
        for test in (test for test in self.tests if test.gives_credit and test.performed_at >= self.basis.start):
            if self._has_left_design(test.instruments, test.group_ids):
                self._note("Some tests name parts that the design no longer has. Those parts earn no credit.")
            entry = {"kind": test.kind, "time": self.basis.hours(test.performed_at)}
            named = [part for part in self.parts if test.names(part.group_id, part.instrument)]
            # Once new equipment has passed a test of its own, the tests of what stood there before are only history.
            credited = [
                part for part, last in proved if test.covers(part) or (test.performed_at < last and part in named)
            ]
            if any(part not in credited for part in named):
                self._note("Equipment that was replaced or added after a test earns no credit until it passes one.")
            if credited == named:
                yield from (entry | scope for scope in self._scopes(test.instruments, test.group_ids))
            else:
                yield from (entry | {"part": ELEMENT_PATH.format(*part.place)} for part in credited)

    def replacements(self) -> Iterator[Json]:
        installed = installation_dates(self.sif.plant, list(self.tags)).items()
        moments = [(start_of(day, self.sif.plant), pk) for pk, day in installed]
        moments += [
            (failure.repaired_at, failure.instrument_id)
            for failure in self.failures
            if failure.repaired_at and failure.remedy == Failure.Remedy.REPLACEMENT
        ]
        for moment, pk in sorted(moments):
            if self.basis.start < moment <= self.now:
                yield {"time": self.basis.hours(moment), "tag": self.tags[pk]}

    def bypasses(self) -> Iterator[Json]:
        concerned = Bypass.objects.current().filter(Q(sif=self.sif) | Q(sif__in=self.sharing))
        for bypass in concerned.filter(started_at__lte=self.now).order_by("started_at", "pk"):
            instruments = bypass.instruments
            if bypass.sif_id != self.sif.pk:
                if not (instruments := [pk for pk in instruments if pk in self.tags]):
                    continue
                self._note("A shared instrument that is bypassed for another SIF counts as bypassed here too.")
            elif self._has_left_design(instruments):
                self._note("A bypass of an instrument that the design no longer has counts for the whole function.")
                instruments = []
            yield from self._span(bypass.started_at, bypass.ended_at, self._scopes(instruments))

    def dangerous_failures(self) -> Iterator[Json]:
        for failure in self.failures:
            if failure.effect == Failure.Effect.DANGEROUS:
                yield from self._span(failure.found_at, failure.repaired_at, self._scopes([failure.instrument_id]))

    def _suspected(self, suspicions: Iterable[faults.SuspectPart], note: str) -> Iterator[Json]:
        for part, start, end in suspicions:
            for span in self._span(start, end, [{"part": ELEMENT_PATH.format(*part.place)}]):
                self._note(note)
                yield span

    def failed_tests(self) -> Iterator[Json]:
        for test in (test for test in self.tests if not test.gives_credit):
            gone = self._has_left_design(test.instruments, test.group_ids)
            parts = [part for part in self.parts if gone or test.covers(part)]
            yield from self._suspected(
                faults.after_test(test, parts, self.tests, self.failures),
                "A test was left failed and no failure record says what failed. "
                "All that it covered counts as failed until it next passes a test.",
            )

    def failed_demands(self) -> Iterator[Json]:
        demands = Demand.objects.current().filter(sif=self.sif, occurred_at__lte=self.now)
        yield from self._suspected(
            faults.after_demands(
                list(demands.only("kind", "outcome", "occurred_at")), self.parts, self.tests, self.failures
            ),
            "A demand did not reach the safe state. The function counts as failed until a failure record says "
            "what failed, it passes a proof test, or it answers a real demand.",
        )

    def failed_elsewhere(self) -> Iterator[Json]:
        """Another SIF's test earns this one no credit, but an instrument that it left failed has failed here too."""
        failed = ProofTest.objects.current().filter(sif__in=self.sharing, as_left=ProofTest.Condition.FAIL)
        for other in Sif.objects.filter(pk__in=failed.values("sif")).select_related("plant"):
            tests, parts = _tests_of(other, self.now), parts_of(other)
            failures = _failures_of([part.instrument for part in parts if part.instrument], self.now)
            for test in (test for test in tests if not test.gives_credit):
                covered = [part for part in parts if test.covers(part)]
                for suspicion in faults.after_test(test, covered, tests, failures):
                    yield from self._shared(suspicion, test, other)

    def _shared(self, suspicion: faults.SuspectPart, test: ProofTest, other: Sif) -> Iterator[Json]:
        start, instrument = suspicion.start, suspicion.part.instrument
        for part in (part for part in self.parts if instrument and part.instrument == instrument):
            passes = [suspicion.end, *credited_times(part, self.tests, Kind(test.kind))]
            end = min((moment for moment in passes if moment and moment >= start), default=None)
            subject = f"A test of {other} that covered {part.label} was left failed, with no failure record."
            if instrument in test.instruments:
                yield from self._suspected([faults.SuspectPart(part, start, end)], f"{subject} It counts here too.")
            elif end is None:  # a shared logic solver would otherwise fail every SIF in the plant
                self._note(f"{subject} It does not count here, as it names no instrument. Record what failed.")

    def check_start(self) -> None:
        """Everything is taken as new on entering service, which an earlier test with none since belies."""
        for part in self.parts:
            last = max(credited_times(part, self.tests), default=self.basis.start)
            waited = (self.basis.start - last) / HOUR
            if waited <= 0 or not part.proof_interval:
                continue
            subject = f"{part.label} was last tested on {last.astimezone(self.sif.plant.zone).date()}"
            if waited > part.proof_interval:
                raise StartOfServiceUnusable(
                    f"{subject}, so its test was already late when {self.sif} entered service. "
                    "Record a test, or correct the date of entering service on the Lifecycle tab."
                )
            if (self.now - last) / HOUR > part.proof_interval:
                self._note(f"{subject} and is due. The figures count from the start of service, so they are too low.")
