import signal
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from backup.saving import back_up
from core.errors import Refused

WRITTEN_WITH_FAULTS = 3


class Command(BaseCommand):
    help = "Write the whole installation to one file. The server may keep running."
    requires_system_checks = []
    uses_database = False  # a backup before an upgrade must not be what upgrades

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE", help="an earlier backup of this name is replaced")

    def handle(self, *_: Any, file: Path, **__: Any) -> None:
        signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that the unfinished file is removed
        try:
            manifest, faults = back_up(file)
        except Refused as refusal:
            raise CommandError(str(refusal)) from None
        except OSError as error:
            raise CommandError(f"Cannot back up to {file}: {error}") from None
        self.stdout.write(f"Wrote {file} ({file.stat().st_size:,} bytes): {manifest}.")
        if faults:
            problem = "The backup is written, but what it holds fails the audit."
            raise CommandError("\n".join([problem, *faults]), returncode=WRITTEN_WITH_FAULTS)
        unchecked = "The audit trail was not checked: this version has yet to upgrade the database."
        self.stdout.write(unchecked if faults is None else "The audit trail is intact.")
