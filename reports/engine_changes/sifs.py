"""The SIFs whose verdict an upgrade of the engine changed, and why."""

from dataclasses import dataclass

from core.concerns import Concern, Source
from core.differences import differences
from core.models import Plant
from core.results.upgrades import Row, upgraded
from sif_registry.models import Sif
from sif_registry.verdicts import Verdict, attach_verdicts
from verification.models import Result, Status
from verification.services import headline

BATCH = 200
FINDINGS_ON_THE_TARGET = ("lopa_finding", "determination_finding")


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
    results = Result.objects.filter(plant=plant, sif__archived=False)
    histories = upgraded(results, "sif", "status", "has_errors").values()
    steps = [step for history in histories if (step := history.change_in(_verdict))]
    changes = []
    for start in range(0, len(steps), BATCH):
        some = steps[start : start + BATCH]
        rows = Result.objects.select_related("sif__plant").defer("sif__design")
        stored = rows.in_bulk([row.pk for step in some for row in (step.before, step.after, step.edited) if row])
        for step in some:
            edit = stored[step.edited.pk].cause if step.edited else ""
            changes.append(_change(stored[step.before.pk], stored[step.after.pk], edit))
    attach_verdicts(change.sif for change in changes)
    return sorted(changes, key=lambda change: (change.after.is_plain_pass, change.sif.tag))


def _verdict(row: Row) -> tuple[str, bool]:
    return row.status, row.status == Status.PASS and row.has_errors


def _change(old: Result, new: Result, edit: str) -> SifChange:
    before, after = old.as_designed, new.as_designed
    known = {(each.code, each.severity, each.message) for each in before.concerns}
    codes = {each.code for each in before.concerns}
    why = [each.message for each in after.errors if (each.code, each.severity, each.message) not in known]
    if old.status != new.status:
        why += [each.message for each in after.warnings if each.code not in codes and _may_move_a_figure(each)]
    figures = (line for line in differences(headline(old), headline(new)) if line["before"] and line["after"])
    why += [
        f"{line['label']}: {line['before']} → {line['after']}." for line in figures if line["before"] != before.label
    ]
    if edit:
        why.append(f"It was changed at the same time: {edit}")
    return SifChange(new.sif, old.pk, new.pk, old.engine_version, before, after, list(dict.fromkeys(why)))


def _may_move_a_figure(warning: Concern) -> bool:
    return warning.source == Source.CALCULATION or warning.code in FINDINGS_ON_THE_TARGET
