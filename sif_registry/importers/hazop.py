"""HAZOP worksheets: nodes, hazards and recommendations."""

from collections.abc import Iterator, Mapping
from typing import Any

from core.imports import Importer, Option, Plan
from core.models import Plant, Unit
from core.tabular import Reading, Target
from sif_registry.importers.drafts import Draft, Drafts, digest, listed, shortened
from sif_registry.models import Hazard, HazopNode, Recommendation

STATUSES = {
    "open": ("Open", "New", "Pending", "Proposed", "Offen", "미완료", "미착수", "미조치"),
    "in_progress": ("In progress", "Ongoing", "Under review", "In Bearbeitung", "In Arbeit", "진행", "진행중"),
    "done": ("Done", "Closed", "Complete", "Completed", "Implemented", "Erledigt", "Abgeschlossen", "완료", "조치완료"),
    "rejected": ("Rejected", "Cancelled", "Declined", "Abgelehnt", "Verworfen", "기각", "반려"),
}


def column(key: str, label: str, aliases: str = "", kind: str = "text", **more: Any) -> Target:
    return Target(key, label, kind, tuple(aliases.split("|")) if aliases else (), **more)


TARGETS = (
    column(
        "reference", "Hazard reference", "ID|No.|Ref|Item|Hazard ID|HAZOP case|HAZOP case ID|Nr.|Lfd. Nr.|번호|순번"
    ),
    column("title", "Title", "Hazardous event|Titel|Gefährdung|제목|위험요인"),
    column("unit", "Unit", "Plant unit|Teilanlage|단위공정|공정"),
    column(
        "node", "Node", "Node no|Node reference|HAZOP node|Deviation HAZOP node|Deviation node|Knoten|노드|검토구간"
    ),
    column("node_name", "Node name", "Node description|Knotenname|Knotenbeschreibung|노드명|구간명"),
    column("design_intent", "Design intent", "Intention|Design intention|Sollfunktion|설계의도"),
    column("drawing", "Drawing", "P&ID|Drawings|R&I|Zeichnung|도면|도면번호"),
    column("node_unit", "Node unit"),
    column("guide_word", "Guide word", "Deviation guide word|Leitwort|가이드워드|안내어"),
    column("parameter", "Parameter", "Deviation parameter|Variable|Prozessparameter|변수|공정변수"),
    column("deviation", "Deviation", "Deviation description|Abweichung|Abweichung Beschreibung|Störung|이탈"),
    column("cause", "Causes", "Cause description|Possible causes|Ursache|Ursachen|Ursache Beschreibung|원인"),
    column("consequence", "Consequences", "Consequence description|Auswirkung|Auswirkungen|Folge|Folgen|결과|영향"),
    column(
        "safeguards",
        "Safeguards",
        "Safeguard|Safeguard description|Existing safeguards|Schutzmaßnahme|Schutzmaßnahmen|Gegenmaßnahmen|"
        "안전조치|현재안전조치|안전장치",
    ),
    column("severity", "Severity", "S|Schwere|Schweregrad|Schadensausmaß|강도|심각도|치명도"),
    column("severity_level", "Severity level", kind="integer"),
    column("recommendation_reference", "Recommendation reference", "Recommendation no|Rec no|Action no|개선번호"),
    column(
        "recommendation",
        "Recommendation",
        "Recommendations|Action|Actions|Empfehlung|Empfehlungen|권고사항|개선권고사항",
    ),
    column("owner", "Owner", "Responsible|Responsibility|Action by|Verantwortlich|Zuständig|담당|담당자|책임부서"),
    column("due_date", "Due date", "Due|Target date|Deadline|Termin|Frist|기한|완료예정일|조치일정", "date"),
    column("status", "Status", "Action status|Stand|상태|진행상태", "choice", choices=STATUSES),
    column("resolution", "Resolution", "Response|Close-out|Erledigungsvermerk|조치결과"),
    # Modular studies give a cause and a consequence a node and a deviation of their own.
    *(
        column(f"{part}_{key}", f"{part.title()} {key.replace('_', ' ')}", f"{part} HAZOP {key}")
        for part in ("cause", "consequence")
        for key in ("node", "guide_word", "parameter")
    ),
)
DEVIATION = ("guide_word", "parameter", "deviation")
LINES = ("cause", "consequence", "safeguards")
SINGLE = ("guide_word", "parameter", "severity", "severity_level")
NODE = {"node_name": "name", "design_intent": "design_intent", "drawing": "drawing"}
ACTION = ("owner", "due_date", "status", "resolution")
ASSUMPTIONS = {
    "node": "Rows without a node were put in the node above",
    "deviation": "Rows without a deviation were given the deviation above",
    "continued": "Rows that name no hazard of their own were added to the hazard above",
    "reference": "Hazards without a reference were given one made from their words, so a reworded row imports as new",
    "title": "Titles were cut to 200 characters",
    "shared": "A recommendation belongs to one hazard, so it stays with the first that names it",
}


class _Sheet:
    def __init__(self, plant: Plant, reading: Reading, prefix: str) -> None:
        self.drafts, self.prefix = Drafts(plant, reading.letters), prefix
        self.above: dict[str, Any] = {}
        self.hazard: Draft | None = None
        self.lines: dict[tuple[Draft, str], list[str]] = {}
        self.assumed: dict[str, list[int]] = {}

    def assume(self, topic: str, row: int) -> None:
        self.assumed.setdefault(topic, []).append(row)

    def read(self, row: int, cells: dict[str, Any]) -> None:
        cells = cells | {part: text for part in ("cause", "consequence") if (text := _located(cells, part))}
        if "node" not in cells and "node_name" in cells:
            cells["node"] = cells["node_name"]
        starts = not cells.keys().isdisjoint(("reference", "title", "cause", "consequence", *DEVIATION))
        if starts:
            self.fill_down(row, cells)
        node = self.node(row, cells)
        if starts:
            self.hazard, self.above = self.hazard_of(row, cells), cells
        elif cells.get("node", self.above.get("node")) != self.above.get("node"):
            self.hazard, self.above = None, {"node": cells["node"]}
        elif self.hazard:
            self.assume("continued", row)
        if self.hazard:
            self.describe(self.hazard, row, cells | {"node": node})
        elif orphans := cells.keys() & {"safeguards", "severity", "severity_level"}:
            self.drafts.error("This belongs to no hazard. Give a deviation, cause or consequence.", row, min(orphans))
        self.recommendation(row, cells)

    def fill_down(self, row: int, cells: dict[str, Any]) -> None:
        """Worksheets write a node and a deviation once for the rows under them. A row with a title stands alone."""
        if "title" in cells or cells.get("reference", "") == self.above.get("reference"):
            return
        if "node" not in cells and "node" in self.above:
            cells["node"] = self.above["node"]
            self.assume("node", row)
        deviation = {key: self.above[key] for key in DEVIATION if key in self.above}
        if deviation and cells.keys().isdisjoint(DEVIATION) and cells.get("node") == self.above.get("node"):
            cells |= deviation
            self.assume("deviation", row)

    def node(self, row: int, cells: dict[str, Any]) -> Any:
        if not (text := cells.get("node")):
            return None
        reference = text if len(text) + len(self.prefix) <= 60 else f"N-{digest(text)}"
        node = self.drafts.draft(HazopNode, self.prefix + reference, row, "node")
        for key, name in NODE.items():
            self.drafts.give(node, name, cells.get(key), row, key)
        self.drafts.give(node, "unit", self.drafts.unit(cells.get("node_unit"), row, "node_unit"), row, "node_unit")
        node.record.name = node.record.name or shortened(text)
        return node.record

    def hazard_of(self, row: int, cells: dict[str, Any]) -> Draft:
        if not (reference := cells.get("reference")):
            reference = "H-" + digest(*(cells.get(key, "") for key in ("node", "title", *DEVIATION, *LINES[:2])))
            self.assume("reference", row)
        hazard = self.drafts.draft(Hazard, self.prefix + reference, row, "reference")
        title = cells.get("title") or cells.get("deviation")
        if title and len(title) > 200:
            title = shortened(title)
            self.assume("title", row)
        if "title" in cells and "deviation" in cells and cells.keys().isdisjoint(DEVIATION[:2]):
            self.drafts.give(hazard, "parameter", cells["deviation"], row, "deviation")
        self.drafts.give(hazard, "title", title, row, "title" if "title" in cells else "deviation")
        return hazard

    def describe(self, hazard: Draft, row: int, cells: dict[str, Any]) -> None:
        hazard.rows[row] = None
        cells = cells | {"unit": self.drafts.unit(cells.get("unit"), row)}
        for key in ("node", "unit", *SINGLE):
            self.drafts.give(hazard, key, cells.get(key), row)
        for key in LINES:
            if key in cells and cells[key] not in (lines := self.lines.setdefault((hazard, key), [])):
                lines.append(cells[key])
                hazard.given.setdefault(key, (cells[key], row, key))

    def recommendation(self, row: int, cells: dict[str, Any]) -> None:
        hazard = self.hazard.record if self.hazard else None
        reference, text = cells.get("recommendation_reference"), cells.get("recommendation")
        if not reference and not text:
            if unused := [key for key in ACTION if key in cells]:
                self.drafts.warn("This row has no recommendation, so this was not imported.", row, unused[0])
            return
        name = self.prefix + (reference or f"R-{digest(hazard, text)}")
        draft = self.drafts.draft(Recommendation, name, row, "recommendation_reference")
        self.drafts.give(draft, "text", text, row, "recommendation")
        for key in ACTION:
            self.drafts.give(draft, key, cells.get(key), row)
        if "hazard" not in draft.given:
            self.drafts.give(draft, "hazard", hazard, row, "reference")
        elif draft.record.hazard is not hazard:
            self.assume("shared", row)

    def finish(self) -> Plan:
        drafts = self.drafts
        for (hazard, key), lines in self.lines.items():
            hazard.put(**{key: "\n".join(lines)})
        for hazard in drafts.of(Hazard).values():
            drafts.clear_blanks(hazard, {key: key for key in ("node", "unit", *SINGLE, *LINES)})
            record = hazard.record
            words = record.deviation or record.consequence or record.cause or record.reference
            record.title = record.title or shortened(words)
        for recommendation in drafts.of(Recommendation).values():
            drafts.clear_blanks(recommendation, {key: key for key in ACTION})
        for topic, rows in self.assumed.items():
            drafts.warn(f"{ASSUMPTIONS[topic]}. Rows: {listed(rows)}.")
        kinds = {"nodes": HazopNode, "hazards": Hazard, "recommendations": Recommendation}
        drafts.plan.counts = {name: len(drafts.of(model)) for name, model in kinds.items()}
        if not any(drafts.plan.counts.values()):
            drafts.error("No hazard was found. Choose a column for the deviation, the causes or the consequences.")
        return drafts.finish(Unit, *kinds.values())


def _located(cells: Mapping[str, Any], part: str) -> str:
    """Such as "Inlet 1, More flow: the valve sticks". The hazard's own node goes without saying."""
    node = cells.get(f"{part}_node")
    deviation = " ".join(cells[key] for key in (f"{part}_guide_word", f"{part}_parameter") if key in cells)
    place = ", ".join(filter(None, (None if node == cells.get("node") else node, deviation)))
    return ": ".join(filter(None, (place, cells.get(part))))


class HazopImporter(Importer):
    key = "hazop"
    label = "HAZOP worksheet"
    description = "Nodes, deviations, causes, consequences, safeguards and recommendations."
    model = Hazard
    targets = TARGETS
    options = (Option("prefix", "Prefix for references", help_text="Keeps apart studies that each count from 1."),)

    def plan(self, plant: Plant, reading: Reading, options: Mapping[str, str]) -> Plan:
        sheet = _Sheet(plant, reading, options.get("prefix", ""))
        for row in reading.rows:
            sheet.read(row.number, row.values)
        return sheet.finish()

    def export_rows(self, plant: Plant) -> Iterator[dict[str, Any]]:
        hazards = Hazard.objects.filter(plant=plant, archived=False).select_related("unit", "node__unit")
        used = set()
        for hazard in hazards.prefetch_related("recommendations"):
            used.add(hazard.node_id)
            cells = {key: getattr(hazard, key) for key in ("reference", "title", *SINGLE, *LINES)}
            cells |= {"unit": str(hazard.unit or "")} | (_node_cells(hazard.node) if hazard.node else {})
            actions = [_action_cells(each) for each in hazard.recommendations.all() if not each.archived]
            yield from (cells | action for action in actions or [{}])
        nodes = HazopNode.objects.filter(plant=plant, archived=False).select_related("unit")
        yield from (_node_cells(node) for node in nodes if node.pk not in used)


def _node_cells(node: HazopNode) -> dict[str, Any]:
    cells = {key: getattr(node, name) for key, name in NODE.items()}
    return cells | {"node": node.reference, "node_unit": str(node.unit or "")}


def _action_cells(action: Recommendation) -> dict[str, Any]:
    cells = {key: getattr(action, key) for key in ACTION}
    return cells | {"recommendation_reference": action.reference, "recommendation": action.text}
