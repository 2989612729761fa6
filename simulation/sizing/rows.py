"""The list of actuators as one form field: a group of inputs for each."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

from django import forms

from core.number_entry import grouping_advice
from core.quantities import KeepsWhatIsShown
from sifcalc.documents import Json
from sifcalc.hydraulics.sizing.document import MAX_ACTUATORS

SHEAR = "shear."


@dataclass(frozen=True)
class Cell:
    key: str
    label: str
    hint: str = ""
    number: bool = False


CELLS = (
    Cell("name", "Actuator"),
    Cell("count", "Count", "1", number=True),
    Cell("close_volume", "Volume to close", "gal or L"),
    Cell("open_volume", "Volume to open", "gal or L"),
    Cell("closings", "Closings", "1", number=True),
    Cell("openings", "Openings", "1", number=True),
    Cell("operating_pressure", "Operating pressure, if known", "psi or bar"),
    Cell("working_pressure", "Or the pressure it closes against", "psi or bar"),
    Cell("closing_ratio", "With its closing ratio", number=True),
    Cell("shear.closing_area", "Closing area, C1", "in2 or cm2"),
    Cell("shear.rod_area", "Rod area, C2", "in2 or cm2"),
    Cell("shear.constant", "Shear constant, C3", number=True),
    Cell("shear.well_pressure", "Well pressure", "psi or bar"),
    Cell("shear.outer_diameter", "Pipe outer diameter", "in or mm"),
    Cell("shear.inner_diameter", "Pipe inner diameter", "in or mm"),
    Cell("shear.yield_strength", "Pipe yield strength", "psi or MPa"),
)


def as_number(text: str) -> Any:
    """Anything but a plain number is left as text, for the document to read or refuse."""
    try:
        number: Any = json.loads(text) if len(text) < 20 else text
    except ValueError:
        return text
    return number if type(number) in (int, float) and abs(number) < 1e15 else text


class Row(dict[str, str]):
    """What was typed for one actuator. As text it is JSON, which is how a conflict puts it back in the form."""

    def __str__(self) -> str:
        return json.dumps(self)

    @classmethod
    def of(cls, actuator: Mapping[str, Any]) -> "Row":
        flat = {**actuator, **{SHEAR + key: value for key, value in (actuator.get("shear") or {}).items()}}
        return cls({cell.key: str(flat[cell.key]) for cell in CELLS if flat.get(cell.key) is not None})

    def as_actuator(self) -> Json:
        actuator: Json = {}
        for cell in CELLS:
            if text := self.get(cell.key):
                owner = actuator.setdefault("shear", {}) if cell.key.startswith(SHEAR) else actuator
                owner[cell.key.removeprefix(SHEAR)] = as_number(text) if cell.number else text
        return actuator


class Rows(list[Row]):
    def __str__(self) -> str:
        return "\n".join(
            "; ".join(f"{cell.label}: {row[cell.key]}" for cell in CELLS if cell.key in row) for row in self
        )


class ActuatorsWidget(forms.Widget):
    template_name = "simulation/sizing/actuators.html"
    use_fieldset = True
    problems: Mapping[str, str] = {}  # by path from the list, such as "0.shear.rod_area"

    def value_from_datadict(self, data: Any, files: Any, name: str) -> Rows:
        try:
            if merged := [dict(json.loads(text)) for text in data.getlist(name)]:
                return Rows(Row({str(key): str(text) for key, text in row.items()}) for row in merged)
        except (ValueError, TypeError, RecursionError):
            pass  # not put there by a conflict
        columns = (data.getlist(f"{name}-{cell.key}") for cell in CELLS)
        rows = (
            Row({cell.key: text.strip() for cell, text in zip(CELLS, texts, strict=True) if text.strip()})
            for texts in zip_longest(*columns, fillvalue="")
        )
        return Rows(row for row in rows if row)

    def get_context(self, name: str, value: Any, attrs: Any) -> Json:
        rows = [self._shown(row, str(index)) for index, row in enumerate(value or [Row()])]
        return {"name": name, "rows": rows, "blank": self._shown(Row(), "new"), "limit": MAX_ACTUATORS}

    def _shown(self, row: Row, place: str) -> Json:
        cells = [(cell, row.get(cell.key, ""), self.problems.get(f"{place}.{cell.key}")) for cell in CELLS]
        shear = [each for each in cells if each[0].key.startswith(SHEAR)]
        return {
            "cells": cells[: -len(shear)],
            "shear": shear,
            "shears": any(text or problem for _, text, problem in shear),
            "problem": self.problems.get(place),
        }


class ActuatorsField(KeepsWhatIsShown):
    """Cleans to the document's `actuators`, which the form then checks with the rest."""

    widget = ActuatorsWidget
    default_error_messages = {"required": "Add at least one actuator."}

    def prepare_value(self, value: Any) -> Rows:
        return Rows(each if isinstance(each, Row) else Row.of(each) for each in value or ())

    def to_python(self, value: Any) -> list[Json]:
        if any("\0" in text for row in value for text in row.values()):
            raise forms.ValidationError("Null characters are not allowed.")
        shown = {cell for row in self.prepare_value(self.shown) for cell in row.items()}
        asked = {
            f"{place}.{key}": advice
            for place, row in enumerate(value)
            for key, text in row.items()
            if key != "name" and (key, text) not in shown and (advice := grouping_advice(text))
        }
        if asked:
            self.widget.problems = asked
            raise forms.ValidationError("Correct the marked inputs above.")
        return [row.as_actuator() for row in value]
