"""The backup file: a ZIP of tables and stored files, and a manifest of them. Every later release must read it."""

import hashlib
import json
import lzma
import os
import re
import tempfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from pydantic import AwareDatetime, BaseModel, ConfigDict, Field, ValidationError

from core.errors import Refused
from sifcalc.files import count_objects

FORMAT = "sifline-backup"
FORMAT_VERSION = 1
MANIFEST = "manifest.json"
MAX_MANIFEST_BYTES = 128 * 2**20  # over half a million stored files
MAX_MANIFEST_OBJECTS = 2_000_000
CHUNK_BYTES = 2**20
# All that a backup reads from the data folder, and all that a restore may write there.
STORED_FILE = re.compile(r"attachments/[0-9a-f]{2}/[0-9a-f]{64}|bundles/[0-9]{1,19}\.zip")
ATTACHMENTS, BUNDLES = "attachments", "bundles"
UNREADABLE = (BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError, ValueError)

Count = Annotated[int, Field(ge=0, lt=2**63)]
Name = Annotated[str, Field(pattern=r"^\w+$")]


class Strict(BaseModel):
    model_config = ConfigDict(extra="forbid")


class Member(Strict):
    path: str
    size: Count
    sha256: str


class Table(Member):
    columns: list[Name]
    rows: Count
    last_id: Count  # the highest ever given out: the trail names deleted records by id, so none may be used again


class Head(Strict):
    chain: Count
    sequence: Count
    hash: str


class Manifest(Strict):
    format: str = FORMAT
    format_version: int = FORMAT_VERSION
    sifline_version: str
    created_at: AwareDatetime
    database: str
    migrations: dict[Name, list[Name]]
    heads: list[Head]
    tables: dict[Name, Table]
    files: Annotated[list[Member], Field(fail_fast=True)]

    def __str__(self) -> str:
        rows = sum(table.rows for table in self.tables.values())
        return (
            f"Sifline {self.sifline_version} at {self.created_at:%Y-%m-%d %H:%M:%S} UTC, "
            f"{rows:,} rows and {len(self.files):,} stored files"
        )


@contextmanager
def new_archive(target: Path) -> Iterator[ZipFile]:
    """`target` appears whole or not at all, and only its owner can read it."""
    if target.exists() and not _may_be_replaced(target):
        raise Refused(f"{target} exists and is not a Sifline backup, so it is left alone. Give another file name.")
    descriptor, name = tempfile.mkstemp(dir=target.parent, prefix=".sifline-", suffix=".partial")
    try:
        with os.fdopen(descriptor, "wb") as file:
            with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=3) as archive:
                yield archive
            file.flush()
            os.fsync(descriptor)
        Path(name).replace(target)
        sync_folder(target.parent)
    finally:
        Path(name).unlink(missing_ok=True)


def _may_be_replaced(path: Path) -> bool:
    try:
        if not path.is_file():
            return False
        if path.stat().st_size:
            with ZipFile(path) as archive:
                _manifest_of(archive)
    except (Refused, *UNREADABLE):
        return False
    return True


def sync_folder(folder: Path) -> None:
    """A new name survives a power cut only once its folder is written too. Windows has no such call."""
    if os.name == "posix":
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def add_member(archive: ZipFile, path: str, chunks: Iterable[bytes]) -> Member:
    digest, size = hashlib.sha256(), 0
    with archive.open(path, "w", force_zip64=True) as member:
        for chunk in chunks:
            member.write(chunk)
            digest.update(chunk)
            size += len(chunk)
    return Member(path=path, size=size, sha256=digest.hexdigest())


def damaged(reason: str) -> Refused:
    return Refused(f"This backup is damaged: {reason}.")


@contextmanager
def checked_archive(path: Path) -> Iterator[tuple[ZipFile, Manifest]]:
    """Open a backup, having read all of it against its checksums."""
    if not path.is_file():
        raise Refused(f"There is no file {path}.")
    with path.open("rb") as file:
        starts_as_zip = file.read(2) == b"PK"
        try:
            archive = ZipFile(file)
        except UNREADABLE:
            if starts_as_zip:
                raise damaged("its end is missing or unreadable, as when a copy is cut short") from None
            raise Refused("This file is not a Sifline backup.") from None
        with archive:
            manifest = _manifest_of(archive)
            for stored in manifest.files:
                if not STORED_FILE.fullmatch(stored.path):
                    raise damaged(f"{stored.path!r} is not a place where Sifline stores files")
            for member in (*manifest.tables.values(), *manifest.files):
                _check(archive, member)
            yield archive, manifest


def _manifest_of(archive: ZipFile) -> Manifest:
    content = None
    if MANIFEST in archive.namelist():
        if archive.getinfo(MANIFEST).file_size > MAX_MANIFEST_BYTES:
            raise damaged(f"its manifest is larger than {MAX_MANIFEST_BYTES // 2**20} MB")
        try:
            with archive.open(MANIFEST) as file:
                text = file.read(MAX_MANIFEST_BYTES)
            if count_objects(text) > MAX_MANIFEST_OBJECTS:
                raise damaged(f"its manifest has more than {MAX_MANIFEST_OBJECTS:,} objects and lists")
            content = json.loads(text)
        except UNREADABLE:
            raise damaged("its manifest cannot be read") from None
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise Refused("This file is not a Sifline backup: it has no backup manifest.")
    if isinstance(version := content.get("format_version"), int) and version > FORMAT_VERSION:
        raise Refused(f"A newer Sifline made this backup, in format {version}. Install that version to restore it.")
    try:
        return Manifest.model_validate(content)
    except ValidationError as error:
        first = error.errors()[0]
        raise damaged(f"in its manifest, at {'.'.join(map(str, first['loc']))}: {first['msg']}") from None


def _check(archive: ZipFile, member: Member) -> None:
    try:
        if archive.getinfo(member.path).file_size != member.size:
            raise damaged(f"{member.path} is not of the size that the manifest gives")
        with archive.open(member.path) as file:
            digest = hashlib.file_digest(file, "sha256").hexdigest()  # type: ignore[call-overload]
    except KeyError:
        raise damaged(f"{member.path} is missing") from None
    except UNREADABLE:
        raise damaged(f"{member.path} cannot be read") from None
    if digest != member.sha256:
        raise damaged(f"{member.path} does not match its checksum")
