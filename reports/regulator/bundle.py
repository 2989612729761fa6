"""Writing a plant's bundle, at once or as a job."""

import hashlib
import json
import secrets
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import IO, Any
from zipfile import ZIP_DEFLATED, ZipFile

from django.conf import settings
from django.db import connection, transaction
from django.http import FileResponse
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone

import sifcalc
from core.access import require
from core.audit.chain import chain_head
from core.changes import Actor
from core.errors import Refused
from core.jobs import RunningJob, enqueue
from core.models import Job, Plant
from core.models.jobs import JobState
from core.roles import Role
from lopa.models.scenarios import Scenario
from reports.regulator import contents, operation
from reports.regulator.checking import layout
from sif_registry.models import Sif
from sif_registry.models.revisions import Revision
from sifcalc.documents import Json

JOB = "reports.bundle"
MOST_SUBJECTS_AT_ONCE = 12  # SIFs, scenarios and revisions, each with its reports
MOST_EVENTS_AT_ONCE = 5000
DAYS_KEPT = 7


@contextmanager
def _one_state() -> Iterator[None]:
    """Every read sees the database as it was at the first, and writers go on meanwhile."""
    if connection.in_atomic_block:
        yield
        return
    connection.ensure_connection()
    database: Any = connection
    usual = getattr(database, "transaction_mode", None)
    database.transaction_mode = "DEFERRED"  # SQLite's usual mode here would hold the write lock throughout
    try:
        with transaction.atomic():
            if connection.vendor == "postgresql":
                with connection.cursor() as cursor:
                    cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
            yield
    finally:
        database.transaction_mode = usual


def write_bundle(plant: Plant, file: IO[bytes], *, by: Actor) -> Json:
    """Returns the manifest."""
    require(by, Role.AUDITOR, plant)
    left_out: dict[str, str] = {}
    with _one_state(), ZipFile(file, "w", ZIP_DEFLATED) as packed:
        head, plant = chain_head(plant.pk), Plant.objects.get(pk=plant.pk)
        manifest: Json = {
            "format": layout.FORMAT,
            "version": layout.VERSION,
            "plant": {"id": plant.pk, "code": plant.code, "name": plant.name},
            "made_at": timezone.now().isoformat(timespec="seconds"),
            "made_by": by.username,
            "engine_version": sifcalc.ENGINE_VERSION,
            "head": {"sequence": head.sequence, "hash": head.hash},
            "left_out": left_out,
            "files": {layout.EVENTS: _write_events(plant, packed)},
        }

        def add(path: str, content: bytes) -> None:
            packed.writestr(path, content)
            manifest["files"][path] = hashlib.sha256(content).hexdigest()

        parts = (contents.stored_results, contents.live_results, contents.revisions)
        files = (contents.evidence(plant, left_out), contents.reports(plant, left_out))
        operated = (operation.records, operation.field_rates, operation.as_operated)
        for path, content in chain(*(part(plant) for part in (*parts, *operated)), *files):
            add(path, content)
        add(layout.README, render_to_string("reports/regulator/README.txt", manifest).encode())
        packed.writestr(layout.MANIFEST, contents.as_json(manifest))
    return manifest


def _write_events(plant: Plant, packed: ZipFile) -> str:
    digest = hashlib.sha256()
    with packed.open(layout.EVENTS, "w", force_zip64=True) as file:
        for event in contents.events_of(plant).iterator(chunk_size=1000):
            event["time"] = event["time"].isoformat(timespec="microseconds")
            line = json.dumps(event, ensure_ascii=False).encode() + b"\n"
            file.write(line)
            digest.update(line)
    return digest.hexdigest()


def save_bundle(plant: Plant, path: Path, *, by: Actor) -> Json:
    """The file is there whole, or is left as it was."""
    partial = path.parent / f".{secrets.token_hex(8)}.part"
    try:
        with partial.open("xb") as file:
            manifest = write_bundle(plant, file, by=by)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
    return manifest


def is_large(plant: Plant) -> bool:
    subjects = sum(model.objects.filter(plant=plant, archived=False).count() for model in (Sif, Scenario, Revision))
    return subjects > MOST_SUBJECTS_AT_ONCE or chain_head(plant.pk).sequence > MOST_EVENTS_AT_ONCE


def _download(plant: Plant, file: IO[bytes]) -> FileResponse:
    return FileResponse(file, as_attachment=True, filename=f"{plant.code}-bundle.zip", content_type="application/zip")


def download_now(plant: Plant, *, by: Actor) -> FileResponse:
    file = tempfile.TemporaryFile()  # noqa: SIM115 (the response closes it)
    write_bundle(plant, file, by=by)
    file.seek(0)
    return _download(plant, file)


def queue_bundle(plant: Plant, *, by: Actor) -> Job:
    require(by, Role.AUDITOR, plant)
    return enqueue(JOB, plant=plant, by=by, title=f"Bundle of {plant}", url=reverse("bundle", args=[plant.code]))


def _folder() -> Path:
    return Path(settings.DATA_FOLDER) / "bundles"


def bundle_as_job(job: RunningJob) -> Json:
    job.progress(0, 1, "Writing the bundle")  # no more reports follow: one would end the snapshot
    _folder().mkdir(exist_ok=True)
    manifest = save_bundle(job.plant, _folder() / f"{job.id}.zip", by=job.user)
    job.progress(1, 1)
    return {"files": len(manifest["files"]) + 1, "download": reverse("api:bundles-file", args=[job.id])}


def download_made(job: Job, *, by: Actor) -> FileResponse:
    require(by, Role.AUDITOR, job.plant)
    if job.state != JobState.SUCCEEDED:
        raise Refused(f"This bundle is not ready: its job is {job.state}.")
    try:
        return _download(job.plant, (_folder() / f"{job.pk}.zip").open("rb"))
    except FileNotFoundError:
        raise Refused(
            f"This bundle is not in the data folder, which keeps one {DAYS_KEPT} days. Make another."
        ) from None


def drop_old_bundles() -> None:
    for path in _folder().glob("*"):
        if time.time() - path.stat().st_mtime > DAYS_KEPT * 86400:
            path.unlink(missing_ok=True)
