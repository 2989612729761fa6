"""A table's rows as values, with every problem, open question and assumption."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from core.tabular.cells import CellError, cell_text
from core.tabular.dates import DATE_ORDERS
from core.tabular.headers import name_key, parse_unit
from core.tabular.mapping import Mapping, Target, column_unit
from core.tabular.table import Column, Row, Table
from core.tabular.values import Answers, ColumnReader, Unclear, decimal_mark, is_blank
from sifcalc.errors import quoted

_TOTALS = ("total", "totals", "grand total", "sum", "summe", "gesamt", "합계", "총계")
_SETTINGS = {"date_order": tuple(DATE_ORDERS), "decimal": (".", ","), "split": ("yes", "no")}


@dataclass(frozen=True)
class CellProblem:
    """An error or a warning at a place in a table. `row` counts from 1, as the spreadsheet does."""

    message: str
    sheet: str = ""
    row: int | None = None  # None for a whole column
    column: str = ""  # its letter; empty where there is no such column

    @property
    def place(self) -> str:
        parts = (self.sheet, self.row and f"row {self.row}", self.column and f"column {self.column}")
        return ", ".join(part for part in parts if part)

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


@dataclass(frozen=True)
class Question:
    """The value of one of the (value, label) `answers` goes into `mapping[key][setting]`."""

    key: str
    message: str
    answers: Answers
    setting: str


@dataclass
class ReadRow:
    number: int
    values: dict[str, Any]


@dataclass
class Reading:
    """A cell with a problem or an open question has no value, so nothing may be saved until `ready`."""

    rows: list[ReadRow] = field(default_factory=list)
    problems: list[CellProblem] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    letters: dict[str, str] = field(default_factory=dict)  # target key -> column letter

    @property
    def ready(self) -> bool:
        return not self.problems and not self.questions


def _locate(table: Table, target: Target, settings: object) -> Column | None:
    """Checks one entry of a mapping, which may have come from anywhere. Raises ValueError."""
    if not isinstance(settings, dict) or not all(isinstance(value, str | None) for value in settings.values()):
        raise ValueError(f'The mapping for {target.label} must look like {{"column": "Header"}}.')
    if not (header := settings.get("column")):
        if target.required:
            raise ValueError(f"No column is chosen for {target.label}, which is required.")
        return None
    found = [column for column in table.columns if column.header == header] or [
        column for column in table.columns if column.header.casefold().split() == header.casefold().split()
    ]
    if len(found) != 1:
        raise ValueError(f"There is no column {quoted(header)} for {target.label}.")
    for setting, allowed in _SETTINGS.items():
        if settings.get(setting) and settings[setting] not in allowed:
            raise ValueError(f"The {setting} of {target.label} must be {' or '.join(map(quoted, allowed))}.")
    if target.dimension and settings.get("unit") and not parse_unit(settings["unit"], target.dimension):
        raise ValueError(f"{quoted(settings['unit'])} is not a unit for {target.label}.")
    return found[0]


def _column_notes(table: Table, target: Target, column: Column, mapping: Mapping) -> list[str]:
    notes = []
    used = {settings.get("column") for settings in mapping.values() if isinstance(settings, dict) and settings}
    name = name_key(" ".join(column.parts))
    twins = [c.letter for c in table.columns if c.header not in used and name and name_key(" ".join(c.parts)) == name]
    if twins := [letter for letter in twins if letter != column.letter]:
        notes.append(f"this was read, and not column {', '.join(twins)} of the same name.")
    if target.dimension and (chosen := mapping[target.key].get("unit")):
        stated = column_unit(column, target.dimension)[0]
        units = [parse_unit(text, target.dimension) for text in (chosen, stated)]
        if len({unit.apply(1, target.dimension) for unit in units if unit}) > 1:
            notes.append(f"read in {chosen} as the mapping says, although the header says {stated}.")
    return notes


def _check_overflow(table: Table, reading: Reading) -> None:
    """In CSV, cells past the header mean that a separator inside a value has shifted the row."""
    named = max((column.index for column in table.columns if column.parts), default=len(table.columns))
    unmapped = [column for column in table.columns[named + 1 :] if column.letter not in reading.letters.values()]
    for row in table.rows if table.sheet.delimiter and unmapped else ():
        if extra := [column.letter for column in unmapped if row.cells[column.index] is not None]:
            message = "This row has more cells than the header. Put quotes round a value that holds the separator."
            reading.problems.append(CellProblem(message, table.sheet.name, row.number, extra[0]))


def _is_total(row: Row) -> bool:
    """Total is also a company, so the word must lead the row and be followed by numbers alone."""
    first, *others = (cell_text(cell) for cell in row.cells if cell is not None)
    numbers = others and all(re.fullmatch(r"[-+\d.,eE %]+", text) for text in others)
    return bool(numbers) and first.casefold().rstrip(":") in _TOTALS


def read_rows(table: Table, targets: Sequence[Target], mapping: Mapping) -> Reading:
    """Rows with nothing in any mapped column are left out."""
    sheet = table.sheet
    reading = Reading(assumptions=list(sheet.assumptions))
    mapped: list[tuple[Target, Column]] = []
    for target in targets:
        try:
            if column := _locate(table, target, mapping.get(target.key) or {}):
                mapped.append((target, column))
                reading.letters[target.key] = column.letter
        except ValueError as error:
            reading.problems.append(CellProblem(str(error), sheet.name))
    rows = [row for row in table.rows if any(not is_blank(row.cells[c.index], target) for target, c in mapped)]
    if mapped and (skipped := sorted({row.number for row in table.rows} - {row.number for row in rows})):
        listed = ", ".join(map(str, skipped[:10])) + (f" and {len(skipped) - 10} more" if len(skipped) > 10 else "")
        reading.assumptions.append(f"Rows with nothing in the chosen columns were left out: {listed}.")
    if len(rows) > 1 and _is_total(rows[-1]):
        reading.assumptions.append(f"Row {rows.pop().number} is a total, and was left out.")
    reading.rows = [ReadRow(row.number, {}) for row in rows]
    numeric = [column.index for target, column in mapped if target.kind in ("quantity", "integer")]
    marks = {mark for cell in {row.cells[i] for row in rows for i in numeric} if (mark := decimal_mark(cell))}

    for target, column in mapped:
        cells = [None if is_blank(cell := row.cells[column.index], target) else cell for row in rows]
        filled = [cell for cell in cells if cell is not None]
        reader = ColumnReader(target, column, mapping[target.key], list(filled), marks, sheet.delimiter)
        where = f"{target.label} (column {column.letter}, {quoted(column.header)})"
        questions: dict[str, Question] = {}
        for row, cell in zip(reading.rows, cells, strict=True):
            try:
                if isinstance(cell, CellError):
                    raise ValueError(cell.message)
                if cell is not None:
                    row.values[target.key] = reader.read(cell)
                elif target.required:
                    raise ValueError(f"{target.label} is required.")
            except ValueError as error:
                reading.problems.append(CellProblem(str(error), sheet.name, row.number, column.letter))
            except Unclear as unclear:
                question = Question(target.key, f"{where}: {unclear.message}", unclear.answers, unclear.setting)
                questions.setdefault(unclear.setting, question)
        reading.questions.extend(questions.values())
        notes = [*reader.assumptions.values(), *_column_notes(table, target, column, mapping)]
        reading.assumptions.extend(f"{where}: {note}" for note in notes)
    _check_overflow(table, reading)
    reading.problems.sort(key=lambda problem: (problem.row or 0, len(problem.column), problem.column))
    return reading
