"""The response time in a report, read from the stored result."""

from reports.pdf import blocks
from reports.pdf.blocks import cell, column, heading, number, paragraph, table
from sifcalc.documents import Json
from verification.timing.chart import timeline_svg
from verification.timing.wording import limit_rows, step_rows

WIDTH = 680


def timeline(output: Json | None) -> list[Json]:
    response = (output or {}).get("response_time")
    if not response or not response["steps"]:
        return []
    return [blocks.drawing(timeline_svg(response, width=WIDTH), "The time budget, from the demand to the safe state")]


def section(output: Json) -> list[Json]:
    if not (response := output.get("response_time")):
        return []
    title = heading("Response time")
    if not response["steps"]:
        against = [] if response["status"] == "no_budget" else [paragraph(response["verdict"])]
        unverified = cell("The SIF has no time budget, so its speed is not verified.", tone="warning")
        return [title, *against, paragraph(unverified)]
    steps = (
        [
            cell(step["name"], step["basis"], bold=step["critical"]),
            *(step[key] for key in ("after", "time", "end")),
            "Critical" if step["critical"] else step["slack"],
        ]
        for step in step_rows(response)
    )
    limits = (
        [
            cell(item["name"], item["kind"]),
            *(item[key] for key in ("limit", "takes", "margin")),
            cell(item["state"][1], tone=blocks.STATUS_TONES.get(item["state"][0], "warning")),
        ]
        for item in limit_rows(response)
    )
    limit_columns = [column("Limit", 3), *map(number, ("Allowed", "Takes", "Margin")), column("Verdict")]
    return [
        title,
        paragraph(response["verdict"]),
        *timeline(output),
        table([column("Step", 3), column("After", 2.4), *map(number, ("Time", "Ends", "Slack"))], steps),
        table(limit_columns, limits, "No limit is set."),
    ]
