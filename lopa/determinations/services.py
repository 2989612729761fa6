"""Keeps each determination's result, and its SIF's requirement, in step with whatever it rests on."""

from django.db.models import Q

from core.changes import SYSTEM, CauseCode, Change, Saved, change
from core.results.kinds import ENGINE_UPDATED, ResultKind
from lopa.models.determinations import Calibration, Determination, DeterminationResult
from sif_registry.models import Sif
from sif_registry.requirements import set_requirement, withdraw_requirement
from sifcalc.determination import RECONSIDER
from sifcalc.documents import document_hash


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
            _bring_up_to_date(record, step)


def _renew(pk: int) -> None:
    with change(SYSTEM, reason=ENGINE_UPDATED, cause_code=CauseCode.UPGRADE) as step:
        _bring_up_to_date(Determination.objects.get(pk=pk), step)


def _bring_up_to_date(record: Determination, step: Change) -> None:
    _write_requirement(record, DETERMINATION_RESULTS.store(step, record, record.look_up()), step)


def _write_requirement(record: Determination, result: DeterminationResult, step: Change) -> None:
    if record.archived or record.sif is None:
        withdraw_requirement(record, by=step.by)
        return
    sil = result.output.get("required_sil")
    incomplete = "" if sil is not None else " ".join(result.errors) or f"One SIF is not enough. {RECONSIDER}"
    set_requirement(record.sif, source=record, by=step.by, sil=sil, incomplete=incomplete)


DETERMINATION_RESULTS = ResultKind(
    name="determination",
    owner=Determination,
    model=DeterminationResult,
    verb="calculated",
    headline=lambda result: {"Outcome": str(result)},
    copied=(),
    hashes=lambda document, output: {"hash": document_hash({"document": document, **output})},
    renew=lambda pk, _: _renew(pk),
    sets_target=True,
)
