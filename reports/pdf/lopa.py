"""The LOPA worksheet of one scenario, as it stands."""

from core.models import AuditEvent
from lopa.models.scenarios import Layer, Scenario
from lopa.worksheet.charts import waterfall
from lopa.worksheet.grid import KINDS
from lopa.worksheet.presentation import Outcome, layer_figure
from reports.pdf import blocks
from reports.pdf.blocks import Cell, cell, column, heading, joined, number, paragraph, scientific, table
from reports.pdf.control import Control, moment
from reports.pdf.plotting import figure_svg
from sifcalc.documents import Json

COLUMNS_TO_A_TABLE = 7
CHANGES_SHOWN = 15
ANSWERS: dict[bool | None, Cell] = {True: "Yes", False: cell("No", tone="fail"), None: cell("Open", tone="warning")}


def lopa_pdf(scenario: Scenario) -> bytes:
    control = Control.present(scenario.plant, "")
    scenario = Scenario.objects.select_related("plant", "sif", "hazard", "unit").get(pk=scenario.pk)
    outcome = Outcome.current(scenario)
    control.edition = f"Version {scenario.version}"
    if outcome.result:
        control.engine_version = outcome.result.engine_version
        control.hashes = [("Calculation document", outcome.result.document_hash)]
    standing = outcome.standing
    verdict = joined(outcome.result and outcome.result.verdict, standing["sentence"], by=" ")
    lead = blocks.callout(standing["label"], verdict, blocks.STATUS_TONES.get(standing["state"], "warning"))
    found = (each | {"severity": each["kind"].replace("note", "info")} for each in outcome.messages)
    body = [
        *_scenario(scenario, outcome),
        *_worksheet(outcome),
        *_risk(outcome),
        *_layers(scenario),
        *([heading("Findings"), blocks.findings(found)] if outcome.result else []),
        *_changes(scenario),
    ]
    return control.publish("LOPA worksheet", scenario.reference, scenario.title, [lead], body, landscape=True)


def _scenario(scenario: Scenario, outcome: Outcome) -> list[Json]:
    demands = outcome.output and f"{scientific(outcome.output['demand_rate'])} /y"
    rows = blocks.facts(
        ("Consequence", scenario.consequence),
        ("Hazard", joined(scenario.hazard, scenario.hazard.title) if scenario.hazard else ""),
        ("Unit", joined(scenario.unit, scenario.unit.name) if scenario.unit else ""),
        ("SIF", joined(scenario.sif.tag, scenario.sif.name) if scenario.sif else "None is linked"),
        ("Mode of operation", scenario.get_mode_display()),
        ("Required of the SIF", outcome.required),
        ("PFH rule", scenario.get_pfh_rule_display() if scenario.mode != "low_demand" else ""),
        ("Demands on the SIF", demands),
        ("Notes", scenario.notes),
    )
    return [heading("Scenario"), rows]


def _worksheet(outcome: Outcome) -> list[Json]:
    """A sheet with many columns goes on in further tables, each with the causes again."""
    sheet, parts = outcome.table(), [heading("Worksheet")]
    governing = outcome.output["governing_category"] if outcome.output else ""
    for start in range(0, max(len(sheet["columns"]), 1), COLUMNS_TO_A_TABLE):
        chosen = slice(start, start + COLUMNS_TO_A_TABLE)
        columns = [
            column("Cause", 2),
            number("Frequency (/y)", 1.3),
            *(number(_title(each), 1.2) for each in sheet["columns"][chosen]),
            number(cell("Without SIF (/y)", governing), 1.5),
        ]
        rows = [
            [
                cell(row["name"] or "Unnamed", joined(row["type_label"], ", ".join(row["equipment"]), row["note"])),
                _frequency(row),
                *map(_claim, row["cells"][chosen]),
                row["figures"] and row["figures"]["mitigated"],
            ]
            for row in sheet["rows"]
        ]
        if outcome.output:
            how = "Sum of the causes" if outcome.output["sum_causes"] else "Worst cause"
            total = cell(scientific(outcome.output["mitigated_frequency"]), bold=True)
            rows.append([cell(how, bold=True), *[""] * (len(columns) - 2), total])
        parts += [*([paragraph("Further columns:")] if start else []), table(columns, rows, "No cause is recorded.")]
    if any(cause["struck"] or any(claim["struck"] for claim in cause["layers"]) for cause in outcome.causes):
        parts.append(paragraph(cell(note="A figure that is struck out was claimed, but the credit rules deny it.")))
    return parts


def _title(of: Json) -> Json:
    only = of["only"] and f"{', '.join(of['only'])} only"
    kind = joined(KINDS[of["kind"]].removesuffix("s"), of["shared"].get("after_sif") and "after the SIF", only)
    return cell(joined(of["layer"] or of["shared"].get("name")), kind)


def _frequency(row: Json) -> Json:
    figures, basis = row["figures"] or {}, row["basis"]
    notes = [row["tree"] and f"From {row['tree']}"]
    if row["opportunities"] and basis in (None, "opportunities"):
        notes.append(f"{row['opportunities']} × {row['error_probability'] or 'blank'}")
    if basis in (None, "sources"):
        notes += [joined(each["name"], each["frequency"], f"weight {each['weight']}") for each in row["sources"] or ()]
    struck = joined(figures.get("struck") and row["frequency"])
    return cell(joined(figures.get("frequency") or row["frequency"]), joined(*notes, by="\n"), struck=struck)


def _claim(entry: Json | None) -> Cell | None:
    if entry is None:
        return None
    note, claim = entry.get("note") or "", entry["claim"]
    if entry["kind"] != "layers":
        return cell("" if entry["probability"] is None else str(entry["probability"]), note)
    if claim and claim["struck"]:
        return cell(claim["instead"] or "no credit", note, struck=claim["claimed"])
    return cell(claim["claimed"], joined(claim["instead"], note)) if claim else cell("Claimed", note)


def _risk(outcome: Outcome) -> list[Json]:
    if not (output := outcome.output):
        return []
    titles = ("Tolerable (/y)", "Without SIF (/y)", "Residual (/y)")
    keys = ("tolerable_frequency", "mitigated_frequency", "residual_frequency")
    rows = (
        [
            cell(each["name"], "Governs" if each["governs"] else "", bold=each["governs"]),
            each["severity"],
            each["required"],
            *(scientific(each[key]) for key in keys),
        ]
        for each in outcome.categories
    )
    columns = [column("Category"), column("Severity"), column("Required of the SIF"), *map(number, titles)]
    parts = [heading("Risk by category"), table(columns, rows)]
    if figure := waterfall(output):
        caption = f"The frequency after each layer, in the governing category ({output['governing_category']})"
        parts.append(blocks.drawing(figure_svg(figure, 900, 270), caption))
    return parts


def _layers(scenario: Scenario) -> list[Json]:
    tests = [column(test, 0.85) for test in ("Specific", "Independent", "Dependable", "Auditable")]
    rows = (
        [
            cell(layer.name, joined(layer.kind_text, layer.equipment)),
            layer_figure(layer),
            *(ANSWERS[answer] for answer in layer.tests.values()),
            layer.justification or None,
        ]
        for layer in Layer.objects.filter(pk__in=scenario.layer_ids).select_related("sif", "fault_tree")
    )
    columns = [column("Layer", 1.8), column("Figure", 1.2), *tests, column("Justification", 3)]
    return [heading("Protection layers"), table(columns, rows, "No layer of the plant's register is claimed.")]


def _changes(scenario: Scenario) -> list[Json]:
    events = AuditEvent.objects.filter(chain=scenario.plant_id, record_type="scenario", record_id=scenario.pk)
    rows = (
        [str(event.sequence), moment(event.time), event.actor, event.action.split(".")[-1].capitalize(), event.reason]
        for event in events.exclude(action="scenario.calculated").defer("detail").order_by("-sequence")[:CHANGES_SHOWN]
    )
    columns = [column("Event", 0.5), column("Date", 1.3), column("By"), column("Action"), column("Reason", 4)]
    return [heading("Latest changes"), table(columns, rows)]
