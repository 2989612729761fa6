"""The optional inputs that a model leaves out, each of which can only flatter it."""

from collections.abc import Mapping
from typing import Any

from sifcalc.hydraulics.sequence.document import Sequence
from sifcalc.hydraulics.sizing.document import Sizing


def of_sequence(sequence: Sequence) -> list[str]:
    driven = any(each.drive != "spring" for each in sequence.actuators)
    given: dict[str, object] = {
        "a bank that can run down": sequence.bank or not driven,
        "a regulator with its Cv": (sequence.regulator and sequence.regulator.cv) or not driven,
        "a supply line": sequence.supply_line or not driven,
        "a return line": sequence.return_line,
        "back pressure": sequence.back_pressure,
        "a delay in every step": all(step.delay for step in sequence.steps),
    }
    of_actuators = {"friction": "friction", "load": "a load", "line": "a line", "opening_time": "a valve opening time"}
    for key, words in of_actuators.items():
        given[f"{words} for every actuator"] = all(getattr(each, key) for each in sequence.actuators)
    return _absent(given)


def of_sizing(sizing: Sizing) -> list[str]:
    return _absent({"the real precharge": sizing.precharge_pressure, "a pressure margin": sizing.pressure_margin})


def _absent(given: Mapping[str, Any]) -> list[str]:
    return [words for words, value in given.items() if not value]
