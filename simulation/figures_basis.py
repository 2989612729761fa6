"""What a simulation of a SIF depends on, so that a new name or a new order does not outdate it."""

import json
from collections.abc import Mapping
from typing import Any

from sifcalc.sif import integrity_basis
from sifcalc.sif.build import one_spelling

# Any other key counts, so a key that is added later can only outdate a run too soon.
NOT_SIMULATED = frozenset(
    ("name", "source", "route", "systematic_capability", "useful_life", "error_factor", "gamma_shape")
)
UNORDERED = ("subsystems", "groups")


def figures_basis(document: Mapping[str, Any]) -> Any:
    """Equal for two `sif` documents only if their figures are. Tags become numbers: only their sharing counts."""
    return _numbered(_bare(integrity_basis(document)), {})


def _bare(value: Any, key: str = "") -> Any:
    if isinstance(value, dict):
        return {name: _bare(value[name], name) for name in sorted(value) if name not in NOT_SIMULATED}
    if not isinstance(value, list):
        return value
    items = [_bare(item) for item in value]
    return sorted(items, key=lambda item: json.dumps(_numbered(item, {}))) if key in UNORDERED else items


def _numbered(value: Any, numbers: dict[str, int], key: str = "") -> Any:
    if isinstance(value, dict):
        return {name: _numbered(item, numbers, name) for name, item in value.items()}
    if isinstance(value, list):
        return [_numbered(item, numbers) for item in value]
    return numbers.setdefault(one_spelling(value), len(numbers)) if key == "tag" else value
