"""Storing a sizing with its result, so that reading one never waits for the gas library to load."""

from collections.abc import Iterator
from typing import Any

from django.db.models import OuterRef, QuerySet, Subquery

import sifcalc
from core.api.errors import Conflict
from core.audit.differences import differences
from core.changes import SYSTEM, Actor, Change, change
from core.jobs import RunningJob, periodic
from core.services.records import require_writable, save_record
from core.stored_results import altered_since_stored
from sifcalc.documents import Json
from sifcalc.errors import DocumentError, Problem, under
from simulation.linked_models import announce_result
from simulation.models.sizing import Sizing, SizingResult
from verification.outdating import before_reverifying

KIND = "hydraulic_sizing"


def calculate(document: Any) -> Json:
    """Raises DocumentError, with paths inside `document`."""
    try:
        if not isinstance(document, dict) or document.get("kind") != KIND:
            raise DocumentError([Problem("kind", f'Give a document of the kind "{KIND}".')])
        return sifcalc.calculate(document)
    except DocumentError as error:
        raise under("document", error) from None


def save_sizing(sizing: Sizing, *, by: Actor, reason: str = "") -> Sizing:
    """Only a sizing that can be calculated is stored. Raises DocumentError, and whatever `save_record` does."""
    require_writable(by, sizing.write_role, sizing.plant)
    output = calculate(sizing.document)
    with change(by, reason=reason) as step:
        save_record(sizing, by=by)
        _store(sizing, output, step)
    return sizing


def with_results(sizings: QuerySet[Sizing]) -> QuerySet[Any]:
    latest = SizingResult.objects.filter(sizing=OuterRef("pk"))
    names = ("output", "document_hash", "engine_version")
    return sizings.annotate(**{f"stored_{name}": Subquery(latest.values(name)[:1]) for name in names})


def stored_output(sizing: Any) -> Json | None:
    """Of a row from `with_results`; None unless it is of the present document and engine."""
    current = sifcalc.document_hash(sizing.document), sifcalc.ENGINE_VERSION
    return sizing.stored_output if (sizing.stored_document_hash, sizing.stored_engine_version) == current else None


def current_output(sizing: Sizing) -> Json:
    """Calculated on the spot until a worker has stored it. Raises Conflict if this engine refuses the document."""
    try:
        return stored_output(with_results(Sizing.objects.all()).get(pk=sizing.pk)) or calculate(sizing.document)
    except DocumentError as error:
        raise Conflict(error.problems) from None


@before_reverifying
def store_results_of_sifs(job: RunningJob) -> None:
    store_missing_results(plant=job.plant, sif__isnull=False)


@periodic(seconds=60)
def store_missing_results(**where: Any) -> None:
    """After an upgrade, all of them are."""
    live = with_results(Sizing.objects.filter(archived=False, plant__archived=False, **where))
    stale = live.exclude(stored_engine_version=sifcalc.ENGINE_VERSION) | live.filter(stored_engine_version=None)
    for sizing in stale.select_related("plant"):
        try:
            output = calculate(sizing.document)
        except DocumentError:
            continue  # its page says why
        with change(SYSTEM) as step:
            if Sizing.objects.filter(pk=sizing.pk, version=sizing.version).exists():
                _store(sizing, output, step)


def _store(sizing: Sizing, output: Json, step: Change) -> None:
    last, digest = sizing.results.first(), sifcalc.document_hash(sizing.document)
    if last and (last.document_hash, last.engine_version) == (digest, sifcalc.ENGINE_VERSION):
        return
    result = SizingResult(plant=sizing.plant, sizing=sizing, document=sizing.document, output=output)
    result.document_hash, result.engine_version = digest, sifcalc.ENGINE_VERSION
    result.save()
    before = {"Bottles needed": str(last.output["bottles"])} if last else {}
    lines = differences(before, {"Bottles needed": str(output["bottles"])})
    detail = {"before": {"result": last.pk} if last else {}, "after": _fingerprint(result), "differences": lines}
    step.log(sizing, "calculated", detail)
    announce_result(step, sizing)


def _fingerprint(result: SizingResult) -> Json:
    """Ties the result to the audit chain."""
    return {
        "result": result.pk,
        "engine_version": result.engine_version,
        "document_hash": sifcalc.document_hash(result.document),
        "output_hash": sifcalc.document_hash({"output": result.output}),
    }


def altered_results() -> Iterator[str]:
    return altered_since_stored(
        SizingResult.objects.all(),
        "sizing.calculated",
        owner="hydraulic sizing",
        is_intact=lambda result, recorded: _fingerprint(result) == recorded,
    )
