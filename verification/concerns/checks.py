"""The one function that gathers a design's concerns, from the engine's findings and from checks on the records."""

import logging
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from django.db import DatabaseError
from django.db.models import QuerySet
from django.urls import reverse

from core.changes import Saved
from core.concerns import Concern, Severity, Source, gravest_first, sif_concern
from core.hooking import Hook
from sif_registry.design.concerns import concerns_in
from sif_registry.design.document import Draft
from sif_registry.models import Sif
from sif_registry.models.library import Library
from sif_registry.schemas.design import Design
from verification.models import Result

CHECK_FAILED = sif_concern("check_failed", Severity.ERROR, Source.CALCULATION)
# The page that holds each of a SIF's fields, where that is not the editor.
PAGES = {"requirement": "sif-requirement", "time_budget": "sif-response-time"}

logger = logging.getLogger(__name__)


@dataclass
class Subject:
    """A SIF with the result that it is about to get. In the editor's preview neither is saved, and `pk` may be None."""

    sif: Sif
    design: Design
    result: Result

    @cached_property
    def library(self) -> Library:
        return Library.for_design(self.sif.plant_id, self.design)


Check = Callable[[Subject], Iterable[Concern]]
Reach = Callable[[Saved], QuerySet[Sif] | None]

concern_checks: Hook[Check] = Hook(ordered=True)
# A SIF is verified again when it, its requirements, its devices or its instruments change. Where a check reads any
# other record, a reach gives the SIFs that a save of such a record bears on.
concern_reaches: Hook[Reach] = Hook()


def sifs_reached_by(saved: Saved) -> Iterator[QuerySet[Sif]]:
    return (sifs for reaches in concern_reaches if (sifs := reaches(saved)) is not None)


def gather(subject: Subject, draft: Draft) -> list[Concern]:
    found = concerns_in(subject.result.missing, subject.result.output, draft)
    found += [concern for check in concern_checks for concern in _run(check, subject)]
    return gravest_first(_with_a_page(concern, subject.sif) for concern in found)


def _run(check: Check, subject: Subject) -> list[Concern]:
    """A check that breaks must neither leave a plain pass nor keep the plant's other SIFs waiting."""
    try:
        return list(check(subject))
    except DatabaseError:
        raise
    except Exception:
        logger.exception("A check of SIF %s failed", subject.sif.pk)
        return [CHECK_FAILED("One of the checks of this SIF could not be made. The server's log has the details.")]


def _with_a_page(concern: Concern, sif: Sif) -> Concern:
    if concern.url or not sif.pk:
        return concern
    route = PAGES.get(concern.path.partition(".")[0], "sif-edit")
    return replace(concern, url=reverse(route, args=[sif.plant.code, sif.pk]))
