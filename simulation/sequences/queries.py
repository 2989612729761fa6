"""Where a sequence stands."""

from typing import Any

from django.db.models import QuerySet

import sifcalc
from core.models import Job
from core.models.results import last_is_current, with_last_result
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
    sequences = HydraulicSequence.objects.select_related("plant", "sif__plant").defer("sif__design")
    return with_last_result(sequences, "id", "status", "total_time")


def standing(sequence: Any) -> str:
    """Of a sequence from `all_sequences`."""
    if sequence.last_id is None:
        return "not_run"
    return str(sequence.last_status) if last_is_current(sequence) else "outdated"


def current_time(sequence: Any) -> float | None:
    return None if standing(sequence) == "outdated" else sequence.last_total_time


def current_result(sequence: HydraulicSequence) -> SequenceResult | None:
    result = sequence.results.first()
    return result if result and result.is_current_for(sifcalc.document_hash(sequence.document)) else None


def last_job(sequence: HydraulicSequence) -> Job | None:
    jobs = Job.objects.filter(plant=sequence.plant_id, kind=RUN_JOB, arguments={"sequence": sequence.pk})
    return jobs.select_related("plant", "user").first()
