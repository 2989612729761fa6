"""What a change would do: it is made in a transaction, calculated through, read, and rolled back."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, ClassVar

from core import extensions
from core.changes import Actor, Change, change
from core.differences import differences
from core.hooking import Hook
from core.models import Plant, PlantRecord
from sif_registry.lifecycle.control import mark_as_requested

MAX_SECONDS = 8  # other writers wait meanwhile, and on SQLite give up after 20 s
NOT_COMPUTED = {"status": "outdated", "verdict": "Not computed.", "figures": {}, "values": {}}


class Watcher:
    """Made just before the change, so that it can note how things stood."""

    model: ClassVar[type[PlantRecord]]

    def __init__(self, plant: Plant) -> None:
        self.plant = plant

    @classmethod
    def calculate_next(cls, plant: Plant) -> bool:
        """Bring one record up to date. False once there is none left."""
        return False

    def affected(self, earlier: dict[str, list[int]]) -> list[int]:
        """The ids that the change has touched. `earlier` holds those of lower orders, by record type."""
        raise NotImplementedError

    def read(self, pk: int) -> dict[str, Any] | None:
        """`status`, `verdict`, `figures` as text and `values` as numbers; None while it is out of date."""
        raise NotImplementedError


impact_watchers: Hook[type[Watcher]] = Hook(ordered=True)


def compute_impact(record: PlantRecord, write: Callable[[], object], *, by: Actor) -> dict[str, Any]:
    """Leaves nothing stored. Raises whatever `write` raises."""
    plant, deadline = record.plant, time.monotonic() + MAX_SECONDS
    stored = type(record)._default_manager.filter(pk=record.pk)
    with _trial(by) as outer:
        _settle(outer, plant, deadline)
        watching, old = [watcher(plant) for watcher in impact_watchers], stored.get().readable()
        with _trial(by) as own:
            write()
            mark_as_requested(own)
            settled = _settle(own, plant, deadline)
            lines = differences(old, stored.get().readable())
            affected: dict[str, list[int]] = {}
            for watcher in watching:
                affected[watcher.model.record_type] = watcher.affected(affected)
            after = [(each, pk, each.read(pk)) for each in watching for pk in affected[each.model.record_type]]
        rows = [_row(watcher, pk, reading) for watcher, pk, reading in after]
    complete = settled and all(NOT_COMPUTED not in (row["before"], row["after"]) for row in rows)
    return {"differences": lines, "rows": rows, "complete": complete}


def _row(watcher: Watcher, pk: int, after: dict[str, Any] | None) -> dict[str, Any]:
    named = {"record_type": watcher.model.record_type, "id": pk}
    label = str(watcher.model._default_manager.get(pk=pk))
    return named | {"label": label, "before": watcher.read(pk) or NOT_COMPUTED, "after": after or NOT_COMPUTED}


class _RollBack(Exception):
    pass


@contextmanager
def _trial(by: Actor) -> Iterator[Change]:
    with suppress(_RollBack), change(by, reason="A trial, which is rolled back.") as own:
        yield own
        raise _RollBack


def _settle(own: Change, plant: Plant, deadline: float) -> bool:
    """Do now what would follow the commit. Reactions always run: they mark what is out of date."""
    while True:
        while own.saved:
            batch, own.saved = own.saved, []
            for reaction in extensions.reactions:
                reaction(own, batch)
        if time.monotonic() > deadline:
            own.follow_ups.clear()
            return False
        if own.follow_ups:
            own.follow_ups.pop(0)()
        elif not any(watcher.calculate_next(plant) for watcher in impact_watchers):
            return True
