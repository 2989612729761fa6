"""Reads the cells of one column. What one cell leaves open is settled by the others, or asked."""

import re
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from typing import Any

from core.number_entry import HIGHEST_USUAL_RATE, is_plainly_per_hour
from core.tabular.cells import BLANK_MARKS, Cell, Escaped, Percent, cell_text
from core.tabular.dates import DATE_ORDERS, date_readings
from core.tabular.headers import Unit, is_per_cent, parse_unit
from core.tabular.mapping import Target, column_unit
from core.tabular.table import Column
from core.tabular.tags import may_be_several, split_tags
from sifcalc.errors import quoted
from sifcalc.units import Dimension, parse_quantity

Answers = tuple[tuple[str, str], ...]
MOST_TAGS_DOUBTED = 50
_PER_CENT = (("%", "Per cent: 5 is 5 %"), ("fraction", "A fraction: 0.05 is 5 %"))
UNIT_ANSWERS: dict[Dimension, Answers] = {
    Dimension.RATE: (
        ("/h", "Per hour"),
        ("FIT", "FIT (per 10⁹ hours)"),
        ("per 1e6 h", "Per million hours"),
        ("/y", "Per year"),
    ),
    Dimension.FREQUENCY: (("/y", "Per year"), ("/h", "Per hour")),
    Dimension.DURATION: (
        ("h", "Hours"),
        ("d", "Days"),
        ("weeks", "Weeks"),
        ("months", "Months"),
        ("y", "Years"),
        ("min", "Minutes"),
        ("s", "Seconds"),
        ("ms", "Milliseconds"),
    ),
    Dimension.FRACTION: _PER_CENT,
    Dimension.PROBABILITY: _PER_CENT,
}
_BOOLEANS = dict.fromkeys(("yes", "y", "true", "1", "x", "✓", "ja", "wahr", "예", "네"), True) | dict.fromkeys(
    ("no", "n", "false", "0", "nein", "falsch", "아니오", "아니요"), False
)
_ERROR_TEXT = re.compile(r"#(N/A|REF!|DIV/0!|VALUE!|NAME\?|NUM!|NULL!|SPILL!|CALC!|NV|WERT!|BEZUG!)")
_DIGITS = re.compile(r"[-+]?\s*([\d.,]*\d)(\s*[ex×*·]\s*[-+]?\d)?", re.I)
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
_VOTE = re.compile(r"(\d{1,2})\s*(?:oo|out\s*of|-out-of-|of|v|von|aus)\s*(\d{1,2})\s*(d?)", re.I)


class Unclear(Exception):
    """The cell cannot be read until the user answers."""

    def __init__(self, setting: str, message: str, answers: Answers) -> None:
        self.setting, self.message, self.answers = setting, message, answers


def _key(text: str) -> str:
    return re.sub(r"[\s_-]+", "", unicodedata.normalize("NFKC", text).casefold())


def _whole(text: str) -> str:
    """Some programs save the whole number 2 as 2.0."""
    return re.sub(r"^(\d+)[.,]0{1,2}$", r"\1", text)


def is_blank(cell: Cell, target: Target) -> bool:
    if not isinstance(cell, str):
        return cell is None
    if isinstance(cell, Escaped) and target.kind == "text":
        return False
    text = cell.casefold()
    blank = text in BLANK_MARKS or (text in ("na", "null") and target.kind not in ("text", "tags"))
    return blank and not any(text == name.casefold() for names in target.spellings.values() for name in names)


def decimal_mark(cell: Cell) -> str | None:
    """The mark that this cell shows to be the decimal one."""
    match = _DIGITS.match(cell) if isinstance(cell, str) else None
    if not match or (_GROUPED.fullmatch(match[1]) and not match[2]):
        return None
    marks = re.findall(r"[.,]", match[1])
    return marks[-1] if marks and marks.count(marks[-1]) == 1 else None


@dataclass
class ColumnReader:
    target: Target
    column: Column
    settings: dict[str, str]
    cells: list[Cell]  # those that are not blank
    marks: set[str]  # the decimal marks seen in the whole table
    delimiter: str
    assumptions: dict[str, str] = field(default_factory=dict)  # one for each topic

    def __post_init__(self) -> None:
        self.dimension = Dimension(self.target.dimension or Dimension.NUMBER)
        self._read: Callable[[Cell], Any] = getattr(self, f"_{self.target.kind}")
        self._known: dict[str, Any] = {}
        self._unit = self._column_unit() if self.target.kind == "quantity" else None
        self._orders = self._date_orders() if self.target.kind in ("date", "datetime") else set()

    def read(self, cell: Cell) -> Any:
        """Raises ValueError or Unclear."""
        if isinstance(cell, str) and _ERROR_TEXT.fullmatch(cell):
            raise ValueError(f"The cell shows the error {cell}. Correct it in the spreadsheet.")
        if not isinstance(cell, str) or self.target.kind in ("text", "tags"):
            return self._read(cell)
        if cell not in self._known:
            self._known[cell] = self._read(cell)
        return self._known[cell]

    def _text(self, cell: Cell) -> str:
        return cell_text(cell)

    def _tags(self, cell: Cell) -> list[str]:
        text = cell_text(cell)
        tags = [text] if self.settings.get("split") == "no" else split_tags(text)
        if not tags:
            raise ValueError(f"{quoted(text)} holds no tag.")
        if len(tags) > 1 and ";" not in text:
            topic = "split" if re.search(r"[,/&\n]", text) else "range"
            listed = ", ".join(tags if len(tags) <= 6 else [*tags[:4], "…", tags[-1]])
            self.assumptions.setdefault(topic, f"cells such as {quoted(text)} were read as {listed}.")
        for tag in tags if '"' not in text and self.settings.get("split") != "no" else ():
            if may_be_several(tag) and len(self.assumptions) < MOST_TAGS_DOUBTED:
                message = f"{quoted(tag)} was read as one tag. If it stands for several, write each out in full."
                self.assumptions[f"one tag {tag}"] = message
        return tags

    def _boolean(self, cell: Cell) -> bool:
        if (value := _BOOLEANS.get(_key(cell_text(cell)))) is None:
            raise ValueError(f"{quoted(cell_text(cell))} is neither yes nor no.")
        return value

    def _choice(self, cell: Cell) -> Any:
        text, spellings = cell_text(cell), self.target.spellings
        for spell in (str, _key, _whole):
            if len(found := [value for value, names in spellings.items() if spell(text) in map(spell, names)]) == 1:
                return found[0]
        known = ", ".join(names[:2][-1] for names in list(spellings.values())[:20])
        raise ValueError(f"{quoted(text)} is not known here. Use one of: {known}.")

    def _vote(self, cell: Cell) -> str:
        match = _VOTE.fullmatch(unicodedata.normalize("NFKC", cell_text(cell)))
        if not match or not 1 <= int(match[1]) <= int(match[2]):
            raise ValueError(f'{quoted(cell_text(cell))} is not a vote. Write it like "2oo3" or "2 out of 3".')
        return f"{int(match[1])}oo{int(match[2])}{match[3].upper()}"

    def _integer(self, cell: Cell) -> int:
        number, _ = self._number(cell)
        if not number.is_integer():
            raise ValueError(f"{quoted(cell_text(cell))} is not a whole number.")
        return int(number)

    def _quantity(self, cell: Cell) -> float:
        number, has_unit = self._number(cell)
        if number and not has_unit:
            if self._unit is None:
                message = f"What is the unit of numbers such as {cell_text(cell)}?"
                raise Unclear("unit", message, UNIT_ANSWERS[self.dimension])
            number = self._unit.apply(number, self.dimension)
        if number < 0 and self.dimension != Dimension.NUMBER:
            raise ValueError("Cannot be negative.")
        if number > 1 and self.dimension in (Dimension.FRACTION, Dimension.PROBABILITY):
            raise ValueError(f"{quoted(cell_text(cell))} is more than 100 %.")
        if number >= 1 and self.dimension == Dimension.RATE:
            raise ValueError(f"{quoted(cell_text(cell))} is a failure an hour or more. Check the unit.")
        return number

    def _number(self, cell: Cell) -> tuple[float, bool]:
        """The number, and whether the cell had a unit of its own, in which case it is now in base units."""
        if isinstance(cell, Percent) and self.dimension in (Dimension.FRACTION, Dimension.PROBABILITY):
            return float(cell), True
        if isinstance(cell, timedelta) and self.dimension == Dimension.DURATION:
            return cell.total_seconds() / 3600, True
        if type(cell) is float:
            return parse_quantity(cell, Dimension.NUMBER), False
        if not isinstance(cell, str):
            raise ValueError(f"{quoted(cell_text(cell))} is not a plain number. Check the cell's format.")
        text = self._with_point(re.sub(r"(?<=\d)['’](?=\d{3})", "", cell.removeprefix("'")))
        with suppress(ValueError):
            return parse_quantity(text, Dimension.NUMBER), False
        scaled = re.fullmatch(r"([\d.,]+)\s*((?:/|per).+)", text)
        if scaled and (unit := parse_unit(scaled[2], self.dimension)):
            return unit.apply(parse_quantity(scaled[1], Dimension.NUMBER), self.dimension), True
        return parse_quantity(text, self.dimension), True

    def _with_point(self, text: str) -> str:
        """Settles whether the mark in 1,234 or 1.234 is a decimal one."""
        match = _DIGITS.match(text)
        if not match or match[2] or not (grouped := _GROUPED.fullmatch(match[1])):
            return text
        digits, mark = grouped[0], grouped[1]
        as_decimal, as_thousands = digits.replace(mark, "."), digits.replace(mark, "")
        decimal = self.settings.get("decimal")
        if not decimal:
            if mark == "." and "," not in self.marks and (self.marks or self.delimiter != ";"):
                return text
            shown = f"{as_decimal.rstrip('0').rstrip('.')} (a decimal mark)", f"{as_thousands} (thousands)"
            answers = ((mark, shown[0]), ("," if mark == "." else ".", shown[1]))
            raise Unclear("decimal", f"What does {quoted(digits)} mean?", answers)
        return text.replace(digits, as_decimal if decimal == mark else as_thousands, 1)

    def _column_unit(self) -> Unit | None:
        """The unit of bare numbers; None if it has to be asked."""
        stated, unclear = column_unit(self.column, self.dimension)
        if chosen := self.settings.get("unit"):
            return parse_unit(chosen, self.dimension)
        if stated and not is_per_cent(stated):
            return parse_unit(stated, self.dimension)
        if self.dimension == Dimension.NUMBER or (self.dimension == Dimension.PROBABILITY and not (stated or unclear)):
            return Unit("")
        bare, mixed = [], False
        for cell in {(type(cell), cell): cell for cell in self.cells}.values():
            with suppress(ValueError, Unclear):
                number, has_unit = self._number(cell)
                mixed |= has_unit
                if number > 0 and not has_unit:
                    bare.append(number)
        if unclear or not bare:
            return None
        if stated:  # 0.05 under "β (%)" is often 5 % that has lost its format, and 1 is then 100 %
            return Unit("%") if max(bare) > 1 else None
        # The rule of the forms, except that one plain cell speaks for the others of its column.
        per_hour = is_plainly_per_hour(min(bare)) and max(bare) <= HIGHEST_USUAL_RATE
        if self.dimension == Dimension.RATE and not mixed and per_hour:
            self.assumptions["unit"] = (
                f"no unit is given. The rates run from {min(bare):.3G} to {max(bare):.3G}, and were taken as per hour."
            )
            return Unit("/h")
        if self.dimension == Dimension.FRACTION and max(bare) <= 1 and min(bare) < 1:
            self.assumptions["unit"] = f"no unit is given. {min(bare):g} was taken as {min(bare) * 100:g} %."
            return Unit("")
        return None

    def _date_orders(self) -> set[str]:
        """The orders that fit every date in the column."""
        if chosen := self.settings.get("date_order"):
            return {chosen}
        orders = set(DATE_ORDERS)
        for cell in set(self.cells):
            with suppress(ValueError):
                if isinstance(cell, str) and "" not in (readings := date_readings(cell)):
                    orders &= readings.keys()
        return orders

    def _datetime(self, cell: Cell) -> datetime:
        if isinstance(cell, date):
            return cell if isinstance(cell, datetime) else datetime.combine(cell, time())
        text = cell_text(cell)
        readings = date_readings(text)
        if "" in readings:
            return readings[""]
        fitting = {order: value for order, value in readings.items() if order in (self._orders or readings)}
        if not fitting:
            raise ValueError(f"{quoted(text)} is not a date in the order chosen for this column.")
        if len(set(fitting.values())) > 1:
            answers = tuple((order, f"{DATE_ORDERS[order]}: {value:%d %B %Y}") for order, value in fitting.items())
            raise Unclear("date_order", f"Which date is {quoted(text)}?", answers)
        order, value = next(iter(fitting.items()))
        if len(set(readings.values())) > 1 and not self.settings.get("date_order"):
            message = f"{quoted(text)} was read as {DATE_ORDERS[order].lower()}, the only order that fits every date."
            self.assumptions.setdefault("date_order", message)
        return value

    def _date(self, cell: Cell) -> date:
        return self._datetime(cell).date()
