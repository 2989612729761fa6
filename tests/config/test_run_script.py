"""./run, in a checkout of its own whose only requirement is already met, so nothing is downloaded."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from tests.processes import CHECKOUT, PATIENCE

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="./run is a POSIX shell script")

ECHO = "import json, os, sys; print(json.dumps([os.getcwd(), sys.argv[1:], sys.stdin.read()]))"


@pytest.fixture
def checkout(tmp_path):
    folder = tmp_path / "a checkout"
    (folder / "config").mkdir(parents=True)
    for name in ("run", "config/bootstrap.py"):
        shutil.copy(CHECKOUT / name, folder / name)
    (folder / "manage.py").write_text(ECHO)
    (folder / "requirements.txt").write_text("pip\n")
    return folder


def start(checkout, *arguments, python=sys.executable):
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    environment = os.environ | {"PYTHON": python, "PIP_NO_INDEX": "1"}
    return subprocess.Popen([checkout / "run", *arguments], cwd=checkout.parent, env=environment, text=True, **pipes)


def finish(process):
    return process.communicate("typed", PATIENCE)


@pytest.mark.slow
def test_it_installs_once_and_again_only_when_the_requirements_change(checkout):
    together = [start(checkout, "calc", "my file.json") for _ in range(2)]
    outputs, messages = zip(*map(finish, together), strict=True)
    assert [json.loads(output) for output in outputs] == [[str(checkout.parent), ["calc", "my file.json"], "typed"]] * 2
    assert "".join(messages).count("Installing") == 1

    output, message = finish(start(checkout))
    assert (json.loads(output)[1], message) == (["serve", "--demo"], "")

    (checkout / "requirements.txt").write_text("pip<1\n")
    failing = start(checkout)
    assert "Could not install requirements.txt" in finish(failing)[1]
    assert failing.returncode == 1
    assert (checkout / ".venv/requirements.txt").read_text() == "pip\n"


def test_it_says_which_python_it_needs(checkout):
    process = start(checkout, python="false")
    assert "needs Python 3.11 or later" in finish(process)[1]
    assert process.returncode == 1
