"""What a SIF's determinations found, as concerns of the SIF."""

from collections.abc import Iterator

from core.concerns import Concern, Severity, Source, sif_concern
from lopa.models.determinations import Determination
from sif_registry.design.needs import needs_of
from verification.concerns import Subject

DETERMINATION_FINDING = sif_concern("determination_finding", Severity.WARNING, Source.REQUIREMENT)
TOLD_ELSEWHERE = ("one_sif_not_enough", "example_table")


def determination_concerns(subject: Subject) -> Iterator[Concern]:
    ids = [each.source_id for each in needs_of(subject.sif).sources if each.source_type == Determination.record_type]
    for record in Determination.objects.filter(pk__in=ids).select_related("plant").prefetch_related("results"):
        for finding in record.result.output.get("findings", ()):
            if finding["code"] not in TOLD_ELSEWHERE:
                message, url = f"In the SIL determination {record}: {finding['message']}", record.get_absolute_url()
                yield DETERMINATION_FINDING(message, severity=finding["severity"], path="requirement", url=url)
