"""The kinds of job, and the sweeps that workers run."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from core.hooking import Hook

if TYPE_CHECKING:
    from core.jobs.running import RunningJob

ONLY_AT_START = math.inf


@dataclass(frozen=True)
class JobKind:
    name: str  # stored with each job, so it never changes
    handler: Callable[["RunningJob"], dict[str, Any] | None]
    automatic: bool = False  # it follows from a save, not from a request, so a user's limit never refuses it


@dataclass(frozen=True)
class Sweep:
    """Every worker calls `run` when it starts and then every `seconds`. Keep it short: enqueue real work."""

    run: Callable[[], object]
    seconds: float


job_kinds: Hook[JobKind] = Hook()
sweeps: Hook[Sweep] = Hook()


def kind_named(name: str) -> JobKind | None:
    return next((kind for kind in job_kinds if kind.name == name), None)


def automatic_kinds() -> list[str]:
    return [kind.name for kind in job_kinds if kind.automatic]
