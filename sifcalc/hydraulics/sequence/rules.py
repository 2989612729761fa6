"""What must hold between the parts of a document."""

from collections.abc import Iterator, Mapping
from graphlib import CycleError, TopologicalSorter
from typing import Any

from pydantic import ValidationError

from sifcalc.errors import DocumentError, Problem, problems_from, quoted
from sifcalc.hydraulics.sequence.document import Actuator, Sequence
from sifcalc.hydraulics.sequence.problem_texts import PROBLEMS


def validate(document: Mapping[str, Any]) -> Sequence:
    """Raises DocumentError. It is quick: nothing is simulated, and no gas data is loaded."""
    try:
        sequence = Sequence.model_validate(document)
    except ValidationError as error:
        raise DocumentError(problems_from(error)) from None
    problems = [*_twins(sequence), *_order(sequence), *_pressures(sequence)]
    for number, actuator in enumerate(sequence.actuators):
        problems += [Problem(f"actuators.{number}.{key}", message) for key, message in _drive(actuator)]
    if problems:
        raise DocumentError(problems)
    return sequence


def _twins(sequence: Sequence) -> Iterator[Problem]:
    for key in ("steps", "actuators"):
        names = [part.name.casefold() for part in getattr(sequence, key)]
        for number, name in enumerate(names):
            if name in names[:number]:
                yield Problem(f"{key}.{number}.name", PROBLEMS.message("duplicate.name", kind=key[:-1]))


def _order(sequence: Sequence) -> Iterator[Problem]:
    after = {step.name: step.after for step in sequence.steps}
    for number, actuator in enumerate(sequence.actuators):
        if actuator.step not in after:
            yield Problem(
                f"actuators.{number}.step", PROBLEMS.message("unknown_name.actuator_step", step=quoted(actuator.step))
            )
    for number, step in enumerate(sequence.steps):
        if all(actuator.step != step.name for actuator in sequence.actuators):
            yield Problem(f"steps.{number}.name", PROBLEMS.message("needed.actuator"))
        for name in step.after:
            if name not in after:
                yield Problem(f"steps.{number}.after", PROBLEMS.message("unknown_name.step", name=quoted(name)))
    try:
        TopologicalSorter(after).prepare()
    except CycleError as error:
        loop = error.args[1]
        number = [step.name for step in sequence.steps].index(loop[0])
        yield Problem(f"steps.{number}.after", PROBLEMS.message("cycle.steps", loop=" → ".join(map(quoted, loop))))


def _drive(actuator: Actuator) -> Iterator[tuple[str, str]]:
    if actuator.drive != "pressure" and not (actuator.spring_rate or actuator.spring_preload):
        yield "spring_rate", "This drive needs a spring: give its rate or its preload."
    if actuator.drive == "spring":
        for key in ("return_area", "return_valve", "return_line"):
            if getattr(actuator, key) is not None:
                yield key, "Leave this out: a spring vents the actuator's area through its own valve and line."


def _pressures(sequence: Sequence) -> Iterator[Problem]:
    bank, recharge = sequence.bank, sequence.recharge
    if sequence.supply_pressure <= sequence.ambient_pressure:
        yield Problem(
            "supply_pressure",
            PROBLEMS.message("too_small.supply"),
        )
    if bank and bank.precharge_pressure >= sequence.supply_pressure:
        yield Problem("bank.precharge_pressure", PROBLEMS.message("too_large.precharge"))
    if recharge and not bank:
        yield Problem("recharge", PROBLEMS.message("needed.bank"))
    if recharge and bank:
        start = recharge.start_pressure or bank.precharge_pressure
        if start < bank.precharge_pressure:
            yield Problem("recharge.start_pressure", PROBLEMS.message("too_small.start_pressure"))
        if recharge.pressure and recharge.pressure <= start:
            yield Problem("recharge.pressure", PROBLEMS.message("too_small.recharge_pressure"))
        if recharge.volume and recharge.volume >= bank.bottles * bank.bottle_volume:
            yield Problem("recharge.volume", PROBLEMS.message("too_large.recharge_volume"))
        if recharge.height > (recharge.conduit.length if recharge.conduit else 0) * (1 + 1e-3):
            yield Problem("recharge.height", PROBLEMS.message("too_small.conduit"))
