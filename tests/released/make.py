"""Keep what this release writes: python -m tests.released.make. Run it once a release; never change the files."""

import gzip
import os
import shutil
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path

from config import __version__
from tests.processes import CHECKOUT

PLANTS = ("HDS", "RIG", "SHIP", "BUS")
LOAD_DEMO = "from demo import load_demo; from core.jobs import run_pending_jobs; load_demo(); run_pending_jobs()"


def make(kept, data):
    def sifline(*arguments):
        environment = {"PATH": os.environ["PATH"], "SIFLINE_DATA": str(data)}
        subprocess.run([sys.executable, CHECKOUT / "manage.py", *arguments], env=environment, check=True)

    sifline("migrate", "--verbosity", "0")
    sifline("shell", "--no-imports", "--command", LOAD_DEMO)
    sifline("backup", kept / "backup.zip")
    with closing(sqlite3.connect(data / "sifline.sqlite3")) as database:
        database.execute("VACUUM INTO ?", [str(data / "compact")])
    (kept / "sifline.sqlite3.gz").write_bytes(gzip.compress((data / "compact").read_bytes()))
    shutil.copytree(data / "attachments", kept / "attachments")
    for code in PLANTS:
        sifline("export", code, "-o", data / "plant.json")
        (kept / f"{code}.json.gz").write_bytes(gzip.compress((data / "plant.json").read_bytes()))
    sifline("bundle", "SHIP", "-o", kept / "bundle.zip")


if __name__ == "__main__":
    folder = Path(__file__).resolve().with_name(__version__)
    folder.mkdir()
    with tempfile.TemporaryDirectory() as scratch:
        make(folder, Path(scratch))
