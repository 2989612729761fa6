"""Verifying SIFs and storing the results."""

import logging
from collections.abc import Callable
from dataclasses import asdict

import sifcalc
from core.changes import SYSTEM, CauseCode, change
from core.concerns import Concern
from core.hooking import Hook
from core.results.kinds import ENGINE_UPDATED, ResultKind, result_kinds
from sif_registry.design.document import NO_TARGET, Draft, draft_document
from sif_registry.design.identity import read_stored
from sif_registry.models import Mode, Sif
from sif_registry.models.requirements import NO_NEED
from sif_registry.schemas.design import Design
from sif_registry.services import calculate_draft, check_sif
from sifcalc.errors import DocumentError, Problem
from sifcalc.timing.report import format_seconds
from sifcalc.units import format_rrf, format_scientific
from verification.concerns import Subject, gather
from verification.figures import pfh_text, required_text
from verification.models import Result, Standing, Status, current_result, not_current

# Each is called in the transaction of a verification, which saves no record and so reaches no reaction.
after_verifying: Hook[Callable[[Standing], None]] = Hook(ordered=True)

logger = logging.getLogger(__name__)


def preview(sif: Sif) -> Result:
    """The result that saving would give, unsaved. Bad input raises DocumentError, as `save_sif` does."""
    design = check_sif(sif, update_instruments=True, unchecked=("tag", "name"))
    return _evaluate(sif, draft_document(sif, design, trial=True), design)


def verify(sif_id: int) -> None:
    """Bring one SIF's result up to date. Call it outside a transaction: the calculation may be slow."""
    standing = Standing.objects.get(sif_id=sif_id)
    if standing.engine_version != sifcalc.ENGINE_VERSION and _renew_targets(sif_id):
        standing.refresh_from_db()
    # Read after the generation, so never older than it.
    sif = Sif.objects.select_related("plant").prefetch_related("requirements").get(pk=sif_id)
    result = _evaluate_stored(sif)
    result.cause, cause_code = _cause(standing)
    with change(SYSTEM, reason=result.cause, cause_code=cause_code) as own:
        latest = Standing.objects.select_related("sif").get(sif=sif)
        if latest.generation != standing.generation:
            return  # changed again meanwhile, and that change asks for its own verification
        latest.set_result(VERIFICATIONS.store(own, sif, result), sif.mode)
        vars(latest).update(Standing.location_of(latest.sif))
        latest.save()
        for follow in after_verifying:
            follow(latest)


def _renew_targets(sif_id: int) -> bool:
    """So that no verdict is ever reached against a target of an earlier engine. Returns whether there was one."""
    kinds = (kind for kind in result_kinds if kind.sets_target)
    left = [(kind, pk) for kind in kinds for pk in kind.waiting(sif=sif_id).values_list("pk", flat=True)]
    if left:
        with change(SYSTEM, cause_code=CauseCode.UPGRADE):
            for kind, pk in left:
                kind.renew(pk, lambda _: None)
    return bool(left)


def _cause(standing: Standing) -> tuple[str, CauseCode]:
    # Release 0.1.0 kept no code for the edits that a SIF waits on.
    waits_on = standing.cause_code or (CauseCode.EDIT if standing.outdated and not standing.held else "")
    if standing.engine_version in ("", sifcalc.ENGINE_VERSION):
        return standing.cause, CauseCode(waits_on or CauseCode.EDIT)
    cause = standing.cause if ENGINE_UPDATED in standing.cause else f"{ENGINE_UPDATED} {standing.cause}".strip()
    return cause, CauseCode.UPGRADE.joined(waits_on)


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
    result = Result.of(
        sif,
        draft.document,
        sif_version=sif.version,
        output=output,
        missing=[asdict(problem) for problem in missing],
        status=status,
        pfd_avg=output["pfd_avg"] if output else None,
        pfh=output["pfh"] if output else None,
        pfh_conditional=output["pfh_conditional"] if output else None,
        sil=output["sil"]["achieved"] if output else None,
        **{f"required_{key}": target.get(key) for key in ("sil", "rrf", "pfh")},
    )
    concerns = gather(Subject(sif, design or read_stored(sif.design), result), draft)
    result.concerns = [concern.as_json() for concern in concerns]
    result.has_errors = any(concern.is_error for concern in concerns)
    return result


def headline(result: Result | None) -> dict[str, str]:
    if result is None:
        return {}
    needed = {"Still needed": result.verdict} if result.missing else {}
    return {"Verdict": result.as_designed.label} | _requirement_line(result) | needed | headline_figures(result)


def _requirement_line(result: Result) -> dict[str, str]:
    target = result.document.get("target")
    return {"Requirement": required_text(target, result.document.get("mode")) or NO_NEED} if target else {}


def headline_figures(result: Result) -> dict[str, str]:
    lines = _requirement_line(result)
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


def _headline_with_doubts(result: Result) -> dict[str, str]:
    return headline(result) | ({"In doubt because": result.as_designed.why} if result.as_designed.doubtful else {})


VERIFICATIONS = ResultKind(
    name="sif",
    owner=Sif,
    model=Result,
    verb="verified",
    headline=_headline_with_doubts,
    copied=("engine_version", "status", "pfd_avg", "pfh", "sil"),
    added=("concerns",),
    compared=("missing", "concerns"),
    behind=lambda sifs: sifs.filter(pk__in=Standing.objects.filter(not_current()).values("sif")),
    renew=lambda pk, _: verify(pk),
)
