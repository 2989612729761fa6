"""Renewing the results that an upgrade of the engine, a crash or a large change has left out of date."""

import logging
from collections import defaultdict
from functools import partial
from typing import Any

from django.db import Error as DatabaseError

import sifcalc
from core.changes import SYSTEM
from core.errors import Refused
from core.jobs import RunningJob, enqueue
from core.models import Job, Plant
from core.models.jobs import JobState
from core.results.kinds import ResultKind, result_kinds
from sifcalc.errors import DocumentError

CATCH_UP = "verification.reverify"  # stored in the jobs of earlier releases

logger = logging.getLogger(__name__)


def enqueue_catching_up(plant: Plant) -> None:
    enqueue(CATCH_UP, plant=plant, by=SYSTEM, title="Calculate the results that are out of date", once=True)


def find_what_was_left() -> None:
    """Give a job to each plant that has a result to renew."""
    waiting: dict[int, set[str]] = defaultdict(set)
    for kind in result_kinds:
        for plant_id, pk, version in kind.waiting().order_by().values_list("plant", "pk", "version"):
            waiting[plant_id].add(_attempt(kind, pk, version))
    for plant in Plant.objects.filter(pk__in=waiting):
        if waiting[plant.pk] - _refused_before(plant):
            enqueue_catching_up(plant)


def catch_up(job: RunningJob) -> dict[str, Any] | None:
    """One pass over the plant, kind by kind. A record that cannot be calculated keeps no other waiting."""
    state = job.checkpoint or {"reached": {}, "refused": [], "faults": 0}
    hopeless = _refused_before(job.plant)
    for kind in result_kinds:
        ahead = kind.waiting(plant=job.plant, pk__gt=state["reached"].get(kind.name, 0))
        rows = list(ahead.order_by("pk").values_list("pk", "version"))
        for done, (pk, version) in enumerate(rows):
            progress = partial(_report, job, kind, done, len(rows))
            progress(0)
            attempt = _attempt(kind, pk, version)
            try:
                if attempt in hopeless:
                    state["refused"].append(attempt)
                else:
                    kind.renew(pk, progress)
            except DocumentError:  # it stays out of date, and so its SIF stays incomplete
                state["refused"].append(attempt)
            except DatabaseError:
                raise
            except Exception:
                logger.exception("The calculation of %s failed", attempt)
                state["faults"] += 1
            state["reached"][kind.name] = pk
            if job.turn_is_over:
                return job.continue_later(state)
    if state["faults"]:
        raise Refused(f"{state['faults']} of the calculations failed. The worker's log has the details.")
    return {"refused": state["refused"]} if state["refused"] else None


def _report(job: RunningJob, kind: ResultKind[Any, Any], done: int, total: int, _share: float) -> None:
    job.progress(done, total, f"Calculating {kind.owner._meta.verbose_name_plural}")


def _attempt(kind: ResultKind[Any, Any], pk: int, version: int) -> str:
    return f"{kind.name} {pk}, version {version}, on engine {sifcalc.ENGINE_VERSION}"


def _refused_before(plant: Plant) -> set[str]:
    """The engine would refuse these again. Each job hands the list on to the next."""
    jobs = Job.objects.filter(plant=plant, kind=CATCH_UP, state=JobState.SUCCEEDED).order_by("-pk")
    return set((jobs.values_list("outcome", flat=True).first() or {}).get("refused", ()))
