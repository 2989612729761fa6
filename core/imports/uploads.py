"""An upload's way from file to records: preview, then apply. Large files take both steps as jobs."""

from dataclasses import asdict
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.core.files import File
from django.db.models import Q, QuerySet
from django.utils import timezone

from core import access, attachments
from core.changes import Actor, change
from core.errors import Refused
from core.imports.catalogue import importers
from core.imports.plans import CHANGE, CREATE, UNCHANGED, Plan
from core.imports.sources import Choices, Source
from core.jobs import RunningJob, enqueue
from core.models import Plant, SavedMapping, Upload, User
from core.models.imports import KEPT_FOR
from core.models.jobs import ACTIVE_STATES
from core.roles import Role
from core.services.records import require_writable
from sifcalc.errors import DocumentError

IMPORT_JOB = "core.import"
MAX_WAITING = 20  # uploads of one user that have not been imported
STEPS_WITH_DIFFERENCES = 5000


class PreviewOutdated(Refused):
    def __init__(self) -> None:
        super().__init__("Nothing was imported, because the plant or the mapping changed after this preview.")


def entry_role() -> Role:
    """The least role that can import anything."""
    return Role.TECHNICIAN if any(each.role == Role.TECHNICIAN for each in importers().values()) else Role.ENGINEER


def uploads_for(user: User) -> QuerySet[Upload]:
    """Engineers see their plant's uploads, and others their own."""
    kept = Upload.objects.filter(created_at__gt=timezone.now() - KEPT_FOR)
    own = Q(user=user, pk__in=access.visible(user, kept).values("pk"))
    shared = Q(pk__in=access.visible(user, kept, Role.ENGINEER).values("pk"))
    return kept.filter(own | shared).select_related("plant", "user", "job").defer("content")


def source_of(upload: Upload, choices: Choices | None = None) -> Source:
    return Source(bytes(upload.content), upload.file_name, choices or Choices(**upload.choices))


def receive(
    plant: Plant, file: "File[bytes]", choices: Choices, *, by: User, preferred: str = ""
) -> tuple[Upload, Source]:
    """Keep a file that can be read. Raises ValidationError or DocumentError for one that cannot."""
    require_writable(by, entry_role(), plant)
    name = attachments.clean_name(file.name or "")
    source = Source(attachments.read_upload(file), name, choices, preferred=preferred)
    settled = asdict(source.settled())
    waiting = Upload.objects.filter(user=by, applied_at=None).exclude(job__state__in=ACTIVE_STATES)
    Upload.objects.filter(pk__in=list(waiting.values_list("pk", flat=True)[MAX_WAITING - 1 :])).delete()
    return Upload.objects.create(plant=plant, user=by, file_name=name, content=source.data, choices=settled), source


def require_open(upload: Upload, by: Actor) -> None:
    require_writable(by, entry_role(), upload.plant)
    if upload.applied_at:
        raise Refused("This file has been imported. Upload it again to import it another way.")
    if upload.state == "working":
        raise Refused("This file is being worked on. Wait for its job, or cancel it.")


def choose(upload: Upload, source: Source, *, by: Actor) -> None:
    require_open(upload, by)
    upload.choices, upload.preview, upload.job = asdict(source.settled()), None, None
    upload.save(update_fields=["choices", "preview", "job"])


def save_mapping(upload: Upload, name: str) -> None:
    """Without the sheet and the header rows, which are found again in each file."""
    kept = {key: upload.choices[key] for key in ("kind", "mapping", "options")}
    SavedMapping.objects.update_or_create(plant=upload.plant, name=name, defaults={"choices": kept})


def request_preview(upload: Upload, source: Source, *, by: Actor) -> None:
    require_open(upload, by)
    require_writable(by, source.importer.role, upload.plant)
    if source.is_large:
        _start_job(upload, by, f"Check {upload}")
    else:
        _store_preview(upload, source, source.plan(upload.plant))


def request_apply(upload: Upload, fingerprint: str, *, by: Actor, reason: str = "") -> None:
    """`fingerprint` is that of the preview which the user saw."""
    require_open(upload, by)
    if upload.state != "ready":
        raise Refused("Nothing was imported. A file needs a preview without errors first.")
    source = source_of(upload)
    require_writable(by, source.importer.role, upload.plant)
    if source.is_large:
        _start_job(upload, by, f"Import {upload}", fingerprint=fingerprint, reason=reason)
    else:
        _apply(upload, source, fingerprint, by, reason)


def apply_plan(plan: Plan, source: Source, by: Actor, reason: str = "") -> None:
    """Each event in the trail names the file and its hash."""
    origin = f"Imported from {source.name} (SHA-256 {attachments.hash_of(source.data)})."
    try:
        with change(by, reason=f"{reason} {origin}".strip()):
            plan.apply(by)
    except ValidationError as error:
        raise Refused(f"Nothing was imported. {' '.join(error.messages)}") from None
    except (DocumentError, PermissionDenied) as error:
        raise Refused(f"Nothing was imported. {error}") from None


def _start_job(upload: Upload, by: Actor, title: str, **arguments: str) -> None:
    given = {"upload": upload.pk, **arguments}
    upload.job = enqueue(
        IMPORT_JOB, plant=upload.plant, by=by, title=title, arguments=given, url=upload.get_absolute_url()
    )
    upload.save(update_fields=["job"])


def _store_preview(upload: Upload, source: Source, plan: Plan) -> None:
    ordered = sorted(plan.steps, key=lambda step: (CHANGE, CREATE, UNCHANGED).index(step.action))
    steps = [
        {"action": step.action, "kind": str(step.kind), "label": step.label, "rows": list(step.rows)}
        | {"differences": list(step.differences) if step.action == CHANGE or place < STEPS_WITH_DIFFERENCES else []}
        for place, step in enumerate(ordered)
    ]
    upload.preview = source.report(plan) | {"fingerprint": plan.fingerprint, "steps": steps}
    upload.save(update_fields=["preview"])


def _apply(
    upload: Upload, source: Source, fingerprint: str, by: Actor, reason: str, job: RunningJob | None = None
) -> None:
    with change(by):  # under the write lock, so that nothing can change between this plan and its writes
        plant = Plant.objects.get(pk=upload.plant_id)
        require_writable(by, source.importer.role, plant)
        plan = source.plan(plant)
        if as_previewed := not plan.errors and plan.fingerprint == fingerprint:
            apply_plan(plan, source, by, reason)
            if not Upload.objects.filter(pk=upload.pk, applied_at=None).update(applied_at=timezone.now(), content=b""):
                raise Refused("This file has been imported already.")
            if job:
                job.progress(2, 2)  # a job that was cancelled meanwhile is rolled back here
    upload.refresh_from_db(fields=["applied_at"])
    if not as_previewed:
        if not upload.applied_at:
            _store_preview(upload, source, plan)
        raise PreviewOutdated


def run_import(job: RunningJob) -> dict[str, Any] | None:
    upload = Upload.objects.filter(pk=job.arguments["upload"]).first()
    if upload is None:
        raise Refused("The upload has been cleared. Upload the file again.")
    if not upload.applied_at:
        job.progress(0, 2, "Reading the file")
        source = source_of(upload)
        rows = f"{len(source.reading.rows):,} rows" if source.table else "the records"
        if "fingerprint" in job.arguments:
            job.progress(1, 2, f"Saving {rows} in one transaction")
            _apply(upload, source, job.arguments["fingerprint"], job.user, job.arguments["reason"], job)
        else:
            job.progress(1, 2, f"Comparing {rows} with the plant")
            _store_preview(upload, source, source.plan(upload.plant))
    return dict(upload.preview["totals"])


def clear_old_uploads() -> None:
    old = Upload.objects.filter(created_at__lte=timezone.now() - KEPT_FOR)
    old.exclude(job__state__in=ACTIVE_STATES).delete()
