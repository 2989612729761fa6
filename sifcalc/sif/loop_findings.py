"""Remarks on the operator, the budget and spurious trips, as (code, severity, message, path)."""

from collections.abc import Iterator

from sifcalc.bands import denoise
from sifcalc.sif.budget import budget_of
from sifcalc.sif.model import Sif, Solution, Subsystem
from sifcalc.sif.outcome import Outcome
from sifcalc.sif.spurious import without_safe_rates
from sifcalc.sif.verdict import format_distinctly, listing
from sifcalc.units import HOURS_PER_YEAR, format_scientific

Remark = tuple[str, str, str, str]
USUAL_ERROR_PROBABILITY = 0.1  # the most credit that an alarm and its operator earn without an analysis


def _claimed_probability(subsystem: Subsystem, sif: Sif, solution: Solution) -> float | None:
    """The error probability that the operator's figure amounts to; None if that cannot be told."""
    if not subsystem.reserved:
        return solution[subsystem.path].pfd_avg
    if sif.low_demand:
        return sif.reserve
    return sif.reserve * HOURS_PER_YEAR / sif.demand_rate if sif.demand_rate else None


def operator_remarks(sif: Sif, solution: Solution) -> Iterator[Remark]:
    for subsystem in (item for item in sif.subsystems if item.role == "operator"):
        name, path = subsystem.name, subsystem.path
        if subsystem.reserved:
            message = f"The share of {name} is reserved, not shown to be met. Alarm, procedure and training must do so."
            yield "operator_reserved", "info", message, path
        people = [element for element in subsystem.elements() if element.certificate]
        if all(person.source for person in people):
            continue
        claim = _claimed_probability(subsystem, sif, solution)
        if claim is None:
            message = f"Nothing supports the figure of {name}, and its error probability cannot be told from it."
            yield "operator_claim_unsupported", "warning", f"{message} Cite a human reliability analysis.", path
        elif denoise(claim) < USUAL_ERROR_PROBABILITY:
            message = (
                f"{name} is taken to fail on {format_scientific(claim)} of demands. A claim better than "
                f"{USUAL_ERROR_PROBABILITY} needs support: cite a human reliability analysis."
            )
            yield "operator_claim_unsupported", "warning", message, path


def budget_remarks(sif: Sif, solution: Solution) -> Iterator[Remark]:
    budget = budget_of(sif, solution)
    if budget is None or not (sif.budget_stated or any(item.role == "operator" for item in sif.subsystems)):
        return
    if over := [role.replace("_", " ") for role, row in budget["roles"].items() if row["within_allowance"] is False]:
        message = f"Over its share of the budget: {listing(over)}. Only the total decides the verdict."
        yield "over_budget", "info", message, "budget"


def trip_remarks(sif: Sif, outcome: Outcome) -> Iterator[Remark]:
    if sif.max_spurious_trip_rate is None or outcome.within_spurious_trip_limit:
        return
    rate, limit = format_distinctly(outcome.spurious_trip_rate * HOURS_PER_YEAR, sif.max_spurious_trip_rate)
    if outcome.within_spurious_trip_limit is False:
        message = f"Spurious trips, at {rate} a year, exceed the limit of {limit}. The safety verdict is not affected."
        yield "spurious_trip_limit_exceeded", "warning", message, "max_spurious_trip_rate"
    else:
        message = (
            f"The limit of {limit} spurious trips a year is not shown to be met: "
            f"no safe failure rate is given for {listing(without_safe_rates(sif))}."
        )
        yield "spurious_trip_limit_unproven", "warning", message, "max_spurious_trip_rate"
