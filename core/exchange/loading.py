"""Loading a plant file through the services that pages and the API use."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any

from django.db import transaction
from rest_framework.exceptions import ValidationError

from core import attachments
from core.api.errors import REFUSALS, explain
from core.api.serializers import RecordSerializer
from core.changes import SYSTEM, Actor, change, run_reactions
from core.differences import differences
from core.errors import Refused
from core.exchange.formats import Entry, Kind, RecordFormat, history_kinds, left_out, record_formats
from core.exchange.reading import PlantFile, read_plant_file
from core.exchange.writing import SETTINGS, Index
from core.imports import CHANGE, CREATE, UNCHANGED, Plan, Step
from core.models import Plant
from core.pages.wording import counted
from core.services.plants import save_plant
from core.services.records import archive_record, restore_record
from sifcalc.errors import DocumentError, Problem, quoted, unknown_key_message

MAX_ERRORS = 200
MOST_NAMED = 20
REASON = "Loaded from a plant file"
NEVER_CARRIED = (
    "A plant file brings no approval, not even of a SIF in service, and no accounts, audit trail, past results or "
    "simulation runs. Every result is calculated again."
)


class UndoError(Exception):
    """Rolls a transaction back, with nothing more to say."""


def plan_load(plant: Plant, data: bytes) -> Plan:
    """Services check a record against those stored before it, so the load is rehearsed and rolled back."""
    plan = Plan()
    try:
        file = read_plant_file(data)
    except DocumentError as error:
        for problem in error.problems:
            plan.error(str(problem))
        return plan
    with suppress(UndoError), change(SYSTEM, reason=REASON) as rehearsal:
        loading = Loading(plant, file, SYSTEM, plan)
        loading.run()
        if not plan.errors:
            with loading.collecting_problems("The plant"):
                run_reactions(rehearsal)  # change control is a reaction
        raise UndoError
    plan.counts["rows"] = sum(map(len, file.records.values()))
    for kind in history_kinds():
        if isinstance(listed := file.history.get(kind.record_type), list) and listed:
            plan.warn(f"Not loaded: {counted(len(listed), kind)}{_named(listed)}. {left_out()[kind.record_type]}")
    plan.warn(NEVER_CARRIED)
    if any(step.action != UNCHANGED for step in plan.steps):
        plan.writes.append(lambda by: _load(plant, file, by))
    return plan


def _named(listed: list[Any]) -> str:
    keys = [each["key"][:100] for each in listed if isinstance(each, dict) and isinstance(each.get("key"), str)]
    return f" ({'; '.join(keys[:MOST_NAMED])}{'; …' if keys[MOST_NAMED:] else ''})" if keys else ""


def _load(plant: Plant, file: PlantFile, by: Actor) -> None:
    with change(by) as own:
        own.reason = own.reason or REASON
        loading = Loading(plant, file, by, Plan())
        loading.run()
        if loading.plan.errors:
            raise Refused(f"Nothing was imported. {loading.plan.errors[0]}")
        for sha256 in loading.attached:
            attachments.store(file.files[sha256])


@cache
def _readers(model: Any) -> dict[str, Any]:
    """The API's own fields, so that a value is read here as it is there."""
    names = [field.name for field in model.audited_fields() if not field.is_relation]
    meta = type("Meta", (), {"model": model, "fields": names})
    fields = dict(type("Reader", (RecordSerializer,), {"Meta": meta})().fields)
    for field in fields.values():
        field.trim_whitespace = False
        field.validators = [each for each in field.validators if not getattr(each, "requires_context", False)]
    return fields


def _yes_or_no(value: Any) -> bool:
    if not isinstance(value, bool):
        raise ValidationError("Expected true or false.")
    return value


def _read(model: Any, name: str, value: Any) -> Any:
    reader = _readers(model)[name]
    return reader.to_internal_value(value) if reader.read_only else reader.run_validation(value)


class Loading:
    """One pass over a file, inside a change. Records to be archived stay live until all that use them are in."""

    def __init__(self, plant: Plant, file: PlantFile, by: Actor, plan: Plan) -> None:
        self.plant, self.file, self.by, self.plan = Plant.objects.get(pk=plant.pk), file, by, plan
        self.index = Index(self.plant)
        self.failed: set[tuple[Kind, str]] = set()
        self.to_archive: list[Any] = []
        self.attached: set[str] = set()

    def run(self) -> None:
        with self.collecting_problems("plant"):
            self._settings()
        for record_format in record_formats():
            kind = record_format.model
            for number, entry in enumerate(self.file.records.get(kind.record_type, ())):
                if len(self.plan.errors) >= MAX_ERRORS:
                    return
                mark = (kind, entry["key"].casefold())
                self.failed.add(mark)
                with self.collecting_problems(f"records.{kind.record_type}.{number} ({entry['key'][:100]})"):
                    self.load_record(record_format, entry)
                    self.failed.remove(mark)
        for record in reversed(self.to_archive):
            with self.collecting_problems(f"Archiving {record}"):
                archive_record(record, by=self.by)

    @contextmanager
    def collecting_problems(self, place: str) -> Iterator[None]:
        try:
            with suppress(UndoError), transaction.atomic():
                yield
        except REFUSALS as error:
            for problem in explain(error)[1]:
                self.plan.error(f"{place}: {problem}")

    def _settings(self) -> None:
        """The plant keeps its own code and name. Example data never loses its label."""
        plant, known = self.plant, ("code", "name", "is_example", *SETTINGS)
        before, values, problems = plant.readable(), {}, []
        for name, value in self.file.plant.items():
            try:
                if name not in known:
                    raise ValidationError(unknown_key_message(name, known))
                if name in SETTINGS:
                    values[name] = _read(Plant, name, value)
                elif name == "is_example" and _yes_or_no(value):
                    values[name] = True
            except ValidationError as error:
                problems += [Problem(name, each.message) for each in explain(error)[1]]
        if problems:
            raise DocumentError(problems)
        for name, value in values.items():
            setattr(plant, name, value)
        save_plant(plant, by=self.by)
        lines = differences(before, plant.readable())
        self.plan.add(Step(CHANGE if lines else UNCHANGED, "plant", str(plant), differences=lines))

    def load_record(self, record_format: RecordFormat, given: Entry) -> None:
        kind, key, entry = record_format.model, given["key"], record_format.as_imported(given)
        noun, stored = str(kind._meta.verbose_name), self.index.find(kind, key)
        if stored and self.index.entry(record_format, stored) in (given, entry):
            self.plan.add(Step(UNCHANGED, noun, key))
            return
        record = kind.objects.get(pk=stored.pk) if stored else kind()
        record.plant = self.plant
        before, version = record.readable() if stored else {}, record.version
        values = self._values(record_format, entry)
        archived = values.pop("archived", record.archived)
        if record.archived and not archived:
            restore_record(record, by=self.by)
        for name, value in values.items():
            setattr(record, name, value)
        self._check_whole(record_format, record)
        record_format.save(record, entry, self.by)
        if record.pk is None:  # a service may find nothing worth storing
            return
        if archived and record_format.archived_at_once:
            archive_record(record, by=self.by)
        elif archived:
            self.to_archive.append(record)
        self.index.add(key, record)
        action = CREATE if not stored else CHANGE if archived or record.version != version else UNCHANGED
        lines = differences(before, record.readable()) if stored else []
        if archived and not record.archived:
            lines.append({"label": "Archived", "before": "No", "after": "Yes"})
        self.plan.add(Step(action, noun, key, differences=lines))

    def _check_whole(self, record_format: RecordFormat, record: Any) -> None:
        absent = [
            field for field in record_format.fields() if not field.null and field.value_from_object(record) is None
        ]
        if absent:
            raise DocumentError(Problem(field.name, "This is required.") for field in absent)
        if record_format.file_field:
            sha256 = getattr(record, record_format.file_field)
            if sha256 not in self.file.files:  # or a hash alone would open another plant's file
                raise DocumentError([Problem(record_format.file_field, "The plant file lacks this content.")])
            record.size = len(self.file.files[sha256])
            self.attached.add(sha256)

    def _values(self, record_format: RecordFormat, entry: Entry) -> dict[str, Any]:
        fields = {field.name: field for field in record_format.fields()}
        values, problems = {}, []
        for name, value in entry.items():
            try:
                if name in record_format.flags:
                    _yes_or_no(value)
                elif name in fields:
                    values[name] = self._value(record_format, fields[name], value)
                elif name != "key":
                    raise ValidationError(unknown_key_message(name, [*fields, *record_format.flags]))
            except ValidationError as error:
                problems += [Problem(name, each.message) for each in explain(error)[1]]
        if problems:
            raise DocumentError(problems)
        return values

    def _value(self, record_format: RecordFormat, field: Any, value: Any) -> Any:
        if field.is_relation:
            target = None if value is None else self._find(field.related_model, value)
            if value is not None and target is None:
                raise ValidationError(f"There is no {field.related_model._meta.verbose_name} {quoted(value)}.")
            return target
        if field.name in record_format.references:
            if not isinstance(value, dict | list) and not (value is None and field.null):
                raise ValidationError("Expected a list, or a set of keys and values.")
            return record_format.translated(field.name, value, self._id_of)
        return _read(record_format.model, field.name, value)

    def _find(self, kind: Kind, key: Any) -> Any:
        if not isinstance(key, str):
            raise ValidationError(f"Name the {kind._meta.verbose_name} by its key, not by {quoted(key)}.")
        if (kind, key.casefold()) in self.failed:
            raise UndoError  # the record that it names has been reported
        return self.index.find(kind, key)

    def _id_of(self, kind: Kind, key: Any) -> Any:
        """An unknown key is left for the service to refuse at its place, or to take as a new tag."""
        if record := self._find(kind, key):
            return record.pk
        if not kind.identifier or (key.strip().isdecimal() and kind.identifier != "tag"):  # would pass for an id
            raise ValidationError(f"There is no {kind._meta.verbose_name} {quoted(key)}.")
        return key
