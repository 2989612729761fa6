"""The safety requirements specification of one SIF."""

from reports.pdf import blocks, design, response
from reports.pdf.blocks import cell, column, heading, paragraph, table
from reports.pdf.editions import Edition
from sif_registry.models import Sif
from sif_registry.models.revisions import Revision
from sifcalc.documents import Json

ORIGINS = {"plant": "Plant-wide clause."}


def srs_pdf(source: Sif | Revision) -> bytes:
    edition = Edition(source)
    content = edition.content
    clauses = content["srs"]["clauses"]
    lead = design.verdict(content)
    if lacking := [f"2.{number}" for number, clause in enumerate(clauses, 1) if clause["missing"]]:
        text = f"{len(lacking)} of {len(clauses)} clauses lack something: {', '.join(lacking)}."
        lead.append(blocks.callout("Specification: incomplete", text, "warning"))
    instruments = ([each["tag"], each["service"] or None, each["device"] or None] for each in content["instruments"])
    body = [
        heading("Architecture"),
        *(design.diagram(content["verification"]) or [paragraph("The diagram awaits a current result.")]),
        *response.timeline(content["verification"]["output"]),
        heading("Requirements"),
        paragraph("These clauses cover the subjects of IEC 61511-1, 10.3.2."),
        *(block for clause in clauses for block in _clause(clause)),
        heading("Instruments"),
        table([column("Tag"), column("Service", 2), column("Device model", 1.6)], instruments, "No tag is assigned."),
        *design.concerns(content),
        heading("Data sources"),
        design.sources(content),
    ]
    return edition.publish("Safety requirements specification", lead, body)


def _clause(clause: Json) -> list[Json]:
    parts = [heading(clause["title"], 2)]
    if clause["missing"]:
        state = "Not complete." if clause["text"] or clause["facts"] else "Not specified."
        parts.append(paragraph(cell(state, tone="warning")))
    if clause["text"]:
        parts.append(paragraph(cell(clause["text"], ORIGINS.get(clause["origin"], ""))))
    if clause["facts"]:
        parts.append(blocks.facts(*((fact["label"], fact["value"] or "Not given") for fact in clause["facts"])))
    return parts
