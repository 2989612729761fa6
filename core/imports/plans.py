"""What an import would do. Making a plan writes nothing."""

import hashlib
import json
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from core.changes import Actor, change
from core.differences import differences, without_bookkeeping
from core.errors import Refused
from core.models import Record
from core.services.records import save_record
from core.tabular import CellProblem

CREATE, CHANGE, UNCHANGED = "create", "change", "unchanged"
Write = Callable[[Actor], object]


@dataclass
class Step:
    """One record. `differences` holds `label`, `before` and `after`, as in the audit trail."""

    action: str
    kind: str
    label: str
    rows: Sequence[int] = ()
    differences: Sequence[dict[str, str]] = ()


@dataclass
class Plan:
    """`writes` run in order, in one transaction. `counts` holds figures such as "sifs", and "rows" for a whole file."""

    steps: list[Step] = field(default_factory=list)
    errors: list[CellProblem] = field(default_factory=list)
    warnings: list[CellProblem] = field(default_factory=list)
    counts: dict[str, int] = field(default_factory=dict)
    writes: list[Write] = field(default_factory=list)
    sheet: str = ""

    def error(self, message: str, row: int | None = None, column: str = "") -> None:
        self.errors.append(CellProblem(message, self.sheet, row, column))

    def warn(self, message: str, row: int | None = None, column: str = "") -> None:
        self.warnings.append(CellProblem(message, self.sheet, row, column))

    def add(self, step: Step, write: Write | None = None) -> None:
        self.steps.append(step)
        if write and step.action != UNCHANGED:
            self.writes.append(write)

    def add_record(
        self, record: Record, before: dict[str, str] | None, rows: Iterable[int] = (), write: Write | None = None
    ) -> Step:
        """Plan to save a record. `before` is its `readable()` as it was stored, or None for a new one."""
        lines = differences(before or {}, record.readable())
        lines = without_bookkeeping(lines, record)
        action = CREATE if before is None else CHANGE if lines else UNCHANGED
        step = Step(action, str(record._meta.verbose_name), str(record), list(rows), lines)
        self.add(step, write or (lambda by: save_record(record, by=by)))  # type: ignore[type-var]
        return step

    @property
    def totals(self) -> dict[str, int]:
        found = Counter(step.action for step in self.steps)
        return {action: found[action] for action in (CREATE, CHANGE, UNCHANGED)}

    @property
    def fingerprint(self) -> str:
        """Equal for two plans that would do the same."""
        digest = hashlib.sha256()
        for step in self.steps:
            shown: list[Any] = [step.action, str(step.kind), step.label, list(step.differences)]
            digest.update(json.dumps(shown, sort_keys=True, default=str).encode())
        return digest.hexdigest()

    def apply(self, by: Actor) -> None:
        """All of it or nothing."""
        if self.errors:
            raise Refused(f"Nothing was imported. {self.errors[0]}")
        with change(by):
            for write in self.writes:
                write(by)
