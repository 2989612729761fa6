"""A design can meet the strictest of its sources and still miss what they ask together."""

from collections.abc import Iterator

from core.concerns import Concern, Severity, Source, sif_concern
from sif_registry.design.needs import needs_of
from verification.concerns import Subject
from verification.requirement.summary import Summary

SHORT_OF_SUM = sif_concern("short_of_sum", Severity.WARNING, Source.REQUIREMENT)


def short_of_the_sum(subject: Subject) -> Iterator[Concern]:
    summary = Summary(needs_of(subject.sif), subject.result)
    if summary.meets_strictest and summary.meets_sum is False:
        message = (
            f"This SIF meets the strictest of its {len(summary.needs.sources)} sources, but not their sum "
            f"({summary.total_text}). The sum counts where they threaten the same people or asset."
        )
        yield SHORT_OF_SUM(message, path="requirement")
