"""The `sifline` command as a real process."""

import os
import re
import subprocess
import sys
import time
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).resolve().parent.parent
PATIENCE = 90  # seconds; reached only by a failing test


def wait_until(condition, explain=lambda: "", pause=0.05):
    deadline = time.monotonic() + PATIENCE
    while not (outcome := condition()):
        assert time.monotonic() < deadline, f"Waited in vain. {explain()}"
        time.sleep(pause)
    return outcome


def has_ended(pid):
    """An orphan that nobody has reaped yet has ended too."""
    status = Path(f"/proc/{pid}/stat")
    try:
        os.kill(pid, 0)
        return status.exists() and status.read_text().rpartition(")")[2].split()[0] == "Z"
    except (ProcessLookupError, FileNotFoundError):
        return True


def outside_environment():
    """This process's variables, without those that set Sifline up."""
    ours = ("SIFLINE_", "DJANGO_", "DATABASE_URL", "REDIS_URL")
    return {name: value for name, value in os.environ.items() if not name.startswith(ours)}


class Sifline(subprocess.Popen):
    def __init__(self, arguments, environment, log):
        self.log = log
        with log.open("w") as output:
            command = [sys.executable, CHECKOUT / "manage.py", *arguments]
            super().__init__(command, env=environment, cwd=log.parent, stdout=output, stderr=output)

    @property
    def output(self):
        return self.log.read_text()

    def says(self, pattern):
        wait_until(lambda: re.search(pattern, self.output) or self.poll() is not None, lambda: self.output)
        match = re.search(pattern, self.output)
        assert match, self.output
        return match

    def status(self):
        return self.wait(PATIENCE)


@pytest.fixture
def sifline(tmp_path):
    """Start `sifline ARGUMENTS` on an installation of its own; keywords set variables."""
    environment = outside_environment() | {"SIFLINE_DATA": str(tmp_path / "data")}
    started = []

    def start(*arguments, **variables):
        started.append(Sifline(arguments, environment | variables, tmp_path / f"output-{len(started)}.txt"))
        return started[-1]

    yield start
    for process in started:
        process.terminate()
    for process in started:
        try:
            process.wait(20)
        except subprocess.TimeoutExpired:
            process.kill()
