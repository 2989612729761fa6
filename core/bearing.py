"""How far a change of a field reaches. Each field says so itself, and nothing keeps a list."""

from collections.abc import Iterable
from enum import IntEnum
from functools import cache
from typing import Any, TypeVar

from django.db import models

F = TypeVar("F")


class Bearing(IntEnum):
    """Each level includes those below it. Declare it as `tag = Bearing.RESULT(models.CharField(...))`."""

    NONE = 0  # such as a price
    APPROVAL = 1  # a revision signs it
    RESULT = 2  # a stored result holds it or a concern reads it, so the SIF is verified again
    VERDICT = 3  # it can decide whether the requirement is met

    def __call__(self, field: F) -> F:
        """An attribute rather than an argument, so that migrations know nothing of it."""
        vars(field)["bearing"] = self
        return field


def declared_bearing(field: "models.Field[Any, Any]") -> Bearing | None:
    return vars(field).get("bearing")


@cache
def _bearings(model: type[models.Model]) -> dict[str, Bearing]:
    """A field that does not say is taken at its worst."""
    declared = {field.name: declared_bearing(field) for field in model.audited_fields()}  # type: ignore[attr-defined]
    return {name: Bearing.VERDICT if bearing is None else bearing for name, bearing in declared.items()}


def fields_bearing_on(least: Bearing, model: type[models.Model]) -> list[str]:
    return [name for name, bearing in _bearings(model).items() if bearing >= least]


def bearing_of(model: type[models.Model], changed: Iterable[str]) -> Bearing:
    """The furthest that a change of these fields reaches. A name that is no field reaches nowhere."""
    return max((_bearings(model).get(name, Bearing.NONE) for name in changed), default=Bearing.NONE)
