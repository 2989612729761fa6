"""Input just past each stated limit, and far past it, is refused with its message in a process of capped memory."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="only Linux holds a process to RLIMIT_AS")
def test_each_limit_refuses_under_a_memory_cap():
    child = subprocess.run(
        [sys.executable, "-m", "tests.fuzz.oversized"],
        cwd=Path(__file__).parents[2],
        env=os.environ | {"DJANGO_SETTINGS_MODULE": "tests.settings", "OPENBLAS_NUM_THREADS": "1"},
        capture_output=True,
        text=True,
        check=False,
    )
    assert child.returncode == 0, f"After {child.stdout[-200:]}\n{child.stderr[-2000:]}"
    *outcomes, end = map(json.loads, child.stdout.splitlines())
    assert [f"{name} at {size}: {said}" for name, size, refused, said in outcomes if not refused] == []
    assert end == "finished"
    assert len(outcomes) > 100
