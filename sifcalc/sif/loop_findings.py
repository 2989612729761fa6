"""Remarks on the operator, the budget and spurious trips."""

from collections.abc import Iterator

from sifcalc.bands import denoise
from sifcalc.findings import INFO, WARNING, Finding
from sifcalc.sif.budget import budget_of
from sifcalc.sif.finding_texts import TEXTS
from sifcalc.sif.model import Sif, Solution, Subsystem
from sifcalc.sif.outcome import Outcome
from sifcalc.sif.spurious import without_safe_rates
from sifcalc.sif.verdict import format_distinctly, listing
from sifcalc.units import HOURS_PER_YEAR, format_scientific

USUAL_ERROR_PROBABILITY = 0.1  # the most credit that an alarm and its operator earn without an analysis


def _claimed_probability(subsystem: Subsystem, sif: Sif, solution: Solution) -> float | None:
    """The error probability that the operator's figure amounts to; None if that cannot be told."""
    if not subsystem.reserved:
        return solution[subsystem.path].pfd_avg
    if sif.low_demand:
        return sif.reserve
    return sif.reserve * HOURS_PER_YEAR / sif.demand_rate if sif.demand_rate else None


def operator_remarks(sif: Sif, solution: Solution) -> Iterator[Finding]:
    for subsystem in (item for item in sif.subsystems if item.role == "operator"):
        name, path = subsystem.name, subsystem.path
        if subsystem.reserved:
            yield TEXTS.finding("operator_reserved", INFO, path, name=name)
        people = [element for element in subsystem.elements() if element.certificate]
        if all(person.source for person in people):
            continue
        claim = _claimed_probability(subsystem, sif, solution)
        if claim is None:
            yield TEXTS.finding("operator_claim_unsupported.unknown", WARNING, path, name=name)
        elif denoise(claim) < USUAL_ERROR_PROBABILITY:
            yield TEXTS.finding(
                "operator_claim_unsupported",
                WARNING,
                path,
                name=name,
                claim=format_scientific(claim),
                usual=USUAL_ERROR_PROBABILITY,
            )


def budget_remarks(sif: Sif, solution: Solution) -> Iterator[Finding]:
    budget = budget_of(sif, solution)
    if budget is None or not (sif.budget_stated or any(item.role == "operator" for item in sif.subsystems)):
        return
    if over := [role.replace("_", " ") for role, row in budget["roles"].items() if row["within_allowance"] is False]:
        yield TEXTS.finding("over_budget", INFO, "budget", roles=listing(over))


def trip_remarks(sif: Sif, outcome: Outcome) -> Iterator[Finding]:
    if sif.max_spurious_trip_rate is None or outcome.within_spurious_trip_limit:
        return
    rate, limit = format_distinctly(outcome.spurious_trip_rate * HOURS_PER_YEAR, sif.max_spurious_trip_rate)
    if outcome.within_spurious_trip_limit is False:
        yield TEXTS.finding("spurious_trip_limit_exceeded", WARNING, "max_spurious_trip_rate", rate=rate, limit=limit)
    else:
        yield TEXTS.finding(
            "spurious_trip_limit_unproven",
            WARNING,
            "max_spurious_trip_rate",
            limit=limit,
            names=listing(without_safe_rates(sif)),
        )
