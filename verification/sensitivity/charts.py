"""The tornado, the sweep and the distribution."""

import math
from collections.abc import Iterable

from django.utils.text import Truncator

from core import charts
from sifcalc.documents import Json
from sifcalc.units import HOURS_PER_YEAR, format_rrf, format_scientific
from verification.charts import BLUE, GREEN, INK
from verification.figures import PFD, PFH, Measure, limit_text

MOST_BARS = 12
ORANGE = "#c75b00"


def measure_in(study: Json) -> Measure:
    return PFD if study["measure"] == PFD.key else PFH


def _figure_axis(study: Json, values: Iterable[float | None], *, log: bool = True) -> Json:
    title = "PFDavg" if measure_in(study) is PFD else "PFH, per hour"
    return _log_axis(title, values) if log else charts.axis(title, exponentformat="E", minexponent=0)


def _log_axis(title: str, values: Iterable[float | None], *, whole: bool = False) -> Json:
    """Ticks at 1, 2 and 5, as these charts often span less than a decade."""
    shown = [value for value in values if value] or [1.0]
    low, high = max(min(shown), max(shown) / 1e12) / 1.2, max(shown) * 1.2
    steps = (1,) if high / low > 1e3 else (1, 2, 5) if high / low > 8 else (1, 1.5, 2, 3, 4, 5, 6, 8)
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)))
    ticks = [step * 10.0**power for power in powers for step in steps]
    labels = [f"{tick:,.10g}" if whole else format_scientific(tick, 2) for tick in ticks]
    return charts.axis(title, log=True, between=(low, high), tickmode="array", tickvals=ticks, ticktext=labels)


def _rule(name: str, x: Iterable[float], y: Iterable[float], colour: str, dash: str) -> Json:
    return charts.line(name, x, y, line={"color": colour, "width": 1.6, "dash": dash}, hoverinfo="name")


def _vertical_lines(study: Json, span: tuple[float, float]) -> list[Json]:
    measure, present, allowed = measure_in(study), study["present"]["figure"], study["allowed"]
    rules = [_rule(f"Present {measure.text(present)}", [present] * 2, span, INK, "dot")]
    if allowed:
        rules.append(_rule(f"Target {limit_text(allowed, measure)}", [allowed] * 2, span, charts.TARGET_COLOUR, "dash"))
    return rules


def tornado_chart(study: Json) -> Json:
    bars, present, measure = study["bars"][:MOST_BARS], study["present"]["figure"], measure_in(study)
    rows, span = list(range(len(bars))), (len(bars) - 0.5, -0.5)

    def side(end: str, name: str, look: Json) -> Json:
        ends = [bar[end] for bar in bars]
        lengths = [None if item["reason"] else item["figure"] - present for item in ends]
        hover = [charts.text(f"{item['text']}: {item['reason'] or measure.text(item['figure'])}") for item in ends]
        options = {"y": rows, "base": present, "width": 0.6, "marker": look, "hovertext": hover, "hoverinfo": "text"}
        return charts.bars(name, rows, lengths, horizontal=True) | options

    raised = {"color": ORANGE, "pattern": {"shape": "/", "fgcolor": "#fff", "bgcolor": ORANGE, "solidity": 0.15}}
    labels = [charts.text(Truncator(bar["label"]).chars(44)) for bar in bars]
    return charts.figure(
        [side("low", "Lowered", {"color": BLUE}), side("high", "Raised", raised), *_vertical_lines(study, span)],
        x=_figure_axis(study, (), log=False),
        y=charts.axis(between=span, tickvals=rows, ticktext=labels, showgrid=False),
        barmode="overlay",
        height=130 + 30 * len(bars),
    )


def _parameter_axis(study: Json) -> tuple[Json, float]:
    """The axis, and the size of its unit."""
    parameter, values = study["parameter"], [point["value"] for point in study["points"]]
    time = ("years", HOURS_PER_YEAR) if values[-1] >= HOURS_PER_YEAR else ("hours", 1)
    units = {"duration": time, "fraction": ("%", 0.01), "rate": ("per hour", 1)}
    unit, size = units.get(parameter["dimension"], ("", 1))
    title = ", ".join(filter(None, (Truncator(parameter["label"]).chars(60), unit)))
    small = parameter["dimension"] in ("rate", "probability")
    if study["scale"] == "log":
        return _log_axis(title, (value / size for value in values), whole=not small), size
    return charts.axis(title, exponentformat="E", minexponent=0 if small else 6), size


def sweep_chart(study: Json) -> Json:
    """RRF in low demand, and PFH otherwise."""
    measure, points, allowed = measure_in(study), study["points"], study["allowed"]
    x, size = _parameter_axis(study)

    def height(figure: float | None) -> float | None:
        return (1 / figure if measure is PFD else figure) if figure else None

    def trace(name: str, shown: list[Json], **look: object) -> Json:
        hover = [charts.text(f"{p['text']}: {p['reason'] or measure.text(p['figure'])}") for p in shown]
        heights = [height(point["figure"]) for point in shown]
        return charts.line(name, [p["value"] / size for p in shown], heights, text=hover, hoverinfo="text", **look)

    def mark(name: str, point: Json, symbol: str, colour: str) -> Json:
        return trace(
            f"{name} {point['text']}", [point], mode="markers", marker={"symbol": symbol, "size": 12, "color": colour}
        )

    curve = sorted([*points, *study["crossings"]], key=lambda point: point["value"])
    traces = [trace("RRF" if measure is PFD else "PFH", curve, mode="lines+markers", line={"color": BLUE})]
    ends = [points[0]["value"] / size, points[-1]["value"] / size]
    if level := height(allowed):
        name = f"Target RRF {format_rrf(level, 4)}" if measure is PFD else f"Target {limit_text(allowed, PFH)}"
        traces.append(_rule(name, ends, [level] * 2, charts.TARGET_COLOUR, "dash"))
    if present := [point for point in points if point["value"] == study["parameter"]["value"]]:
        traces.append(mark("Present", present[0], "diamond", ORANGE))
    elif level := height(study["present"]["figure"]):
        traces.append(_rule(f"Present ({study['parameter']['text']})", ends, [level] * 2, INK, "dot"))
    traces += [mark("Crosses at", crossing, "square", GREEN) for crossing in study["crossings"]]
    heights = [value for item in traces for value in item["y"]]
    y = _log_axis("Risk reduction factor", heights, whole=True) if measure is PFD else _figure_axis(study, heights)
    return charts.figure(traces, x=x, y=y, height=420)


def distribution_chart(study: Json) -> Json:
    """The cumulative curve, from which the bounds and the chance of meeting the target can be read."""
    figures = [point["figure"] for point in study["percentiles"]]
    hover = {"hovertemplate": "%{y:.0f} % at or below %{x:.2e}<extra></extra>"}
    curve = charts.line(
        "Distribution", figures, [100 * p["level"] for p in study["percentiles"]], line={"color": BLUE}, **hover
    )
    bounds = charts.line(
        "Bounds",
        [study[name]["value"] for name in ("median", "upper_70", "upper_90")],
        [50, 70, 90],
        mode="markers+text",
        text=["Median", "70 %", "90 %"],
        textposition="top left",
        marker={"size": 9, "color": ORANGE},
        showlegend=False,
        **hover,
    )
    return charts.figure(
        [curve, bounds, *_vertical_lines(study, (0, 100))],
        x=_figure_axis(study, [*figures, study["allowed"], study["present"]["figure"]]),
        y=charts.axis("Probability of being at or below, %", between=(0, 100)),
        height=420,
    )
