"""An operator given without groups, which is modelled as one unit with a constant figure, like a certificate."""

from collections.abc import Iterator

from sifcalc.errors import Problem
from sifcalc.sif.budget import allowed_by
from sifcalc.sif.document import ElementDocument, GroupDocument, SifDocument, SubsystemDocument
from sifcalc.sif.model import Sif
from sifcalc.sif.problem_texts import PROBLEMS
from sifcalc.units import HOURS_PER_YEAR
from sifcalc.vote import Vote


def operator_group(given: SubsystemDocument, name: str, demand_rate: float | None) -> GroupDocument:
    """A reserved operator adds nothing here: its share is taken from the target instead."""
    probability = given.error_probability or 0.0
    pfh = 0.0 if given.reserved else probability * demand_rate / HOURS_PER_YEAR if demand_rate else None
    person = ElementDocument.model_construct(name=name, pfd_avg=probability, pfh=pfh, source=given.source)
    return GroupDocument.model_construct(name=name, voting=Vote(1, 1), channel=[person])


def operator_problems(given: SifDocument, sif: Sif) -> Iterator[Problem]:
    """What the rest of the document must hold so that no operator counts as zero."""
    if any(subsystem.reserved for subsystem in given.subsystems):
        if allowed_by(sif.requirement, low_demand=sif.low_demand) is None:
            yield Problem("target", PROBLEMS.message("needed.target_for_reserve"))
        if not 0 < dict(sif.budget).get("operator", 0) < 1:
            yield Problem("budget.operator", PROBLEMS.message("out_of_range.reserve"))
    needs_pfh = not sif.low_demand or bool(sif.requirement and sif.requirement.pfh)
    if needs_pfh and not given.demand_rate and any(subsystem.error_probability for subsystem in given.subsystems):
        yield Problem("demand_rate", PROBLEMS.message("needed.demand_rate"))
