"""`sifline backup` and `sifline restore` as real processes, on a plant that has a record of every kind."""

import json
import os
import sqlite3
import stat
import time
from contextlib import closing
from types import SimpleNamespace
from uuid import uuid4

import psycopg
import pytest
import requests
from django.contrib.auth.hashers import PBKDF2PasswordHasher
from django.core.files.base import ContentFile
from django.db import connection
from django.urls import reverse
from django.utils import timezone

from core.accounts.tokens import create_token
from core.attachments import hash_of
from core.changes import SYSTEM, change
from core.models import Job, Unit, Upload
from sif_registry.lifecycle.phases import CHECKLISTS, attach_evidence
from tests.access.test_every_route import TABLES
from tests.backup.support import contents, finished, query, write_backup
from tests.databases import postgres_address
from tests.factories import PASSWORD, make, make_plant, make_sif, make_user
from tests.sif_registry.revisions.support import approved

EVIDENCE = bytes(range(256)) * 9
AWKWARD = '안전 "a\\b"\t\\N\r\n\u2028😀'
UNFINISHED_JOBS = "SELECT title, state, claim, checkpoint FROM core_job WHERE kind = 'later' ORDER BY id"


def fill(plant):
    for table in TABLES:
        if hasattr(table, "records"):
            table.records(plant)
    user = make_user("keeper", is_superuser=True)
    with change(SYSTEM, reason=AWKWARD):
        user.password = PBKDF2PasswordHasher().encode(PASSWORD, "salt" * 6, iterations=1)
        user.save()
    sif = make_sif(plant, "KEPT-1")
    evidence = attach_evidence(sif, ContentFile(EVIDENCE, "시험.bin"), by=user, phase=next(iter(CHECKLISTS)))
    approved(sif)
    Upload.objects.create(plant=plant, user=user, file_name="a.xlsx", content=EVIDENCE, choices={"b": 1.0, "a": 1e-7})
    running = {"plant": plant, "kind": "later", "state": "running", "checkpoint": 7, "queued_at": timezone.now()}
    Job.objects.create(**running, claim=uuid4(), title="Running")
    Job.objects.create(**running, claim=uuid4(), title="Stopping", cancelled_by="keeper")
    secret = create_token(user, by=user, name="Kept")[1]
    deleted, _ = create_token(user, by=user, name="Deleted")
    last_token = deleted.pk
    with change(SYSTEM):
        deleted.delete()
    return {"token": secret, "last_token": last_token, "evidence": evidence.pk}


def shape(cursor, introspection):
    """Each table's columns, keys and indexes, without the names that Django makes up."""
    return {
        table: (
            {(each.name, each.type_code, each.null_ok) for each in introspection.get_table_description(cursor, table)},
            sorted(
                str([each[key] for key in ("columns", "primary_key", "unique", "foreign_key", "check", "index")])
                for each in introspection.get_constraints(cursor, table).values()
            ),
        )
        for table in introspection.table_names(cursor)
    }


def shape_of(**settings):
    other = connection.copy()
    other.settings_dict |= settings
    with closing(other), other.cursor() as cursor:
        return shape(cursor, other.introspection)


@pytest.fixture(scope="module")
def shared():
    return SimpleNamespace()


@pytest.fixture
def backup(shared, transactional_db, sifline, settings, tmp_path_factory):
    """Taken once, while another process keeps writing units in pairs."""
    if not vars(shared):
        settings.DATA_FOLDER = tmp_path_factory.mktemp("source")
        facts, path, name = (
            fill(plant := make_plant()),
            settings.DATA_FOLDER / "all.zip",
            connection.settings_dict["NAME"],
        )
        source = f"sqlite:///{name}" if connection.vendor == "sqlite" else postgres_address(name)
        process = sifline("backup", path, DATABASE_URL=source, SIFLINE_DATA=str(settings.DATA_FOLDER))
        pairs = 0
        while process.poll() is None:
            if list(path.parent.glob("*.partial")) or not pairs:
                with change(SYSTEM):
                    for half in "AB":
                        make(Unit, plant, code=f"W{pairs}{half}", name="Written meanwhile")
                pairs += 1
            time.sleep(0.002)
        assert "The audit trail is intact." in finished(process)
        vars(shared).update(facts, path=path, pairs=pairs)
    return shared


def test_a_backup_is_private_and_holds_no_session_or_key(backup):
    manifest, members = contents(backup.path)
    assert stat.S_IMODE(backup.path.stat().st_mode) == 0o600
    assert {name.partition("/")[0] for name in members} == {"tables", "attachments"}
    assert set(connection.introspection.table_names()) - set(manifest["tables"]) == {
        "django_migrations",
        "django_session",
    }


def test_a_backup_taken_during_writes_restores_whole_and_serves(backup, sifline, tmp_path):
    data, (manifest, _) = tmp_path / "data", contents(backup.path)
    said = finished(sifline("restore", backup.path))
    assert all(f"{head['sequence']} events, head {head['hash']}" in said for head in manifest["heads"])

    # One moment: whole pairs, as many as the trail has, and the writer went on after it.
    [(units,)] = query(data, "SELECT count(*) FROM core_unit WHERE name = 'Written meanwhile'")
    [(events,)] = query(data, "SELECT count(*) FROM core_auditevent WHERE detail LIKE '%Written meanwhile%'")
    assert units == events
    assert units in range(2, 2 * backup.pairs, 2)

    assert query(data, UNFINISHED_JOBS) == [("Running", "queued", None, "7"), ("Stopping", "cancelled", None, "7")]
    upload = query(data, "SELECT content, choices FROM core_upload WHERE file_name = 'a.xlsx'")
    assert upload == [(EVIDENCE, '{"b":1.0,"a":1e-07}')]
    with pytest.raises(sqlite3.IntegrityError, match="append-only"):
        query(data, "DELETE FROM core_auditevent")
    if connection.vendor == "sqlite":
        assert shape_of(NAME=data / "sifline.sqlite3") == shape_of()

    server = sifline("serve", "--port=0", "--workers=0")
    address = server.says(r"http://127\.0\.0\.1:\d+")[0]
    with requests.Session() as browser, requests.Session() as program:
        browser.trust_env = program.trust_env = False
        csrf = browser.get(f"{address}/sign-in/").cookies["csrftoken"]
        form = {"username": "keeper", "password": PASSWORD, "csrfmiddlewaretoken": csrf}
        assert browser.post(f"{address}/sign-in/", form, allow_redirects=False).status_code == 302
        program.headers["Authorization"] = f"Bearer {backup.token}"
        assert program.get(address + reverse("api:evidence-download", args=[backup.evidence])).content == EVIDENCE
        assert program.post(f"{address}/api/v1/tokens/", json={"name": "New"}).json()["id"] == backup.last_token + 1


def test_an_older_backup_is_migrated_forward_and_a_failed_restore_changes_nothing(backup, sifline, tmp_path):
    # As django-axes was before it had session hashes and expiries, and Django's groups before their longer names.
    data, (manifest, members) = tmp_path / "data", contents(backup.path)
    for app, last in {"axes": "0008", "auth": "0009"}.items():
        manifest["migrations"][app] = [name for name in manifest["migrations"][app] if name[:4] <= last]
    del manifest["tables"]["axes_accessattemptexpiration"]
    old = {"id": 4, "user_agent": "Old", "ip_address": "127.0.0.1", "username": "keeper", "http_accept": "*/*"}
    old |= {"path_info": "/", "attempt_time": "2026-01-02 03:04:05", "logout_time": None}
    manifest["tables"]["axes_accesslog"].update(columns=list(old), rows=1, last_id=9)
    members["tables/axes_accesslog.jsonl"] = json.dumps(list(old.values())).encode()
    finished(sifline("restore", write_backup(tmp_path / "older.zip", manifest, members)))
    assert query(data, "SELECT id, user_agent, session_hash FROM axes_accesslog") == [(4, "Old", "")]
    assert query(data, "SELECT seq FROM sqlite_sequence WHERE name = 'axes_accesslog'") == [(9,)]
    assert "varchar(150)" in query(data, "SELECT sql FROM sqlite_master WHERE name = 'auth_group'")[0][0]

    def everything():
        with closing(sqlite3.connect(data / "sifline.sqlite3")) as database:
            return list(database.iterdump()), sorted(path for path in data.rglob("*") if path.is_file())

    before = everything()
    manifest, members = contents(backup.path)
    events, extra = "tables/core_auditevent.jsonl", f"attachments/{hash_of(b'x')[:2]}/{hash_of(b'x')}"
    members |= {events: members[events].replace(b"KEPT-1", b"KEPT-2"), extra: b"x"}
    manifest["files"].append({"path": extra})
    altered = write_backup(tmp_path / "altered.zip", manifest, members)
    assert "add --replace" in finished(sifline("restore", backup.path), 1)
    assert "was altered" in finished(sifline("restore", "--replace", altered), 1)
    assert everything() == before


@pytest.fixture
def postgres(settings):
    name = f"{settings.RUN_NAME}_restored"
    with psycopg.connect(os.environ["DATABASE_URL"], autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name}")
        yield name
        server.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.mark.postgres
def test_moving_between_the_databases_changes_no_value(backup, sifline, tmp_path, postgres):
    url, there, back = postgres_address(postgres), tmp_path / "sqlite.zip", tmp_path / "postgres.zip"
    on_postgres = {"DATABASE_URL": url, "SIFLINE_DATA": str(tmp_path / "team")}
    finished(sifline("restore", backup.path))
    finished(sifline("backup", there))
    with psycopg.connect(url, autocommit=True) as database:
        database.execute("CREATE TABLE notes AS SELECT 'not ours' AS note")
        assert "Stop Sifline's server" in finished(sifline("restore", there, **on_postgres), 1)
    finished(sifline("restore", there, **on_postgres))
    finished(sifline("backup", back, **on_postgres))

    def values(path):
        manifest, members = contents(path)
        return manifest["files"], {
            name: (table["last_id"], sorted(members[table["path"]].splitlines()))
            for name, table in manifest["tables"].items()
        }

    assert values(back) == values(there)
    restored = shape_of(NAME=postgres)
    assert restored.pop("notes")
    assert restored == shape_of()
    with psycopg.connect(url, autocommit=True) as database:
        assert database.execute("SELECT nextval('core_token_id_seq')").fetchone() == (backup.last_token + 1,)
        with pytest.raises(psycopg.errors.RaiseException, match="append-only"):
            database.execute("DELETE FROM core_auditevent")
