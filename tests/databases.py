"""Each test process starts from a copy of a migrated database, which is made once for each state of the migrations."""

import hashlib
import os
import re
import shutil
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path

import django
import psycopg
import pytest
from django.apps import apps
from django.db import connection
from django.test import TransactionTestCase

from core.audit import triggers
from tests.processes import CHECKOUT, outside_environment

TEMPLATES = CHECKOUT / ".pytest_cache" / "databases"
PREFIX = "sifline_template_"
KEPT = 5  # templates, so that a change of branch finds its own
POSTGRES_LOCK = 0x51521


def template_name():
    """It changes with anything that `migrate` reads: any app's migrations, the models' names and the triggers."""
    sources = [path for app in apps.get_app_configs() for path in sorted(Path(app.path).glob("migrations/**/*.py"))]
    models = [(model._meta.label, [base.__name__ for base in model.__mro__]) for model in apps.get_models()]
    digest = hashlib.sha256(repr([django.__version__, models, [path.name for path in sources]]).encode())
    for path in [*sources, Path(triggers.__file__)]:
        digest.update(path.read_bytes())
    return PREFIX + digest.hexdigest()[:16]


def migrate(address):
    with tempfile.TemporaryDirectory() as folder:
        environment = outside_environment() | {"SIFLINE_DATA": folder, "DATABASE_URL": address}
        command = [sys.executable, CHECKOUT / "manage.py", "migrate", "--skip-checks"]
        run = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr


def copy_sqlite_template(target):
    TEMPLATES.mkdir(parents=True, exist_ok=True)
    template = TEMPLATES / template_name()
    # An empty SQLite file is a lock that ends with its holder.
    with closing(sqlite3.connect(TEMPLATES / "lock", timeout=3600)) as lock:
        lock.execute("BEGIN EXCLUSIVE")
        if not template.exists():
            with tempfile.TemporaryDirectory() as folder:
                migrate(f"sqlite:///{folder}/new")
                shutil.copyfile(f"{folder}/new", TEMPLATES / "unfinished")
            (TEMPLATES / "unfinished").rename(template)
            for old in sorted(TEMPLATES.glob(f"{PREFIX}*"), key=os.path.getmtime)[:-KEPT]:
                old.unlink()
        shutil.copyfile(template, target)


def postgres_address(name):
    return re.sub(r"(://[^/]*)[^?]*", rf"\1/{name}", os.environ["DATABASE_URL"], count=1)


def copy_postgres_template(target):
    with psycopg.connect(os.environ["DATABASE_URL"], autocommit=True) as server:
        server.execute("SELECT pg_advisory_lock(%s)", [POSTGRES_LOCK])
        # Only its owner may copy or drop a database.
        own = f"{PREFIX}{server.execute('SELECT current_user::regrole::oid').fetchone()[0]}_"
        template = template_name().replace(PREFIX, own)
        listing = "SELECT datname FROM pg_database WHERE starts_with(datname, %s) ORDER BY oid DESC"
        present = [name for (name,) in server.execute(listing, [own])]
        if template not in present:
            for old in {*present[KEPT - 1 :], f"{own}unfinished"}:
                server.execute(f"DROP DATABASE IF EXISTS {old} WITH (FORCE)")
            server.execute(f"CREATE DATABASE {own}unfinished")
            migrate(postgres_address(f"{own}unfinished"))
            server.execute(f"ALTER DATABASE {own}unfinished RENAME TO {template}")
        server.execute(f"CREATE DATABASE {target} TEMPLATE {template}")


@pytest.fixture(scope="session")
def django_db_setup(django_test_environment, django_db_modify_db_settings, django_db_blocker):
    """Replaces pytest-django's fixture, which migrates in every process."""
    original, name = connection.settings_dict["NAME"], connection.settings_dict["TEST"]["NAME"]
    (copy_sqlite_template if connection.vendor == "sqlite" else copy_postgres_template)(name)
    connection.close()
    connection.settings_dict["NAME"] = name
    yield
    with django_db_blocker.unblock():
        connection.creation.destroy_test_db(original, verbosity=0)


@pytest.fixture(autouse=True, scope="session")
def _flush_past_the_triggers():
    """Emptying the tables between tests needs the triggers gone; the flush then puts them back."""
    flush = TransactionTestCase._fixture_teardown

    def drop_then_flush(case):
        triggers.drop_triggers(connection)
        flush(case)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(TransactionTestCase, "_fixture_teardown", drop_then_flush)
        yield
