"""Imports a flat record: one row each, matched by its identifier."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models

from core.changes import Actor
from core.differences import label_of
from core.imports.plans import CHANGE, UNCHANGED, Plan, Step
from core.imports.registry import Importer
from core.json_text import JSONTextField
from core.models import Plant, PlantRecord
from core.quantities import QuantityField
from core.services.records import save_record
from core.tabular import Reading, ReadRow, Target
from core.tabular.cells import clean_text
from core.tabular.values import is_blank
from sifcalc.errors import quoted
from sifcalc.units import Dimension

KINDS = (
    (models.BooleanField, "boolean"),
    (models.FloatField, "quantity"),
    (models.IntegerField, "integer"),
    (models.DateTimeField, None),
    (models.DateField, "date"),
    (JSONTextField, None),
    (models.CharField | models.TextField, "text"),
)
Index = dict[str, Any]


def kind_of(field: Any) -> str | None:
    """How a cell holds this field; None if it cannot."""
    if field.is_relation:
        named = issubclass(field.related_model, PlantRecord) and field.related_model.identifier
        return "text" if named and field.many_to_one and field.related_model is not field.model else None
    return "choice" if field.choices else next((kind for base, kind in KINDS if isinstance(field, base)), None)


def field_target(field: Any, aliases: Sequence[str] = (), *, required: bool = False) -> Target:
    kind = kind_of(field)
    if kind is None:
        raise TypeError(f"{field} does not fit in a cell.")
    dimension = field.dimension if isinstance(field, QuantityField) else Dimension.NUMBER
    measured = dimension if kind == "quantity" else None
    return Target(field.name, label_of(field), kind, aliases, measured, required=required, choices=field.choices)


def _index(model: Any, plant: Plant) -> Index:
    references = [field.name for field in model._meta.fields if field.is_relation]
    records = model._default_manager.filter(plant=plant).select_related(*references)
    return {_folded(getattr(record, model.identifier)): record for record in records}


def _folded(name: str) -> str:
    return " ".join(name.casefold().split())


def same_cell(stored: Any, read: Any) -> bool:
    """Excel keeps 16 digits of a number, and cells lose their outer spaces and the form of their line ends."""
    if isinstance(stored, float) and isinstance(read, float):
        return math.isclose(stored, read, rel_tol=1e-14)
    if isinstance(stored, str) and isinstance(read, str):
        return (clean_text(stored) or "").splitlines() == read.splitlines()
    return bool(stored == read)


class RecordImporter(Importer):
    """A column that is absent leaves its field alone. A blank cell clears a field that may be blank."""

    flat = True

    def __init__(
        self,
        model: Any,
        fields: Sequence[str],
        aliases: Mapping[str, Sequence[str]] | None = None,
        *,
        key: str = "",
        save: Callable[..., object] = save_record,
    ) -> None:
        plural = str(model._meta.verbose_name_plural)
        self.model, self.role, self.save = model, model.write_role, save
        self.key, self.label = key or f"{model.record_type}s", plural[0].upper() + plural[1:]
        self.fields = {name: model._meta.get_field(name) for name in (model.identifier, *fields, "external_id")}
        self.description = f"One row each, matched by {self.fields[model.identifier].verbose_name}."
        self.targets = [
            field_target(field, (aliases or {}).get(name, ()), required=name == model.identifier)
            for name, field in self.fields.items()
        ]

    def plan(self, plant: Plant, reading: Reading, options: Mapping[str, str]) -> Plan:
        plan, stored = Plan(), _index(self.model, plant)
        fields = {name: field for name, field in self.fields.items() if name in reading.letters}
        related = {name: _index(field.related_model, plant) for name, field in fields.items() if field.is_relation}
        unique = [name for name in (self.model.identifier, "external_id") if name in fields]
        first: dict[tuple[str, str], ReadRow] = {}
        for row in reading.rows:
            if self.model.identifier not in row.values:
                continue  # the reading reports it
            keys = [(name, _folded(row.values[name])) for name in unique if name in row.values]
            errors: dict[str, str] = {}
            if twin := next((key for key in keys if first.setdefault(key, row) is not row), None):
                if first[twin].values == row.values:
                    plan.warn(f"This repeats row {first[twin].number}, and was read once.", row.number)
                    continue
                errors[twin[0]] = f"Row {first[twin].number} has {quoted(row.values[twin[0]])} too, with other values."
            else:
                record = stored.get(keys[0][1]) or self.model(plant=plant)
                errors = self._plan_row(plan, record, row, fields, related)
            for name, message in errors.items():
                label = f"{label_of(self.fields[name])}: " if name in self.fields else ""
                plan.error(label + message, row.number, reading.letters.get(name, ""))
        return plan

    def _plan_row(
        self, plan: Plan, record: Any, row: ReadRow, fields: Mapping[str, Any], related: Mapping[str, Index]
    ) -> dict[str, str]:
        """Adds the row's step, or gives what is wrong by field."""
        before, snapshot = (record.readable(), record.snapshot()) if record.pk else (None, {})
        errors = {}
        for name, field in fields.items():
            value = row.values.get(name)
            if record.pk and name == self.model.identifier:
                continue
            if value is None:
                # A stored "N/A" or "-", typed without its apostrophe, reads as a blank.
                if (not field.blank and field.has_default()) or self._reads_as_blank(record, name):
                    continue
                value = None if field.null else field.get_default()
            elif field.is_relation and (value := related[name].get(_folded(value))) is None:
                noun = field.related_model._meta.verbose_name
                errors[name] = f"This plant has no {noun} {quoted(row.values[name])}. Add or import it first."
                continue
            if not same_cell(getattr(record, name, None), value):
                setattr(record, name, value)
        self.prepare(record, row, plan)
        noun, after = str(record._meta.verbose_name), record.snapshot()
        if snapshot == after and not errors:
            plan.add(Step(UNCHANGED, noun, str(record), [row.number]))
            return {}
        if record.archived:
            return {"": f"{record} is archived. Restore it to change it."}
        try:
            record.full_clean(validate_constraints=False, validate_unique=False)
        except ValidationError as error:
            errors = {name: " ".join(messages) for name, messages in error.message_dict.items()} | errors
        if not errors:
            write = partial(self._write, record)
            step = plan.add_record(record, before, [row.number], write)
            if step.action == UNCHANGED:  # the change is in digits that pages do not show
                step.action = CHANGE
                step.differences = [
                    {"label": label_of(field), "before": str(snapshot[name]), "after": str(after[name])}
                    for name, field in self.fields.items()
                    if snapshot[name] != after[name]
                ]
                plan.writes.append(write)
        return errors

    def _reads_as_blank(self, record: Any, name: str) -> bool:
        stored = getattr(record, name, None)
        return isinstance(stored, str) and is_blank(stored, next(each for each in self.targets if each.key == name))

    def _write(self, record: Any, by: Actor) -> None:
        self.save(record, by=by, reason="")

    def prepare(self, record: Any, row: ReadRow, plan: Plan) -> None:
        """Override to fill in what follows from the row's values, before the record is checked."""

    def export_rows(self, plant: Plant) -> Iterable[Mapping[str, Any]]:
        return self.export_records(plant, (item for item in _index(self.model, plant).values() if not item.archived))

    def export_records(self, plant: Plant, records: Iterable[Any]) -> Iterable[Mapping[str, Any]]:
        return ({name: self._cell(record, field) for name, field in self.fields.items()} for record in records)

    @staticmethod
    def _cell(record: Any, field: Any) -> Any:
        value = getattr(record, field.name)
        if value is not None and field.is_relation:
            return getattr(value, value.identifier)
        return getattr(record, f"get_{field.name}_display")() if field.choices else value
