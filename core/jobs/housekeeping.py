"""What a worker does beside running jobs: feed the broker from the table, recover jobs, run the apps' sweeps."""

import logging
import threading
import time
from collections.abc import Sequence

from django.conf import settings
from django.db import connection

from core.jobs.delivery import forget_sent_messages, send_waiting_jobs
from core.jobs.execution import recover_abandoned_jobs
from core.jobs.registry import ONLY_AT_START, Sweep, sweeps
from core.jobs.running import worker_stopping

TICK_SECONDS = 0.2
RETRY_SECONDS = 5

logger = logging.getLogger(__name__)


def start_housekeeping(*brief_duties: Sweep) -> None:
    """Uses the database only in its threads, which try again: a worker may start during an outage."""
    queue = [
        *([] if settings.REDIS_URL else [Sweep(forget_sent_messages, ONLY_AT_START)]),
        Sweep(recover_abandoned_jobs, settings.WORKER_TIMEOUT / 10),
        # With Redis a job is sent as it is stored, and this only catches what was lost.
        Sweep(send_waiting_jobs, 2 if settings.REDIS_URL else 0),
        *brief_duties,
    ]
    # Two threads, so that a slow sweep does not hold the queue up.
    for name, duties in (("queue", queue), ("sweeps", list(sweeps))):
        threading.Thread(target=keep_running, args=[duties, worker_stopping], name=name, daemon=True).start()


def keep_running(duties: Sequence[Sweep], stop: threading.Event) -> None:
    due = dict.fromkeys(duties, 0.0)
    while not stop.wait(TICK_SECONDS):
        for duty in duties:
            if due[duty] <= time.monotonic():
                pause = duty.seconds if _succeeds(duty) else RETRY_SECONDS
                due[duty] = time.monotonic() + pause


def _succeeds(duty: Sweep) -> bool:
    try:
        duty.run()
    except Exception:
        logger.exception("%s failed, and will be tried again.", duty.run.__name__)
        connection.close()  # it may be the connection that broke
        return False
    return True
