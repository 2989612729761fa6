"""Write one moment of a running installation to a file."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from zipfile import ZipFile

from django.conf import settings
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone

from backup import schema, trail
from backup.archive import (
    ATTACHMENTS,
    BUNDLES,
    CHUNK_BYTES,
    MANIFEST,
    STORED_FILE,
    Manifest,
    Member,
    add_member,
    new_archive,
)
from backup.databases import database
from backup.rows import save_table
from core.errors import Refused


def back_up(target: Path) -> tuple[Manifest, list[str] | None]:
    """Returns the manifest and the audit's faults: None for a database that this release has yet to upgrade."""
    with database().snapshot():
        created_at, loader = timezone.now(), MigrationLoader(connection)  # its first query fixes the snapshot
        migrations = _migrations(loader)
        with new_archive(target) as archive:
            manifest = Manifest(
                sifline_version=settings.VERSION,
                created_at=created_at,
                database=connection.vendor,
                migrations=migrations,
                tables={name: save_table(archive, model) for name, model in schema.present_tables(loader).items()},
                heads=trail.heads(),
                # A file is stored before its record and an attachment is never removed, so the snapshot lacks none.
                files=list(_save_files(archive)),
            )
            add_member(archive, MANIFEST, [manifest.model_dump_json(indent=1).encode()])
        is_current = all(key in loader.applied_migrations for key in loader.graph.nodes)
        return manifest, trail.audit()[1] if is_current else None


def _migrations(loader: MigrationLoader) -> dict[str, list[str]]:
    applied = sorted(key for key in loader.applied_migrations if key[0] in loader.migrated_apps)
    if "core_audithead" not in connection.introspection.table_names():
        raise Refused("There is nothing to back up: this database is empty. Check SIFLINE_DATA and DATABASE_URL.")
    if newer := schema.unknown_migrations(applied):
        raise Refused(f"A newer Sifline has upgraded this database ({newer[0]}). Back it up with that version.")
    return {app: [name for owner, name in applied if owner == app] for app, _ in applied}


def _save_files(archive: ZipFile) -> Iterator[Member]:
    folder = Path(settings.DATA_FOLDER)
    for path in sorted([*folder.glob(f"{ATTACHMENTS}/*/*"), *folder.glob(f"{BUNDLES}/*")]):
        if STORED_FILE.fullmatch(name := path.relative_to(folder).as_posix()):
            with suppress(FileNotFoundError), path.open("rb") as file:  # a bundle may expire meanwhile
                yield add_member(archive, name, iter(partial(file.read, CHUNK_BYTES), b""))
