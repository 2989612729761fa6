"""What each release stored opens whole. The folders beside this file hold the demo, as `make.py` kept it."""

import gzip
import json
import shutil
import sqlite3
import zipfile
from contextlib import closing
from pathlib import Path

import pytest

from config import __version__
from core.exchange.writing import plant_document
from sif_registry.design.identity import with_ids
from tests.core.exchange.test_plant_file import load
from tests.factories import make_plant

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/sifline.sqlite3.gz"))
# Django fills these itself, with ids that may differ.
BOOKKEEPING = ("sqlite_", "django_", "auth_permission")

each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def unpacked_database(release, folder):
    folder.mkdir()
    path = folder / "sifline.sqlite3"
    path.write_bytes(gzip.decompress((release / "sifline.sqlite3.gz").read_bytes()))
    return path


def value_of(column, kind):
    """SQLite's own clock writes .748 where Django writes .748000."""
    return f"rtrim(t.[{column}], '0.')" if kind == "datetime" else f"t.[{column}]"


def assert_nothing_lost(old_path, new_path):
    """A migration that moves or renames data must teach this check where they went."""
    with closing(sqlite3.connect(new_path)) as database:
        database.execute("ATTACH ? AS old", [str(old_path)])
        tables = [name for (name,) in database.execute("SELECT name FROM old.sqlite_master WHERE type = 'table'")]
        assert database.execute("SELECT count(*) FROM old.core_auditevent").fetchone()[0] > 100
        for table in (name for name in tables if not name.startswith(BOOKKEEPING)):
            described = database.execute(f"PRAGMA old.table_info({table})")
            columns = ", ".join(value_of(name, kind) for _, name, kind, *_ in described)
            lost = f"SELECT {columns} FROM old.{table} t EXCEPT SELECT {columns} FROM main.{table} t"
            assert database.execute(lost).fetchone() is None, table


def holds(new, old):
    """Later releases may add keys."""
    if isinstance(old, dict):
        return all(key in new and holds(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old


def plant_file(path):
    return json.loads(gzip.decompress(path.read_bytes()))


def test_this_version_has_kept_its_data():
    assert __version__ in [release.name for release in RELEASES]


@each_release
def test_the_database_opens_with_every_row_and_its_trail_intact(release, sifline, tmp_path):
    database = unpacked_database(release, tmp_path / "data")
    shutil.copytree(release / "attachments", tmp_path / "data/attachments")
    audit = sifline("audit")
    assert audit.status() == 0, audit.output
    assert_nothing_lost(unpacked_database(release, tmp_path / "old"), database)
    export = sifline("export", "SHIP", "-o", "SHIP.json")
    assert export.status() == 0, export.output
    exported = json.loads((tmp_path / "SHIP.json").read_bytes())
    assert holds(exported["records"], plant_file(release / "SHIP.json.gz")["records"])


@each_release
def test_a_bundle_made_after_the_upgrade_passes_its_check(release, sifline, tmp_path):
    unpacked_database(release, tmp_path / "data")
    shutil.copytree(release / "attachments", tmp_path / "data/attachments")
    bundle = sifline("bundle", "SHIP", "-o", "SHIP.zip")
    assert bundle.status() == 0, bundle.output
    with zipfile.ZipFile(tmp_path / "SHIP.zip") as archive:
        assert any("operation/proof_test/" in name for name in archive.namelist())
    check = sifline("check-bundle", "SHIP.zip")
    assert check.status() == 0, check.output


def test_the_labels_of_0_1_0_are_tied_to_ids_or_to_none(sifline, tmp_path):
    path = unpacked_database(RELEASES[0], tmp_path / "data")
    labels = ["Leak detection: Oil leak sensor", "Leak detection: Renamed since"]
    with closing(sqlite3.connect(path)) as database, database:
        database.execute(
            "UPDATE operations_prooftest SET sif_id = 3, instruments = '[]', groups = ?", [json.dumps(labels)]
        )
        database.execute("UPDATE sif_registry_srs SET outputs = replace(outputs, 'Emergency', 'Old') WHERE sif_id = 3")
    assert sifline("migrate").status() == 0
    with closing(sqlite3.connect(path)) as database:

        def stored(query):
            return [json.loads(value) for value in database.execute(query).fetchone()]

        [design] = stored("SELECT design FROM sif_registry_sif WHERE id = 3")
        [rows] = stored("SELECT group_ids FROM sif_registry_srs WHERE sif_id = 3")
        groups, equipment = stored("SELECT group_ids, equipment FROM operations_prooftest")
    sensors = with_ids(design)["subsystems"][0]["groups"][0]["id"]
    assert rows == {"measurements": {"Oil leak sensor": sensors}, "outputs": {"Old shut-off valve": None}}
    assert (groups, {part["group"] for part in equipment}) == ([sensors, None], {sensors})


@each_release
def test_the_backup_restores_every_row(release, sifline, tmp_path):
    restore = sifline("restore", release / "backup.zip")
    assert restore.status() == 0, restore.output
    assert_nothing_lost(unpacked_database(release, tmp_path / "old"), tmp_path / "data/sifline.sqlite3")


@each_release
def test_the_bundle_passes_its_check(release, sifline):
    check = sifline("check-bundle", release / "bundle.zip")
    assert check.status() == 0, check.output


@pytest.mark.parametrize(
    "path",
    [path for release in RELEASES for path in sorted(release.glob("*.json.gz"))],
    ids=lambda path: f"{path.parent.name}-{path.name}",
)
def test_a_plant_file_loads_every_record(path, db):
    old = plant_file(path)
    load(plant := make_plant("COPY"), old)
    new = plant_document(plant)["records"]
    assert {kind: len(new[kind]) for kind in old["records"]} == {
        kind: len(rows) for kind, rows in old["records"].items()
    }
    for kind in ("device", "instrument", "sif"):
        assert holds(new.get(kind, []), old["records"].get(kind, []))
