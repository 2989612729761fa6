"""Any design for a SIF, verified with today's data as saving it would be, and set against the present design."""

from copy import copy
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from core.concerns import Concern, Source
from sif_registry.models import DeviceModel, Instrument, Sif
from sif_registry.models.design_wording import describe_design
from sif_registry.models.library import Library
from sif_registry.schemas.design import Design
from sif_registry.verdicts import Verdict
from sifcalc.advisor import Cost, Layout, cost_of_change
from sifcalc.errors import DocumentError
from sifcalc.sif.spurious import within_limit
from sifcalc.units import HOURS_PER_YEAR
from verification.advisor.designs import layout_of, usable_devices
from verification.figures import achieved_text
from verification.models import Result, Status
from verification.services import preview


@dataclass
class Replacement:
    """An instrument that applying a design records as another device, and the other SIFs that use it."""

    instrument: Instrument
    device: DeviceModel
    other_sifs: list[Sif]


@dataclass
class Option:
    design: dict[str, Any]
    result: Result | None = None  # None where the design is refused
    problems: list[str] = field(default_factory=list)
    lines: dict[str, str] = field(default_factory=dict)
    layout: Layout | None = None
    cost: Cost | None = None
    new_warnings: list[Concern] = field(default_factory=list)  # those that the present design lacks

    @cached_property
    def verdict(self) -> Verdict:
        return self.result.as_designed if self.result else Verdict(Status.INCOMPLETE.value)

    @property
    def remarks(self) -> list[Concern]:
        """Its new warnings, and the errors that neither a failing verdict nor `problems` already gives."""
        failed = self.status == Status.FAIL
        errors = [
            error
            for error in self.verdict.errors
            if error.message not in self.problems and not (failed and error.source == Source.CALCULATION)
        ]
        return errors + self.new_warnings

    @property
    def new_findings(self) -> list[str]:
        return [concern.message for concern in self.remarks]

    @property
    def status(self) -> str:
        return self.result.status if self.result else Status.INCOMPLETE

    @property
    def integrity_status(self) -> str:
        """`status`, leaving aside the response time, which no change of design alters."""
        if self.result is None or any(problem["path"] != "time_budget" for problem in self.result.missing):
            return Status.INCOMPLETE
        return Status.PASS if self.result.meets_integrity else Status.FAIL

    @property
    def output(self) -> dict[str, Any]:
        return (self.result.output if self.result else None) or {}

    @property
    def achieved(self) -> str:
        if not (output := self.output):
            return ""
        required_rrf = (output["target"] or {}).get("rrf")
        return achieved_text(output["mode"], output["pfd_avg"], output["pfh"], required_rrf, output["pfh_conditional"])

    @cached_property
    def within_trip_limit(self) -> bool | None:
        if self.layout is None or self.layout.sif.max_spurious_trip_rate is None:
            return None
        return within_limit(self.layout.sif, self.output["spurious_trip_rate"])

    @property
    def missing_safe_rates(self) -> list[str]:
        """With any, the rate of spurious trips is only a lower bound."""
        return self.output["spurious_trips"]["missing_safe_rates"] if self.output else []

    @property
    def years_between_trips(self) -> float | None:
        rate = self.output.get("spurious_trip_rate")
        return 1 / rate / HOURS_PER_YEAR if rate else None


class Comparison:
    def __init__(self, sif: Sif) -> None:
        self.sif, self.devices = sif, usable_devices(sif.plant_id)
        self.present = self._verified(sif.design)

    def option(self, design: Any) -> Option:
        option = self._verified(design)
        if self.present.layout and option.layout:
            option.cost = cost_of_change(self.present.layout, option.layout)
        known = {warning.message for warning in self.present.verdict.warnings}
        option.new_warnings = [warning for warning in option.verdict.warnings if warning.message not in known]
        return option

    def differences(self, options: list[Option]) -> list[tuple[str, list[str]]]:
        """The lines in which any option departs from the present design: a label, then present and each option."""
        columns = [self.present, *options]
        labels = dict.fromkeys(label for column in columns for label in column.lines)
        return [
            (label, [column.lines.get(label, "") for column in columns])
            for label in labels
            if len({column.lines.get(label) for column in columns if column.lines}) > 1
        ]

    def _verified(self, data: Any) -> Option:
        option, trial = Option(data), copy(self.sif)
        trial.design = data
        try:
            option.result = result = preview(trial)
        except DocumentError as error:
            option.problems = [problem.message for problem in error.problems]
            return option
        design = Design.read(data)
        option.problems = [problem["message"] for problem in result.missing]
        option.lines = describe_design(design, Library.for_design(self.sif.plant_id, design))
        if result.output:
            option.layout = layout_of(self.sif, design, result.document, self.devices)
        return option


def replacements(sif: Sif, data: Any) -> list[Replacement]:
    design = Design.read(data)
    library, found = Library.for_design(sif.plant_id, design), {}
    for _, element in design.elements():
        device = library.devices.get(element.device)
        for instrument in filter(None, map(library.instruments.get, element.instruments)):
            if device and instrument.device != device:
                others = Sif.including(instruments=[instrument.pk]).filter(archived=False).exclude(pk=sif.pk)
                found[instrument.pk] = Replacement(instrument, device, list(others))
    return list(found.values())
