"""Background jobs. The job table is the truth; Celery only carries ids.

An app registers a `JobKind` with the hook `job_kinds`. Its handler looks like this:

    def reverify(job: RunningJob) -> dict | None:
        for done, sif in enumerate(sifs := out_of_date(job.plant), 1):
            verify(sif)
            job.progress(done, len(sifs), sif.tag)
            if job.turn_is_over:
                return job.continue_later()
        return {"verified": len(sifs)}

A handler runs again from its start, or from its checkpoint, when a worker dies, so it must be safe to repeat.
"""

from core.jobs.execution import run_job, run_pending_jobs
from core.jobs.running import RunningJob
from core.jobs.services import cancel_job, enqueue, may_cancel

__all__ = ["RunningJob", "cancel_job", "enqueue", "may_cancel", "run_job", "run_pending_jobs"]
