import signal
import sqlite3
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db import DatabaseError, connection

from backup.archive import checked_archive
from backup.restoring import migrations_of, restore
from core.errors import Refused
from core.outages import sqlite_code


class Command(BaseCommand):
    help = "Restore a backup, into SQLite or PostgreSQL. Stop the server and the workers first."
    requires_system_checks = []
    uses_database = False  # it makes the tables as they were when the backup was made

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE", help="made by `sifline backup`")
        parser.add_argument("--replace", action="store_true", help="discard all that the database holds now")
        parser.add_argument("--accept-faults", action="store_true", help="restore even what fails the audit")
        parser.add_argument("--check", action="store_true", help="only check the file against its checksums")

    def handle(self, *_: Any, file: Path, replace: bool, accept_faults: bool, check: bool, **__: Any) -> None:
        signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that unpacked files are removed
        try:
            with checked_archive(file) as (archive, manifest):
                if check:
                    migrations_of(manifest)
                    self.stdout.write(f"{file} is whole: {manifest}.")
                    return
                reports, faults = restore(archive, manifest, replace=replace, accept_faults=accept_faults)
        except Refused as refusal:
            raise CommandError(f"{refusal}\nNothing was restored.") from None
        except OSError as error:
            raise CommandError(f"Cannot restore {file}: {error}") from None
        except DatabaseError as error:
            if sqlite_code(error) in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
                name = connection.settings_dict["NAME"]
                raise CommandError(
                    f"The database is damaged. Move {name} and its -wal and -shm files away, then restore again."
                ) from None
            raise
        self.stdout.write(f"Restored the backup of {manifest}.")
        for report in reports:
            self.stdout.write(f"Intact: {report.name}, {report.events} events, head {report.head}")
        for fault in faults:
            self.stderr.write(f"Fault: {fault}")
