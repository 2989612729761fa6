"""What the page shows of a result and of its inputs."""

from typing import Any

from core.pages.wording import sentence_case
from sifcalc.documents import Json
from sifcalc.hydraulics.sequence import seconds, validate
from sifcalc.hydraulics.units import Measure, show
from simulation.models.sequences import SequenceResult
from simulation.sequences.charts import recharge_chart, sequence_charts
from simulation.sequences.inputs import SECTIONS, Group, Input, load_text, value_at

DEFAULTS_SHOWN = {"drive": "Pressure", "count": "1"}
STATUSES = {
    "completed": ("Ends", "pass"),
    "stalled": ("Stalls", "fail"),
    "bank_empty": ("Bank empty", "fail"),
    "time_limit": ("Time limit", "fail"),
    "solver_failed": ("Not solved", "fail"),
    "work_limit": ("Not solved", "fail"),
    "not_started": ("Never starts", "incomplete"),
}


def _timed(entry: Json, *keys: str) -> Json:
    label, badge = STATUSES[entry["status"]]
    times = {key: "—" if entry[key] is None else seconds(entry[key]) if entry[key] else "0 s" for key in keys}
    return entry | times | {"label": label, "badge": badge}


def shown_result(result: SequenceResult, system: str) -> Json:
    output, asked = result.output, validate(result.document).recharge
    supply, recharge = output["supply"], output["recharge"]

    def volume(value: float) -> str:
        return show(value, Measure.VOLUME, system)

    def level(value: float) -> str:
        return show(value, Measure.ABSOLUTE_PRESSURE, system)

    facts = {"Drawn": volume(supply["drawn_volume"]), "Returned": volume(supply["returned_volume"])}
    if supply["stored_volume"] is not None:
        bank = {"Liquid stored": volume(supply["stored_volume"]), "Bank before": level(supply["start_pressure"])}
        facts |= bank | {"Bank after": level(supply["end_pressure"])}
    shown = {
        "steps": [_timed(step, "start", "end", "duration") for step in output["steps"]],
        "actuators": [_timed(each, "end") | {"drawn": volume(each["drawn_volume"])} for each in output["actuators"]],
        "warnings": [each["message"] for each in output["findings"] if each["severity"] != "error"],
        "supply": facts | {"Ambient": level(supply["ambient_pressure"])},
        "charts": sequence_charts(output, system),
        "total": None if output["total_time"] is None else seconds(output["total_time"]),
        "failures": [each["message"] for each in output["findings"] if each["severity"] == "error"],
    }
    if recharge and asked:
        stop = f"{volume(recharge['cut_out_volume'])}, at {level(recharge['cut_out_pressure'])}"
        shown["recharge"] = recharge | {"chart": recharge_chart(recharge, asked.volume, system), "stop": stop}
    return shown


def _text(each: Input, value: Any) -> str:
    if value is None or value == []:
        return DEFAULTS_SHOWN.get(each.key, "")
    if each.kind == "load":
        return load_text(value)
    return ", ".join(value) if each.kind == "steps" else dict(each.choices).get(value, str(value))


def shown_inputs(document: Json) -> list[Json]:
    """A table for each section, as typed: a row for each input that is given, and a column for each item of a list."""
    tables = []
    for section in SECTIONS:
        items = [document] if isinstance(section, Group) else value_at(document, section.key) or []
        rows = [
            (each.label_alone or each.label, [_text(each, value_at(item, each.key)) for item in items])
            for each in section.inputs
        ]
        if rows := [(sentence_case(label), cells) for label, cells in rows if any(cells)]:
            tables.append({"title": section.title, "rows": rows, "wide": not isinstance(section, Group)})
    return tables
