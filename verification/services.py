"""Verifying SIFs and storing the results."""

import logging
from dataclasses import asdict
from typing import Any

import sifcalc
from core.audit.differences import differences
from core.changes import SYSTEM, change
from core.concerns import Concern
from core.stored_results import ENGINE_UPDATED
from sif_registry.design.document import NO_TARGET, Draft, draft_document
from sif_registry.design.schema import Design
from sif_registry.models import Mode, Sif
from sif_registry.models.requirements import NO_NEED
from sif_registry.services import calculate_draft, check_sif
from sifcalc.errors import DocumentError, Problem
from sifcalc.timing.report import format_seconds
from sifcalc.units import format_rrf, format_scientific
from verification.concerns import Subject, gather
from verification.figures import pfh_text, required_text
from verification.models import Result, Standing, Status, current_result

logger = logging.getLogger(__name__)


def preview(sif: Sif) -> Result:
    """The result that saving would give, unsaved. Bad input raises DocumentError, as `save_sif` does."""
    design = check_sif(sif, update_instruments=True, unchecked=("tag", "name"))
    return _evaluate(sif, draft_document(sif, design, trial=True), design)


def verify(sif_id: int) -> None:
    """Bring one SIF's result up to date. Call it outside a transaction: the calculation may be slow."""
    standing = Standing.objects.get(sif_id=sif_id)
    # Read after the generation, so never older than it.
    sif = Sif.objects.select_related("plant").prefetch_related("requirements").get(pk=sif_id)
    result = _evaluate_stored(sif)
    result.cause = standing.cause or (ENGINE_UPDATED if standing.result_id else "")
    with change(SYSTEM, reason=result.cause) as own:
        latest = Standing.objects.select_related("result", "sif").get(sif=sif)
        if latest.generation != standing.generation:
            return  # changed again meanwhile, and that change asks for its own verification
        if latest.result is None or _inputs(latest.result) != _inputs(result):
            result.save()
            own.log(sif, "verified", _event_detail(latest.result, result))
            latest.result = result
        latest.stand_by(latest.result, sif.mode)
        vars(latest).update(Standing.placing(latest.sif))
        latest.save()


def concerns_now(sif: Sif) -> tuple[Concern, ...]:
    """Those as designed, without waiting for a verification that is under way."""
    return (current_result(sif) or _evaluate_stored(sif)).as_designed.concerns


def _evaluate_stored(sif: Sif) -> Result:
    draft = draft_document(sif)
    try:
        return _evaluate(sif, draft)
    except DocumentError as error:  # a device or a plant default no longer fits the design
        draft.missing += error.problems
    except Exception:
        logger.exception("The calculation of SIF %s failed", sif.pk)
        draft.missing.append(Problem("", "The calculation failed. The server's log has the details."))
    return _evaluate(sif, draft)


def _evaluate(sif: Sif, draft: Draft, design: Design | None = None) -> Result:
    output = None if draft.missing else calculate_draft(draft)
    explained = any(problem == NO_TARGET or problem.path == "requirement" for problem in draft.missing)
    missing = draft.missing + ([] if "target" in draft.document or explained else [NO_TARGET])
    response = (output or {}).get("response_time")
    if response and response["status"] == "incomplete" and response["meets_integrity"] is not False:
        missing.append(Problem("time_budget", response["verdict"]))
    status = Status.INCOMPLETE if missing or not output else Status.PASS if output["meets_target"] else Status.FAIL
    target = (output or draft.document).get("target") or {}  # the output's is less any share reserved for the operator
    result = Result(
        plant=sif.plant,
        sif=sif,
        sif_version=sif.version,
        engine_version=sifcalc.ENGINE_VERSION,
        document=draft.document,
        document_hash=sifcalc.document_hash(draft.document),
        output=output,
        missing=[asdict(problem) for problem in missing],
        status=status,
        pfd_avg=output["pfd_avg"] if output else None,
        pfh=output["pfh"] if output else None,
        pfh_conditional=output["pfh_conditional"] if output else None,
        sil=output["sil"]["achieved"] if output else None,
        **{f"required_{key}": target.get(key) for key in ("sil", "rrf", "pfh")},
    )
    concerns = gather(Subject(sif, design or Design.read(sif.design), result), draft)
    result.concerns = [concern.as_json() for concern in concerns]
    result.has_errors = any(concern.is_error for concern in concerns)
    return result


def _inputs(result: Result) -> tuple[object, ...]:
    return result.document_hash, result.engine_version, result.missing, result.concerns


def headline(result: Result | None) -> dict[str, str]:
    if result is None:
        return {}
    lines = {"Verdict": result.as_designed.label}
    if target := result.document.get("target"):
        lines["Requirement"] = required_text(target, result.document.get("mode")) or NO_NEED
    if result.missing:
        lines["Still needed"] = result.verdict
    if output := result.output:
        lines["SIL achieved"] = f"SIL {sil}" if (sil := output["sil"]["achieved"]) else "None"
        if output["mode"] == Mode.LOW_DEMAND:
            required = (output["target"] or {}).get("rrf")
            lines |= {"RRF": format_rrf(output["rrf"], target=required), "PFDavg": format_scientific(output["pfd_avg"])}
        else:
            lines["PFH"] = pfh_text(output["pfh"], output.get("pfh_conditional"))
        if (response := output.get("response_time")) and response["steps"]:
            lines["Response time"] = "Not known" if response["seconds"] is None else format_seconds(response["seconds"])
    return lines


def _event_detail(old: Result | None, new: Result) -> dict[str, Any]:
    before = {"result": old.pk, "status": old.status} if old else {}
    lines = differences(headline(old) | _doubts(old), headline(new) | _doubts(new))
    return {"before": before, "after": new.fingerprint(), "differences": lines}


def _doubts(result: Result | None) -> dict[str, str]:
    return {"In doubt because": result.as_designed.why} if result and result.as_designed.doubtful else {}
