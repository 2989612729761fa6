"""Bring the database up to this version, whichever process gets there first."""

import sqlite3
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager

from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

SETUP_LOCK = 0x51520
LONGEST_WAIT = 3600  # seconds


def migrate_if_needed() -> None:
    with setup_lock():
        executor = MigrationExecutor(connection)
        known, applied = executor.loader.graph, executor.loader.applied_migrations
        unknown = sorted(f"{app}.{name}" for app, name in applied if (app, name) not in known.nodes)
        if newer := [name for name in unknown if name.partition(".")[0] in settings.PRODUCT_APPS]:
            sys.exit(f"A newer Sifline has upgraded this database ({newer[0]}). Install that version to open it.")
        if executor.migration_plan(known.leaf_nodes()):
            print("Upgrading the database." if applied else "Making the database.", file=sys.stderr)
            call_command("migrate", interactive=False, verbosity=0)


@contextmanager
def setup_lock() -> Iterator[None]:
    """Let one process at a time set the installation up. The lock ends with its holder, however that dies."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(%s)", [SETUP_LOCK])
        try:
            yield
        finally:
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_unlock(%s)", [SETUP_LOCK])
    else:
        # An empty SQLite file is a file lock that works on every system.
        with closing(sqlite3.connect(settings.DATA_FOLDER / "setup.lock", timeout=LONGEST_WAIT)) as lock:
            lock.execute("BEGIN EXCLUSIVE")
            yield
