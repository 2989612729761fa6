"""The verdict panel: the previewed result beside the saved one and the requirement."""

from typing import Any

from django.template.loader import render_to_string

from sif_registry.design.concerns import INPUT_MISSING
from sif_registry.models import Sif
from sifcalc.units import format_rrf, format_scientific
from verification.figures import PFD, PFH, measure_of, percent, reserve_text, spurious_trips
from verification.models import Result


def verdict_panel(sif: Sif, result: Result, saved: Result | None) -> str:
    measure = measure_of(sif.mode)
    now, before, required = _figures(result), _figures(saved), _requirement(result)
    labels = ["RRF", measure.label, "SIL"] if measure is PFD else [measure.label, "SIL"]
    output: dict[str, Any] = result.output or {}
    context = {
        "result": result,
        "saved": saved,
        "output": output,
        "rows": [(label, now.get(label), required.get(label), before.get(label)) for label in labels],
        "measure": measure,
        "trips": spurious_trips(output),
        "reserve": reserve_text(output),
        "verdict": result.as_designed,
        "concerns": [each for each in result.as_designed.concerns if each.code != INPUT_MISSING.code],
        "shares": [
            (part["name"], measure.text(measure.judged(part)), f"{part['share']:.4f}", percent(part["share"]))
            for part in output.get("subsystems", [])
            if part.get("share") is not None and part.get(measure.key) is not None and not part.get("reserved")
        ],
    }
    return render_to_string("verification/editor/verdict.html", context)


def _figures(result: Result | None) -> dict[str, str]:
    if result is None or not (output := result.output):
        return {}
    measure = measure_of(output["mode"])
    figures = {measure.label: format_scientific(measure.judged(output)), "SIL": str(result.sil or "none")}
    if measure is PFD:
        figures["RRF"] = format_rrf(output["rrf"], target=(output["target"] or {}).get("rrf"))
    return figures


def _requirement(result: Result) -> dict[str, str]:
    """The engine's reading of the target, in which a required RRF or PFH implies a SIL."""
    target = (result.output or {}).get("target") or {}
    required = {
        measure.label: format_scientific(target[key])
        for measure, key in ((PFD, "pfd"), (PFH, "pfh"))
        if target.get(key)
    }
    if target.get("rrf"):
        required["RRF"] = f"{target['rrf']:,.6g}" if target["rrf"] % 1 else f"{target['rrf']:,.0f}"
    return required | ({"SIL": str(target["sil"])} if target.get("sil") else {})
