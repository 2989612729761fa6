"""Claim a job, run its handler and record how it ended; give the jobs of dead workers to living ones."""

import logging
import threading
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import Error as DatabaseError
from django.db import InterfaceError, OperationalError, connection, transaction
from django.db.models import F, QuerySet
from django.db.models.functions import Coalesce, Greatest, Now

from core.errors import Refused
from core.jobs.delivery import announce
from core.jobs.registry import kind_named
from core.jobs.running import Continuation, Interrupted, RunningJob, worker_stopping
from core.models import Job
from core.models.jobs import JobState
from sifcalc.errors import DocumentError

MAX_ATTEMPTS = 3
BEATS_PER_TIMEOUT = 6
UNEXPECTED = "The job stopped on a fault in Sifline. The worker's log has the details, under job {id}."
WORKERS_LOST = f"The job was given up: its worker stopped without warning {MAX_ATTEMPTS} times, perhaps out of memory."

logger = logging.getLogger(__name__)


def run_job(job_id: int) -> bool:
    """Give a job one turn. Does nothing, and returns False, unless the job is waiting."""
    row = None if worker_stopping.is_set() else claim(job_id)
    if row is None:
        return False
    job = RunningJob(row)
    try:
        with _heartbeat(job):
            _take_turn(job, row.kind)
    except Interrupted:
        _requeue(job.while_claimed())
    except (OperationalError, InterfaceError):
        # Not the job's fault. Its heartbeat has stopped, so it will be queued again like any abandoned job.
        logger.exception("Job %s lost the database.", job_id)
    except Exception as error:
        _end(job.while_claimed(), JobState.FAILED, error=_readable(error, job_id))
    return True


def run_pending_jobs() -> int:
    """Run jobs in this thread until none is waiting. Returns the number of turns taken."""
    waiting = Job.objects.filter(state=JobState.QUEUED).order_by("queued_at", "pk").values_list("pk", flat=True)
    turns = 0
    while (job_id := waiting.first()) and not worker_stopping.is_set():
        turns += run_job(job_id)
    return turns


def claim(job_id: int) -> Job | None:
    """Of any number of workers that try, the conditional update lets one through."""
    token = uuid.uuid4()
    Job.objects.filter(pk=job_id, state=JobState.QUEUED).update(
        state=JobState.RUNNING,
        claim=token,
        attempts=Greatest("attempts", 1),
        started_at=Coalesce("started_at", Now()),
        heartbeat_at=Now(),
    )
    return Job.objects.filter(pk=job_id, claim=token).select_related("plant", "user").first()


def recover_abandoned_jobs() -> None:
    """Times are the database's, so workers need not agree on the clock."""
    silence = timedelta(seconds=settings.WORKER_TIMEOUT)
    abandoned = Job.objects.filter(state=JobState.RUNNING, heartbeat_at__lt=Now() - silence)
    if abandoned.exists():
        _end(abandoned.filter(attempts__gte=MAX_ATTEMPTS, cancelled_by=""), JobState.FAILED, error=WORKERS_LOST)
        _requeue(abandoned, attempts=F("attempts") + 1)


def _take_turn(job: RunningJob, kind: str) -> None:
    if (declared := kind_named(kind)) is None:
        raise Refused(f"This worker does not know jobs of the kind {kind}. Is it the same version as the server?")
    outcome = declared.handler(job)
    if isinstance(outcome, Continuation):
        _requeue(job.while_claimed(), **outcome)
    else:
        _end(job.while_claimed(), JobState.SUCCEEDED, outcome=outcome, done=F("total"), cancelled_by="")


def _end(rows: QuerySet[Job], state: JobState, **fields: Any) -> None:
    with transaction.atomic():  # an outcome that cannot be stored must not spoil the caller's transaction
        rows.update(state=state, claim=None, finished_at=Now(), **fields)


def _requeue(rows: QuerySet[Job], **fields: Any) -> None:
    """To the back of the queue, unless someone has cancelled the job."""
    wanted = rows.filter(cancelled_by="")
    for job_id in wanted.values_list("pk", flat=True):
        if wanted.filter(pk=job_id).update(state=JobState.QUEUED, claim=None, queued_at=Now(), sent_at=None, **fields):
            announce(job_id)
    _end(rows.exclude(cancelled_by=""), JobState.CANCELLED)


def _readable(error: Exception, job_id: int) -> str:
    if isinstance(error, ValidationError):
        return " ".join(error.messages)
    if isinstance(error, Refused | DocumentError | PermissionDenied):
        return str(error)
    logger.error("Job %s failed.", job_id, exc_info=error)
    return UNEXPECTED.format(id=job_id)


@contextmanager
def _heartbeat(job: RunningJob) -> Iterator[None]:
    """Show that the worker lives, however seldom the handler reports progress."""
    finished = threading.Event()

    def beat() -> None:
        while not finished.wait(settings.WORKER_TIMEOUT / BEATS_PER_TIMEOUT):
            try:
                job.while_claimed().update(heartbeat_at=Now())
            except DatabaseError as error:
                logger.warning("Job %s missed a heartbeat: %s", job.id, error)
            finally:
                connection.close()

    threading.Thread(target=beat, name=f"heartbeat-{job.id}", daemon=True).start()
    try:
        yield
    finally:
        finished.set()
