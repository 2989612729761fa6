"""The way in for every kind of document."""

import hashlib
import json
import math
from collections.abc import Mapping
from importlib import import_module
from types import ModuleType
from typing import Any

from sifcalc.errors import quoted, refusal
from sifcalc.messages import Message
from sifcalc.problem_texts import PROBLEMS

Json = dict[str, Any]  # a document, a result, or a part of one

# Raise this whenever the same document can give a different result.
ENGINE_VERSION = "1.1.0"

# Each module offers calculate(document), schema() and summary(result), and is imported on first use.
KINDS = {
    "sif": "sifcalc.sif",
    "fault_tree": "sifcalc.trees",
    "event_tree": "sifcalc.event_trees",
    "cost_benefit": "sifcalc.cost_benefit",
    "lopa": "sifcalc.lopa",
    "determination": "sifcalc.determination",
    "as_operated": "sifcalc.operated",
    "failure_rate": "sifcalc.failure_rate",
    "hydraulic_sequence": "sifcalc.hydraulics.sequence",
    "accumulator": "sifcalc.hydraulics.sizing.accumulator",
    "hydraulic_sizing": "sifcalc.hydraulics.sizing",
}


def module_for(kind: object) -> ModuleType:
    if isinstance(kind, str) and (name := KINDS.get(kind.strip().lower())):
        return import_module(name)
    key = "required.kind" if kind is None else "unknown_choice.kind"
    raise refusal("kind", PROBLEMS.message(key, given=quoted(kind), kinds=" or ".join(map(quoted, KINDS))))


def json_safe(value: Any) -> Any:
    if isinstance(value, float):
        return "inf" if value == math.inf else float(value)
    if isinstance(value, Message):
        return str(value)
    if isinstance(value, dict):
        return {key: json_safe(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [json_safe(item) for item in value]
    return value


def calculate(document: Mapping[str, Any]) -> dict[str, Any]:
    """The document's result as plain JSON data, with "inf" for infinity. Raises DocumentError with every problem."""
    if not isinstance(document, Mapping):
        raise refusal("", PROBLEMS.message("wrong_type.document"))
    return json_safe(module_for(document.get("kind")).calculate(document))


def document_schema(kind: str) -> dict[str, Any]:
    """The JSON Schema of a kind of document."""
    return module_for(kind).schema()


def _canonical(value: Any) -> Any:
    if isinstance(value, float) and value.is_integer():
        return int(value)
    if isinstance(value, Mapping):
        return {str(key): _canonical(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_canonical(item) for item in value]
    return value


def document_hash(document: Mapping[str, Any]) -> str:
    """SHA-256 of the document as compact ASCII JSON, with sorted keys and whole numbers written as integers.

    >>> document_hash({"a": 8760, "b": 0.5}) == document_hash({"b": 0.5, "a": 8760.0})
    True
    """
    text = json.dumps(_canonical(document), sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(text.encode()).hexdigest()
