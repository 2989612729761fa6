"""A SIF's phases, evidence and assessments, and the management of change once it is in service."""

from importlib import import_module
from typing import Any

# Loaded on first use, because the models import this package's checklists.
_PUBLIC = {"in_service_since": "phases", "set_phase": "phases", "raise_change_request": "requests"}


def __getattr__(name: str) -> Any:
    if name not in _PUBLIC:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_PUBLIC[name]}"), name)
