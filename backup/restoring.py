"""Make this installation what a backup holds: in one transaction, so wholly or not at all."""

import os
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from zipfile import ZipFile

from django.apps import apps
from django.conf import settings
from django.core.management import call_command
from django.db import IntegrityError, connection
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Max
from django.utils import timezone

from backup import schema, trail
from backup.archive import ATTACHMENTS, BUNDLES, Manifest, damaged, sync_folder
from backup.databases import database, quoted, run
from backup.rows import load_table
from core.attachments import hash_of
from core.audit.chain import ChainReport
from core.database import setup_lock
from core.errors import Refused
from core.models.jobs import ACTIVE_STATES, Job, JobState

FILLED_BY_MIGRATING = {"django_migrations", "django_content_type", "auth_permission"}
STAGING = "restoring"


def migrations_of(manifest: Manifest) -> list[schema.Key]:
    keys = [(app, name) for app, names in manifest.migrations.items() for name in names]
    if newer := schema.unknown_migrations(keys):
        raise Refused(
            f"A newer Sifline made this backup: version {manifest.sifline_version}, with the migration {newer[0]}. "
            "Install that version to restore it."
        )
    return keys


def restore(
    archive: ZipFile, manifest: Manifest, *, replace: bool, accept_faults: bool
) -> tuple[list[ChainReport], list[str]]:
    """Returns what the audit of the restored installation found."""
    migrations = migrations_of(manifest)
    with setup_lock(), _staging() as staging:
        with ExitStack() as undo:
            with database().sole_transaction():
                _clear_database(replace)
                _unpack(archive, manifest, staging)
                _load(archive, manifest, migrations)
                call_command("migrate", interactive=False, verbosity=0, skip_checks=True)  # installs the triggers too
                _keep_ids_used(manifest)
                _queue_jobs_again()
                _add_attachments(staging, undo)
                reports, faults = trail.audit()
                if faults and not accept_faults:
                    advice = "To restore it all the same, add --accept-faults."
                    raise Refused("\n".join(["What this backup holds fails the audit.", *faults, advice]))
            undo.pop_all()
        _replace_bundles(staging)
    return reports, faults


def _clear_database(replace: bool) -> None:
    """Drop Sifline's tables, of whichever release. Any others stay."""
    labels = {"django", *apps.app_configs, *(app for app, _ in MigrationRecorder(connection).applied_migrations())}
    prefixes = tuple(f"{label}_" for label in labels)
    tables = [table for table in connection.introspection.table_names() if table.startswith(prefixes)]
    if any(run(f"SELECT 1 FROM {quoted(table)} LIMIT 1") for table in set(tables) - FILLED_BY_MIGRATING):
        if "core_audithead" not in tables:
            raise Refused("This database holds another application's data. Restore into an empty one.")
        if not replace:
            raise Refused("This database holds data. Back it up if you need it, then add --replace to discard it.")
    database().drop(tables)


def _load(archive: ZipFile, manifest: Manifest, migrations: list[schema.Key]) -> None:
    models = schema.make_tables(migrations)
    if odd := sorted((models.keys() ^ manifest.tables.keys()) | ({"core_audithead"} - models.keys())):
        raise damaged(f"its tables and its migrations disagree about {odd[0]}")
    for name, model in models.items():
        load_table(archive, manifest.tables[name], model)
    try:
        connection.check_constraints()
    except IntegrityError as error:
        raise damaged(f"a row refers to one that is missing ({str(error).strip()})") from None
    if trail.heads() != manifest.heads:
        raise damaged("the audit chains do not end where its manifest says")
    for name, model in models.items():
        if key := model._meta.auto_field:
            highest = model._base_manager.aggregate(highest=Max("pk"))["highest"] or 0
            _raise_last_id(name, str(key.column), max(highest, manifest.tables[name].last_id))
    database().refresh_statistics(list(models))


def _keep_ids_used(manifest: Manifest) -> None:
    """SQLite forgets the ids of deleted rows when a migration rebuilds their table."""
    for model in apps.get_models(include_auto_created=True):
        if (key := model._meta.auto_field) and (table := manifest.tables.get(model._meta.db_table)):
            _raise_last_id(model._meta.db_table, str(key.column), table.last_id)


def _raise_last_id(table: str, column: str, last_id: int) -> None:
    if last_id > database().last_id(table, column):
        database().set_last_id(table, column, last_id)


def _queue_jobs_again() -> None:
    """Their workers and their broker's messages are gone. Each goes on from its last checkpoint."""
    unfinished = Job.objects.filter(state__in=ACTIVE_STATES)
    unfinished.exclude(cancelled_by="").update(state=JobState.CANCELLED, claim=None, finished_at=timezone.now())
    unfinished.update(state=JobState.QUEUED, claim=None, sent_at=None)


@contextmanager
def _staging() -> Iterator[Path]:
    folder = Path(settings.DATA_FOLDER) / STAGING
    shutil.rmtree(folder, ignore_errors=True)  # left by a restore that was killed
    folder.mkdir(mode=0o700)
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def _unpack(archive: ZipFile, manifest: Manifest, staging: Path) -> None:
    for member in manifest.files:
        (target := staging / member.path).parent.mkdir(parents=True, exist_ok=True)
        with archive.open(member.path) as source, target.open("wb") as file:
            shutil.copyfileobj(source, file)
            file.flush()
            os.fsync(file.fileno())


def _add_attachments(staging: Path, undo: ExitStack) -> None:
    """They go in before the commit, so that no record is ever without its file. None that is there is lost."""
    for unpacked in sorted(staging.glob(f"{ATTACHMENTS}/*/*")):
        target = Path(settings.DATA_FOLDER) / unpacked.relative_to(staging)
        if not target.exists():
            target.parent.mkdir(parents=True, exist_ok=True)
            undo.callback(target.unlink, missing_ok=True)
        elif _is_whole(target):
            continue
        shutil.move(unpacked, target)
        sync_folder(target.parent)


def _is_whole(attachment: Path) -> bool:
    return hash_of(attachment.read_bytes()) == attachment.name


def _replace_bundles(staging: Path) -> None:
    """A bundle is named by its job's id, which may now be a job of another plant."""
    folder = Path(settings.DATA_FOLDER) / BUNDLES
    for old in folder.glob("*.zip"):
        old.unlink()
    for bundle in staging.glob(f"{BUNDLES}/*"):
        folder.mkdir(exist_ok=True)
        shutil.move(bundle, folder / bundle.name)
