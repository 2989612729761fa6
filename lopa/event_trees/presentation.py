"""An event tree's result in the words and figures that its page and its editor show."""

from dataclasses import asdict

from core import charts
from lopa.event_trees.services import Evaluation
from sifcalc.documents import Json
from sifcalc.event_trees.table import format_money
from sifcalc.units import Dimension, format_quantity, format_scientific


def _probability(value: float | None) -> str:
    """Never rounded to 1, which would hide the other branch."""
    if value is None:
        return "—"
    if 0.999 < value < 1:
        return f"1 − {format_scientific(1 - value)}"
    return format_scientific(value) if 0 < value < 0.01 else f"{value:.3g}"


def _end(sequence: Json) -> Json:
    return {
        "frequency": format_scientific(sequence["frequency"]),
        "fatalities": f"{sequence['fatalities']:g}",
        "downtime": _downtime(sequence["downtime"]),
        "loss": format_money(sequence["loss"]),
    }


def _downtime(hours: float) -> str:
    if hours % 24:
        return format_quantity(hours, Dimension.DURATION)
    return f"{hours / 24:g} d" if hours else "0"


def figures(evaluation: Evaluation) -> Json:
    """What the drawing writes on the tree, by path."""
    problems = [asdict(problem) for problem in evaluation.missing]
    if (output := evaluation.output) is None:
        return {"missing": problems}
    return {
        "frequency": format_scientific(output["frequency"]),
        "loss": f"{format_money(output['expected_loss'])} {output['currency']}".strip(),
        "fatalities": format_scientific(output["expected_fatalities"]),
        "branches": {path: _probability(each["probability"]) for path, each in output["branches"].items()},
        "ends": {each["path"]: _end(each) for each in output["sequences"]},
        "findings": evaluation.findings,
    }


def outcome_rows(output: Json) -> list[Json]:
    """The costliest first."""
    total = output["expected_loss"]
    rows = [
        each
        | {"name": name, "loss": format_money(each["expected_loss"])}
        | {"share": each["expected_loss"] / total if total else None}
        for name, each in output["outcomes"].items()
    ]
    return sorted(rows, key=lambda row: -row["expected_loss"])


def fn_chart(output: Json) -> Json | None:
    if not (points := output["fn_curve"]):
        return None
    counts, frequencies = [each["fatalities"] for each in points], [each["frequency"] for each in points]
    left, floor = counts[0] / 3, frequencies[-1] / 10
    colour = {"color": "#1f5fbf"}
    steps = charts.line(
        "F-N",
        [left, *counts, counts[-1]],
        [frequencies[0], *frequencies, floor],
        line=colour | {"shape": "vh"},
        hoverinfo="skip",
    )
    hover = "%{x} or more: %{y:.2E} a year<extra></extra>"
    marks = charts.line("Outcomes", counts, frequencies, mode="markers", marker=colour, hovertemplate=hover)
    return charts.figure(
        [steps, marks],
        x=charts.axis("Fatalities, N", log=True, between=(left, counts[-1] * 3), dtick="D2", tickformat="~g"),
        y=charts.axis("N or more, a year", log=True, between=(floor, frequencies[0] * 10)),
        showlegend=False,
    )
