"""A table as lines of JSON, and back. Values pass by the models, so stored text stays the same to the byte."""

import json
from base64 import b64decode, b64encode
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from typing import IO, Any
from zipfile import ZipFile

from django.db import DatabaseError, connection
from django.db.models import Field, Model

from backup.archive import Table, add_member, damaged
from backup.databases import database
from core.errors import Refused

ROWS_AT_A_TIME = 200
MAX_ROW_BYTES = 256 * 2**20
MICROSECOND = timedelta(microseconds=1)


def _fields(model: type[Model]) -> dict[str, "Field[Any, Any]"]:
    fields = model._meta.local_concrete_fields
    return {field.column: field for field in fields if not field.generated}


def _portable(value: Any) -> str | int:
    """What JSON has no type for, in the form that SQLite stores, which PostgreSQL reads too."""
    if isinstance(value, datetime):
        return str(value.astimezone(UTC).replace(tzinfo=None) if value.tzinfo else value)
    if isinstance(value, bytes | memoryview):
        return b64encode(value).decode()
    if isinstance(value, timedelta):
        return value // MICROSECOND
    return getattr(value, "hex", None) or str(value)  # a UUID; a date, time or decimal


def save_table(archive: ZipFile, model: type[Model]) -> Table:
    name, fields, quote = model._meta.db_table, _fields(model), connection.ops.quote_name
    holds_files = any(field.get_internal_type() == "BinaryField" for field in fields.values())
    encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), default=_portable).encode
    count = 0

    def lines() -> Iterator[bytes]:
        nonlocal count
        key = quote(str(model._meta.pk.column))
        with connection.chunked_cursor() as cursor:
            cursor.execute(f"SELECT {', '.join(map(quote, fields))} FROM {quote(name)} ORDER BY {key}")
            while rows := cursor.fetchmany(1 if holds_files else ROWS_AT_A_TIME):
                count += len(rows)
                yield "".join(f"{encode(row)}\n" for row in rows).encode()

    member = add_member(archive, f"tables/{name}.jsonl", lines())
    last_id = database().last_id(name, str(key.column)) if (key := model._meta.auto_field) else 0
    return Table(**member.model_dump(), columns=list(fields), rows=count, last_id=last_id)


def load_table(archive: ZipFile, table: Table, model: type[Model]) -> None:
    name, fields = model._meta.db_table, _fields(model)
    if sorted(table.columns) != sorted(fields):
        raise damaged(f"the columns of {name} are not those that its migrations make")
    try:
        with archive.open(table.path) as file, connection.wrap_database_errors:
            database().insert(name, table.columns, _rows(file, table, [fields[column] for column in table.columns]))
    except (DatabaseError, OverflowError, UnicodeError) as error:
        raise Refused(f"This database does not take the rows of {name}: {str(error).strip()}") from None


def _rows(file: IO[bytes], table: Table, fields: list["Field[Any, Any]"]) -> Iterator[list[Any]]:
    decoders: dict[str, Any] = {"BinaryField": b64decode}
    if connection.features.has_native_duration_field:
        decoders["DurationField"] = lambda microseconds: microseconds * MICROSECOND
    kinds = [field.get_internal_type() for field in fields]
    encoded = [(place, decoders[kind]) for place, kind in enumerate(kinds) if kind in decoders]
    count = 0
    while line := file.readline(MAX_ROW_BYTES):
        count += 1
        try:
            row = json.loads(line)
            if not isinstance(row, list) or len(row) != len(fields):
                raise ValueError
            for place, decode in encoded:
                row[place] = None if row[place] is None else decode(row[place])
        except (ValueError, TypeError, RecursionError):
            raise damaged(f"line {count} of {table.path} is not a row of that table") from None
        yield row
    if count != table.rows:
        raise damaged(f"{table.path} has {count:,} rows, not {table.rows:,}")
