"""A plant as a JSON document in which records name each other by key, never by id."""

import json
from base64 import b64encode
from collections import Counter, defaultdict
from typing import Any

from django.utils import timezone

import sifcalc
from core import attachments
from core.changes import SYSTEM, change
from core.exchange.formats import Entry, IdOrKey, Kind, RecordFormat, history_kinds, left_out, record_formats
from core.models import Plant, PlantRecord

FORMAT = "sifline-plant"
FORMAT_VERSION = 1
SETTINGS = (
    "description",
    "proof_test_interval",
    "repair_time",
    "mission_time",
    "method",
    "route",
    "currency",
    "time_zone",
)


class Index:
    """A plant's records by key. Keys are matched without regard to case, as identifiers are."""

    def __init__(self, plant: Plant) -> None:
        self.keys: dict[Kind, dict[int, str]] = defaultdict(dict)
        self.records: dict[Kind, dict[str, Any]] = defaultdict(dict)
        for each in record_formats():
            seen: Counter[str] = Counter()
            for record in each.model.objects.filter(plant=plant).order_by("pk"):
                record.plant = plant
                key = stem = self._stem(each, record)
                while self.find(each.model, key):
                    seen[stem] += 1
                    key = f"{stem} #{seen[stem] + 1}"
                self.add(key, record)

    def add(self, key: str, record: PlantRecord) -> None:
        self.keys[type(record)][record.pk] = key
        self.records[type(record)][key.casefold()] = record

    def find(self, kind: Kind, key: str) -> Any:
        return self.records[kind].get(key.casefold())

    def key_of(self, kind: Kind, pk: Any) -> Any:
        """A name that stands for a record still to be made stays as it is."""
        if isinstance(pk, IdOrKey):
            pk = int(pk)
        return pk if isinstance(pk, str) else self.keys[kind].get(pk, "(missing)")

    def entry(self, record_format: RecordFormat, record: Any) -> Entry:
        values = record_format.exported(record)
        entry: Entry = {"key": self.key_of(record_format.model, record.pk)}
        for field in record_format.fields():
            value = values[field.name]
            if field.is_relation and value is not None:
                value = self.key_of(field.related_model, value)
            elif field.name in record_format.references:
                value = record_format.translated(field.name, value, self.key_of)
            entry[field.name] = value
        return entry | {name: record_format.flag(record, name) for name in record_format.flags}

    def _stem(self, record_format: RecordFormat, record: Any) -> str:
        names = [record.identifier] if record_format.key_fields is None else record_format.key_fields
        parts = []
        for field in map(record._meta.get_field, names):
            value = field.value_from_object(record)
            parts.append(self.key_of(field.related_model, value) if field.is_relation else str(value))
        return " / ".join(parts) or record.record_type


def plant_document(plant: Plant, *, with_files: bool = True) -> dict[str, Any]:
    included = [each for each in record_formats() if with_files or not each.file_field]
    with change(SYSTEM):  # writes nothing, but holds writers off so that the file is of one moment
        plant = Plant.objects.get(pk=plant.pk)
        index = Index(plant)
        records = {
            each.model.record_type: [index.entry(each, record) for record in index.records[each.model].values()]
            for each in included
        }
        history = {
            kind.record_type: [
                {"key": str(record), **record.readable()} for record in kind.objects.filter(plant=plant).order_by("pk")
            ]
            for kind in history_kinds()
        }
    attached = {
        entry[each.file_field]: entry["key"]
        for each in included
        if each.file_field
        for entry in records[each.model.record_type]
    }
    skipped = {each.model.record_type: "Left out on request." for each in record_formats() if each not in included}
    return {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "engine_version": sifcalc.ENGINE_VERSION,
        "exported_at": timezone.now().isoformat(timespec="seconds"),
        "plant": {name: getattr(plant, name) for name in ("code", "name", "is_example", *SETTINGS)},
        "records": records,
        "history": history,
        "left_out": left_out() | skipped,
        "files": {sha256: b64encode(attachments.read(sha256, name)).decode() for sha256, name in attached.items()},
    }


def plant_file(plant: Plant, *, with_files: bool = True) -> bytes:
    return json.dumps(plant_document(plant, with_files=with_files), ensure_ascii=False, indent=1).encode() + b"\n"
