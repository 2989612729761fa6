"""The SIL verification report of one SIF. Nothing is calculated here: every figure is read from the stored result."""

from core.models.plants import Route
from reports.pdf import blocks, design, inputs, response
from reports.pdf.blocks import Cell, cell, column, heading, joined, number, paragraph, scientific, table
from reports.pdf.editions import Edition
from reports.pdf.plotting import figure_svg
from sif_registry.models import Sif
from sif_registry.models.revisions import Revision
from sif_registry.revisions.verdict import verdict_in
from sifcalc.documents import Json
from simulation.runs.comparison import OUTCOMES
from verification import charts
from verification.figures import PFD, measure_of, percent, required_text, reserve_text, sil_text, spurious_trips
from verification.pages.presentation import METHOD_NAMES, key_figures

SIL_LIMITS = {
    "probabilistic": "SIL by failure measure",
    "architecture": "SIL by architecture",
    "systematic": "SIL by systematic capability",
    "achieved": "SIL achieved (the lowest)",
}
MET: dict[bool | None, Cell] = {True: cell("Met", tone="pass"), False: cell("Not met", tone="fail"), None: "—"}


def verification_pdf(source: Sif | Revision) -> bytes:
    edition = Edition(source)
    content = edition.content
    verification, run = content["verification"], content.get("simulation")
    document, output = verification["document"], verification["output"]
    lead = design.verdict(content)
    body = [heading("The function"), design.identity(content), *design.requirements(content)]
    body += [*design.diagram(verification), *design.concerns(content)]
    if output:
        body += [
            *_results(output, verification["curve"], verdict_in(content).doubtful),
            *_parts(output),
            *_methods(output),
        ]
        body += response.section(output)
        body += _cross_check(run)
        body += [*inputs.failure_data(document, output), *inputs.tests(document), *inputs.assumptions()]
    body += [heading("Data sources"), design.sources(content)]
    return edition.publish("SIL verification report", lead, body)


def _results(output: Json, curve: Json | None, doubtful: bool) -> list[Json]:
    marks = MET | {True: cell("Met, in doubt", tone="warning")} if doubtful else MET
    measure, required = measure_of(output["mode"]), (output["target"] or {}).get("sil")
    rows: list[list[Cell]] = [
        [each.label, cell(each.text, bold=True), each.note, marks[each.met]] for each in key_figures(output, measure)
    ]
    for key, label in SIL_LIMITS.items():
        sil = output["sil"][key]
        met = sil >= required if required and sil is not None else None
        rows.append([label, cell(sil_text(sil), bold=True), required_text({"sil": required}), marks[met]])
    if trips := spurious_trips(output):
        state = cell(trips["state"][1], tone=trips["state"][0]) if trips["state"] else MET[None]
        rows.append(["Spurious trips", trips["rate"], trips["limit"] and f"At most {trips['limit']}", state])
    parts = [
        heading("Results"),
        table([column("Figure", 2), column("Achieved", 1.4), column("Requirement", 2.4), column("Verdict")], rows),
        blocks.facts(
            ("Method", METHOD_NAMES[output["method"]]),
            ("Architectural constraints", str(Route(output["route"]).label)),
            ("Mission time", blocks.duration(output["mission_time"])),
            ("Operator's reserve", reserve_text(output)),
        ),
    ]
    if measure is not PFD:
        parts.append(blocks.drawing(figure_svg(charts.pfh_chart(output)), "PFH of each subsystem, over the SIL bands"))
    elif curve:
        caption = "PFD over the mission by the exact method, over the SIL bands"
        parts.append(blocks.drawing(figure_svg(charts.pfd_chart(curve, output)), caption))
    return parts


def _parts(output: Json) -> list[Json]:
    measure = measure_of(output["mode"])

    def row(part: Json, name: Cell, vote: str | None) -> list[Cell | None]:
        if part.get("reserved"):
            return [name, None, "Reserved", None, None, None]
        share, tolerance, sil = part["share"], part["hft"], part["architecture_sil"]
        figures = [scientific(measure.judged(part)), None if share is None else percent(share)]
        return [name, vote, *figures, None if tolerance is None else str(tolerance), sil_text(sil)]

    rows = []
    for subsystem in output["subsystems"]:
        groups = subsystem["groups"]
        vote = groups[0]["voting"] if len(groups) == 1 else subsystem["voting"]
        rows.append(row(subsystem, cell(subsystem["name"], bold=True), vote))
        rows += [row(group, f"› {group['name']}", group["voting"]) for group in groups if len(groups) > 1]
    titles = (measure.label + measure.unit, "Share", "Fault tolerance", "Architecture")
    return [heading("Subsystems"), table([column("Part", 2.4), column("Vote", 0.7), *map(number, titles)], rows)]


def _methods(output: Json) -> list[Json]:
    measure = measure_of(output["mode"])
    exact = measure.judged(output["methods"]["exact"])

    def row(method: str, entry: Json) -> list[Cell | None]:
        figure, chosen = measure.judged(entry), method == output["method"]
        difference = f"{100 * (figure / exact - 1):+.1f} %" if exact and figure and method != "exact" else None
        notes = joined(entry.get("not_applicable"), figure is None and entry.get("reason"), by=" ")
        name = cell(METHOD_NAMES[method], "Gives the verdict" if chosen else "", bold=chosen)
        return [name, scientific(figure), difference, joined(notes, *entry.get("notes", ()), by=" ")]

    columns = [column("Method", 1.5), number(measure.label + measure.unit), number("From exact"), column("Notes", 4)]
    explanation = (
        "The exact method evaluates the whole function at each moment of the mission and averages the result. "
        "The others are the usual approximate formulas, applied to the same data."
    )
    rows = (row(method, output["methods"][method]) for method in METHOD_NAMES if method in output["methods"])
    return [heading("Methods"), paragraph(explanation), table(columns, rows)]


def _cross_check(run: Json | None) -> list[Json]:
    title = heading("Cross-check by simulation")
    if not run:
        return [title, paragraph("No Monte Carlo simulation of this design is on record.")]
    comparison = run["comparison"]
    label, tone = OUTCOMES[comparison["outcome"]]
    text = joined(comparison["message"], *comparison["warnings"], by=" ")
    estimate, histories = run["output"].get(comparison["measure"]) or {}, run["output"].get("histories")
    settings = blocks.facts(
        ("Simulated", scientific(estimate.get("mean"))),
        ("Exact", scientific(comparison["exact"])),
        ("Run", joined(f"Number {run['id']}", histories and f"{histories:,} histories", f"seed {run['seed']}")),
        ("Variance reduction", "Off" if run["plain"] else "On"),
    )
    return [title, blocks.callout(label, text, "warning" if tone == "incomplete" else tone), settings]
