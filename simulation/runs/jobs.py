"""How workers share a run.

A chunk's tally depends only on the net, the seed and the chunk's place, so running one twice does no harm: the first
tally is kept. Figures come from the unbroken row of chunks from 0, in order, and so never depend on who ran what.
Nothing is reserved. A chunk that was lost with its worker soon holds the row up, and whoever notices runs it again.
"""

from itertools import islice
from typing import Any

from django.db import transaction

import sifcalc
from core.errors import Refused
from core.jobs import RunningJob, enqueue
from core.models import Job
from core.models.jobs import ACTIVE_STATES, JobState
from sifcalc import petri
from sifcalc.petri.limits import MAX_CHUNKS
from simulation.models import Chunk, Progress, Run
from simulation.runs.services import finish_run
from simulation.runs.wording import estimates

EXTRA_JOB = "simulation.share"
MAX_EXTRA_JOBS = 64
LEAD_PER_JOB = 4  # chunks that may be handed out beyond the first missing one
POINT_SPACING = 1.02  # of the convergence chart, whose axis of histories is logarithmic


def work_on_run(job: RunningJob) -> dict[str, Any]:
    run = Run.objects.get(pk=job.arguments["simulation"])
    if _is_wanted(run) and not run.progress.complete:
        share = Share(run, job)
        share.invite_another_worker()
        while (index := share.take()) is not None:
            share.submit_chunk(index, share.compute(index))
            if job.turn_is_over:
                return job.continue_later()
    finish_run(run)
    if not Progress.objects.filter(run=run, run__result__isnull=False).exists():
        job.progress(0, 0)  # raises in the run's own job, which then ends as cancelled
    return {"simulation": run.pk}


def drop_chunks_of_ended_runs() -> None:
    Chunk.objects.exclude(run__progress__job__state__in=ACTIVE_STATES).delete()


def _is_wanted(run: Run) -> bool:
    return Job.objects.filter(pk=run.progress.job_id, state__in=ACTIVE_STATES, cancelled_by="").exists()


class Share:
    """One job's part in a run, for one turn."""

    def __init__(self, run: Run, job: RunningJob) -> None:
        if run.engine_version != sifcalc.ENGINE_VERSION:
            raise Refused(
                f"This run began on engine {run.engine_version}, and the worker has {sifcalc.ENGINE_VERSION}. "
                "Start it again."
            )
        self.run, self.job = run, job
        self.simulation = petri.Simulation(run.document, seed=run.seed, plain=run.plain)
        if run.precision is None:
            self.simulation.chunk_sizes(run.histories)  # refuses more work than a run may be
        self.chunks = list(islice(self.simulation.chunks(run.histories), MAX_CHUNKS))

    @transaction.atomic
    def invite_another_worker(self) -> None:
        """Keep one job of the run waiting, so that it spreads over as many workers as are free."""
        progress = self._locked()
        extra = list(progress.extra_jobs.values_list("state", flat=True))
        waiting = JobState.QUEUED in (progress.job.state, *extra)
        if not waiting and len(extra) < MAX_EXTRA_JOBS and len(self.chunks) - progress.handed_out > 1:
            first = progress.job
            same: dict[str, Any] = {"plant": first.plant, "arguments": first.arguments, "url": first.url}
            title = f"{first.title} (extra worker)"
            progress.extra_jobs.add(enqueue(EXTRA_JOB, by=self.job.user, title=title, **same))

    @transaction.atomic
    def take(self) -> int | None:
        progress = self._locked()
        if progress.complete or not _is_wanted(self.run):
            return None
        lead = LEAD_PER_JOB * (1 + progress.extra_jobs.count())
        if progress.handed_out >= min(len(self.chunks), progress.counted + lead):
            return progress.counted
        progress.handed_out += 1
        progress.save(update_fields=["handed_out"])
        return progress.handed_out - 1

    def compute(self, index: int) -> Any:
        return self.simulation.run_chunk(*self.chunks[index])

    @transaction.atomic
    def submit_chunk(self, index: int, tally: Any) -> None:
        progress = self._locked()
        if not progress.complete and index >= progress.counted:
            Chunk.objects.get_or_create(run=self.run, index=index, defaults={"tally": tally})
            if index == progress.counted:
                self._count(progress)
        self.job.progress(progress.output["histories"] if progress.output else 0, self.run.histories)

    def _count(self, progress: Progress) -> None:
        """Extend the row one chunk at a time, as the precision must stop it at the same chunk on every occasion."""
        stored = Chunk.objects.filter(run=self.run)
        for chunk in stored.all():
            if chunk.index != progress.counted or progress.complete:
                break
            self._add(progress, chunk.tally)
        stored.filter(index__lt=progress.counted).delete()
        progress.save()

    def _add(self, progress: Progress, tally: Any) -> None:
        progress.tally = self.simulation.merge([progress.tally or self.simulation.merge([]), tally])
        progress.counted += 1
        progress.output = output = self.simulation.summarise([progress.tally])
        progress.complete = progress.counted == len(self.chunks)
        if precision := self.run.precision:
            reached = petri.precise_enough(output, precision)
            output |= {"precision": precision, "precision_reached": reached}
            if progress.complete and not reached:
                output["notes"].append(f"± {100 * precision:g} % was not reached in {output['histories']:,} histories.")
            progress.complete |= reached
        points = progress.convergence
        if progress.complete or not points or output["histories"] >= POINT_SPACING * points[-1]["histories"]:
            points.append({"histories": output["histories"], "estimates": estimates(output)})

    def _locked(self) -> Progress:
        return Progress.objects.select_for_update().get(run=self.run)
