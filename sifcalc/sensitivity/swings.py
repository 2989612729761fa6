"""The tornado: each parameter taken down and up by one factor, while the others stay."""

from collections.abc import Mapping
from typing import Any

from sifcalc.documents import Json
from sifcalc.sensitivity.catalogue import certificate_notes, distinct_parameters
from sifcalc.sensitivity.parameter import Parameter
from sifcalc.sensitivity.study import Study, read
from sifcalc.sif.model import Element
from sifcalc.units import Dimension

DEFAULT_FACTOR = 2
MAX_FACTOR = 100
IMPERFECT_COVERAGE = 0.9  # stands in as the low end of a coverage of 100 %, which no factor would move


def _coverage(setting: str, element: Element, value: float, factor: float) -> float:
    """The factor divides the share that the test misses. A partial test finds no more than the proof test."""
    moved = IMPERFECT_COVERAGE if value == 1 and factor < 1 else 1 - (1 - value) / factor
    if setting == "proof_test_coverage":
        return max(moved, element.partial_credit)
    return min(max(moved, 0.0), element.proof_test_coverage) if value else 0.0


def _moved(study: Study, parameter: Parameter, factor: float) -> list[float]:
    if parameter.setting.endswith("coverage"):
        elements = {element.path: element for element in study.elements}
        return [_coverage(parameter.setting, elements[use.path], use.value, factor) for use in parameter.uses]
    capped = parameter.dimension in (Dimension.FRACTION, Dimension.PROBABILITY)
    return [min(value * factor, 1.0) if capped else value * factor for value in parameter.values]


def _bar(study: Study, parameter: Parameter, factor: float) -> Json:
    bar = parameter.as_json()
    for end, values in (("low", _moved(study, parameter, 1 / factor)), ("high", _moved(study, parameter, factor))):
        value = values[0] if len(set(values)) == 1 else None
        bar[end] = {"value": value, "text": parameter.text(values), **study.point(parameter.changes(values))}
    figures = [bar["low"]["figure"], bar["high"]["figure"], getattr(study.outcome, study.sif.judged_by)]
    known = [figure for figure in figures if figure is not None]
    return bar | {"swing": max(known) - min(known)}


def tornado(document: Mapping[str, Any], *, factor: object = DEFAULT_FACTOR, groups: bool = False) -> Json:
    """`bars`, the widest swing first. With `groups`, each group's settings are also moved on their own."""
    times = read("factor", factor, Dimension.NUMBER, 1.01, MAX_FACTOR)
    study = Study(document)
    moved = [item for item in distinct_parameters(study) if any(item.values) and (groups or item.level != "group")]
    study.plan(2 * len(moved), "groups" if groups else "", "Sweep one parameter at a time instead.")
    bars = sorted((_bar(study, parameter, times) for parameter in moved), key=lambda bar: -bar["swing"])
    return study.heading() | {"factor": times, "bars": bars, "notes": study.notes() + certificate_notes(study)}
