"""Keeps each determination's result, and its SIF's requirement, in step with whatever it rests on."""

from collections.abc import Iterator

from django.db.models import Q

import sifcalc
from core.audit.differences import differences
from core.changes import Change, Saved, change
from core.stored_results import altered_since_stored
from lopa.models.determinations import Calibration, Determination, DeterminationResult
from sif_registry.models import Sif
from sif_registry.requirements import set_requirement, withdraw_requirement
from sifcalc.determination import RECONSIDER
from sifcalc.documents import calculate, document_hash
from sifcalc.errors import DocumentError


def follow_changes(own: Change, saved: list[Saved]) -> None:
    """A look-up is instant, so it is made inside the change that calls for it."""
    edited = [item.record.pk for item in saved if isinstance(item.record, Determination)]
    tables = [item.record.pk for item in saved if isinstance(item.record, Calibration)]
    sifs = [item.record.pk for item in saved if isinstance(item.record, Sif) and "mode" in item.fields]
    if not (edited or tables or sifs):
        return
    touched = Q(pk__in=edited) | (Q(archived=False) & (Q(calibration__in=tables) | Q(sif__in=sifs)))
    for record in Determination.objects.filter(touched).select_related("plant", "sif", "calibration"):
        cause = f"{record.calibration} was changed." if record.calibration_id in tables else ""
        with change(own.by, reason=f"{cause} {own.reason}".strip()) as step:
            look_up(record, step)


def look_up(record: Determination, step: Change) -> None:
    _write_requirement(record, _store_result(record, step), step)


def _store_result(record: Determination, step: Change) -> DeterminationResult:
    document, last = record.document(), record.results.first()
    digest = document_hash(document)
    if last and (last.document_hash, last.engine_version) == (digest, sifcalc.ENGINE_VERSION):
        return last
    try:
        output = calculate(document)
    except DocumentError as error:
        output = dict(error.as_json())
    result = DeterminationResult(plant=record.plant, determination=record, document=document, output=output)
    result.document_hash, result.engine_version = digest, sifcalc.ENGINE_VERSION
    result.save()
    before, after = str(last or ""), str(result)
    lines = differences({"Outcome": before}, {"Outcome": after})
    detail = {"before": {"result": last.pk} if last else {}, "after": _fingerprint(result), "differences": lines}
    step.log(record, "calculated", detail)
    return result


def _fingerprint(result: DeterminationResult) -> dict[str, object]:
    """Ties the result to the audit chain."""
    return {"result": result.pk, "hash": document_hash({"document": result.document, "output": result.output})}


def altered_results() -> Iterator[str]:
    return altered_since_stored(
        DeterminationResult.objects.all(),
        "determination.calculated",
        owner="determination",
        is_intact=lambda result, recorded: _fingerprint(result) == recorded,
    )


def _write_requirement(record: Determination, result: DeterminationResult, step: Change) -> None:
    if record.archived or record.sif is None:
        withdraw_requirement(record, by=step.by)
        return
    sil = result.output.get("required_sil")
    incomplete = "" if sil is not None else " ".join(result.errors) or f"One SIF is not enough. {RECONSIDER}"
    set_requirement(record.sif, source=record, by=step.by, sil=sil, incomplete=incomplete)
