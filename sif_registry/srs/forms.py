"""One form for a whole SRS. Each cell is a field of its own, so that two people's edits merge cell by cell."""

from hashlib import sha256
from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from core.models.plants import MAX_TEXT
from core.number_entry import entry_advice
from core.pages import Fieldset, RecordForm
from core.pages.conflicts import fingerprints
from sif_registry.models.srs import PlantClause, Srs
from sif_registry.schemas.clauses import CLAUSES
from sif_registry.schemas.srs import READERS, TRIPS, figure, read_rows
from sif_registry.srs.points import left_over, points_of
from sifcalc.errors import DocumentError
from sifcalc.units import Dimension, parse_quantity


class FigureField(forms.Field):
    """A number of either sign, whose unit has a cell of its own."""

    def prepare_value(self, value: Any) -> Any:
        return figure(value) if isinstance(value, float) and float(figure(value)) == value else value

    def to_python(self, value: Any) -> float | None:
        if value is None or not str(value).strip():
            return None
        if advice := entry_advice(value, Dimension.NUMBER):
            raise ValidationError(advice)
        try:
            return parse_quantity(value, Dimension.NUMBER)
        except ValueError as error:
            raise ValidationError(str(error)) from None


def _cells(part: str) -> dict[str, forms.Field]:
    if part == "outputs":
        return {
            "action": forms.CharField(label="Action", required=False),
            "success_criterion": forms.CharField(label="Success criterion", required=False),
        }
    return {
        "trips": forms.ChoiceField(label="Trips", required=False, choices=[("", "—"), *TRIPS.items()]),
        "trip_point": FigureField(label="Trip point", required=False),
        "range_low": FigureField(label="Range from", required=False),
        "range_high": FigureField(label="Range to", required=False),
        "unit": forms.CharField(label="Unit", required=False),
    }


class SrsForm(RecordForm):
    OWN_FIELDS = {"response_time": ("process_safety_time", "response_time"), "trip_principle": ("trip_principle",)}

    class Meta:
        model = Srs
        fields = ["process_safety_time", "response_time", "trip_principle"]

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        srs = self.instance
        self.initial["opened"] = lambda: fingerprints(self)  # the first save can be in conflict too
        self.cells: dict[str, dict[str, dict[str, str]]] = {part: {} for part in READERS}  # part, row, key: field
        self.gone: set[tuple[str, str]] = set()
        for name in self.OWN_FIELDS["response_time"]:
            self.fields[name].widget.attrs["placeholder"] = "with a unit: 30 s, 5 min"
        for clause in CLAUSES:
            text = forms.CharField(
                label="Wording", required=False, max_length=MAX_TEXT, widget=forms.Textarea({"rows": 2})
            )
            waiver = forms.BooleanField(label="Not applicable, for the reason above", required=False)
            cells = {"text": text, **({"not_applicable": waiver} if clause.waivable else {})}
            self._add_row("clauses", clause.key, clause.key, clause.title, cells)
        for part, points in points_of(srs.sif, srs).items():
            gone = left_over(srs, part, points)
            self.gone |= {(part, name) for name in gone}
            for point in points:
                self._add_row(part, point.name, point.id, point.name, _cells(part))
            for name in gone:
                slug = srs.group_of(part, name) or sha256(name.encode()).hexdigest()[:12]
                self._add_row(part, name, slug, name, _cells(part))

    def _add_row(self, part: str, row: str, slug: str, title: str, cells: dict[str, forms.Field]) -> None:
        self.cells[part][row] = {key: f"{part}-{slug}-{key}" for key in cells}
        for key, name in self.cells[part][row].items():
            field = self.fields[name] = cells[key]
            field.label = f"{title}: {field.label}"  # in full for screen readers and the table of conflicts
            blank = False if isinstance(field, forms.BooleanField) else None
            self.initial[name] = getattr(self.instance, part).get(row, {}).get(key, blank)

    def row(self, part: str, name: str) -> list[forms.BoundField]:
        return [self[field] for field in self.cells[part][name].values()]

    def layout(self, key: str) -> dict[str, Any]:
        """The fields of one clause."""
        names = self.cells[key] if key in ("measurements", "outputs") else {}
        return {
            "figures": [self[name] for name in self.OWN_FIELDS.get(key, ())],
            "headings": [cell.label for cell in _cells(key).values()] if names else [],
            "rows": [{"name": name, "gone": (key, name) in self.gone, "cells": self.row(key, name)} for name in names],
            "wording": self.row("clauses", key),
        }

    def clean(self) -> dict[str, Any]:
        typed = dict(super().clean())
        for part, rows in self.cells.items():
            stored: dict[str, Any] = {}
            for row, cells in rows.items():
                values = {key: typed.get(name) for key, name in cells.items()}
                try:
                    read = read_rows(part, {row: values})
                except DocumentError as error:
                    for problem in error.problems:
                        self.add_error(cells.get(problem.path.rpartition(".")[2]), problem.message)
                else:
                    stored |= {key: item.model_dump(exclude_defaults=True) for key, item in read.items()}
            setattr(self.instance, part, stored)
        strays = [name for name in self.data if name.startswith(("measurements-", "outputs-"))]
        if lost := [self.data[name] for name in strays if name not in self.fields and self.data[name]]:
            raise ValidationError(
                f"The design changed while this page was open, and there is no longer a row for: {', '.join(lost)}. "
                "Check the measurements and outputs, then save again."
            )
        return self.cleaned_data


class PlantClauseForm(RecordForm):
    fieldsets = [Fieldset("", ["key", "text", "not_applicable"], columns=1)]

    class Meta:
        model = PlantClause
        fields = ["key", "text", "not_applicable"]
