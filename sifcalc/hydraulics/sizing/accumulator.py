"""`accumulator` documents: a bank for a given volume and given pressures."""

from collections.abc import Mapping
from typing import Any

from sifcalc.documents import Json
from sifcalc.errors import DocumentError, Problem
from sifcalc.hydraulics.sizing.bank import Duty, SizedBank
from sifcalc.hydraulics.sizing.document import Accumulator, read
from sifcalc.hydraulics.sizing.problem_texts import PROBLEMS
from sifcalc.hydraulics.sizing.report import result_of, summary
from sifcalc.hydraulics.units import Measure, show

__all__ = ["calculate", "schema", "summary"]


def schema() -> Json:
    return Accumulator.model_json_schema()


def calculate(document: Mapping[str, Any]) -> Json:
    given = read(Accumulator, document)
    charged, minimum, ambient = given.charged_pressure, given.minimum_operating_pressure, given.ambient_pressure
    problems = [
        Problem(
            key,
            PROBLEMS.message(
                "too_small.pressure", name=name, least=show(lower, Measure.ABSOLUTE_PRESSURE, given.units)
            ),
        )
        for key, higher, name, lower in (
            ("charged_pressure", charged, "minimum operating pressure", minimum),
            ("minimum_operating_pressure", minimum, "ambient pressure", ambient),
        )
        if higher <= lower
    ]
    if problems:
        raise DocumentError(problems)
    duty = Duty(given.functional_volume, charged, minimum, ambient, given.precharge_pressure)
    return result_of("accumulator", SizedBank(given, duty, charged_key="charged_pressure"), [])
