"""The real curve over the design's, on the plant's calendar."""

import math
from collections.abc import Iterable

from core import charts
from operations.operated.assessment import Assessment
from sifcalc.documents import Json
from verification.charts import BLUE, GREEN, GREY, INK, decades, over_bands
from verification.figures import PFD, PFH, limit_text

ORANGE, PURPLE = "#c75b00", "#8a3fa8"
MOST_MARKS = 1000  # of one kind; more would be a solid bar
ROWS = {"tests": 0.02, "replacements": 0.06, "bypasses": 0.1, "failures": 0.1}  # as a share of the height
MARKS = (
    ("Proof test", "tests", "proof", "triangle-up", GREEN),
    ("Partial test", "tests", "partial", "line-ns-open", GREEN),
    ("Replacement", "replacements", None, "diamond", INK),
    ("Bypass", "bypasses", None, "square", ORANGE),
    ("Known failure", "failures", None, "x", PURPLE),
)


def operated_chart(assessment: Assessment) -> Json:
    output, basis = assessment.output, assessment.basis
    measure = PFD if output["measure"] == "pfd_avg" else PFH
    curves, target = output["curves"], output["target"]
    peak = max(value for curve in curves.values() for value in [0.0, *curve["value"]])
    low, high = decades([output["design"]["mean"], target, peak], below=5, above=1.2)
    high = min(high, 2.0) if measure is PFD else high  # just room for a line at 1
    end = curves["design"]["time"][-1]

    def dates(hours: Iterable[float]) -> list[str]:
        return [f"{basis.moment(time):%Y-%m-%d %H:%M}" for time in hours]

    def trace(name: str, hours: list[float], values: list[float], **look: object) -> Json:
        return charts.line(name, [], values, **look) | {"x": dates(hours)}

    def curve(name: str, key: str, **line: object) -> Json:
        values = [float(f"{value:.4g}") or low / 1e3 for value in curves[key]["value"]]  # zero is off the axis
        point = "%{y:.2E} on %{x|%Y-%m-%d %H:%M}"
        return trace(name, curves[key]["time"], values, line=line, hovertemplate=point)

    traces = [
        curve("As designed", "design", color=GREY, width=1.3),
        curve("As operated", "as_operated", color=BLUE, width=2),
        curve("If nothing is done", "forecast", color=BLUE, width=2, dash="dot"),
    ]
    if target:
        look = {"color": charts.TARGET_COLOUR, "width": 1.6, "dash": "dash"}
        name = f"Target for the average, {limit_text(target, measure)}"
        traces.append(trace(name, [0, end], [target] * 2, line=look, hoverinfo="name"))
    for name, key, kind, symbol, colour in MARKS:
        entries = (entry for entry in basis.document[key] if entry.get("kind") == kind)
        if times := sorted({entry.get("time", entry.get("start")) for entry in entries}):
            times = times[:: -math.ceil(len(times) / MOST_MARKS)]
            height = low * (high / low) ** ROWS[key]
            marker = {"symbol": symbol, "size": 9, "color": colour}
            when = "%{x|%Y-%m-%d %H:%M}"
            traces.append(trace(name, times, [height] * len(times), mode="markers", marker=marker, hovertemplate=when))

    def vertical_line(hours: float, label: str, colour: str, side: str) -> Json:
        (day,) = dates([hours])
        caption = {"text": label, "textangle": 0, "textposition": "end", "font": {"color": colour}}
        place = {"type": "line", "x0": day, "x1": day, "yref": "paper", "y0": 0, "y1": 1}
        label_place = {"xanchor": side, "yanchor": "top", "padding": 4}
        return place | {"line": {"color": colour, "width": 1.2}, "label": caption | label_place}

    lines = [vertical_line(output["now"], "Today", INK, "right")]
    if output["meets_target"] and output["miss_time"] is not None and output["miss_time"] <= end:
        lines.append(vertical_line(output["miss_time"], "Misses its target", charts.TARGET_COLOUR, "left"))
    x = charts.axis(f"Date, {basis.result.plant.time_zone}", type="date", range=dates([0, end]))
    figure = over_bands([item for item in traces if item["x"]], x, measure, (low, high), *lines)
    figure["layout"]["height"] = 440
    return figure
