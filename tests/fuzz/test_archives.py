"""Plant files, bundles and backups with one odd value, and with damaged bytes."""

import hashlib
import io
import json

import pytest

from backup.archive import checked_archive
from backup.saving import back_up
from core.changes import SYSTEM
from core.errors import Refused
from core.exchange.loading import plan_load
from core.exchange.writing import plant_file
from reports.regulator import bundle, contents
from reports.regulator.checking import cli
from tests.backup.support import write_zip
from tests.factories import make_plant, make_sif
from tests.fuzz.support import EFFORT, chance_for, mutated
from tests.reports.regulator.test_bundle import unpack


@pytest.fixture(autouse=True)
def _own_folder(settings, tmp_path):
    settings.DATA_FOLDER = tmp_path


def with_damaged_directory(path, chance):
    """Checksums cover the members, so the bytes to try are those of the ZIP's own directory."""
    data = bytearray(path.read_bytes())
    place = chance.randrange(data.index(b"PK\x01\x02"), len(data))
    data[place] = chance.choice([0, 1, 12, 14, 128, 255])
    path.write_bytes(data)
    return f"byte {place - len(data)} = {data[place]}"


def test_plant_files(plant, records, faults):
    original, empty, chance = json.loads(plant_file(plant)), make_plant("EMPTY"), chance_for("plant file")
    original["history"], plans = {}, []
    for _ in range(4 * EFFORT):
        document, what = mutated(original, chance)
        with faults.watch(what):
            plans.append(plan_load(empty, json.dumps(document).encode()))
    faults.check()
    assert all(plan.errors or plan.steps for plan in plans)


def test_bundles(plant, faults, tmp_path, monkeypatch):
    monkeypatch.setattr(contents, "reports", lambda *_: ())
    make_sif(plant)
    bundle.write_bundle(plant, file := io.BytesIO(), by=SYSTEM)
    original, chance, statuses = unpack(file), chance_for("bundle"), set()
    readable = sorted(name for name in original if name.endswith((".json", ".jsonl")) and original[name].strip())
    for _ in range(40 * EFFORT):
        name, files = chance.choice(readable), dict(original)
        parts = files[name].splitlines() if name.endswith("l") else [files[name]]
        place = chance.randrange(len(parts))
        content, what = mutated(json.loads(parts[place]), chance)
        parts[place] = json.dumps(content).encode()
        files[name] = b"\n".join(parts)
        if name != "manifest.json":  # mended, so that the check reads on
            old, new = (hashlib.sha256(each[name]).hexdigest().encode() for each in (original, files))
            files["manifest.json"] = files["manifest.json"].replace(old, new)
        with faults.watch(f"{name}: {what}"):
            statuses.add(cli.main([str(write_zip(tmp_path / "a.zip", files))]))
        with faults.watch(with_damaged_directory(write_zip(tmp_path / "a.zip", original), chance)):
            statuses.add(cli.main([str(tmp_path / "a.zip")]))
    faults.check()
    assert {cli.FAILED, cli.REFUSED} <= statuses


def test_backups(transactional_db, faults, tmp_path):
    make_sif(make_plant())
    back_up(path := tmp_path / "a.zip")
    original, chance, opened = unpack(path), chance_for("backup"), []
    for _ in range(30 * EFFORT):
        manifest, what = mutated(json.loads(original["manifest.json"]), chance)
        write_zip(path, original | {"manifest.json": json.dumps(manifest)})
        with faults.watch(what, Refused), checked_archive(path) as (_, read):
            opened.append(str(read))
        with faults.watch(with_damaged_directory(write_zip(path, original), chance), Refused), checked_archive(path):
            pass
    faults.check()
    assert 0 < len(opened) < 30 * EFFORT
