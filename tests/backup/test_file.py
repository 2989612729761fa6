"""What is refused before any database is touched."""

import json
import random
from datetime import UTC, datetime, timedelta, timezone

import pytest
from django.core.management import CommandError, call_command
from django.db.migrations import RunSQL, SeparateDatabaseAndState
from django.db.migrations.loader import MigrationLoader

from backup.archive import add_member, checked_archive, new_archive
from backup.rows import _portable
from core.errors import Refused
from tests.backup.support import contents, write_backup, write_zip

TABLE = "tables/core_audithead.jsonl"


@pytest.fixture(autouse=True)
def _keep_the_signal_handlers(monkeypatch):
    monkeypatch.setattr("signal.signal", lambda *_: None)


@pytest.fixture
def small(tmp_path):
    table = {"path": TABLE, "columns": ["chain", "sequence", "hash"], "rows": 1, "last_id": 0}
    manifest = {
        "format": "sifline-backup",
        "format_version": 1,
        "sifline_version": "0.1.0",
        "created_at": "2026-01-02T03:04:05Z",
        "database": "sqlite",
        "migrations": {"core": ["0001_initial"]},
        "heads": [],
        "tables": {"core_audithead": table},
        "files": [],
    }
    return write_backup(tmp_path / "small.zip", manifest, {TABLE: b'[0,1,"abc"]\n'})


def refusal(path):
    with pytest.raises(CommandError) as caught:
        call_command("restore", path, replace=True)
    return str(caught.value)


def test_check_says_what_a_whole_file_holds(small, capsys):
    call_command("restore", small, check=True)
    assert "is whole: Sifline 0.1.0 at 2026-01-02 03:04:05 UTC" in capsys.readouterr().out


def test_other_files_are_told_apart(tmp_path):
    assert "There is no file" in refusal(tmp_path / "none")
    for content in (b"", b"SQLite format 3\0", b'{"format": "sifline-plant"}'):
        (tmp_path / "other").write_bytes(content)
        assert "not a Sifline backup" in refusal(tmp_path / "other")
    assert "not a Sifline backup" in refusal(write_zip(tmp_path / "bundle.zip", {"manifest.json": '{"files": []}'}))


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"format_version": 2, "unheard_of": 1}, "A newer Sifline made this backup, in format 2"),
        ({"migrations": {"core": ["0001_initial", "0999_later"]}}, "with the migration core.0999_later"),
        ({"migrations": {"later_app": ["0001_initial"]}}, "A newer Sifline"),
        ({"heads": [{"chain": "x"}]}, "in its manifest, at heads.0.chain"),
    ],
)
def test_a_newer_or_malformed_manifest_is_refused(small, changes, reason):
    manifest, members = contents(small)
    assert reason in refusal(write_backup(small, manifest | changes, members))


@pytest.mark.parametrize("place", ["../out", "secret_key", "attachments/../../out", "bundles/1.zip\n", "{folder}/out"])
def test_a_file_is_restored_only_where_sifline_stores_files(small, tmp_path, place):
    manifest, members = contents(small)
    manifest["files"] = [{"path": (place := place.format(folder=tmp_path))}]
    assert "not a place where Sifline stores files" in refusal(write_backup(small, manifest, members | {place: b"x"}))


@pytest.mark.parametrize(
    ("members", "reason"),
    [
        ({}, "is missing"),
        ({TABLE: b'[0,2,"abc"]\n'}, "does not match its checksum"),
        ({TABLE: b""}, "is not of the size"),
    ],
)
def test_an_edited_table_is_named(small, members, reason):
    edited = members | {"manifest.json": json.dumps(contents(small)[0])}
    assert f"{TABLE} {reason}" in refusal(write_zip(small, edited))


def test_every_cut_is_refused_and_no_flipped_bit_changes_what_is_read(small):
    whole, chance = small.read_bytes(), random.Random(11)
    with checked_archive(small) as (archive, manifest):
        expected = manifest, archive.read(TABLE)
    for length in range(2, len(whole), 7):
        small.write_bytes(whole[:length])
        assert "cut short" in refusal(small)
    refused = 0
    for place in range(len(whole)):
        small.write_bytes(whole[:place] + bytes([whole[place] ^ 1 << chance.randrange(8)]) + whole[place + 1 :])
        try:
            with checked_archive(small) as (archive, manifest):
                assert (manifest, archive.read(TABLE)) == expected
        except Refused:
            refused += 1
    assert refused > len(whole) / 2


def test_a_failed_backup_leaves_the_earlier_one_and_nothing_else(small):
    def failing():
        yield b"half"
        raise OSError("No space left on device")

    before = small.read_bytes()
    with pytest.raises(OSError, match="No space"), new_archive(small) as archive:
        add_member(archive, TABLE, failing())
    assert (list(small.parent.iterdir()), small.read_bytes()) == ([small], before)


def test_a_backup_replaces_no_other_kind_of_file(tmp_path):
    (database := tmp_path / "sifline.sqlite3").write_bytes(b"SQLite format 3\0")
    for target in (database, tmp_path):
        with pytest.raises(Refused, match="left alone"), new_archive(target):
            pass


def test_times_are_written_in_utc_to_the_microsecond():
    seoul = datetime(2026, 1, 1, 8, 0, 0, 1, timezone(timedelta(hours=9)))
    assert _portable(seoul) == _portable(seoul.astimezone(UTC).replace(tzinfo=None)) == "2025-12-31 23:00:00.000001"


def test_the_models_say_all_that_the_migrations_build():
    """A restore makes the tables from the migrations' models, so it would miss whatever raw SQL had made."""
    migrations = MigrationLoader(None).disk_migrations
    unseen = (RunSQL, SeparateDatabaseAndState)
    assert [key for key, each in migrations.items() if any(isinstance(step, unseen) for step in each.operations)] == []
