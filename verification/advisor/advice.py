"""The engine's advice for a stored SIF. Every figure in it comes from verifying the edited design itself."""

import json
import logging
from dataclasses import dataclass, field

from sif_registry.design.identity import read_stored
from sif_registry.models import Sif
from sifcalc.advisor import Edit, LongestInterval, Suggestion, advise
from verification.advisor.comparison import Comparison, Option
from verification.advisor.designs import with_edits
from verification.models import Status

logger = logging.getLogger(__name__)


@dataclass
class Proposal:
    option: Option
    edits: tuple[Edit, ...]
    changes: tuple[str, ...]
    assumptions: tuple[str, ...] = ()

    @property
    def design_json(self) -> str:
        return json.dumps(self.option.design)

    @property
    def name(self) -> str:
        return "; ".join(self.changes)


@dataclass
class SifAdvice:
    present: Option
    suggestions: list[Proposal] = field(default_factory=list)
    near_misses: list[Proposal] = field(default_factory=list)
    longest_intervals: list[tuple[LongestInterval, Proposal]] = field(default_factory=list)
    testing_alone: str = ""
    trials: int = 0
    cut_short: bool = False
    diagnostics: str = ""


def advice_for(sif: Sif) -> SifAdvice:
    """Empty for a SIF that is incomplete."""
    comparison = Comparison(sif)
    present = comparison.present
    if present.layout is None or present.status == Status.INCOMPLETE:
        return SifAdvice(present)
    found, design = advise(present.layout), read_stored(sif.design)

    def verified(edits: tuple[Edit, ...], expected: str) -> Option | None:
        option = comparison.option(with_edits(sif, design, edits, comparison.devices))
        if option.integrity_status != expected:
            logger.info("Advice for SIF %s was left out: as a design it is %s", sif.pk, option.status)
        return option if option.integrity_status == expected else None

    def proposals(suggestions: list[Suggestion], expected: str) -> list[Proposal]:
        pairs = ((item, verified(item.edits, expected)) for item in suggestions)
        return [Proposal(option, item.edits, item.changes, item.assumptions) for item, option in pairs if option]

    intervals = [
        (item, Proposal(option, item.edits, (item.change,)))
        for item in found.longest_intervals
        if (option := verified(item.edits, Status.PASS))
    ]
    suggestions, near_misses = proposals(found.suggestions, Status.PASS), proposals(found.near_misses, Status.FAIL)
    suggestions.sort(key=lambda proposal: len(proposal.option.verdict.errors))
    remarks = found.testing_alone, found.trials, found.cut_short, found.diagnostics
    return SifAdvice(present, suggestions, near_misses, intervals, *remarks)
