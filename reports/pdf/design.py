"""The parts that the SRS and the verification report share, drawn from frozen content."""

from collections.abc import Iterator

from reports.pdf import blocks
from reports.pdf.blocks import cell, column, joined, table
from sif_registry.models import Mode
from sif_registry.revisions.verdict import verdict_in
from sifcalc.documents import Json
from verification.diagram import block_diagram
from verification.figures import required_text

DIAGRAM_WIDTH = 860


def verdict(content: Json) -> list[Json]:
    """For the cover: the verdict as designed, and what keeps it from being a plain pass."""
    judged, output = verdict_in(content), content["verification"]["output"]
    sentence = output["verdict"] if judged.status in ("pass", "fail") else ""
    count = len(judged.warnings) if judged.status != "outdated" else 0
    more = count and f"See “Concerns” for {count} warning{'s' * (count > 1)}."
    text = joined(sentence, judged.why, more, by="\n")
    return [blocks.callout(f"As designed: {judged.label}", text, blocks.tone_of(judged))]


def concerns(content: Json) -> list[Json]:
    return [blocks.heading("Concerns"), blocks.concerns(verdict_in(content).concerns)]


def identity(content: Json) -> Json:
    sif, document = content["sif"], content["verification"]["document"] or {}
    return blocks.facts(
        ("SIF", joined(sif["tag"], sif["name"])),
        ("Description", sif["description"]),
        ("Unit", sif["unit"]),
        ("Hazard", sif["hazard"]),
        ("Mode of operation", Mode(sif["mode"]).label),
        ("Required", required_text(document.get("target"), document.get("mode"))),
    )


def requirements(content: Json) -> list[Json]:
    rows = [
        [each["source"], ". ".join(filter(None, (each["text"], each.get("caution"))))]
        for each in content["requirements"]
    ]
    return [table([column("Required by"), column("Requirement", 2)], rows)] if rows else []


def diagram(verification: Json) -> list[Json]:
    if not verification["document"]:
        return []
    svg = block_diagram(verification["document"], verification["output"], width=DIAGRAM_WIDTH)
    return [blocks.drawing(str(svg), "Reliability block diagram", tall=True)]


def elements(document: Json) -> Iterator[tuple[Json, list[Json]]]:
    """Each group with the elements of all its channels."""
    for subsystem in document.get("subsystems") or ():
        for group in subsystem.get("groups") or ():
            channels = group.get("channels") or [group.get("channel") or []]
            yield group, [element for channel in channels for element in channel]


def sources(content: Json) -> Json:
    document = content["verification"]["document"] or {}
    given = [(each["name"], each["source"]) for each in content["devices"]]
    given += [
        (each.get("name", "Operator"), each.get("source"))
        for each in document.get("subsystems") or ()
        if each.get("error_probability")
    ]
    rows = ([name, source or cell("No source is recorded.", tone="warning")] for name, source in given)
    return table([column("Device"), column("Source of its data", 2.6)], rows)
