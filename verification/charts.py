"""The charts of the SIF page and the plant overview."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from django.utils.text import Truncator

from core import charts
from sifcalc.bands import MAX_SIL, SILS
from sifcalc.documents import Json
from sifcalc.units import HOURS_PER_YEAR
from verification.figures import (
    IN_DOUBT,
    PFD,
    PFH,
    Measure,
    achieved_text,
    allowed_figure,
    limit_text,
    required_text,
    rrf_of,
    sil_text,
)
from verification.models import Status

INK, BLUE, GREY, GREEN, AMBER = "#1b2432", "#1259b0", "#7d8aa0", "#11622f", "#8a5a00"
LABEL_LENGTH = 24


def decades(values: Iterable[float | None], *, below: float = 1.5, above: float = 1.5) -> tuple[float, float]:
    """Whole powers of ten around the values that a logarithmic axis can show."""
    shown = [value for value in values if value and math.isfinite(value)] or [1e-3]
    return 10 ** math.floor(math.log10(min(shown) / below)), 10 ** math.ceil(math.log10(max(shown) * above))


def over_bands(traces: list[Json], x: Json, measure: Measure, span: tuple[float, float], *lines: Json) -> Json:
    """A figure over the SIL bands, which are named in the margin, where no curve crosses them."""
    in_view: dict[int, Json] = {
        sil: band | {"label": {}}
        for sil, band in zip(SILS, charts.sil_bands(per_hour=measure is PFH), strict=True)
        if span[0] < measure.limit(sil) / 2 < span[1]
    }
    place = {"xref": "paper", "x": 1, "xanchor": "left", "xshift": 4, "showarrow": False}
    names = [place | {"text": sil_text(sil), "y": math.log10(measure.limit(sil)) - 0.5} for sil in in_view]
    y = charts.axis("PFD" if measure is PFD else "PFH, per hour", log=True, between=span, minexponent=0)
    return charts.figure(traces, x=x, y=y, shapes=[*in_view.values(), *lines], annotations=names, margin={"r": 44})


def _allowed(output: Json, measure: Measure) -> float | None:
    target = output["target"] or {}
    return allowed_figure(measure, target.get("sil"), target.get("pfd" if measure is PFD else "pfh"))


def _flat(name: str, value: float, end: float, colour: str, dash: str) -> Json:
    """A level that is named in the legend, as the target and the average often lie too close for two captions."""
    return charts.line(
        name, [0, end], [value] * 2, line={"color": colour, "width": 1.6, "dash": dash}, hoverinfo="name"
    )


def pfd_chart(curve: Json, output: Json) -> Json:
    """PFD(t) over the SIL bands, with its average, its peak and the most that the average may be."""
    unit, hours = ("years", HOURS_PER_YEAR) if output["mission_time"] >= HOURS_PER_YEAR else ("hours", 1)
    end = output["mission_time"] / hours
    average, allowed, peak = output["methods"]["exact"]["pfd_avg"], _allowed(output, PFD), curve["peak"]
    low, high = decades([average, allowed, peak], below=5, above=1.2)
    point = f"%{{y:.2E}} at %{{x:.2f}} {unit}<extra></extra>"
    times = [round(time / hours, 6) for time in curve["time"]]
    values = [float(f"{value:.4g}") or low / 1e3 for value in curve["pfd"]]  # zero is off any logarithmic axis
    traces = [
        charts.line("PFD(t)", times, values, line={"color": BLUE, "width": 1.6}, hovertemplate=point),
        _flat(f"Average {PFD.text(average)}", average, end, INK, "dot"),
    ]
    if allowed:
        traces.append(_flat(f"Target {limit_text(allowed, PFD)}", allowed, end, charts.TARGET_COLOUR, "dash"))
    marker = {"mode": "markers", "marker": {"symbol": "diamond", "size": 9, "color": "#c75b00"}, "cliponaxis": False}
    traces.append(
        charts.line(f"Peak {PFD.text(peak)}", [curve["peak_time"] / hours], [peak], hovertemplate=point, **marker)
    )
    return over_bands(traces, charts.axis(f"Time in service, {unit}", between=(0, end)), PFD, (low, high))


def pfh_chart(output: Json) -> Json:
    """Each subsystem's conditional PFH and the whole function's, over the SIL bands."""
    parts, allowed = [part for part in output["subsystems"] if not part.get("reserved")], _allowed(output, PFH)
    whole = "Whole SIF" if len(parts) == len(output["subsystems"]) else "All but the reserve"
    values = [PFH.judged(part) for part in (*parts, output)]
    names = [*(Truncator(part["name"]).chars(LABEL_LENGTH) for part in parts), whole]
    low, high = decades([*values, allowed], below=2)
    low = max(low, high / 1e7)
    places = list(range(len(values)))
    look: Json = {
        "marker": {"color": [GREY] * len(parts) + [BLUE]},
        "text": ["" if value is None else PFH.text(value) for value in values],
        "textposition": "auto",
        "hoverinfo": "text",
        "width": 0.5,
    }
    target = [charts.level(allowed, f"Target {limit_text(allowed, PFH)}")] if allowed else []
    x = charts.axis(type="category", tickvals=places, ticktext=[charts.text(name) for name in names])
    return over_bands([charts.bars("PFH", places, values, **look)], x, PFH, (low, high), *target)


def margin_chart(sifs: Sequence[Any], measure: Measure) -> Json:
    """A row for each SIF from `ranked`, with what it achieves and what is required. Better is to the right."""

    def place(figure: float) -> float:
        return rrf_of(figure) if measure is PFD else figure

    def required(sif: Any) -> float:
        number = sif.required_rrf and 1 / sif.required_rrf if measure is PFD else sif.required_pfh
        return place(allowed_figure(measure, sif.required_sil, number) or 1)

    def achieved(sif: Any) -> float:
        # A figure far better than SIL 4, or zero, would squeeze every other row.
        return place(max(sif.pfd_avg if measure is PFD else sif.pfh_conditional, measure.limit(MAX_SIL + 2)))

    def points(name: str, status: str, marker: Json) -> Json:
        rows = [(row, sif) for row, sif in enumerate(sifs) if status in ("", IN_DOUBT if sif.doubtful else sif.status)]
        x = [(achieved if status else required)(sif) for _, sif in rows]
        hover = {"text": [charts.text(_comparison(sif)) for _, sif in rows], "hoverinfo": "text"}
        return charts.line(name, x, [row for row, _ in rows], mode="markers", marker=marker, **hover)

    ends = [(required(sif), achieved(sif)) for sif in sifs]
    low, high = decades(end for pair in ends for end in pair)
    gaps = charts.line(
        "",
        [x for pair in ends for x in (*pair, None)],
        [row for row in range(len(sifs)) for _ in range(3)],
        line={"color": GREY, "width": 2},
        showlegend=False,
        hoverinfo="skip",
    )
    traces = [
        gaps,
        points("Required", "", {"symbol": "line-ns-open", "size": 15, "color": INK, "line": {"width": 2.5}}),
        points("Achieved: passes", Status.PASS, {"symbol": "circle", "size": 11, "color": GREEN}),
        points("In doubt", IN_DOUBT, {"symbol": "triangle-up", "size": 12, "color": AMBER}),
        points("Achieved: fails", Status.FAIL, {"symbol": "x", "size": 11, "color": charts.TARGET_COLOUR}),
    ]
    tags = [charts.text(Truncator(sif.tag).chars(LABEL_LENGTH)) for sif in sifs]
    return charts.figure(
        [trace for trace in traces if trace["x"]],
        x=charts.axis("Risk reduction factor", log=True, between=(low, high), tickformat=",~f")
        if measure is PFD
        else charts.axis("PFH, per hour (better to the right)", log=True, between=(high, low)),
        y=charts.axis(between=(len(sifs) - 0.4, -1.3), tickvals=list(range(len(sifs))), ticktext=tags, showgrid=False),
        shapes=[
            _vertical_band(sil, *edges)
            for sil in SILS
            if low * 0.99
            <= (edges := sorted(map(place, (measure.limit(sil), measure.limit(sil + 1)))))[0]
            < high * 0.99
        ],
        height=110 + 26 * len(sifs),
        margin={"r": 28},
    )


def _comparison(sif: Any) -> str:
    required = required_text({"sil": sif.required_sil, "rrf": sif.required_rrf, "pfh": sif.required_pfh}, sif.mode)
    achieved = achieved_text(sif.mode, sif.pfd_avg, sif.pfh, sif.required_rrf, sif.pfh_conditional)
    return f"{sif.tag}: {achieved}, {sil_text(sif.sil)}. Required: {required}."


def _vertical_band(sil: int, left: float, right: float) -> Json:
    band = charts.sil_bands()[sil - 1]
    place = {"xref": "x", "x0": left, "x1": right, "yref": "paper", "y0": 0, "y1": 1}
    return band | place | {"label": band["label"] | {"textposition": "top center"}}
