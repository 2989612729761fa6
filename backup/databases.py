"""What a backup and a restore must do differently on SQLite and on PostgreSQL."""

import sqlite3
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from django.db import OperationalError, connection, transaction

from core.errors import Refused
from core.outages import sqlite_code

IN_USE = "Another program has this database open. Stop Sifline's server and workers, then restore."
PATIENCE = 2  # seconds for other connections to close


def run(statement: str, *parameters: Any) -> Any:
    """Returns the first value of the answer, if there is one."""
    with connection.cursor() as cursor:
        cursor.execute(statement, parameters or None)
        row = cursor.fetchone() if cursor.description else None
    return row[0] if row else None


def quoted(*names: str) -> str:
    return ", ".join(map(connection.ops.quote_name, names))


class SQLite:
    @contextmanager
    def snapshot(self) -> Iterator[None]:
        """Not `atomic`, which would take the write lock. In WAL mode a reader holds nobody up."""
        run("BEGIN DEFERRED")
        try:
            yield
        finally:
            connection.connection.rollback()

    @contextmanager
    def sole_transaction(self) -> Iterator[None]:
        with ExitStack() as stack:
            stack.callback(connection.close)  # gives the lock up, and folds the log into the database
            run(f"PRAGMA busy_timeout = {PATIENCE * 1000}")
            run("PRAGMA locking_mode = EXCLUSIVE")
            connection.disable_constraint_checking()  # migrations need that, and it cannot be done in a transaction
            try:
                stack.enter_context(transaction.atomic())
            except OperationalError as error:
                in_use = sqlite_code(error) in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED)
                raise (Refused(IN_USE) if in_use else error) from None
            yield

    def drop(self, tables: list[str]) -> None:
        for table in tables:
            run(f"DROP TABLE {quoted(table)}")

    def insert(self, table: str, columns: list[str], rows: Iterable[list[Any]]) -> None:
        # The driver's own call: Django's would keep every row in memory.
        places = ", ".join("?" * len(columns))
        connection.connection.executemany(f"INSERT INTO {quoted(table)} ({quoted(*columns)}) VALUES ({places})", rows)

    def last_id(self, table: str, column: str) -> int:
        return run("SELECT seq FROM sqlite_sequence WHERE name = %s", table) or 0

    def set_last_id(self, table: str, column: str, last_id: int) -> None:
        run("DELETE FROM sqlite_sequence WHERE name = %s", table)
        run("INSERT INTO sqlite_sequence (name, seq) VALUES (%s, %s)", table, last_id)

    def refresh_statistics(self, tables: list[str]) -> None:
        """An SQLite installation never gathers any."""


class PostgreSQL:
    OTHERS = """
        SELECT count(*) FROM pg_stat_activity WHERE datname = current_database()
        AND usename = current_user AND backend_type = 'client backend' AND pid <> pg_backend_pid()
    """

    @contextmanager
    def snapshot(self) -> Iterator[None]:
        with transaction.atomic():
            run("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            yield

    @contextmanager
    def sole_transaction(self) -> Iterator[None]:
        deadline = time.monotonic() + PATIENCE
        while run(self.OTHERS):
            if time.monotonic() > deadline:
                raise Refused(IN_USE)
            time.sleep(0.1)
        with transaction.atomic():
            yield

    def drop(self, tables: list[str]) -> None:
        if tables:
            run(f"DROP TABLE {quoted(*tables)}")  # no CASCADE: someone's own view on them is not ours to drop

    def insert(self, table: str, columns: list[str], rows: Iterable[list[Any]]) -> None:
        with (
            connection.cursor() as cursor,
            cursor.copy(f"COPY {quoted(table)} ({quoted(*columns)}) FROM STDIN") as copy,
        ):
            for row in rows:
                copy.write_row(row)

    def last_id(self, table: str, column: str) -> int:
        return run("SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s))", quoted(table), column) or 0

    def set_last_id(self, table: str, column: str, last_id: int) -> None:
        run("SELECT setval(pg_get_serial_sequence(%s, %s), %s)", quoted(table), column, last_id)

    def refresh_statistics(self, tables: list[str]) -> None:
        run(f"ANALYZE {quoted(*tables)}")


def database() -> SQLite | PostgreSQL:
    return PostgreSQL() if connection.vendor == "postgresql" else SQLite()
