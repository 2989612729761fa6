"""The outline of a plant file, checked before any record is."""

from base64 import b64decode
from dataclasses import dataclass
from typing import Any, NoReturn

from core import attachments
from core.api.parsers import read_json_object
from core.exchange.formats import Entry, record_formats
from core.exchange.writing import FORMAT, FORMAT_VERSION
from core.tabular.cells import MAX_FILE_BYTES
from sifcalc.errors import DocumentError, Problem, quoted, unknown_key_message
from sifcalc.files import count_objects

MAX_RECORDS = 100_000
MAX_OBJECTS = 2_000_000
SECTIONS = ("plant", "records", "history", "left_out", "files")
KEYS = ("format", "format_version", "engine_version", "exported_at", *SECTIONS)


@dataclass
class PlantFile:
    plant: dict[str, Any]
    records: dict[str, list[Entry]]
    history: dict[str, Any]
    files: dict[str, bytes]


def read_plant_file(data: bytes) -> PlantFile:
    """Raises DocumentError."""
    if len(data) > MAX_FILE_BYTES:
        _refuse("", f"A plant file may hold {MAX_FILE_BYTES // 2**20} MB. Export it without its evidence.")
    if count_objects(data) > MAX_OBJECTS:
        _refuse("", f"A plant file may hold {MAX_OBJECTS:,} objects and lists.")
    document = read_json_object(data)
    if document.get("format") != FORMAT:
        _refuse("format", f'This is not a plant file, whose format is "{FORMAT}".')
    version = document.get("format_version")
    if type(version) is not int or version < 1:
        _refuse("format_version", "Expected a whole number from 1.")
    if version > FORMAT_VERSION:
        _refuse("", f"This file has format version {version}, and this Sifline reads up to {FORMAT_VERSION}. Upgrade.")
    for key, value in document.items():
        if key not in KEYS:
            _refuse(key, unknown_key_message(key, KEYS))
        if key in SECTIONS and not isinstance(value, dict):
            _refuse(key, "Expected a set of keys and values here.")
    if "records" not in document:
        _refuse("records", "This is required.")
    _check_records(document["records"])
    files = {sha256: _content(sha256, text) for sha256, text in document.get("files", {}).items()}
    return PlantFile(document.get("plant", {}), document["records"], document.get("history", {}), files)


def _check_records(records: dict[str, Any]) -> None:
    known, total = {each.model.record_type for each in record_formats()}, 0
    for kind, entries in records.items():
        if kind not in known:
            _refuse("records", f"This Sifline cannot load records of the type {quoted(kind)}.")
        if not isinstance(entries, list):
            _refuse(f"records.{kind}", "Expected a list.")
        if (total := total + len(entries)) > MAX_RECORDS:
            _refuse("records", f"A plant file may hold {MAX_RECORDS:,} records.")
        seen = set()
        for number, entry in enumerate(entries):
            key = entry.get("key") if isinstance(entry, dict) else None
            if not isinstance(key, str) or not key:
                _refuse(f"records.{kind}.{number}", "Expected a record with a key, which is text.")
            if key.casefold() in seen:
                _refuse(f"records.{kind}.{number}.key", f"{quoted(key)} is given twice.")
            seen.add(key.casefold())


def _content(sha256: str, text: Any) -> bytes:
    try:
        content = b64decode(text, validate=True)
    except (TypeError, ValueError):
        _refuse("files", f"{quoted(sha256)} is not in base64.")
    if not 0 < len(content) <= attachments.MAX_BYTES:
        _refuse("files", f"{quoted(sha256)} is empty, or over {attachments.MAX_BYTES // 2**20} MB.")
    if attachments.hash_of(content) != sha256:
        _refuse("files", f"{quoted(sha256)} does not match its SHA-256.")
    return content


def _refuse(path: str, message: str) -> NoReturn:
    raise DocumentError([Problem(path, message)])
