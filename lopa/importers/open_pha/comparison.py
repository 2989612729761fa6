"""Checks the figures that a study has stored against the engine's."""

from decimal import Decimal, InvalidOperation
from typing import Any

import sifcalc
from lopa.importers.open_pha.study import Item, text
from lopa.importers.scenarios import Causes, Severities
from sifcalc.errors import DocumentError, quoted
from sifcalc.lopa.assumptions import ASSUMPTION_CODES
from sifcalc.units import Dimension, parse_quantity

MOST_ROUNDING = 0.05


def _document(causes: Causes, severities: Severities, sum_causes: bool) -> dict[str, Any]:
    def claim(layer: Any) -> dict[str, Any]:
        pfd = layer.pfd if all(layer.tests.values()) else 1
        kind = {"type": layer.type, "independent_of_bpcs": bool(layer.independent_of_bpcs)}
        return {"name": layer.name, **kind, "pfd": pfd, "equipment": layer.tags, "tests": layer.tests}

    return {
        "kind": "lopa",
        "sum_causes": sum_causes,
        "categories": [
            {"name": kind.name, "tolerable_frequency": each.tolerable_frequency} for kind, each in severities if each
        ],
        "causes": [
            cause
            | {"modifiers": [each | {"categories": list(map(str, each["categories"]))} for each in cause["modifiers"]]}
            | {"layers": [claim(each["layer"]) for each in cause["layers"]]}
            for cause in causes
        ],
    }


def _differs(stored: str, ours: float, floor: float) -> bool:
    """By more than the stored figure's rounding. Every RRF up to 1 means the same, hence the floor."""
    try:
        theirs = parse_quantity(stored, Dimension.NUMBER)
    except ValueError:
        return True
    try:
        rounding = 0.5 * 10.0 ** min(int(Decimal(stored).as_tuple().exponent), 300)
    except InvalidOperation:
        rounding = theirs
    return abs(max(theirs, floor) - max(ours, floor)) > min(rounding, MOST_ROUNDING * theirs) + 1e-9 * ours


def compare(consequence: Item, causes: Causes, severities: Severities, *, sum_causes: bool) -> list[str]:
    """What the user should be told about this scenario."""
    if not any(each for _, each in severities):
        return ["it has no severity, so it will be incomplete."]
    try:
        result = sifcalc.calculate(_document(causes, severities, sum_causes))
    except DocumentError as error:
        return [f"it will be incomplete. {error.problems[0].path}: {error.problems[0].message}"]
    notes = []
    for ending, figures in {"": result, **{f"_{each['name']}": each for each in result["categories"]}}.items():
        for key, name, floor in (("Mel", "mitigated_frequency", 0), ("Rrf", "required_rrf", 1)):
            if (stored := text(consequence, key + ending)) and _differs(stored, figures[name], floor):
                notes.append(f"the study's {key}{ending} is {quoted(stored)}, and Sifline gives {figures[name]:.4G}.")
    reasons = (each["message"] for each in result["findings"] if each["code"] not in ASSUMPTION_CODES)
    return [" ".join([*notes, *reasons])] if notes else []
