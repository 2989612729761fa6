"""Keeping an alternative design, and making a design the SIF's own."""

from copy import copy
from typing import Any

from core.changes import Actor
from core.errors import Refused, Stale
from core.services.records import require_writable, save_record
from sif_registry.design.identity import with_ids
from sif_registry.models import Sif
from sif_registry.schemas.design import Design
from sif_registry.services import check_sif, save_sif
from verification.advisor.designs import with_edits
from verification.models import Alternative, Status
from verification.services import preview


def save_alternative(alternative: Alternative, *, by: Actor, reason: str = "") -> Alternative:
    """Without a design it takes the SIF's present one. A bad design raises DocumentError, as in `save_sif`."""
    require_writable(by, alternative.write_role, alternative.plant)
    sif = alternative.sif
    stored = Alternative.objects.filter(pk=alternative.pk).first()
    if stored and stored.sif_id != sif.pk:
        raise Refused("An alternative cannot move to another SIF.")
    if sif.plant_id != alternative.plant_id:
        raise Refused("The SIF is in another plant.")
    if stored is None or stored.design != alternative.design:
        trial = _with_design(sif, with_ids(sif.design) if alternative.design is None else alternative.design)
        design: Design = check_sif(trial, update_instruments=True)
        preview(trial)  # refuses settings that the engine would
        alternative.design = with_edits(sif, design)
        alternative.sif_version = (None if stored else alternative.sif_version) or sif.version
    return save_record(alternative, by=by, reason=reason)


def apply_design(sif: Sif, design: Any, *, by: Actor, version: int, reason: str, document_hash: str = "") -> Sif:
    """One audited change. `version` and `document_hash` are those that the user saw: the SIF's, and the preview's."""
    require_writable(by, sif.write_role, sif.plant)
    if version != sif.version:
        raise Stale(sif)
    changed = _with_design(sif, design)
    result = preview(changed)
    if result.output is None and result.status == Status.INCOMPLETE:
        raise Refused(f"This design cannot be calculated. {result.verdict}")
    if document_hash and document_hash != result.document_hash:
        raise Refused("The data behind these figures changed after you opened them. Check the new figures first.")
    return save_sif(changed, by=by, reason=reason, update_instruments=True)


def apply_alternative(
    alternative: Alternative, *, by: Actor, version: int, reason: str = "", document_hash: str = ""
) -> Sif:
    if alternative.archived:
        raise Refused(f"{alternative} is archived. Restore it to apply it.")
    why = f"Applied the alternative “{alternative}”. {reason}".strip()
    sif, design = alternative.sif, alternative.design
    return apply_design(sif, design, by=by, version=version, reason=why, document_hash=document_hash)


def _with_design(sif: Sif, design: Any) -> Sif:
    changed = copy(sif)
    changed.design = design
    return changed
