"""A stored result, arranged for the page."""

from dataclasses import dataclass, replace
from typing import Any

from django.urls import reverse

import sifcalc
from core.models.plants import Method, Route
from sif_registry.models import Mode
from sifcalc import DocumentError
from sifcalc import sif as engine
from sifcalc.bands import denoise
from sifcalc.documents import Json
from sifcalc.sif.model import pfhs_differ
from sifcalc.units import HOURS_PER_YEAR, format_rrf, format_scientific
from verification import charts
from verification.figures import PFD, Measure, limit_text, measure_of, sil_text, spurious_trips
from verification.models import Result
from verification.pages.budget import present_budget
from verification.pages.working import judged_key
from verification.timing.wording import headline_of

METHOD_NAMES = dict(Method.choices) | {"exact": "Exact", "iec61508": "IEC 61508-6", "simplified": "Simplified"}
SEVERITIES = {"error": ("fail", "Error"), "warning": ("warning", "Warning"), "info": ("info", "Note")}


@dataclass(frozen=True)
class KeyFigure:
    label: str
    text: str
    figure: str  # whose working it opens
    note: str = ""
    met: bool | None = None


def present(result: Result) -> Json:
    """Only the engine that made a result may add to its stored figures, with the working and the curve."""
    output, document = result.output, result.document
    shown: Json = {
        "result": result,
        "as_designed": result.as_designed,
        "document": document,
        "mode": dict(Mode.choices).get(document.get("mode")),
        "route": dict(Route.choices).get(document.get("route")),
        "method": METHOD_NAMES.get((output or document).get("method", "exact")),
        "same_engine": result.engine_version == sifcalc.ENGINE_VERSION,
    }
    if output is None:
        return shown
    measure = measure_of(output["mode"])
    methods = list(dict.fromkeys([output["method"], "exact", "iec61508"]))
    shown |= {
        "output": output,
        "measure": measure,
        "judged_key": judged_key(output),
        "key_figures": key_figures(output, measure),
        "sil_limits": _sil_limits(output),
        "trips": _trips(output),
        "spurious": spurious_trips(output),
        "budget": present_budget(document, output),
        "methods": [METHOD_NAMES[method] for method in methods],
        "parts": _parts(output, measure, methods),
        "method_notes": _method_notes(output, methods),
    }
    if output.get("response_time", {}).get("steps"):
        shown["response"] = headline_of(output)
    if shown["same_engine"]:
        shown["working_url"] = reverse("result-working", args=[result.plant.code, result.pk])
    if measure is not PFD:
        shown["chart"] = charts.pfh_chart(output)
    elif shown["same_engine"]:
        shown |= _curve(document, output)
    return shown


def key_figures(output: Json, measure: Measure) -> list[KeyFigure]:
    """The figures of the mode, each against the stricter of the required number and the edge of the required SIL."""
    target, value = output["target"] or {}, measure.judged(output)
    number, sil = target.get("pfd" if measure is PFD else "pfh"), target.get("sil")
    met, allowed, required = None, "", ""
    if number and not (sil and denoise(number) >= measure.limit(sil)):
        met = denoise(value) <= denoise(number)
        allowed = f"Allowed: at most {limit_text(number, measure)}"
        required = f"Required: at least {format_rrf(target['rrf'], 6)}" if measure is PFD else ""
    elif sil:
        met = output["sil"]["probabilistic"] >= sil
        allowed = f"SIL {sil} needs below {limit_text(measure.limit(sil), measure)}"
        required = f"SIL {sil} needs above {10**sil:,}"
    if (budget := output.get("budget")) and budget["reserved"]:
        rest, whole = (measure.text(budget[key]) for key in ("available", "requirement"))
        allowed = f"Allowed: {rest} for the hardware, of {whole} in all"
        required += " for the hardware" if required else ""
    own = KeyFigure(measure.label, measure.text(value), judged_key(output), allowed, met)
    if measure is not PFD:
        if not pfhs_differ(output["pfh"], output.get("pfh_conditional")):
            return [own]
        note = "Not judged: it counts no failures while the SIF lies failed"
        unconditional = KeyFigure("Unconditional PFH", measure.text(output["pfh"]), "pfh", note)
        return [replace(own, label="Conditional PFH"), unconditional]
    rrf = format_rrf(output["rrf"], target=target.get("rrf"))
    return [KeyFigure("Risk reduction factor", rrf, "rrf", required, met), own]


def _sil_limits(output: Json) -> list[KeyFigure]:
    """The achieved SIL, then the three limits of which it is the lowest."""
    required = (output["target"] or {}).get("sil")

    def limit(key: str, label: str, figure: str, note: str = "") -> KeyFigure:
        sil = output["sil"][key]
        return KeyFigure(label, sil_text(sil), figure, note, sil >= required if required and sil is not None else None)

    return [
        limit("achieved", "SIL achieved", "sil", f"Required: SIL {required}" if required else ""),
        limit("probabilistic", "Probabilistic", "sil"),
        limit("architecture", "Architecture", "architecture"),
        limit("systematic", "Systematic", "sil"),
    ]


def _trips(output: Json) -> str:
    if not (rate := output["spurious_trip_rate"]):
        return ""
    years = 1 / rate / HOURS_PER_YEAR
    return f"{format_scientific(rate)} /h, one in {format_rrf(years)} y"


def _parts(output: Json, measure: Measure, methods: list[str]) -> list[Json]:
    """Each subsystem, its groups where it has several, and last the whole SIF."""

    def row(part: Json, level: str, **own: Any) -> Json:
        values = {method: measure.judged(part["methods"].get(method, {})) for method in methods}
        exact, formula = values["exact"], values["iec61508"]
        difference = f"{round(100 * (formula / exact - 1)):+d} %" if exact and formula is not None else "—"
        difference = difference.replace("+0 ", "0 ").replace("-", "−")
        return part | {"level": level, "figures": list(values.items()), "difference": difference} | own

    rows = []
    for subsystem in output["subsystems"]:
        groups = subsystem["groups"]
        human = groups[0]["elements"][0].get("human")
        rows.append(
            row(subsystem, "subsystem", human=human, **({"voting": groups[0]["voting"]} if len(groups) == 1 else {}))
        )
        rows += [row(group, "group") for group in groups if len(groups) > 1]
    return [*rows, row(output, "total", name="Whole SIF", path="", architecture_sil=output["sil"]["architecture"])]


def _method_notes(output: Json, methods: list[str]) -> list[str]:
    notes = []
    for method in methods:
        entry = output["methods"].get(method, {})
        texts = [entry.get("not_applicable"), *entry.get("notes", [])]
        notes += [f"{METHOD_NAMES[method]}: {text}" for text in texts if text]
    return notes


def _curve(document: Json, output: Json) -> Json:
    try:
        curve = engine.pfd_curve(document)
    except DocumentError as error:
        return {"no_chart": " ".join(problem.message for problem in error.problems)}
    in_band = [(int(sil), share) for sil, share in curve["time_in_band"].items() if share]
    return {"chart": charts.pfd_chart(curve, output), "peak": curve["peak"], "time_in_band": in_band}
