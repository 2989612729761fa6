"""Kinds of job for the tests."""

import os
import signal
import time
from pathlib import Path

from core.jobs.registry import ONLY_AT_START, JobKind, Sweep, job_kinds, sweeps


def add(job):
    return {"sum": sum(job.arguments["terms"]), "pid": os.getpid()}


def count(job):
    """Counts to `to`, one a turn."""
    reached = (job.checkpoint or 0) + 1
    job.progress(reached, job.arguments["to"])
    return {"reached": reached} if reached == job.arguments["to"] else job.continue_later(reached)


def wait(job):
    """Runs until the file `for` exists. Its message is the process's id."""
    job.progress(0, 1, str(os.getpid()))
    while not Path(job.arguments["for"]).exists():
        time.sleep(0.05)
        if not job.arguments.get("silent"):
            job.progress(0, 1, str(os.getpid()))
    return {"pid": os.getpid()}


def crash(job):
    os.kill(os.getpid(), signal.SIGKILL)


def leave_a_mark():
    if mark := os.environ.get("TEST_START_MARK"):
        Path(mark).touch()


job_kinds.register(*(JobKind(f"test.{handler.__name__}", handler) for handler in (add, count, wait, crash)))
sweeps.register(Sweep(leave_a_mark, ONLY_AT_START))
