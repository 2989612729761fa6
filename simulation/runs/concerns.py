"""A pass is in doubt while the latest simulation of the same design contradicts it."""

from collections.abc import Iterator

from core.changes import Change
from core.concerns import Concern, Severity, Source, sif_concern
from simulation.models import Run, RunResult
from simulation.runs.queries import latest_cross_check
from verification.concerns import Subject
from verification.outdating import verify_again

DISAGREES = sif_concern("simulation_disagrees", Severity.ERROR, Source.SIMULATION)


def _disagrees(result: RunResult) -> bool:
    return bool(result.comparison and result.comparison["outcome"] == "disagrees")


def contradicting_run(subject: Subject) -> Iterator[Concern]:
    run = latest_cross_check(subject.sif) if subject.sif.pk else None
    if run and _disagrees(run.result) and run.checks(subject.result):
        yield DISAGREES(f"{run} disagrees with the exact figure of this verification.", url=run.get_absolute_url())


def follow_finished_run(own: Change, run: Run) -> None:
    """The run may raise the concern, or settle one that an earlier run raised."""
    if run.sif_id and any(map(_disagrees, RunResult.objects.filter(run__sif=run.sif_id).only("comparison"))):
        verify_again(own, run.sif_id, f"{run} finished.")
