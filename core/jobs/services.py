"""Start, cancel and prune jobs."""

from datetime import timedelta
from functools import partial
from typing import Any

from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import PROTECT, F
from django.db.models.functions import Now

from core.access import roles_in
from core.changes import Actor, change
from core.errors import Refused
from core.jobs.delivery import announce
from core.jobs.registry import automatic_kinds, kind_named
from core.models import Job, Plant, User
from core.models.jobs import ACTIVE_STATES, JobState
from core.roles import Role

DAYS_KEPT = 90
PRUNED_AT_ONCE = 500


def enqueue(
    kind: str,
    *,
    plant: Plant,
    by: Actor,
    title: str,
    arguments: dict[str, Any] | None = None,
    url: str = "",
    once: bool = False,
) -> Job:
    """Add a job, in the caller's transaction. The caller checks that `by` may start it.

    With `once`, a job of the same kind, plant and arguments that has not started yet is returned instead.
    """
    if (declared := kind_named(kind)) is None:
        raise LookupError(f"No JobKind is registered as {kind!r}.")
    user = by if isinstance(by, User) else None
    same = {"kind": kind, "plant": plant, "arguments": arguments or {}}
    with transaction.atomic():
        if once and (waiting := _hold_unstarted(same)):
            return waiting
        if user and not declared.automatic:
            _check_limit(user)
        job = Job.objects.create(**same, user=user, title=title[:200], url=url, queued_at=Now())
        transaction.on_commit(partial(announce, job.pk))
    return job


def may_cancel(job: Job, by: Actor) -> bool:
    roles = roles_in(by, job.plant)
    return Role.ADMINISTRATOR in roles or (bool(roles) and job.user == by)


def cancel_job(job: Job, *, by: Actor) -> None:
    """A waiting job ends at once; a running one when it next reports progress."""
    if not may_cancel(job, by):
        raise PermissionDenied("Only the person who started a job, or an administrator of the plant, can cancel it.")
    row = Job.objects.filter(pk=job.pk)
    with transaction.atomic():
        first_to_ask = row.filter(state__in=ACTIVE_STATES, cancelled_by="").update(cancelled_by=by.username)
        row.filter(state=JobState.QUEUED).update(state=JobState.CANCELLED, finished_at=Now())
    job.refresh_from_db()
    if first_to_ask:
        # Only now: a running import holds the write lock, and must see the request before it commits.
        with change(by) as own:
            lines = [{"label": "Job", "before": "", "after": job.title}]
            own.log(job.plant, "job_cancelled", {"before": {}, "after": {"job": job.pk}, "differences": lines})
    elif not job.cancelled_by:
        raise Refused("This job has already finished.")


def prune_finished_jobs() -> None:
    """A job that a record protects, as a simulation run does, lasts as long as that record."""
    old = Job.objects.exclude(state__in=ACTIVE_STATES).filter(finished_at__lt=Now() - timedelta(days=DAYS_KEPT))
    relations: Any = Job._meta.get_fields(include_hidden=True)
    for relation in relations:
        if getattr(relation, "on_delete", None) is PROTECT:
            holders = relation.related_model._base_manager.exclude(**{relation.field.name: None})
            old = old.exclude(pk__in=holders.values(relation.field.name))
    while batch := list(old.order_by("pk").values_list("pk", flat=True)[:PRUNED_AT_ONCE]):
        Job.objects.filter(pk__in=batch).only("pk").delete()


def _hold_unstarted(same: dict[str, Any]) -> Job | None:
    """Lock the twin until the caller commits; a worker that took it sooner would miss the caller's change."""
    unstarted = Job.objects.filter(**same, state=JobState.QUEUED, started_at=None)
    twin = unstarted.last()
    return twin if twin and unstarted.filter(pk=twin.pk).update(queued_at=F("queued_at")) else None


def _check_limit(user: User) -> None:
    User.objects.select_for_update(no_key=True).get(pk=user.pk)  # two requests at once count one after the other
    active = Job.objects.filter(user=user, state__in=ACTIVE_STATES).exclude(kind__in=automatic_kinds()).count()
    if active >= settings.JOBS_PER_USER:
        raise Refused(f"You have {active} jobs waiting or running, which is the limit. Wait for one, or cancel one.")
