"""Finds the table in a sheet: its header under any titles, and its rows."""

from collections.abc import Sequence
from itertools import islice

from core.tabular.cells import Cell, Sheet, cell_text, column_letter, refusal
from core.tabular.headers import is_unit
from core.tabular.mapping import Target, match_columns
from core.tabular.table import Column, Row, Table

HEADER_SEARCH_ROWS = 50
MAX_HEADER_ROWS = 4


def _texts(row: Sequence[Cell]) -> dict[int, str]:
    return {index: " ".join(cell_text(cell).split()) for index, cell in enumerate(row) if cell is not None}


def _is_unit_row(texts: dict[int, str]) -> bool:
    bare = [text.strip("()[] ") for text in texts.values()]
    units = [text for text in bare if text not in ("-", "")]
    return any(len(text) > 1 or text in "h%" for text in units) and all(map(is_unit, units))


def _headers(sheet: Sheet, lines: Sequence[int]) -> list[tuple[str, ...]]:
    levels = [_texts(sheet.rows[line]) for line in lines]
    width = max(max(level, default=-1) for level in levels) + 1
    named = [level for level in levels if not _is_unit_row(level)] or levels
    for line, level in zip(lines, levels, strict=True):
        spans = [(start, end) for start, end in sheet.merged if start[0] <= line <= end[0]]
        for (top, left), (_, right) in spans:
            if text := _texts(sheet.rows[top][left : left + 1]).get(0):
                level.update(dict.fromkeys(range(left, right + 1), text))
        if not spans and any(level is upper for upper in named[:-1]):
            for index in range(1, width):  # unmerged, a group's name stands over its first column only
                if index not in level and index - 1 in level and {index - 1, index} <= named[-1].keys():
                    level[index] = level[index - 1]
    return [tuple(dict.fromkeys(level[index] for level in levels if index in level)) for index in range(width)]


def _groups(sheet: Sheet, line: int) -> bool:
    """Whether this row is plainly the upper half of a header, with names that span the next row's."""
    upper, lower = _texts(sheet.rows[line]), _texts(sheet.rows[line + 1])
    if len(upper) < 2 or len(lower) < 2 or not _all_words(sheet.rows[line]):
        return False
    if any(
        top == line and right > left and {left, left + 1} <= lower.keys() for (top, left), (_, right) in sheet.merged
    ):
        return True
    return len(upper) < len(lower) > len(set(lower.values())) and max(upper) >= len(upper)


def _all_words(row: Sequence[Cell]) -> bool:
    return all(isinstance(cell, str) and any(map(str.isalpha, cell)) for cell in row if cell not in (None, "#", "%"))


def _find_header(sheet: Sheet, targets: Sequence[Target]) -> list[int]:
    filled = (line for line, row in enumerate(sheet.rows) if any(cell is not None for cell in row))
    starts = list(islice(filled, HEADER_SEARCH_ROWS))
    if not starts:
        raise refusal("This sheet is empty.", sheet.name)
    candidates = []
    for line in starts:
        texts = _texts(sheet.rows[line])
        options = [([line], False)]
        if line + 1 in starts and _all_words(sheet.rows[line + 1]) and len(texts) > 1:
            lower = _texts(sheet.rows[line + 1])
            if (grouped := _groups(sheet, line)) or texts.keys() != lower.keys():
                options.append(([line, line + 1], grouped))
        for lines, grouped in options:
            headers = _headers(sheet, lines)
            matches = len(match_columns(headers, targets))
            # A second row must earn its place, or the first row of data would vanish into the header.
            if len(lines) > 1 and not grouped and matches < 2 + len(match_columns(_headers(sheet, [line]), targets)):
                continue
            named = sum(isinstance(cell, str) for cell in sheet.rows[lines[-1]])
            candidates.append((matches, grouped, named, lines))
    most = max(matches for matches, *_ in candidates)
    widest = max(named for _, _, named, _ in candidates)
    if most >= 2 or (most == 1 and widest <= 3):
        best = [each for each in candidates if each[0] == most]
    else:
        best = [each for each in candidates if each[2] >= 0.6 * widest]
    best = [each for each in best if each[3][-1] <= best[0][3][-1] + 1]
    lines = min(best, key=lambda each: (not each[1], len(each[3]), each[3][0]))[3]
    if lines[-1] + 1 in starts and _is_unit_row(_texts(sheet.rows[lines[-1] + 1])):
        return [*lines, lines[-1] + 1]
    return lines


def _columns(headers: Sequence[tuple[str, ...]], width: int) -> list[Column]:
    columns, taken = [], set()
    for index in range(width):
        parts, letter = headers[index] if index < len(headers) else (), column_letter(index)
        header = name = " / ".join(parts) or f"Column {letter}"
        count = 1
        while header in taken:
            count += 1
            header = f"{name} ({count})"
        taken.add(header)
        columns.append(Column(index, letter, header, parts))
    return columns


def find_table(sheet: Sheet, targets: Sequence[Target], header_rows: Sequence[int] | None = None) -> Table:
    """`header_rows` are row numbers, for when the user corrects what was found. Raises DocumentError."""
    lines = sorted({number - 1 for number in header_rows}) if header_rows else _find_header(sheet, targets)
    if lines[0] < 0 or lines[-1] >= len(sheet.rows) or len(lines) > MAX_HEADER_ROWS:
        raise refusal(f"The header must be up to {MAX_HEADER_ROWS} of the rows 1 to {len(sheet.rows)}.", sheet.name)
    width = max(map(len, sheet.rows))
    header_cells = [[cell for cell in sheet.rows[line] if cell is not None] for line in lines]
    rows: dict[int, list[Cell]] = {}
    for line in range(lines[-1] + 1, len(sheet.rows)):
        row = sheet.rows[line]
        if (filled := [cell for cell in row if cell is not None]) and filled not in header_cells:
            rows[line] = row + [None] * (width - len(row))
    for (top, left), (bottom, _) in sheet.merged:
        if top in rows:
            for line in range(top + 1, bottom + 1):
                if line in rows:
                    rows[line][left] = rows[top][left]
    return Table(
        sheet,
        _columns(_headers(sheet, lines), width),
        [Row(line + 1, cells) for line, cells in rows.items()],
        [line + 1 for line in lines],
    )
