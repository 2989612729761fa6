import hashlib
import json
import sqlite3
from contextlib import closing
from zipfile import ZipFile


def contents(path):
    with ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    return json.loads(members.pop("manifest.json")), members


def write_backup(path, manifest, members):
    """With checksums that fit, so that a test reaches the guard behind them."""
    for entry in (*manifest["tables"].values(), *manifest["files"]):
        content = members[entry["path"]]
        entry.update(size=len(content), sha256=hashlib.sha256(content).hexdigest())
    return write_zip(path, members | {"manifest.json": json.dumps(manifest)})


def write_zip(path, members):
    with ZipFile(path, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


def query(folder, statement):
    with closing(sqlite3.connect(folder / "sifline.sqlite3")) as database, database:
        return database.execute(statement).fetchall()


def finished(process, status=0):
    assert process.status() == status, process.output
    return process.output
