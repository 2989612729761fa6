"""How each kind of record is written to a plant file and loaded from one."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from graphlib import TopologicalSorter
from typing import Any

from django.apps import apps

from core.changes import Actor
from core.hooking import Hook
from core.json_text import JSONTextField
from core.models import PlantRecord
from core.services.records import save_record

Entry = dict[str, Any]
Kind = type[PlantRecord]
Translate = Callable[[Kind, Any], Any]  # an id to its key in the file, or a key to its id here
IMPORTED = " (imported)"


class IdOrKey(str):
    """A reference used as the key of a JSON object, where even an id is text."""


class RecordFormat:
    model: Any
    service: Callable[..., object] = staticmethod(save_record)
    key_fields: Sequence[str] | None = None  # what tells records apart, where the model's identifier does not
    # For every JSON field: the keys, at any depth, that hold ids, and of what. Empty where none does.
    references: Mapping[str, Mapping[str, Kind]] = {}
    local_fields: Sequence[str] = ()  # mean nothing in another installation
    flags: Sequence[str] = ()  # true or false in the file; read by `flag`, and honoured by `save`
    file_field = ""  # holds the SHA-256 of an attachment
    archived_at_once = False  # a later record may take its name, and loading none needs it live
    table_refusal = ""  # why a row of CSV or Excel may neither make nor change one

    def fields(self) -> list[Any]:
        return [field for field in self.model.audited_fields() if field.name not in ("plant", *self.local_fields)]

    def needs(self) -> set[Kind]:
        related = {field.related_model for field in self.fields() if field.is_relation}
        return related | {kind for keys in self.references.values() for kind in keys.values()}

    def exported(self, record: Any) -> Entry:
        """Its values, before their references are translated."""
        return record.snapshot()

    def translated(self, field: str, value: Any, translate: Translate) -> Any:
        """A JSON field's value with each reference translated."""
        return _translated(value, self.references[field], translate)

    def flag(self, record: Any, name: str) -> bool:
        return bool(getattr(record, name))

    def as_imported(self, entry: Entry) -> Entry:
        """Mark whatever names a person or a judgement, so that it cannot pass for something done here."""
        return entry

    def save(self, record: Any, entry: Entry, by: Actor) -> None:
        self.service(record, by=by)


def _translated(value: Any, keys: Mapping[str, Kind], translate: Translate, kind: Kind | None = None) -> Any:
    if isinstance(value, list):
        return [_translated(item, keys, translate, kind) for item in value]
    if kind and value is not None:
        return translate(kind, value)
    if isinstance(value, dict):
        return {key: _translated(item, keys, translate, keys.get(key)) for key, item in value.items()}
    return value


def imported_name(name: Any, limit: int = 150) -> Any:
    if not isinstance(name, str) or name.endswith(IMPORTED):
        return name
    return name[: limit - len(IMPORTED)] + IMPORTED


def plain_format(
    model: Kind,
    service: Callable[..., object] = save_record,
    *,
    key_fields: Sequence[str] | None = None,
    references: Mapping[str, Mapping[str, Kind]] | None = None,
    local_fields: Sequence[str] = (),
    archived_at_once: bool = False,
) -> RecordFormat:
    """For a record that needs no method of its own."""
    made = RecordFormat()
    made.model, made.service, made.key_fields = model, service, key_fields
    made.references, made.local_fields, made.archived_at_once = references or {}, local_fields, archived_at_once
    return made


@dataclass(frozen=True)
class LeftOut:
    """With `as_history` the file lists these records for people to read. They are never loaded."""

    model: Kind
    reason: str
    as_history: bool = False


PlantFileRecord = RecordFormat | LeftOut
plant_file_records: Hook[PlantFileRecord] = Hook(ordered=True)


@cache
def record_formats() -> list[RecordFormat]:
    """Each comes after those that it refers to."""
    by_model = {each.model: each for each in plant_file_records if isinstance(each, RecordFormat)}
    graph = {model: sorted(each.needs() - {model}, key=str) for model, each in by_model.items()}
    return [by_model[model] for model in TopologicalSorter(graph).static_order() if model in by_model]


def history_kinds() -> list[Kind]:
    return [each.model for each in plant_file_records if isinstance(each, LeftOut) and each.as_history]


def left_out() -> dict[str, str]:
    """Why each other kind of record is not loaded, by its type."""
    reasons = _reasons()
    return {model.record_type: reasons.get(model, "Plant files do not hold these.") for model in _without_format()}


def undeclared() -> list[str]:
    """What a developer has still to decide."""
    absent = _without_format()
    found = [f"{model.__name__}: give it a format or leave it out" for model in absent if model not in _reasons()]
    included = {each.model for each in record_formats()}
    for each in record_formats():
        name = each.model.__name__
        found += [f"{name} refers to {kind.__name__}, which has no format" for kind in each.needs() - included]
        found += [
            f"{name}.{field.name}: list it in `references`"
            for field in each.fields()
            if isinstance(field, JSONTextField) and field.name not in each.references
        ]
        if each.key_fields is None and not each.model.identifier:
            found.append(f"{name}: give its `key_fields`")
    return found


def _reasons() -> dict[Kind, str]:
    return {each.model: each.reason for each in plant_file_records if isinstance(each, LeftOut)}


def _without_format() -> list[Kind]:
    included = {each.model for each in record_formats()}
    return [model for model in apps.get_models() if issubclass(model, PlantRecord) and model not in included]
