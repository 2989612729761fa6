"""Verification of a safety instrumented function: validate, build an immutable model, solve, report."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from sifcalc.sif.build import build_sif, integrity_basis
    from sifcalc.sif.curve import pfd_curve
    from sifcalc.sif.document import schema
    from sifcalc.sif.explanation import explain
    from sifcalc.sif.finding_texts import FINDING_CODES
    from sifcalc.sif.outcome import assess
    from sifcalc.sif.report import calculate
    from sifcalc.sif.table import summary

__all__ = [
    "FINDING_CODES",
    "assess",
    "build_sif",
    "calculate",
    "explain",
    "integrity_basis",
    "pfd_curve",
    "schema",
    "summary",
]

_HOMES = {
    "FINDING_CODES": "finding_texts",
    "assess": "outcome",
    "build_sif": "build",
    "calculate": "report",
    "explain": "explanation",
    "integrity_basis": "build",
    "pfd_curve": "curve",
    "schema": "document",
    "summary": "table",
}


def __getattr__(name: str) -> Any:
    """Load on first use, so that importing `limits` does not load NumPy."""
    if name not in _HOMES:
        raise AttributeError(name)
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
