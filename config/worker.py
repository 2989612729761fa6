"""Worker processes: one that runs jobs, and the parent that keeps it alive."""

import logging
import os
import signal
import subprocess
import sys
import threading
import time
import warnings
from collections.abc import Iterator, Sized
from contextlib import contextmanager, suppress

from django.conf import settings

from config.health import HEARTBEAT_SECONDS, heartbeat_file
from core.jobs.housekeeping import start_housekeeping
from core.jobs.registry import Sweep
from core.jobs.running import worker_stopping
from core.models import Plant

GRACE_SECONDS = 8  # for the running job to reach its next progress report; under a container's ten
LONGEST_PAUSE = 30

logger = logging.getLogger(__name__)


def work_until_parent_leaves() -> None:
    """Run jobs one at a time. The parent holds our standard input open; it closes however the parent ends."""
    from celery.apps import worker
    from celery.exceptions import SecurityWarning
    from celery.signals import worker_ready, worker_shutting_down
    from celery.worker.state import active_requests

    from config.celery import app

    worker_ready.connect(lambda **_: start_housekeeping(Sweep(_touch_heartbeat, HEARTBEAT_SECONDS)), weak=False)
    worker_shutting_down.connect(lambda **_: worker_stopping.set(), weak=False)
    threading.Thread(target=_stop_when_input_closes, args=[active_requests], daemon=True).start()
    warnings.filterwarnings("ignore", category=SecurityWarning)  # as root, it advises an option that we do not have
    worker.safe_say = lambda *_, **__: None  # Celery announces its shutdown even when told to be quiet
    app.Worker(
        pool="solo",
        concurrency=1,
        quiet=True,
        redirect_stdouts=False,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    ).start()


def _touch_heartbeat() -> None:
    Plant.objects.exists()
    heartbeat_file().parent.mkdir(exist_ok=True)
    heartbeat_file().touch()


def _stop_when_input_closes(running: Sized) -> None:
    while os.read(sys.stdin.fileno(), 1):
        pass
    worker_stopping.set()
    deadline = time.monotonic() + GRACE_SECONDS
    if settings.REDIS_URL:
        os.kill(os.getpid(), signal.SIGTERM)  # Celery hands its messages back, then exits
    # In memory there is nothing to hand back, and Celery's own shutdown would take seconds.
    while (settings.REDIS_URL or running) and time.monotonic() < deadline:
        time.sleep(0.05)
    os._exit(0)


class Supervisor(threading.Thread):
    """Keeps one worker process running."""

    def __init__(self, stop: threading.Event) -> None:
        super().__init__(daemon=True)
        self.stop = stop

    def run(self) -> None:
        pause = 0.0
        while not self.stop.wait(pause):
            started = time.monotonic()
            with _start_child() as child:  # leaving closes the child's input and waits for it
                while child.poll() is None and not self.stop.wait(0.1):
                    pass
            if not self.stop.is_set():
                # A worker that cannot start is tried ever more slowly.
                pause = min(2 * pause + 0.5, LONGEST_PAUSE) if time.monotonic() - started < LONGEST_PAUSE else 0
                logger.warning("The worker ended with status %s. Starting another.", child.returncode)


def _start_child() -> subprocess.Popen[bytes]:
    # It finds this very package, installed or not, and never a folder named `config` in the working directory.
    path = os.pathsep.join(filter(None, [str(settings.PACKAGE.parent), os.environ.get("PYTHONPATH")]))
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "config", "worker", "--child"],
        stdin=subprocess.PIPE,
        env=os.environ | {"PYTHONPATH": path},
        start_new_session=True,  # Ctrl-C reaches the parent alone, which then stops it in good order
    )


@contextmanager
def workers_running(count: int) -> Iterator[None]:
    """Keep workers running for as long as the block does. Ctrl-C and SIGTERM both leave it quietly."""
    for stopping in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stopping, signal.default_int_handler)
    stop = threading.Event()
    supervisors = [Supervisor(stop) for _ in range(count)]
    try:
        with suppress(KeyboardInterrupt):
            for supervisor in supervisors:
                supervisor.start()
            yield
    finally:
        stop.set()
        for supervisor in supervisors:
            if supervisor.is_alive():
                supervisor.join(GRACE_SECONDS + 1)
