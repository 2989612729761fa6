"""The verdict as designed that a revision's content holds."""

from collections.abc import Iterator, Mapping
from typing import Any

from core.concerns import Concern, Severity, Source
from sif_registry.design.concerns import concerns_in, out_of_date
from sif_registry.verdicts import Verdict


def verdict_in(content: Mapping[str, Any]) -> Verdict:
    verification = content["verification"]
    if verification["status"] == "outdated":
        return Verdict.of("outdated", [out_of_date()])
    if (stored := verification.get("concerns")) is not None:
        return Verdict.of(verification["status"], map(Concern.read, stored))
    calculated = concerns_in(verification["missing"], verification["output"])
    return Verdict.of(verification["status"], [*calculated, *_kept_apart_by_first_release(content)])


def _kept_apart_by_first_release(content: Mapping[str, Any]) -> Iterator[Concern]:
    """Signed content never changes, and that of release 0.1.0 holds these under keys of their own."""
    for text in content.get("hydraulics") or ():
        yield Concern("hydraulic_shortfall", Severity.ERROR.value, Source.SIMULATION.value, text)
    for text in content.get("doubts") or ():
        yield Concern("input_to_check", Severity.WARNING.value, Source.INPUTS.value, text)
    if (run := content.get("simulation")) and run["comparison"]["outcome"] == "disagrees":
        text = f"Simulation {run['id']} disagrees with the exact figure."
        yield Concern("simulation_disagrees", Severity.ERROR.value, Source.SIMULATION.value, text)


def shortfalls_in(content: Mapping[str, Any]) -> list[str]:
    """What in the verdict needs a deviation."""
    verdict = verdict_in(content)
    if verdict.status == "fail":
        beyond = (each.message for each in verdict.errors if each.source != Source.CALCULATION)
        return [f"The SIF fails: {content['verification']['output']['verdict']}", *beyond]
    if verdict.status == "incomplete":
        return [f"The SIF is incomplete: {verdict.why}"]
    return [f"The pass is in doubt: {verdict.why}"] if verdict.doubtful else []
