"""The register of a plant's SIFs, as they stand."""

from collections import Counter
from textwrap import shorten
from typing import Any

import sifcalc
from core.concerns import Axis
from core.models import Plant
from reports.pdf import blocks
from reports.pdf.blocks import Cell, cell, column, heading, joined, paragraph, table
from reports.pdf.control import Control, moment
from sif_registry.models import Sif
from sif_registry.models.revisions import Revision
from sif_registry.revisions.basis import changes_since
from sif_registry.revisions.summary import in_one_sentence, only_awaited
from sif_registry.verdicts import Verdict, attach_verdicts
from sifcalc.documents import Json
from verification.figures import PFD, achieved_text, measure_of, required_text, sil_text
from verification.models import current_result, with_status

LONGEST_SUMMARY = 160  # a row must fit on a page
COLUMNS = [
    column("Tag", 1.4),
    column("Function", 2.3),
    column("Mode", 1.1),
    column("Architecture", 2.8),
    column("Required", 1.3),
    column("Achieved", 1.4),
    column("As designed", 1.2),
    column("As operated", 1.2),
    column("Approval", 2.2),
]


def register_pdf(plant: Plant) -> bytes:
    control = Control.present(plant, "Present state, unsigned", draft=False)
    control.engine_version = sifcalc.ENGINE_VERSION
    live = Sif.objects.filter(plant=plant, archived=False).select_related("unit", "plant").defer("design")
    sifs = list(with_status(live).defer("standing__result__document"))
    attach_verdicts(sifs)
    approved = Revision.objects.filter(plant=plant, state=Revision.State.APPROVED).select_related("sif")
    approvals = {revision.sif_id: _approval(revision) for revision in approved}
    summary = "\n".join(_tally(axis, sifs) for axis in Axis)
    attention = [[sif.tag, *map(_verdict, sif.verdicts), sif.verdicts.why] for sif in sifs if sif.verdicts.why]
    lead = blocks.callout(
        f"{len(sifs)} SIF{'' if len(sifs) == 1 else 's'}", summary, "warning" if attention else "info"
    )
    body = [heading("Register"), *([] if sifs else [paragraph("This plant has no SIF.")])]
    for unit in sorted({sif.unit for sif in sifs}, key=lambda unit: (unit is None, str(unit))):
        rows = (_row(sif, approvals.get(sif.pk, "Not approved")) for sif in sifs if sif.unit == unit)
        body += [heading(joined(f"Unit {unit.code}", unit.name) if unit else "In no unit", 2), table(COLUMNS, rows)]
    columns = [column("Tag", 1.4), column("As designed", 1.4), column("As operated", 1.4), column("Reason", 10)]
    body += [heading("Needing attention"), table(columns, attention, "No SIF needs attention.")]
    return control.publish("SIF register", plant.code, "Every SIF that is not archived", [lead], body, landscape=True)


def _tally(axis: Axis, sifs: list[Any]) -> str:
    counts = Counter(getattr(sif.verdicts, axis).label for sif in sifs)
    return f"{axis.label}. {joined(*(f'{label}: {count}' for label, count in counts.most_common()))}"


def _approval(revision: Revision) -> Json:
    if only_awaited(changes := changes_since(revision)):
        return cell(f"Revision {revision.number}", "to be checked once its results are current", tone="warning")
    if changes:
        what = shorten(in_one_sentence(changes), LONGEST_SUMMARY, placeholder=" …")
        return cell(f"Changed since rev. {revision.number}", what, tone="warning")
    return cell(f"Revision {revision.number}", joined(moment(revision.approved_at), revision.deviation and "deviation"))


def _verdict(verdict: Verdict) -> Json:
    return cell(verdict.label, tone=blocks.tone_of(verdict))


def _row(sif: Any, approval: Cell) -> list[Cell | None]:
    result = current_result(sif)
    votes, achieved = None, None
    if result and result.output:
        votes = "\n".join(
            f"{each['name']}: {', '.join(group['voting'] for group in each['groups'])}"
            + (f" (voted {each['voting']})" if len(each["groups"]) > 1 else "")
            for each in result.output["subsystems"]
        )
        pfd = measure_of(sif.mode) is PFD and sif.pfd_avg is not None and f"PFDavg {PFD.text(sif.pfd_avg)}"
        figure = achieved_text(sif.mode, sif.pfd_avg, sif.pfh, sif.required_rrf, sif.pfh_conditional)
        achieved = cell(joined(sil_text(sif.sil), figure, by=", "), joined(pfd))
    required = required_text(result.required, sif.mode) if result else ""
    known = [cell(sif.tag, bold=True), sif.name, sif.get_mode_display()]
    return [*known, votes, required or None, achieved, *map(_verdict, sif.verdicts), approval]
