"""The working behind one figure of a result: the engine's steps for that part and the parts within it."""

from collections.abc import Iterator
from typing import Any

from sifcalc import sif as engine
from sifcalc.documents import Json
from sifcalc.units import format_rrf, format_scientific
from verification.figures import Measure, limit_text, measure_of, percent, sil_text

TITLES = {
    "pfd_avg": "PFDavg",
    "pfh": "PFH",
    "pfh_conditional": "Conditional PFH",
    "rrf": "Risk reduction factor",
    "sil": "SIL achieved",
    "architecture": "Highest SIL by architecture",
    "spurious_trip_rate": "Spurious trip rate",
    "share": "Share",
}


def working_of(document: Json, output: Json, figure: str, path: str, method: str) -> list[Json]:
    """Sections with `title`, `part`, `text` and `steps`, the asked figure first. Empty if there is no such figure."""
    parts, measure = dict(_parts(output)), measure_of(output["mode"])
    if figure not in TITLES or path not in parts:
        return []
    built_on = {"rrf": "pfd_avg", "sil": "architecture", "share": judged_key(output)}.get(figure)
    own = [_sil(output, measure)] if figure == "sil" else _share(parts, path, measure) if figure == "share" else []
    entries = [
        entry
        for entry in engine.explain(document)
        if entry["method"] == method
        and entry["figure"] in (figure, built_on)
        and (not path or f"{entry['path']}.".startswith(f"{path}."))
    ]
    order = list(parts)
    entries.sort(key=lambda entry: (entry["figure"] != figure, order.index(entry["path"])))
    found = [*own, *entries]
    if not found or (found[0]["figure"], found[0]["path"]) != (figure, path):
        return []
    required_rrf = (output["target"] or {}).get("rrf")
    return [
        {
            "title": TITLES[entry["figure"]],
            "part": _name(parts, entry["path"]),
            "text": _text(entry["figure"], entry["value"], required_rrf),
            "steps": [step | {"text": _number(step["value"])} for step in entry["steps"]],
        }
        for entry in found
    ]


def judged_key(output: Json) -> str:
    key = measure_of(output["mode"]).key
    return "pfh_conditional" if key == "pfh" and "pfh_conditional" in output else key


def _parts(output: Json) -> Iterator[tuple[str, Json]]:
    yield "", output
    for subsystem in output["subsystems"]:
        yield from ((part["path"], part) for part in (subsystem, *subsystem["groups"]))


def _above(path: str) -> str:
    return ".".join(path.split(".")[:-2])


def _name(parts: dict[str, Json], path: str) -> str:
    names = [parts[place]["name"] for place in (_above(path), path) if place]
    return " › ".join(names) or "Whole SIF"


def _text(figure: str, value: Any, required_rrf: float | None) -> str:
    if figure in ("sil", "architecture"):
        return sil_text(value)
    if figure == "rrf":
        return format_rrf(value, target=required_rrf)
    return percent(value) if figure == "share" else format_scientific(value) + ("" if figure == "pfd_avg" else " /h")


def _number(value: Any) -> str:
    if value is None:
        return ""
    number = float(value)
    return f"{number:.6g}" if number == 0 or 0.01 <= number < 1e6 else format_scientific(number, 5)


def _step(label: str, formula: str, filled: str, value: float | None) -> Json:
    return {"label": label, "formula": formula, "filled": filled, "value": value}


def _sil(output: Json, measure: Measure) -> Json:
    sil = output["sil"]
    band, figure = sil["probabilistic"], _number(measure.judged(output)) + measure.unit
    if reserve := (output.get("budget") or {}).get("reserved"):
        figure += f" + {_number(reserve)}{measure.unit} reserved for the operator"
    place = f"{figure} < {limit_text(measure.limit(band), measure)}" if band else f"{figure} is in no band"
    edge = "10^−n" if measure.key == "pfd_avg" else "10^−(n + 4) /h"
    elements = [item for part in output["subsystems"] for group in part["groups"] for item in group["elements"]]
    stated = dict.fromkeys(f"{item['name']}: {sc}" for item in elements if (sc := item["systematic_capability"]))
    limits = [str(sil[key]) for key in ("probabilistic", "architecture", "systematic") if sil[key] is not None]
    steps = [
        _step("Probabilistic", f"The highest n, up to 4, with {measure.label} < {edge}", place, band),
        _step("Architecture", "The weakest subsystem, as worked out below", "", sil["architecture"]),
        _step(
            "Systematic",
            "The lowest systematic capability that is given",
            f"min({'; '.join(stated)})" if stated else "No device gives one, so this limit is not checked",
            sil["systematic"],
        ),
        _step("The lowest decides", "SIL = min(limits)", f"min({', '.join(limits)})", sil["achieved"]),
    ]
    return {"path": "", "figure": "sil", "value": sil["achieved"], "steps": steps}


def _share(parts: dict[str, Json], path: str, measure: Measure) -> list[Json]:
    if not path:
        return []
    above, part = _above(path), parts[path]
    total = " + ".join(_number(measure.judged(peer) or 0) for peer in parts[above]["groups" if above else "subsystems"])
    formula, filled = f"{measure.label} / Σ {measure.label}", f"{_number(measure.judged(part) or 0)} / ({total})"
    if above:
        formula, filled = f"the subsystem's share × {formula}", f"{_number(parts[above]['share'])} × {filled}"
    step = _step(f"Share of the SIF's {measure.label}", f"share = {formula}", filled, part["share"])
    return [{"path": path, "figure": "share", "value": part["share"], "steps": [step]}]
