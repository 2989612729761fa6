"""Where a sequence stands."""

from typing import Any

from django.db.models import OuterRef, QuerySet, Subquery

import sifcalc
from core.models import Job
from simulation.models.sequences import HydraulicSequence, SequenceResult

RUN_JOB = "simulation.sequence"
# The label of each standing, and the status that it is shown with.
STANDINGS = {
    "not_run": ("Not run", "incomplete"),
    "outdated": ("Out of date", "outdated"),
    "completed": ("Completed", "pass"),
    "failed": ("Failed", "fail"),
}


def all_sequences() -> QuerySet[Any]:
    """With what `standing` and `current_time` need of the newest result."""
    newest = SequenceResult.objects.filter(sequence=OuterRef("pk"))[:1]
    names = ("id", "document_hash", "engine_version", "status", "total_time")
    facts = {f"last_{name}": Subquery(newest.values(name)) for name in names}
    return HydraulicSequence.objects.select_related("plant", "sif__plant").defer("sif__design").annotate(**facts)


def is_current(sequence: HydraulicSequence, document_hash: str, engine_version: str) -> bool:
    return (document_hash, engine_version) == (sifcalc.document_hash(sequence.document), sifcalc.ENGINE_VERSION)


def standing(sequence: Any) -> str:
    """Of a sequence from `all_sequences`."""
    if sequence.last_id is None:
        return "not_run"
    current = is_current(sequence, sequence.last_document_hash, sequence.last_engine_version)
    return str(sequence.last_status) if current else "outdated"


def left_by_another_engine(**where: Any) -> list[HydraulicSequence]:
    """Those of a SIF that were run as they are now, but not by this engine."""
    linked = all_sequences().filter(archived=False, sif__isnull=False, last_id__isnull=False, **where)
    others = linked.exclude(last_engine_version=sifcalc.ENGINE_VERSION)
    return [each for each in others if each.last_document_hash == sifcalc.document_hash(each.document)]


def current_time(sequence: Any) -> float | None:
    return None if standing(sequence) == "outdated" else sequence.last_total_time


def current_result(sequence: HydraulicSequence) -> SequenceResult | None:
    result = sequence.results.first()
    return result if result and is_current(sequence, result.document_hash, result.engine_version) else None


def last_job(sequence: HydraulicSequence) -> Job | None:
    jobs = Job.objects.filter(plant=sequence.plant_id, kind=RUN_JOB, arguments={"sequence": sequence.pk})
    return jobs.select_related("plant", "user").first()
