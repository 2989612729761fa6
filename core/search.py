"""Find records of every kind by tag or name, across the plants that a user sees."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce
from operator import or_
from typing import Any

from django.db.models import Case, Q, When

from core import access
from core.extensions import record_pages
from core.models import User
from core.pages.records import RecordPages

NAMING_FIELDS = ("tag", "reference", "code", "name", "title", "service")
MAX_QUERY = 200
PER_KIND = 20


@dataclass(frozen=True)
class Hit:
    record_type: str
    id: int
    plant: str
    label: str
    description: str
    url: str


@dataclass(frozen=True)
class Matches:
    kind: str
    icon: str
    hits: list[Hit]
    has_more: bool


def search(user: User, query: str) -> list[Matches]:
    """The live records whose names hold every word. Tagged kinds come first, and in each an exact match."""
    if not query.split():
        return []
    kinds = sorted(
        _named_kinds(), key=lambda kind: (NAMING_FIELDS.index(kind[1][0]), kind[0].model.record_type != "sif")
    )
    return [matches for pages, names in kinds if (matches := _matches(user, query, pages, names)).hits]


def _named_kinds() -> Iterator[tuple[RecordPages, list[str]]]:
    for pages in {pages.model: pages for pages in record_pages}.values():
        present = {field.name for field in pages.model._meta.fields if not field.is_relation}
        if names := [name for name in NAMING_FIELDS if name in present]:
            yield pages, names


def _matches(user: User, query: str, pages: RecordPages, names: list[str]) -> Matches:
    rows = access.visible(user, pages.model._default_manager.filter(archived=False))
    for word in set(query.split()):
        rows = rows.filter(reduce(or_, (Q(**{f"{name}__icontains": word}) for name in names)))
    exact_first = Case(When(Q(**{f"{names[0]}__iexact": query.strip()}), then=0), default=1)
    rows = rows.select_related("plant").order_by(exact_first, names[0], "pk")
    found = list(rows[: PER_KIND + 1])
    kind = str(pages.model._meta.verbose_name_plural)
    return Matches(kind, pages.icon, [_hit(record, names) for record in found[:PER_KIND]], len(found) > PER_KIND)


def _hit(record: Any, names: list[str]) -> Hit:
    label, *others = filter(None, (str(getattr(record, name)) for name in names))
    return Hit(record.record_type, record.pk, record.plant.code, label, ", ".join(others), record.get_absolute_url())
