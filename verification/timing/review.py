"""A SIF's time budget as it stands now, against its simulations and what was measured."""

from functools import cached_property

from sif_registry.design.response import response_section
from sif_registry.design.simulations import Simulation, simulations_of
from sif_registry.models import Sif
from sifcalc.findings import Finding
from sifcalc.timing import report
from sifcalc.timing.document import ResponseTimeDocument
from sifcalc.timing.schedule import schedule
from verification.timing.measured import Compared, Measurement, TimeLimits, measurements_of
from verification.timing.shortfalls import hydraulic_shortfalls

NOT_TAKEN_IN_FULL = ("response_step_not_counted", "response_order_differs")
MOST_SHOWN = 50


class Review:
    """It needs no failure data, so a SIF whose design is unfinished has one too."""

    def __init__(self, sif: Sif) -> None:
        self.sif, self.simulations = sif, simulations_of(sif)
        self.schedule = schedule(ResponseTimeDocument.model_validate(response_section(sif, self.simulations)))
        self.result = report.result(self.schedule)

    @property
    def sources(self) -> list[Simulation]:
        """The simulations that have steps."""
        return [each for each in self.simulations if each.times]

    @cached_property
    def findings(self) -> list[Finding]:
        return list(report.remarks(self.schedule, {part["role"] for part in self.sif.design["subsystems"]}))

    @cached_property
    def _measurements(self) -> list[Measurement]:
        return measurements_of(self.sif)

    @property
    def _limits(self) -> TimeLimits:
        return TimeLimits(self.schedule.allowed, self.result["seconds"], self.sif.plant.zone)

    @cached_property
    def measured(self) -> list[Compared]:
        return [self._limits.compare(item) for item in self._measurements[:MOST_SHOWN]]

    @property
    def slow_measurement(self) -> Compared | None:
        return self._limits.standing_excess(self._measurements)

    @property
    def too_slow(self) -> str:
        slow = self.slow_measurement
        return slow.warning if slow and slow.exceeds == "requirement" else ""

    @property
    def shortfalls(self) -> list[str]:
        return hydraulic_shortfalls([self.sif.pk])[self.sif.pk]

    @property
    def warnings(self) -> list[str]:
        slow = [item.warning for item in [self.slow_measurement] if item]
        return [*slow, *self.shortfalls, *(each.message for each in self.findings if each.code in NOT_TAKEN_IN_FULL)]
