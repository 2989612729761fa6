"""What a SIF's hydraulic sequences and sizings mean for its verdict, beyond the times that they give its steps."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from sifcalc.timing.document import HydraulicModel

Effect = Literal["fail", "incomplete", "doubt"]
FAILED: tuple[Effect, str] = ("fail", "hydraulics_failed")
UNPROVEN: tuple[Effect, str] = ("incomplete", "hydraulics_unproven")
# Any other error of a model fails the SIF, so that a new kind of error is never overlooked.
LESSER_ERRORS: dict[str, tuple[Effect, str]] = {
    "ideal_gas_out_of_range": UNPROVEN,  # the bank may or may not be enough
    "recharge_failed": ("doubt", "hydraulics_recharge_failed"),  # a charged bank still answers the demand
}


@dataclass(frozen=True)
class Objection:
    effect: Effect
    code: str
    clause: str
    path: str


def objections(models: Sequence[HydraulicModel], *, timed: bool) -> list[Objection]:
    """Failures first. Unless `timed`, the SIF has neither a budget nor a time to keep, and only its time is ignored."""
    found = [
        Objection(effect, code, clause, f"hydraulics.{n}")
        for n, model in enumerate(models)
        for effect, code, clause in _objections(model, timed)
    ]
    return sorted(found, key=lambda objection: objection.effect != "fail")


def _objections(model: HydraulicModel, timed: bool) -> Iterator[tuple[Effect, str, str]]:
    name = f"the hydraulic {model.kind} “{model.source}”"
    if model.outdated:
        yield *UNPROVEN, f"{name} has no current result"
    for error in model.errors:
        effect, code = LESSER_ERRORS.get(error.code, FAILED)
        outcome = {"fail": "fails", "incomplete": "proves nothing", "doubt": "does not recharge as required"}[effect]
        yield effect, code, f"{name} {outcome} ({error.message.rstrip('.')})"
    if model.uncounted and timed:
        steps = ", ".join(f"“{step}”" for step in model.uncounted)
        yield "incomplete", "response_step_not_counted", f"the time budget does not count {steps} of {name}"
    if model.reordered:
        steps = ", ".join(f"“{step}”" for step in model.reordered)
        yield "incomplete", "response_order_differs", f"the time budget lets {steps} start sooner than {name} does"
