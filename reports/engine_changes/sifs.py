"""The SIFs whose verdict an upgrade of the engine changed, and why."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import takewhile
from typing import NamedTuple

import sifcalc
from core.audit.differences import differences
from core.models import Plant
from core.stored_results import ENGINE_UPDATED
from sif_registry.models import Sif
from sif_registry.verdicts import Verdict, attach_verdicts
from verification.models import Result, Status
from verification.services import headline

BATCH = 200


class _Row(NamedTuple):
    pk: int
    engine: str
    status: str
    has_errors: bool
    cause: str

    @property
    def verdict(self) -> tuple[str, bool]:
        return self.status, self.status == Status.PASS and self.has_errors


@dataclass(frozen=True)
class SifChange:
    sif: Sif  # with its `verdicts` as they are now
    old_result: int
    new_result: int
    old_engine: str
    before: Verdict
    after: Verdict
    why: list[str]


def sif_changes(plant: Plant) -> list[SifChange]:
    """Those that no longer pass first. A SIF that still awaits this engine is left out."""
    upgraded = Result.objects.filter(plant=plant, sif__archived=False).exclude(engine_version=sifcalc.ENGINE_VERSION)
    results = Result.objects.filter(plant=plant, sif__in=upgraded.values("sif")).order_by("pk")
    histories: dict[int, list[_Row]] = defaultdict(list)
    for sif, *row in results.values_list("sif", "pk", "engine_version", "status", "has_errors", "cause").iterator():
        histories[sif].append(_Row(*row))
    pairs = [pair for history in histories.values() if (pair := _around_upgrade(history))]
    pairs = [(old, new) for old, new in pairs if old.verdict != new.verdict]
    changes = []
    for start in range(0, len(pairs), BATCH):
        some = pairs[start : start + BATCH]
        rows = Result.objects.select_related("sif__plant").defer("sif__design")
        stored = rows.in_bulk([row.pk for pair in some for row in pair])
        changes += [_change(stored[old.pk], stored[new.pk]) for old, new in some]
    attach_verdicts(change.sif for change in changes)
    return sorted(changes, key=lambda change: (change.after.is_plain_pass, change.sif.tag))


def _around_upgrade(history: list[_Row]) -> tuple[_Row, _Row] | None:
    """The last result of another engine, and the one that stood once its sources had been worked out again too."""
    since = list(takewhile(lambda row: row.engine == sifcalc.ENGINE_VERSION, reversed(history)))[::-1]
    if not since:
        return None
    settled = [row for row in since if ENGINE_UPDATED in row.cause]
    return history[-len(since) - 1], (settled or since[:1])[-1]


def _change(old: Result, new: Result) -> SifChange:
    before, after = old.as_designed, new.as_designed
    known = {(each.code, each.severity, each.message) for each in before.concerns}
    codes = {each.code for each in before.concerns}
    why = [each.message for each in after.errors if (each.code, each.severity, each.message) not in known]
    why += [each.message for each in after.warnings if each.code not in codes]
    figures = (line for line in differences(headline(old), headline(new)) if line["before"] and line["after"])
    why += [
        f"{line['label']}: {line['before']} → {line['after']}." for line in figures if line["before"] != before.label
    ]
    if ENGINE_UPDATED not in new.cause and new.cause:
        why.append(f"It was changed at the same time: {new.cause}")
    return SifChange(new.sif, old.pk, new.pk, old.engine_version, before, after, list(dict.fromkeys(why)))
