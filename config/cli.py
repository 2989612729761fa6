"""The `sifline` command. Django is imported only for the commands that need it."""

import gc
import os
import sys
from pkgutil import resolve_name
from typing import NamedTuple

USAGE_ERROR = 2
INTERRUPTED = 130
GARBAGE_THRESHOLDS = (50_000, 10, 10)


class Standalone(NamedTuple):
    """A command that needs neither Django nor the database."""

    function: str  # takes the arguments after the command's name; returns the exit status
    summary: str


STANDALONE = {
    "calc": Standalone("sifcalc.cli:calc", "Calculate documents from files, without a database."),
    "check-bundle": Standalone(
        "reports.regulator.checking.cli:main", "Recheck a regulator's bundle, without a database."
    ),
    "health": Standalone("config.health:main", "Say whether the web server or a worker runs well on this host."),
    "simulate": Standalone("sifcalc.petri.cli:simulate", "Monte Carlo simulation of a SIF or a Petri net."),
}


def main(arguments: list[str] | None = None) -> int:
    name, *rest = (sys.argv[1:] if arguments is None else arguments) or ["--help"]
    if name == "help" and rest:
        name, rest = rest[0], ["--help"]
    try:
        if name in STANDALONE:
            return int(resolve_name(STANDALONE[name].function)(rest))
        if name == "--version":
            print(f"Sifline {resolve_name('config:__version__')}")
            return 0
        return _run_with_django(name, rest)
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:  # as in `sifline audit | head -1`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1


def _run_with_django(name: str, arguments: list[str]) -> int:
    # Python's default spends much of a start, and of a migration, looking for garbage among new classes.
    gc.set_threshold(*GARBAGE_THRESHOLDS)
    from config import commands

    commands.start_django()
    if name in ("help", "--help", "-h"):
        print(commands.overview({name: command.summary for name, command in STANDALONE.items()}))
    elif commands.exists(name):
        commands.run(name, arguments)
    else:
        print(commands.unknown(name, also=list(STANDALONE)), file=sys.stderr)
        return USAGE_ERROR
    return 0
