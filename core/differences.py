"""Values as people read them, and what differs between two sets of them."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from django.db import models

from core.quantities import QuantityField
from sifcalc.units import format_quantity


def label_of(field: "models.Field[Any, Any]") -> str:
    name = str(field.verbose_name)
    return name[0].upper() + name[1:] if name[0].isascii() else name  # a capital λ or β means something else


def readable_value(instance: models.Model, field: "models.Field[Any, Any]") -> str:
    value = getattr(instance, field.name) if field.value_from_object(instance) is not None else None
    if value is None or value == "":
        return ""
    if field.choices:
        return str(getattr(instance, f"get_{field.name}_display")())
    if isinstance(field, QuantityField):
        return format_quantity(value, field.dimension)
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d %H:%M %Z}"
    if isinstance(value, float):
        return f"{value:.12g}"
    return str(value)


def differences(before: Mapping[str, str], after: Mapping[str, str]) -> list[dict[str, str]]:
    return [
        {"label": label, "before": before.get(label, ""), "after": after.get(label, "")}
        for label in {**after, **before}
        if before.get(label, "") != after.get(label, "")
    ]


def without_bookkeeping(lines: list[dict[str, str]], record: models.Model) -> list[dict[str, str]]:
    """Without the record's plant and whether it is archived, which say nothing of its content."""
    left_out = {label_of(field) for field in record._meta.fields if field.name in ("plant", "archived")}
    return [line for line in lines if line["label"] not in left_out]


def flatten(value: Any, label: str) -> dict[str, str]:
    """Nested JSON as one readable line for each value."""
    if isinstance(value, dict):
        parts = {f"{label} › {key.replace('_', ' ')}": item for key, item in value.items()}
    elif isinstance(value, list) and any(isinstance(item, dict | list) for item in value):
        parts = {f"{label} › {number}": item for number, item in enumerate(value, 1)}
    elif isinstance(value, list):
        return {label: ", ".join(map(str, value))}
    else:
        return {label: "" if value is None else str(value)}
    return {line: text for part, item in parts.items() for line, text in flatten(item, part).items()}
