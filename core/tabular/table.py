"""The part of a sheet that holds data: its columns and its rows."""

from dataclasses import dataclass
from typing import NamedTuple

from core.tabular.cells import Cell, Sheet


@dataclass(frozen=True)
class Column:
    index: int  # from 0, into a row's cells
    letter: str
    header: str  # unique in its table: "Cause / Description", "Tag (2)", or "Column A" where there is none
    parts: tuple[str, ...] = ()  # the header's cells, from the top


class Row(NamedTuple):
    number: int  # as the spreadsheet counts
    cells: list[Cell]


@dataclass
class Table:
    sheet: Sheet
    columns: list[Column]
    rows: list[Row]
    header_rows: list[int]  # row numbers
