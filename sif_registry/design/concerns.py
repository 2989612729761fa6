"""What the engine found, and what kept it from calculating, as concerns."""

from collections.abc import Iterable, Mapping
from typing import Any

from core.concerns import Concern, Severity, Source, sif_concern
from sif_registry.design.document import Draft

INPUT_MISSING = sif_concern("input_missing", Severity.ERROR, Source.CALCULATION)
OUT_OF_DATE = sif_concern("out_of_date", Severity.WARNING, Source.CALCULATION)
WAITING = "Something that this SIF relies on has changed. It is waiting to be verified again."
ARCHIVED = "Something has changed since this SIF was archived. Restore it to verify it."


def why_out_of_date(archived: bool) -> dict[str, str]:
    """In the shape of a missing input, as the API gives it."""
    return {"path": "archived" if archived else "", "message": out_of_date(archived).message}


def out_of_date(archived: bool = False, url: str = "", cause: str = "") -> Concern:
    return OUT_OF_DATE(f"{ARCHIVED if archived else WAITING} {cause}".strip(), url=url)


def concerns_in(
    missing: Iterable[Mapping[str, str]], output: Mapping[str, Any] | None, draft: Draft | None = None
) -> list[Concern]:
    """A finding keeps its code. Its path is the SIF's field, which only the `draft` of its document can tell."""
    findings = [
        Concern(each["code"], each["severity"], Source.CALCULATION.value, each["message"], _field(each, draft))
        for each in (output or {}).get("findings", ())
    ]
    said = {finding.message for finding in findings if finding.is_error}
    return [
        INPUT_MISSING(each["message"], path=each["path"]) for each in missing if each["message"] not in said
    ] + findings


def _field(finding: Mapping[str, Any], draft: Draft | None) -> str:
    path = finding.get("path") or ""
    return "" if draft is None else "target_sil" if path == "target" else draft.locate(path)
