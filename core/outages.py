"""Tell a database that is away or busy, which passes, from a statement that is wrong, which does not."""

import sqlite3

from django.db import InterfaceError, OperationalError

# It cannot promise that nothing was saved: the connection may have been lost just after the commit.
UNAVAILABLE = (
    "The database is unavailable or busy. Try again shortly. If you were saving, check first whether it was stored."
)
RETRY_AFTER_SECONDS = 5

# Connection exception, insufficient resources and operator intervention.
POSTGRES_STATES = ("08", "53", "57")
SQLITE_CODES = (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR)


def sqlite_code(error: BaseException) -> int:
    """SQLite's primary result code behind one of Django's database errors, or 0."""
    return getattr(error.__cause__, "sqlite_errorcode", 0) & 0xFF  # the rest of it is detail


def is_outage(error: BaseException | None) -> bool:
    if not isinstance(error, OperationalError | InterfaceError):
        return False
    if isinstance(error.__cause__, sqlite3.Error):
        return sqlite_code(error) in SQLITE_CODES
    state = getattr(error.__cause__, "sqlstate", None)
    return state is None or state.startswith(POSTGRES_STATES)  # a server that is gone gives no state
