"""The verification that a revision rests on."""

from dataclasses import replace
from typing import Any

from core.audit.differences import flatten
from sif_registry.models import Sif
from sif_registry.revisions.basis import Lines, Part, add_part
from sifcalc import sif as engine
from sifcalc.errors import DocumentError
from verification.models import Result, Status, current_result
from verification.services import headline

Frozen = dict[str, Any]
KEPT = ("status", "missing", "has_errors", "document", "document_hash", "output", "engine_version")


def _freeze(sif: Sif) -> Frozen:
    if result := current_result(sif):
        concerns = [replace(concern, url="").as_json() for concern in result.as_designed.concerns]
        kept = {name: getattr(result, name) for name in KEPT}
        return kept | {"concerns": concerns, "curve": None, "lines": headline(result)}
    lines = {"Verdict": Status.OUTDATED.label}
    return dict.fromkeys(KEPT) | {"status": Status.OUTDATED.value, "missing": [], "curve": None, "lines": lines}


def _figures(frozen: Frozen) -> Lines:
    """Worded here, not when they are frozen, so that new words are no change to an approved SIF."""
    if frozen["status"] == Status.OUTDATED:
        return {"Verdict": Status.OUTDATED.label}
    result = Result(**{name: frozen[name] for name in KEPT}, concerns=frozen.get("concerns"))
    errors = [] if result.missing else result.as_designed.errors
    return headline(result) | {"Errors found": " ".join(concern.message for concern in errors)}


def _with_curve(_: Sif, frozen: Frozen) -> Frozen:
    try:
        return frozen | {"curve": engine.pfd_curve(frozen["document"]) if frozen["output"] else None}
    except DocumentError:  # such as a device known only by its PFH
        return frozen


add_part(
    Part(
        "verification",
        "Verification",
        10,
        _freeze,
        enrich=_with_curve,
        figures=_figures,
        details=lambda frozen: flatten(frozen["document"] or {}, "Calculation"),
        outdated=lambda frozen: ["The SIF is being verified."] if frozen["status"] == Status.OUTDATED else [],
    )
)
