"""Records that are slow to make, such as the demo, are made once in each process and afterwards copied in."""

import pickle
from functools import wraps
from pathlib import Path

import pytest
from django.apps import apps
from django.conf import settings
from django.db import connection, transaction

from demo import load_demo

FILLED_BY_MIGRATING = {"django_content_type", "auth_permission"}


def made_once(make):
    """For a function without arguments that fills an empty database. Each caller gets its own copy of the result."""
    kept = []

    @wraps(make)
    def fill():
        assert not _read_rows(), f"Call {make.__name__} before anything else writes to the database."
        if not kept:
            made = make()
            kept.extend([_read_rows(), _read_files(), pickle.dumps(made)])
        else:
            _write_rows(kept[0])
            _write_files(kept[1])
        return pickle.loads(kept[2])

    return fill


_load_demo = made_once(load_demo)


@pytest.fixture
def demo(db):
    """The example plants. Name it before any other fixture that stores a record."""
    _load_demo()


def _read_rows():
    tables = {model._meta.db_table for model in apps.get_models(include_auto_created=True)} - FILLED_BY_MIGRATING
    quoted, found = connection.ops.quote_name, {}
    with connection.cursor() as cursor:
        for table in sorted(tables):
            cursor.execute(f"SELECT * FROM {quoted(table)}")
            if rows := cursor.fetchall():
                columns = [quoted(column[0]) for column in cursor.description]
                values = ", ".join(["%s"] * len(columns))
                found[f"INSERT INTO {quoted(table)} ({', '.join(columns)}) VALUES ({values})"] = rows
    return found


def _write_rows(found):
    """Later ids do not collide: SQLite goes on from the highest, and PostgreSQL's sequences never went back."""
    with transaction.atomic(), connection.cursor() as cursor:
        for statement, rows in found.items():
            cursor.executemany(statement, rows)


def _read_files():
    folder = Path(settings.DATA_FOLDER)
    return {path.relative_to(folder): path.read_bytes() for path in folder.glob("attachments/*/*")}


def _write_files(files):
    for name, content in files.items():
        (path := Path(settings.DATA_FOLDER) / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
