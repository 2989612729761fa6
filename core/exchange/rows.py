"""Any list as a table that imports back: a row for each record, in the terms of the plant file."""

import json
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import date
from functools import partial
from typing import Any

from django.db import transaction
from django.utils.text import capfirst

from core.api.errors import REFUSALS, explain
from core.api.parsers import read_json_object
from core.changes import SYSTEM, Actor, change, run_reactions
from core.differences import label_of
from core.errors import Refused
from core.exchange.formats import Entry, RecordFormat, left_out, record_formats
from core.exchange.loading import MAX_ERRORS, Loading, UndoError
from core.exchange.reading import PlantFile
from core.exchange.writing import Index
from core.extensions import record_pages
from core.imports.plans import UNCHANGED, Plan, Step
from core.imports.records import field_target, kind_of, same_cell
from core.imports.registry import Importer
from core.json_text import JSONTextField
from core.models import Plant, PlantRecord
from core.tabular import Reading, ReadRow, Target
from core.tabular.cells import clean_text
from sifcalc.errors import DocumentError, Problem, quoted

Changes = list[tuple[int, Entry]]  # by row number


def _as_json(value: Any) -> str:
    """Escaped where a cell would lose something, such as a no-break space."""
    text = json.dumps(value, ensure_ascii=False)
    return text if clean_text(text) == text else json.dumps(value)


def _from_json(name: str, text: str) -> Any:
    try:
        wrapped = read_json_object(f'{{"value":\n{text}\n}}'.encode())
    except DocumentError:
        wrapped = {}
    if wrapped.keys() != {"value"}:
        raise DocumentError([Problem(name, "This is not whole, valid JSON. Copy the cell from an export.")])
    return wrapped["value"]


class RowImporter(Importer):
    """Where there is a `refusal`, rows are compared with the stored records and never written."""

    flat = keeps_order = True

    def __init__(self, model: Any, key: str) -> None:
        self.model, self.key, self.role = model, key, model.write_role
        self.record_format: Any = next((each for each in record_formats() if each.model is model), None)
        self.refusal = self.record_format.table_refusal if self.record_format else left_out()[model.record_type]
        plural, declared = str(model._meta.verbose_name_plural), self.record_format or RecordFormat
        self.label = capfirst(plural)
        self.description = "Only compared with those stored." if self.refusal else "One row each, as exported."
        hidden = {"plant", "archived", *model.secret_fields, *declared.local_fields}
        self.fields = {field.name: field for field in model.audited_fields() if field.name not in hidden}
        self.typed_by_hand = not (self.refusal or any(isinstance(each, JSONTextField) for each in self.fields.values()))
        self.name_field = model.identifier if declared.key_fields is None and model.identifier else "key"
        targets = [self._target(field) for field in self.fields.values()]
        targets += [Target(name, name.replace("_", " ").capitalize(), "boolean") for name in declared.flags]
        targets += [Target("key", "Key", "text")] if self.name_field == "key" else []
        self.targets = sorted(targets, key=lambda target: target.key != self.name_field)

    def _target(self, field: Any) -> Target:
        if kind_of(field):
            return field_target(field, required=field.name == self.name_field)
        if field.name == "document":  # named for its record, or a net's columns would be a fault tree's
            return Target(field.name, capfirst(f"{self.model._meta.verbose_name} document"), "text")
        return Target(field.name, label_of(field), "text")

    def _stored(self, plant: Plant) -> dict[int, Entry]:
        if self.record_format:
            index = Index(plant)
            return {each.pk: index.entry(self.record_format, each) for each in index.records[self.model].values()}
        related = [name for name, field in self.fields.items() if field.is_relation]
        entries, seen = {}, dict[str, int]()
        for record in self.model.objects.filter(plant=plant).select_related(*related).order_by("pk"):
            stem = getattr(record, record.identifier) if record.identifier else str(record)
            seen[stem] = count = seen.get(stem, 0) + 1
            names = {name: str(target) for name in related if (target := getattr(record, name))}
            entries[record.pk] = record.snapshot() | names | {"key": f"{stem} #{count}" if count > 1 else stem}
        return entries

    def export_rows(self, plant: Plant) -> Iterable[Mapping[str, Any]]:
        return self.export_records(plant, self.model.objects.filter(plant=plant, archived=False))

    def export_records(self, plant: Plant, records: Iterable[Any]) -> Iterable[Mapping[str, Any]]:
        stored = self._stored(plant)
        return [{name: self._cell(name, value) for name, value in stored[each.pk].items()} for each in records]

    def _cell(self, name: str, value: Any) -> Any:
        if value is None or (field := self.fields.get(name)) is None:
            return value
        if isinstance(field, JSONTextField):
            return _as_json(value)
        return dict(field.flatchoices).get(value, value)

    def _entry(self, row: ReadRow, columns: Iterable[str], stored: Mapping[str, Entry]) -> tuple[Entry, Entry | None]:
        """What the row asks for, and what is stored under its key."""
        values = {name: each.isoformat() if isinstance(each, date) else each for name, each in row.values.items()}
        key = values.get(self.name_field, "")
        if self.name_field == "key" and self.record_format and key.casefold() not in stored:
            # The key follows from the values, so that the same file finds this record again.
            twin = re.search(r" #\d+$", key)
            stem = " / ".join(str(values.get(name, "")) for name in self.record_format.key_fields)
            key = stem + (twin[0] if twin and not stem.endswith(twin[0]) else "")
        before = stored.get(key.casefold())
        entry = dict(before or {"key": key})
        for name in columns:
            field, value = self.fields.get(name), values.get(name)
            if name == "key" or (before and name == self.name_field):
                continue
            if value is None:
                if field is None or (field.has_default() and not field.blank):
                    continue
                value = None if field.null else field.get_default()
            elif isinstance(field, JSONTextField):
                value = _from_json(name, value)
            if not (before and same_cell(before[name], value)):
                entry[name] = value
        return entry, before

    def plan(self, plant: Plant, reading: Reading, options: Mapping[str, str]) -> Plan:
        plan, noun = Plan(), str(self.model._meta.verbose_name)
        stored = {entry["key"].casefold(): entry for entry in self._stored(plant).values()}
        first: dict[str, int] = {}
        changes: Changes = []
        for row in reading.rows:
            try:
                entry, before = self._entry(row, reading.letters, stored)
            except DocumentError as error:
                self._report(plan, error, row.number, reading.letters)
                continue
            key = entry["key"]
            if first.setdefault(key.casefold(), row.number) != row.number:
                plan.error(f"Row {first[key.casefold()]} has {quoted(key)} too.", row.number)
            elif entry == before:
                plan.add(Step(UNCHANGED, noun, key, [row.number]))
            elif self.refusal:
                name = next(name for name in entry if entry[name] != before[name]) if before else ""
                found = f"differs from the stored {noun}" if before else "is not stored here"
                plan.error(f"{quoted(key)} {found}. {self.refusal}", row.number, reading.letters.get(name, ""))
            elif before and before["archived"]:
                plan.error(f"{quoted(key)} is archived. Restore it to change it.", row.number)
            elif before and (
                flag := next((each for each in self.record_format.flags if entry[each] != before[each]), "")
            ):
                plan.error("This records what was done, so a file cannot change it.", row.number, reading.letters[flag])
            else:
                changes.append((row.number, entry))
        if changes:
            self._rehearse(plant, changes, plan, reading.letters)
        if any(step.action != UNCHANGED for step in plan.steps):
            plan.writes.append(partial(self._write, plant, changes))
        return plan

    def _rehearse(self, plant: Plant, changes: Changes, plan: Plan, letters: Mapping[str, str]) -> None:
        """Services check a record as they store it, so the rows are stored and rolled back."""
        with suppress(UndoError), change(SYSTEM) as rehearsal:
            self._load(plant, changes, SYSTEM, plan, letters)
            try:
                if not plan.errors:
                    run_reactions(rehearsal)  # change control is a reaction
            except REFUSALS as error:
                self._report(plan, error, None, {})
            raise UndoError

    def _write(self, plant: Plant, changes: Changes, by: Actor) -> None:
        plan = Plan()
        self._load(plant, changes, by, plan, {})
        if plan.errors:
            raise Refused(f"Nothing was imported. {plan.errors[0]}")

    def _load(self, plant: Plant, changes: Changes, by: Actor, plan: Plan, letters: Mapping[str, str]) -> None:
        loading = Loading(plant, PlantFile({}, {}, {}, {}), by, plan)
        for number, entry in changes:
            if len(plan.errors) >= MAX_ERRORS:
                return
            planned = len(plan.steps)
            try:
                with transaction.atomic():
                    loading.load_record(self.record_format, entry)
            except REFUSALS as error:
                self._report(plan, error, number, letters)
            for step in plan.steps[planned:]:
                step.rows = [number]

    @staticmethod
    def _report(plan: Plan, error: Exception, row: int | None, letters: Mapping[str, str]) -> None:
        for problem in explain(error)[1]:
            plan.error(str(problem), row, letters.get(problem.path.partition(".")[0], ""))


def row_importers() -> list[RowImporter]:
    listed = [pages for pages in record_pages if pages.list_view and issubclass(pages.model, PlantRecord)]
    return [RowImporter(pages.model, pages.segment.replace("/", "-")) for pages in listed]
