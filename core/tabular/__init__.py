"""The one place that reads tables: `read_sheets`, `find_table`, `propose_mapping`, then `read_rows`."""

from core.tabular.cells import Cell, CellError, Percent, Sheet, cell_text
from core.tabular.files import read_sheets
from core.tabular.locating import find_table
from core.tabular.mapping import Mapping, Target, propose_mapping
from core.tabular.reading import CellProblem, Question, Reading, ReadRow, read_rows
from core.tabular.table import Column, Row, Table
from core.tabular.tags import join_tags, split_tags

__all__ = [
    "Cell", "CellError", "CellProblem", "Column", "Mapping", "Percent", "Question", "ReadRow", "Reading", "Row",
    "Sheet", "Table", "Target", "cell_text", "find_table", "join_tags", "propose_mapping", "read_rows", "read_sheets",
    "split_tags",
]  # fmt: skip
