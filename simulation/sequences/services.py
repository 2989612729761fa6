"""Storing and running sequences."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

import sifcalc
from core.audit.differences import differences
from core.changes import SYSTEM, Actor, change
from core.errors import Refused
from core.jobs import RunningJob, enqueue, job_kind, on_worker_start
from core.models import Job
from core.services.records import require_writable, save_record
from core.stored_results import altered_since_stored
from sifcalc.errors import DocumentError, under
from sifcalc.hydraulics import sequence as engine
from simulation.linked_models import announce_result
from simulation.models.sequences import HydraulicSequence, SequenceResult
from simulation.sequences.queries import RUN_JOB, current_result, left_by_another_engine
from verification.outdating import before_reverifying, enqueue_reverification

SIMULATED = "sequence.simulated"


def save_sequence(sequence: HydraulicSequence, *, by: Actor, reason: str = "") -> HydraulicSequence:
    """Only a sequence that can run is stored. Raises DocumentError, and whatever `save_record` does."""
    require_writable(by, sequence.write_role, sequence.plant)
    try:
        engine.validate(sequence.document)
    except DocumentError as error:
        raise under("document", error) from None
    return save_record(sequence, by=by, reason=reason)


def import_sequence(sequence: HydraulicSequence, *, by: Actor, reason: str = "") -> None:
    """A file holds no results, so the sequence is run again here."""
    save_sequence(sequence, by=by, reason=reason)
    if not current_result(sequence):
        start_run(sequence, by=SYSTEM)


def start_run(sequence: HydraulicSequence, *, by: Actor) -> Job:
    """The job simulates the sequence as it is when a worker takes it up."""
    require_writable(by, sequence.write_role, sequence.plant)
    _refuse_archived(sequence)
    title, url = f"Simulate {sequence}", sequence.get_absolute_url()
    arguments = {"sequence": sequence.pk}
    return enqueue(RUN_JOB, plant=sequence.plant, by=by, title=title, arguments=arguments, url=url, once=True)


@job_kind(RUN_JOB)
def run_in_job(job: RunningJob) -> dict[str, Any]:
    sequence = HydraulicSequence.objects.get(pk=job.arguments["sequence"])
    result = run(sequence, by=job.user, progress=lambda share: job.progress(int(100 * share), 100))
    return {"result": result.pk, "status": result.status}


def run(sequence: HydraulicSequence, *, by: Actor, progress: Callable[[float], None] | None = None) -> SequenceResult:
    """Simulate now, store the result and give its times to the SIF. A current result is kept: it would be the same."""
    if result := current_result(sequence):
        return result
    document = sequence.document
    output = engine.calculate(document, work_limit=engine.JOB_WORK, progress=progress)
    with change(SYSTEM) as own:
        if progress:
            progress(1)  # raises if the job was cancelled meanwhile
        sequence = HydraulicSequence.objects.get(pk=sequence.pk)
        _refuse_archived(sequence)
        if sequence.document != document:
            raise Refused(f"{sequence} was changed while it was being simulated. Run it again.")
        if result := current_result(sequence):
            return result
        result = SequenceResult(
            plant=sequence.plant,
            sequence=sequence,
            document=document,
            document_hash=sifcalc.document_hash(document),
            output=output,
            started_by=by.username,
            **{name: output[name] for name in ("engine_version", "status", "total_time")},
        )
        result.save()
        lines = differences({}, {"Result": output["verdict"], "Started by": by.username})
        own.log(sequence, "simulated", {"before": {}, "after": result.fingerprint(), "differences": lines})
        announce_result(own, sequence)
    return result


@before_reverifying
def run_again_after_upgrade(job: RunningJob) -> None:
    """So that a SIF goes from its old verdict to its new one without anybody's help."""
    for sequence in left_by_another_engine(plant=job.plant):
        with suppress(DocumentError, Refused):  # its SIF is then incomplete, and says why
            run(sequence, by=SYSTEM, progress=lambda share: job.progress(int(100 * share), 100))


@on_worker_start
def catch_up_after_upgrade() -> None:
    for plant in {sequence.plant for sequence in left_by_another_engine()}:
        enqueue_reverification(plant)


def altered_results() -> Iterator[str]:
    def is_intact(result: SequenceResult, recorded: dict[str, Any]) -> bool:
        return result.fingerprint() == recorded and result.document_hash == recorded["document_hash"]

    return altered_since_stored(SequenceResult.objects.all(), SIMULATED, is_intact=is_intact)


def _refuse_archived(sequence: HydraulicSequence) -> None:
    if sequence.archived:
        raise Refused(f"{sequence} is archived. Restore it to run it.")
