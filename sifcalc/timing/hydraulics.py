"""What a SIF's hydraulic sequences and sizings mean for its verdict, beyond the times that they give its steps."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from sifcalc.messages import Message
from sifcalc.timing.document import HydraulicModel
from sifcalc.timing.finding_texts import TEXTS

Effect = Literal["fail", "incomplete", "doubt"]
FAILED: tuple[Effect, str] = ("fail", "hydraulics_failed")
# Any other error of a model fails the SIF, so that a new kind of error is never overlooked.
LESSER_ERRORS: dict[str, tuple[Effect, str]] = {
    "ideal_gas_out_of_range": ("incomplete", "hydraulics_unproven"),  # the bank may or may not be enough
    "recharge_failed": ("doubt", "hydraulics_recharge_failed"),  # a charged bank still answers the demand
}


@dataclass(frozen=True)
class Objection:
    effect: Effect
    message: Message
    path: str


def objections(models: Sequence[HydraulicModel], *, timed: bool) -> list[Objection]:
    """Failures first. Unless `timed`, the SIF has neither a budget nor a time to keep, and only its time is ignored."""
    found = [
        Objection(effect, message, f"hydraulics.{n}")
        for n, model in enumerate(models)
        for effect, message in _objections(model, timed)
    ]
    return sorted(found, key=lambda objection: objection.effect != "fail")


def _objections(model: HydraulicModel, timed: bool) -> Iterator[tuple[Effect, Message]]:
    named = {"kind": model.kind, "source": model.source}
    if model.outdated:
        yield "incomplete", TEXTS.message("hydraulics_unproven.outdated", **named)
    for error in model.errors:
        effect, key = LESSER_ERRORS.get(error.code, FAILED)
        yield effect, TEXTS.message(key, error=error.message.rstrip("."), **named)
    if model.uncounted and timed:
        steps = ", ".join(f"“{step}”" for step in model.uncounted)
        yield "incomplete", TEXTS.message("response_step_not_counted", steps=steps, **named)
    if model.reordered:
        steps = ", ".join(f"“{step}”" for step in model.reordered)
        yield "incomplete", TEXTS.message("response_order_differs", steps=steps, **named)
