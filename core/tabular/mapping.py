"""The columns that an importer wants, and which column of a table each one is."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

from core.tabular.cells import BLANK_MARKS, Cell, cell_text
from core.tabular.headers import header_unit, is_per_cent, name_key, parse_unit, split_header, without_brackets
from core.tabular.table import Column, Row, Table
from sifcalc.units import Dimension

KINDS = ("text", "quantity", "integer", "boolean", "date", "datetime", "choice", "vote", "tags")

# Target key -> {"column": header text}, and where they apply "unit", "date_order", "decimal" and "split".
Mapping = dict[str, dict[str, str]]


@dataclass(frozen=True)
class Target:
    key: str
    label: str
    kind: str
    aliases: Sequence[str] = ()
    dimension: Dimension | None = None
    required: bool = False
    choices: Any = None  # values, (value, label) pairs, or {value: label or several spellings}
    looks_like: str = ""  # a pattern by which to know the column where it has no header

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            raise ValueError(f"{self.kind!r} is not one of {KINDS}.")

    @cached_property
    def _names(self) -> set[str]:
        names = (self.key, str(self.label), *self.aliases)
        return {name_key(split_header(name)[0] or name) for name in names} - {""}

    @cached_property
    def spellings(self) -> dict[Any, list[str]]:
        """Each choice with the ways to write it."""
        given: Iterable[Any] = self.choices.items() if isinstance(self.choices, dict) else self.choices or ()
        found: dict[Any, list[str]] = {}
        for choice in given:
            value, labels = choice if isinstance(choice, tuple | list) else (choice, ())
            found.setdefault(value, [str(value)]).extend(
                map(str, labels if isinstance(labels, tuple | list) else [labels])
            )
        return found

    def is_chosen_in(self, cells: Iterable[Cell]) -> bool:
        """Whether any cell is one of the choices, or all are blank."""
        texts = {cell_text(cell).casefold() for cell in cells if cell is not None} - BLANK_MARKS
        known = {name_key(name) for names in self.spellings.values() for name in names}
        return not texts or any(name_key(text) in known for text in texts)

    def fit(self, parts: Sequence[str]) -> int:
        """How well a header names this target; 0 if not at all. Never by likeness: λDD is one letter from λDU."""
        readings = _readings(tuple(parts), self.dimension)
        for rank, (key, bracketed) in enumerate(readings):
            if key in self._names and bracketed <= self._names:
                return len(readings) - rank
        return 0


def _without_unit(part: str, dimension: Dimension | None) -> str:
    name, unit = split_header(part)
    subscript = len(unit) == 1 and unit.isalpha() and dimension and not parse_unit(unit, dimension)
    return part if subscript else name  # the D of "β (D)" is not days


@lru_cache(maxsize=4096)  # every importer's every target asks about the same headers
def _readings(parts: tuple[str, ...], dimension: Dimension | None) -> tuple[tuple[str, frozenset[str]], ...]:
    """The names that a header may stand for, best first, each with what it leaves out and a target must explain."""
    names = [name for part in parts if (name := _without_unit(part, dimension))] or list(parts)
    if not names:
        return ()
    outside, inside = without_brackets(names[-1])
    unclear_unit = dimension and all(any(map(str.isdigit, text)) for text in inside)
    bracketed = frozenset(name_key(text) for text in inside if name_key(text, loose=True) and not unclear_unit)
    whole = [name_key(text, loose=loose) for loose in (False, True) for text in (" ".join(names), names[-1])]
    return (*((key, frozenset[str]()) for key in whole), (name_key(outside), bracketed))


def match_columns(
    headers: Sequence[Sequence[str]], targets: Sequence[Target], rows: Sequence[Row] = ()
) -> dict[str, int]:
    """Best fits first, then the leftmost column; no column serves twice.

    Where a header names a choice and another target too, `rows` show which it is.
    """
    fits = sorted(
        (-fit, index, order)
        for order, target in enumerate(targets)
        for index, parts in enumerate(headers)
        if parts and (fit := target.fit(parts))
    )
    named = Counter(index for _, index, _ in fits)
    for _, index, order in list(fits) if rows else ():
        if named[index] > 1 and targets[order].choices:
            holds_choices = targets[order].is_chosen_in(row.cells[index] for row in rows)
            fits = [fit for fit in fits if fit[1] != index or (fit[2] == order) == holds_choices]
    matched: dict[str, int] = {}
    for _, index, order in fits:
        if targets[order].key not in matched and index not in matched.values():
            matched[targets[order].key] = index
    return matched


def column_unit(column: Column, dimension: Dimension) -> tuple[str, bool]:
    """The unit in the lowest header row that speaks of one, and whether that one is unclear."""
    units = (header_unit(part, dimension) for part in reversed(column.parts))
    return next((found for found in units if any(found)), ("", False))


def propose_mapping(table: Table, targets: Sequence[Target]) -> Mapping:
    """Targets that no header names are left out."""
    matched = match_columns([column.parts for column in table.columns], targets, table.rows)
    mapping: Mapping = {}
    for target in targets:
        if target.key in matched:
            column = table.columns[matched[target.key]]
            mapping[target.key] = {"column": column.header}
            unit = column_unit(column, target.dimension)[0] if target.dimension else ""
            if unit and not is_per_cent(unit):  # that one depends on the numbers too, so it is left to the reading
                mapping[target.key]["unit"] = unit
        elif target.looks_like and (alike := _headerless_like(table, target.looks_like)):
            mapping[target.key] = {"column": alike.header}
    return mapping


def _headerless_like(table: Table, pattern: str) -> Column | None:
    def fits(column: Column) -> bool:
        cells = (row.cells[column.index] for row in table.rows)
        return all(isinstance(cell, str) and re.fullmatch(pattern, cell) for cell in cells)

    found = [column for column in table.columns if table.rows and not column.parts and fits(column)]
    return found[0] if len(found) == 1 else None
