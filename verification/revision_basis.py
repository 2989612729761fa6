"""The verification that a revision rests on."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from sif_registry.models import Sif
from sif_registry.revisions.basis import Lines, Part
from sif_registry.revisions.differences import Difference, difference, same_figure, same_number
from sif_registry.revisions.held import Held
from sif_registry.revisions.verdict import verdict_in
from sif_registry.verdicts import Verdict
from sifcalc import sif as engine
from sifcalc.errors import DocumentError
from sifcalc.timing.report import format_seconds
from sifcalc.units import format_rrf, format_scientific
from verification.figures import PFD, measure_of, pfh_text, required_text, sil_text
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
    if frozen["status"] == Status.OUTDATED:
        return {"Verdict": Status.OUTDATED.label}
    result = Result(**{name: frozen[name] for name in KEPT}, concerns=frozen.get("concerns"))
    errors = [] if result.missing else result.as_designed.errors
    return headline(result) | {"Errors found": " ".join(concern.message for concern in errors)}


def _judged(frozen: Frozen) -> dict[str, tuple[str, Any, str]]:
    """By path, the label, the raw value and the words of each figure that the verdict is drawn from."""
    if not (output := frozen["output"]):
        return {}
    sil, measure = output["sil"]["achieved"], measure_of(output["mode"])
    found: dict[str, tuple[str, Any, str]] = {"sil": ("SIL achieved", sil, sil_text(sil or 0))}
    if measure is PFD:
        found["rrf"] = "RRF", output["rrf"], format_rrf(output["rrf"], target=(output["target"] or {}).get("rrf"))
        found["pfd_avg"] = "PFDavg", output["pfd_avg"], format_scientific(output["pfd_avg"])
    else:
        found["pfh"] = "PFH", measure.judged(output), pfh_text(output["pfh"], output.get("pfh_conditional"))
    if (response := output.get("response_time")) and response["steps"]:
        found["response_time"] = "Response time", response["seconds"], _seconds(response["seconds"])
    return found


def _seconds(seconds: float | None) -> str:
    return "Not known" if seconds is None else format_seconds(seconds)


def _simulated_steps(frozen: Frozen) -> dict[str, float | None]:
    steps = frozen["document"].get("response_time", {}).get("steps", ())
    simulated = {step["name"] for step in steps if step.get("simulated")}
    timed = ((frozen["output"] or {}).get("response_time") or {}).get("steps", ())
    return {step["name"]: step["seconds"] for step in timed if step["name"] in simulated}


def _errors_beyond(verdict: Verdict, other: Verdict) -> Iterator[tuple[str, str]]:
    """The code and the words of each kind of error that `verdict` has more of. Only the codes are compared."""
    known = {each.message for each in other.errors}
    for code in Counter(each.code for each in verdict.errors) - Counter(each.code for each in other.errors):
        messages = [each.message for each in verdict.errors if each.code == code]
        yield code, " ".join(dict.fromkeys([each for each in messages if each not in known] or messages))


def _compare(before: Held, after: Held) -> Iterator[Difference]:
    def figure(path: str, label: str, was: str, now: str, minor: bool = False) -> Difference:
        return difference(f"verification.{path}", label, was, now, "figure", minor=minor)

    old, new = before.content["verification"], after.content["verification"]
    was, now = verdict_in(before.content), verdict_in(after.content)
    if Status.OUTDATED in (was.status, now.status):
        if was.status != now.status:
            yield difference("verification.verdict", "Verdict", was.label, now.label, "pending")
        return
    if (was.status, was.doubtful) != (now.status, now.doubtful):
        yield figure("verdict", "Verdict", was.label, now.label)
        yield from (figure(f"errors.{code}", "Error gone", text, "", True) for code, text in _errors_beyond(was, now))
    targets = [side["document"].get("target") or {} for side in (old, new)]
    if not all(same_number(*(each.get(key) or None for each in targets)) for key in ("sil", "rrf", "pfh")):
        yield figure("target", "Requirement", required_text(targets[0]), required_text(targets[1]))
    first, second = _judged(old), _judged(new)
    for path, (label, *_) in (first | second).items():
        (_, one, then), (_, other, text) = (side.get(path, ("", None, "")) for side in (first, second))
        if not same_figure(one, other):
            yield figure(path, label, then, text, minor=path == "pfd_avg")
    earlier = _simulated_steps(old)
    for name, seconds in _simulated_steps(new).items():
        if name in earlier and not same_figure(earlier[name], seconds):
            yield figure("simulated_step", f"Simulated step {name}", _seconds(earlier[name]), _seconds(seconds))
    yield from (figure(f"errors.{code}", "New error", "", text) for code, text in _errors_beyond(now, was))


def _with_curve(_: Sif, frozen: Frozen) -> Frozen:
    try:
        return frozen | {"curve": engine.pfd_curve(frozen["document"]) if frozen["output"] else None}
    except DocumentError:  # such as a device known only by its PFH
        return frozen


VERIFICATION_PART = Part(
    "verification",
    "Verification",
    _freeze,
    enrich=_with_curve,
    lines=_figures,
    compare=_compare,
    outdated=lambda frozen: ["The SIF is being verified."] if frozen["status"] == Status.OUTDATED else [],
)
