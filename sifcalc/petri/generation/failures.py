"""The outages of a SIF, read from its model. docs/methods.md states the assumptions; `exact` is not consulted."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from sifcalc.errors import DocumentError, Problem
from sifcalc.petri.generation.common_cause import Instruments, Use, with_common_causes
from sifcalc.petri.generation.outage import Cause, Outage, Schedule, Slot, channel_stem, channel_title
from sifcalc.petri.problem_texts import PROBLEMS
from sifcalc.sif.model import SWITCH_OVER_SUCCESS, USUAL_INTERVAL, Element, Group, Sif, repeated_tags

_NEARLY_CERTAIN = 1 - 1e-9


def _rate_giving(pfd: float, interval: float, mission_time: float) -> float:
    """The hidden failure rate whose mean unavailability under perfect tests is `pfd`, by fixed-point iteration."""

    def hours_down(rate: float, hours: float) -> float:
        x = rate * hours
        return hours * x * (1 - x / 3) / 2 if x < 1e-5 else hours + math.expm1(-x) / rate

    whole, rest = divmod(mission_time, interval)
    rate = 2 * pfd / min(interval, mission_time)
    for _ in range(200 if pfd else 0):
        rate *= pfd * mission_time / (whole * hours_down(rate, interval) + hours_down(rate, rest))
    return rate


class SifOutages:
    """The outages that bear on one figure. The two figures differ only where there are certificates."""

    def __init__(self, sif: Sif, figure: str, test_duration: float) -> None:
        self.sif, self.figure, self.test_duration = sif, figure, test_duration
        self.voted = {
            element.tag or element.path
            for subsystem in sif.subsystems
            for group in subsystem.groups
            for element in group.elements()
            if group.vote.redundant or subsystem.vote.redundant
        }

    def _channels(self) -> Iterator[tuple[Group, int, list[Element]]]:
        for group in self.sif.groups():
            for index, channel in enumerate(group.channels):
                yield group, index, [self._with_rates(element) for element in channel]

    def _with_rates(self, element: Element) -> Element:
        """A certificate in a redundant vote stands in as a hidden failure with perfect tests."""
        if self.figure == "pfh" and element.least_pfh > element.lambda_du:
            return element._replace(lambda_du=element.least_pfh)
        if not element.certificate or (element.tag or element.path) not in self.voted:
            return element
        pfd, tested = element.certificate.pfd_avg or 0.0, element.proof_test_interval
        rate = _rate_giving(pfd, tested if self.figure == "pfd_avg" else USUAL_INTERVAL, self.sif.mission_time)
        if self.figure == "pfh":
            rate = max(rate, element.certificate.pfh or 0.0)
            if pfd and tested < USUAL_INTERVAL:
                bypass = element.bypass_duration * USUAL_INTERVAL / tested
                element = element._replace(proof_test_interval=USUAL_INTERVAL, bypass_duration=bypass)
        return element._replace(
            certificate=None, lambda_du=rate, proof_test_coverage=1, partial_test_interval=0, mrt=0.0
        )

    def outages(self) -> list[Outage]:
        instruments: Instruments = {}
        uses: dict[Slot, dict[tuple[object, Cause], Use]] = defaultdict(dict)
        others: list[Outage] = []
        for group, index, channel in self._channels():
            slot = (group.path, index)
            for position, element in enumerate(channel):
                for outage in self._failures(element, group, index, position):
                    key = (element.tag or (slot, position), outage.cause)
                    instruments[key] = _used_again(instruments[key], outage) if key in instruments else outage
                    uses[slot].setdefault(key, Use(key, element))
            if group.vote.diagnostic:
                others += self._switch_over(group, index, channel)
            if self.test_duration:
                others += self._test_outages(group, index, channel)
        failures = with_common_causes(self.sif, instruments, {slot: [*found.values()] for slot, found in uses.items()})
        return [*failures, *others, *self._bypasses()]

    def _test_start(self, group: Group, index: int, interval: float) -> float:
        """Channels that fall due together are tested one after another."""
        if group.staggered and index:
            return interval * index / group.vote.n
        return interval + index * self.test_duration if self.test_duration else 0.0

    def _failures(self, element: Element, group: Group, index: int, position: int) -> list[Outage]:
        slot = (group.path, index)
        name = element.name if element.name.startswith(group.name) else f"{element.name} ({group.name})"
        owner = f"{name}, channel {index + 1}" if group.vote.n > 1 else name
        blank = Outage(owner, f"{channel_stem(slot)}e{position + 1}", Cause.CERTIFIED, 0.0, frozenset([slot]))
        if element.certificate:
            certified = replace(blank, rate=element.certificate.pfh or 0.0)
            if self.figure == "pfd_avg":
                exposure = -math.log1p(-min(element.certificate.pfd_avg or 0.0, _NEARLY_CERTAIN))
                certified = replace(blank, cause=Cause.ON_DEMAND, rate=exposure / self.sif.mission_time)
            return [certified] if certified.rate else []
        interval, partial = element.proof_test_interval, element.partial_test_interval
        proof_test = Schedule(interval, self._test_start(group, index, interval) + self.test_duration)
        partial_test = Schedule(partial, partial * index / group.vote.n if group.staggered else 0.0, partial=True)
        coverage, credit = element.proof_test_coverage, element.partial_credit
        found = [
            replace(blank, cause=cause, rate=share * element.lambda_du, tests=frozenset(tests), repair=repair)
            for cause, share, tests, repair in (
                (Cause.PARTIAL, credit, [proof_test, partial_test], element.mrt),
                (Cause.PROOF, coverage - credit, [proof_test], element.mrt),
                (Cause.NEVER, 1 - coverage, [], 0.0),
            )
        ]
        trips, wait = group.trips_on_detected_fault, element.diagnostic_interval / 2
        if wait or not trips:
            rate = element.lambda_dd + (element.lambda_sd if group.vote.diagnostic else 0.0)
            found.append(
                replace(blank, cause=Cause.DETECTED, rate=rate, wait=wait, repair=0 if trips else element.mttr)
            )
        return [outage for outage in found if outage.rate > 0]

    def _switch_over(self, group: Group, index: int, channel: list[Element]) -> list[Outage]:
        """Detected faults of a 1oo2D channel after which the group does not switch to the other."""
        detected = sum(element.lambda_dd for element in channel)
        if not detected:
            return []
        mission = self.sif.mission_time
        restoring = downtime = rate = 0.0
        for element in channel:
            announced = element.lambda_dd + element.lambda_sd
            restoring += element.lambda_dd / detected * (element.mttr + element.diagnostic_interval / 2)
            downtime += element.lambda_du * (element.effective_interval(mission) / 2 + element.mrt)
            downtime += announced * element.mttr
            rate += element.lambda_du + announced
        # IEC 61508-6 gives a mean down time. The mission's end cuts late outages short, so the others last longer.
        mean = min(max(restoring, downtime / rate), mission / 2)
        length = 2 * mean / (1 + math.sqrt(1 - 2 * mean / mission))
        both = frozenset([(group.path, 0), (group.path, 1)])
        owner, stem = channel_title(group, index), channel_stem((group.path, index))
        return [Outage(owner, stem, Cause.SWITCH_OVER, (1 - SWITCH_OVER_SUCCESS) * detected, both, repair=length)]

    def _test_outages(self, group: Group, index: int, channel: list[Element]) -> Iterator[Outage]:
        slot = (group.path, index)
        for interval in sorted({element.proof_test_interval for element in channel if not element.certificate}):
            if self.test_duration * group.vote.n >= interval:
                raise DocumentError(
                    [Problem("options.test_duration", PROBLEMS.message("too_large.test_duration", name=group.name))]
                )
            start = frozenset([Schedule(interval, self._test_start(group, index, interval))])
            title, stem = channel_title(group, index), channel_stem(slot)
            yield Outage(title, stem, Cause.TEST, 0.0, frozenset([slot]), start, repair=self.test_duration)

    def _bypasses(self) -> Iterator[Outage]:
        """One for each channel, and one for each instrument that several channels use."""
        shared = repeated_tags(self.sif.elements())
        lengths: dict[object, dict[float, float]] = defaultdict(lambda: defaultdict(float))
        slots: dict[object, set[Slot]] = defaultdict(set)
        names: dict[object, tuple[str, str]] = {}
        for group, index, channel in self._channels():
            slot = (group.path, index)
            for position, element in enumerate(channel, start=1):
                own = (channel_title(group, index), channel_stem(slot))
                key = element.tag if element.tag in shared else slot
                names.setdefault(key, own if key is slot else (element.name, f"{own[1]}e{position}"))
                slots[key].add(slot)
                by_interval = lengths[key]
                by_interval[element.proof_test_interval] = max(
                    by_interval[element.proof_test_interval], element.bypass_duration
                )
        for owner, by_interval in lengths.items():
            if share := sum(length / interval for interval, length in by_interval.items()):
                length = share / sum(1 / interval for interval, length in by_interval.items() if length)
                rate = share / (length * (1 - min(share, _NEARLY_CERTAIN)))
                yield Outage(*names[owner], Cause.BYPASS, rate, frozenset(slots[owner]), repair=length)


def _used_again(first: Outage, again: Outage) -> Outage:
    """One instrument has one schedule, unstaggered if its uses disagree, and the worse of its two reactions."""
    tests = first.tests
    if tests != again.tests:
        tests = frozenset(test._replace(offset=0.0) for test in tests)
    slower = max(first, again, key=lambda outage: outage.wait + outage.repair)
    return replace(
        first,
        rate=max(first.rate, again.rate),
        slots=first.slots | again.slots,
        tests=tests,
        wait=slower.wait,
        repair=slower.repair,
    )
