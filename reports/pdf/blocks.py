"""What a report is made of. Each block is plain data that report.typ knows how to draw."""

import re
from collections.abc import Iterable, Sequence

from core.concerns import Concern
from sif_registry.verdicts import NOT_JUDGED, Verdict
from sifcalc.documents import Json
from sifcalc.units import Dimension, format_quantity, format_scientific

Cell = str | Json
NOTHING = "—"
STATUS_TONES = {"pass": "pass", "fail": "fail"}
SEVERITIES = {"error": ("Error", "fail"), "warning": ("Warning", "warning"), "info": ("Note", "info")}


def cell(text: str = "", note: str = "", *, tone: str = "", bold: bool = False, struck: str = "") -> Json:
    """`tone` is pass, fail, warning or info. `struck` is printed crossed out before the text."""
    return {"text": text, "note": note, "tone": tone, "bold": bold, "struck": struck}


def heading(text: str, level: int = 1, *, numbered: bool = True) -> Json:
    return {"kind": "heading", "text": text, "level": level, "numbered": numbered}


def paragraph(text: Cell) -> Json:
    return {"kind": "paragraph", "text": text}


def bullets(items: Iterable[str]) -> Json:
    return {"kind": "bullets", "items": list(items)}


def callout(title: str, text: str, tone: str) -> Json:
    return {"kind": "callout", "title": title, "text": text, "tone": tone}


def facts(*rows: tuple[str, Cell | None]) -> Json:
    """Labelled values. Those that are blank are left out."""
    return {"kind": "facts", "rows": [[cell(label, bold=True), value] for label, value in rows if value]}


def column(title: Cell, width: float = 1, *, numeric: bool = False) -> Json:
    return {"title": title, "width": width, "numeric": numeric}


def number(title: Cell, width: float = 1) -> Json:
    return column(title, width, numeric=True)


def table(
    columns: Sequence[Json], rows: Iterable[Sequence[Cell | None]], empty: str = "None.", *, roomy: bool = False
) -> Json:
    """`empty` is said where there is no row. `roomy` leaves space for handwriting."""
    cells = [[NOTHING if value is None else value for value in row] for row in rows]
    return {"kind": "table", "columns": columns, "rows": cells, "roomy": roomy} if cells else paragraph(empty)


def drawing(svg: str, caption: str, *, tall: bool = False) -> Json:
    box = re.search(r'viewBox="0 0 (\S+) (\S+)"', svg)
    assert box, "A drawing needs a viewBox."
    size = {"width": float(box[1]), "height": float(box[2]), "tallness": 1.8 if tall else 1}
    return {"kind": "drawing", "svg": svg, "caption": caption, **size}


def findings(found: Iterable[Json]) -> Json:
    def row(finding: Json) -> list[Cell]:
        label, tone = SEVERITIES[finding["severity"]]
        return [cell(label, tone=tone), finding["message"]]

    return table([column("Level"), column("Finding", 8)], map(row, found), "The calculation raised no finding.")


def tone_of(verdict: Verdict) -> str:
    return "info" if verdict.status in NOT_JUDGED else STATUS_TONES.get(verdict.tone, "warning")


def concerns(found: Iterable[Concern]) -> Json:
    rows: Iterable[list[Cell]] = ([cell(each.label, tone=each.tone), each.message] for each in found)
    return table([column("Level"), column("Concern", 8)], rows)


def scientific(value: float | str | None) -> str:
    return NOTHING if value is None else format_scientific(float(value))


def duration(hours: float | None) -> str:
    return "" if hours is None else format_quantity(hours, Dimension.DURATION)


def fraction(value: float | None) -> str:
    return "" if value is None else format_quantity(value, Dimension.FRACTION)


def joined(*parts: object, by: str = " · ") -> str:
    return by.join(str(part) for part in parts if part)
