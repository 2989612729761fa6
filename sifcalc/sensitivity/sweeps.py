"""One parameter taken across a range, and where the verdict changes."""

import math
from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from sifcalc.documents import Json
from sifcalc.errors import refusal
from sifcalc.sensitivity.catalogue import certificate_notes, find_parameter
from sifcalc.sensitivity.parameter import SETTINGS, Parameter, rounded, written
from sifcalc.sensitivity.problem_texts import PROBLEMS
from sifcalc.sensitivity.study import Changes, Study, names_of, read
from sifcalc.sif.verdict import listing
from sifcalc.units import HOURS_PER_MONTH, Dimension

DEFAULT_POINTS = 13
MAX_POINTS = 200
ASSUMED_COVERAGE = 0.6
ASSUMED_STROKES = 4  # in a proof-test interval
_HALVINGS = 30
_USUAL_INTERVALS = [months * HOURS_PER_MONTH for months in (1, 3, 6, 12, 24, 36, 48, 60, 72, 120)]


def _default_range(study: Study, parameter: Parameter) -> tuple[float, float]:
    least, most = min(parameter.values), max(parameter.values)
    elements = [element for element in study.elements if element.path in {use.path for use in parameter.uses}]
    match parameter.setting:
        case "partial_test_interval":
            proof = max(element.proof_test_interval for element in elements)
            return min(proof / 16, least or math.inf), max(proof, most)
        case "partial_test_coverage":
            return 0.0, min(element.proof_test_coverage for element in elements)
        case "proof_test_coverage":
            return min(least, max(0.5, *(element.partial_credit for element in elements))), 1.0
        case "beta":
            return 0.0, min(max(0.2, 2 * most), 1.0)
    if parameter.dimension == Dimension.DURATION:
        return least / 4, most * 3 or 72.0
    return least / 10, min(most * 10 or 1e-5, 1.0)


def _grid(parameter: Parameter, start: float, stop: float, points: int, log: bool) -> list[float]:
    """Even steps, and within the range also the present value and the intervals that plants really use."""
    steps = (np.geomspace if log else np.linspace)(start, stop, points)[1:-1]
    extra = [*(_USUAL_INTERVALS if parameter.setting.endswith("test_interval") else ()), parameter.value]
    inner = [*(rounded(float(step), parameter.dimension) for step in steps), *extra]
    return sorted({start, stop, *(float(value) for value in inner if value is not None and start < value < stop)})


def _other_half(study: Study, parameter: Parameter, coverage: object, interval: object) -> tuple[Changes, list[str]]:
    """A partial test needs an interval and a coverage. Supply the one that is not swept, where the design has none."""
    if not parameter.setting.startswith("partial"):
        return {}, []
    if parameter.setting == "partial_test_interval":
        key, given = "partial_test_coverage", coverage
    else:
        key, given = "partial_test_interval", interval
    label, dimension = SETTINGS[key]
    paths = {use.path for use in parameter.uses}
    lacking = [element for element in study.elements if element.path in paths and not getattr(element, key)]
    if not lacking:
        return {}, [] if given is None else [f"The design has its own {label}, so the assumed one is not used."]
    if given is not None:
        value = read(key, given, dimension)
    elif dimension == Dimension.FRACTION:
        value = min(ASSUMED_COVERAGE, *(element.proof_test_coverage for element in lacking))
    else:
        value = min(element.proof_test_interval for element in lacking) / ASSUMED_STROKES
    note = f"The design gives no {label} for {names_of(lacking)}: {written(value, dimension)} is assumed."
    return {element.path: {key: value} for element in lacking}, [note]


def _coverage_notes(study: Study, parameter: Parameter) -> list[str]:
    paths = {use.path for use in parameter.uses}
    credited = (e for e in study.elements if e.path in paths and e.partial_test_coverage)
    shares = listing(f"{written(e.partial_test_coverage, Dimension.FRACTION)} for {e.name}" for e in credited)
    return [f"The stroke's coverage is {shares}."] if shares else []


def _crossing(left: Json, right: Json, at: Callable[[float], Json], dimension: Dimension) -> Json:
    """The last point that still meets the target, to three figures."""
    good, bad = (left, right) if left["meets_target"] else (right, left)
    for _ in range(_HALVINGS):
        middle = rounded((good["value"] + bad["value"]) / 2, dimension)
        if (middle - good["value"]) * (middle - bad["value"]) >= 0 or (point := at(middle))["reason"]:
            break
        good, bad = (point, bad) if point["meets_target"] else (good, point)
    return good | {"meets": "below" if left["meets_target"] else "above"}


def _summary(points: list[Json], crossings: list[Json]) -> str:
    verdicts = {point["meets_target"] for point in points if not point["reason"]}
    if crossings:
        edges = (f"{'up to' if edge['meets'] == 'below' else 'from'} {edge['text']}" for edge in crossings)
        return f"In this range the target is met {', '.join(edges)}."
    if not verdicts:
        return "No point in this range can be calculated."
    if None in verdicts:
        return "No target is set."
    amount = "some points" if len(verdicts) > 1 else "every calculated point" if True in verdicts else "no point"
    return f"The target is met at {amount} in this range."


def sweep(
    document: Mapping[str, Any],
    parameter: str,
    *,
    start: object = None,
    stop: object = None,
    points: int = DEFAULT_POINTS,
    partial_test_coverage: object = None,
    partial_test_interval: object = None,
) -> Json:
    """The figure and verdict from `start` to `stop`, which may carry units.

    The last two arguments complete a partial test that the design does not have yet.
    """
    count = int(read("points", points, Dimension.NUMBER, 2, MAX_POINTS))
    study = Study(document)
    swept = find_parameter(study, parameter)
    dimension = swept.dimension
    low, high = _default_range(study, swept)
    low = low if start is None else read("start", start, dimension)
    high = high if stop is None else read("stop", stop, dimension, most=1e12)
    if low >= high:
        raise refusal("stop", PROBLEMS.message("out_of_order.range", start=written(low, dimension)))
    log = dimension != Dimension.FRACTION and low > 0 and high / low > 20
    values = _grid(swept, low, high, count, log)
    study.plan(len(values), "points", "Ask for fewer points.")
    assumed, assumptions = _other_half(study, swept, partial_test_coverage, partial_test_interval)

    def at(value: float) -> Json:
        changes = swept.changes([value] * len(swept.uses))
        figures = study.point({path: keys | assumed.get(path, {}) for path, keys in changes.items()})
        return {"value": value, "text": written(value, dimension), **figures}

    found = [at(value) for value in values]
    crossings = [
        _crossing(left, right, at, dimension)
        for left, right in pairwise(found)
        if {left["meets_target"], right["meets_target"]} == {True, False}
    ]
    notes = study.notes()
    if swept.setting == "partial_test_interval":
        notes += _coverage_notes(study, swept)
    if swept.setting == "proof_test_interval":
        notes += certificate_notes(study)
    if swept.setting.endswith("test_interval"):
        notes.append(
            "An interval that does not divide the mission or the other tests' intervals can make the curve uneven."
        )
    return study.heading() | {
        "parameter": swept.as_json(),
        "scale": "log" if log else "linear",
        "points": found,
        "crossings": crossings,
        "summary": _summary(found, crossings),
        "assumptions": assumptions,
        "notes": notes,
    }
