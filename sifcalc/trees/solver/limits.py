"""How much a solution may cost."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field

from sifcalc.errors import DocumentError, Problem
from sifcalc.trees.problem_texts import PROBLEMS

MAX_NODES = 30_000_000
SECONDS = 120.0
_PROGRESS_INTERVAL = 0.1


class LimitError(DocumentError):
    """The tree is past the node or time limit."""


@dataclass
class Limits:
    """The clock starts when this is made. `progress` may raise to cancel the work."""

    max_nodes: int
    seconds: float
    progress: Callable[[], object] | None
    _started: float = field(default_factory=time.monotonic, init=False)
    _reported: float = field(default=-float("inf"), init=False)

    def check(self) -> None:
        now = time.monotonic()
        if self.progress and now - self._reported >= _PROGRESS_INTERVAL:
            self._reported = now
            self.progress()
        if now - self._started > self.seconds:
            raise _refusal(f"was not solved within the time limit of {self.seconds:g} s")

    def too_many_nodes(self) -> LimitError:
        return _refusal(f"needs more than the limit of {self.max_nodes:,} decision-diagram nodes")


def _refusal(reason: str) -> LimitError:
    return LimitError([Problem("", PROBLEMS.message("too_much_work.solver", reason=reason))])
