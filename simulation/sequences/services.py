"""Storing and running sequences."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from django.db.models import QuerySet

import sifcalc
from core.changes import SYSTEM, Actor, change
from core.errors import Refused
from core.jobs import RunningJob, enqueue
from core.models import Job
from core.results.kinds import ResultKind, of_another_engine
from core.services.records import require_writable, save_record
from sifcalc.errors import DocumentError, under
from sifcalc.hydraulics import sequence as engine
from simulation.linked_models import announce_result
from simulation.models.sequences import HydraulicSequence, SequenceResult
from simulation.sequences.queries import RUN_JOB, current_result
from simulation.sequences.renaming import follow_renamed_steps


def save_sequence(sequence: HydraulicSequence, *, by: Actor, reason: str = "") -> HydraulicSequence:
    """Only a sequence that can run is stored. Raises DocumentError, and whatever `save_record` does."""
    require_writable(by, sequence.write_role, sequence.plant)
    try:
        engine.validate(sequence.document)
    except DocumentError as error:
        raise under("document", error) from None
    follow_renamed_steps(sequence)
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
        figures = {name: output[name] for name in ("status", "total_time")}
        new = SequenceResult.of(sequence, document, output=output, started_by=by.username, **figures)
        if (result := SEQUENCE_RESULTS.store(own, sequence, new)) is new:
            announce_result(own, sequence)
    return result


def _run_by_another_engine(sequences: QuerySet[HydraulicSequence]) -> QuerySet[HydraulicSequence]:
    """Only those that were run as they are now: after an edit, it is for the engineer to run one."""
    others = of_another_engine(sequences).filter(last_document_hash__isnull=False)
    same = [each.pk for each in others if each.last_document_hash == sifcalc.document_hash(each.document)]
    return sequences.filter(pk__in=same)


def _run_again(pk: int, progress: Callable[[float], None]) -> None:
    with suppress(Refused):  # edited or archived meanwhile
        run(HydraulicSequence.objects.get(pk=pk), by=SYSTEM, progress=progress)


def _refuse_archived(sequence: HydraulicSequence) -> None:
    if sequence.archived:
        raise Refused(f"{sequence} is archived. Restore it to run it.")


SEQUENCE_RESULTS = ResultKind(
    name="hydraulic_sequence",
    owner=HydraulicSequence,
    model=SequenceResult,
    verb="simulated",
    headline=lambda result: {"Result": result.output["verdict"], "Started by": result.started_by},
    copied=("engine_version", "status", "total_time", "started_by"),
    behind=_run_by_another_engine,
    renew=_run_again,
)
