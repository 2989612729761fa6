"""Everything that a revision rests on, as one JSON document.

Each app that has a share in it offers a module `revision_basis`, which calls `add_part`.
"""

import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from typing import Any

from django.utils.module_loading import autodiscover_modules

from core.audit.differences import differences
from sif_registry.models import Sif
from sif_registry.models.revisions import Revision
from sif_registry.revisions.verdict import shortfalls_in

Content = dict[str, Any]
Lines = dict[str, str]


@dataclass(frozen=True)
class Part:
    """One key of the content. The functions other than `freeze` read the frozen value, and never the database."""

    key: str
    title: str
    order: int
    freeze: Callable[[Sif], Any]
    enrich: Callable[[Sif, Any], Any] = lambda _, value: value  # adds what is slow and follows from the rest
    inputs: Callable[[Any], Lines] = lambda _: {}  # what people entered
    figures: Callable[[Any], Lines] = lambda _: {}  # what was calculated from it
    details: Callable[[Any], Lines] = lambda _: {}  # compared only where no input explains a change
    shortfalls: Callable[[Any], Iterable[str]] = lambda _: ()  # each needs a deviation
    outdated: Callable[[Any], Iterable[str]] = lambda _: ()  # each rules out submitting and approving


_parts: dict[str, Part] = {}


def add_part(part: Part) -> None:
    _parts[part.key] = part


@cache
def parts() -> list[Part]:
    autodiscover_modules("revision_basis")
    return sorted(_parts.values(), key=lambda part: part.order)


def freeze(sif: Sif, *, brief: bool = False) -> Content:
    """The SIF as it is stored now. `brief` leaves out what only reports need, such as the PFD(t) curve."""
    sif = Sif.objects.select_related("plant", "unit", "hazard").get(pk=sif.pk)
    content = {}
    for part in parts():
        value = part.freeze(sif)
        content[part.key] = value if brief else part.enrich(sif, value)
    return json.loads(json.dumps(content, allow_nan=False))  # as it will be read back


def _present_in(content: Content) -> list[tuple[Part, Any]]:
    return [(part, content[part.key]) for part in parts() if content.get(part.key)]


def shortfalls(content: Content) -> list[str]:
    return shortfalls_in(content) + [text for part, value in _present_in(content) for text in part.shortfalls(value)]


def outdated(content: Content) -> list[str]:
    return [text for part, value in _present_in(content) for text in part.outdated(value)]


def describe(content: Content) -> list[tuple[Part, Lines]]:
    described = ((part, part.figures(value) | part.inputs(value)) for part, value in _present_in(content))
    return [(part, {label: text for label, text in lines.items() if text}) for part, lines in described if lines]


def compare(before: Content, after: Content) -> list[dict[str, str]]:
    """What differs, each with `section`, `label`, `before` and `after`: causes first, then the figures."""

    def lines(part: Part, aspect: str, content: Content) -> Lines:
        return getattr(part, aspect)(content[part.key]) if content.get(part.key) else {}

    def differing(aspect: str) -> list[dict[str, str]]:
        found = []
        for part in parts():
            old, new = lines(part, aspect, before), lines(part, aspect, after)
            found += [{"section": part.title, **line} for line in differences(old, new)]
        return found

    return (differing("inputs") or differing("details")) + differing("figures")


def approved_revision(sif: Sif) -> Revision | None:
    return Revision.objects.filter(sif=sif, state=Revision.State.APPROVED).select_related("plant", "sif").first()


def changes_since(revision: Revision) -> list[dict[str, str]]:
    """What differs between the revision and the present. A draft is the present."""
    return compare(revision.content, freeze(revision.sif, brief=True)) if revision.frozen_id else []


def within(name: str, lines: Lines) -> Lines:
    return {f"{name} › {label}": text for label, text in lines.items()}


def lines_of(record: Any, *left_out: str) -> Lines:
    """A record's readable values, less the fields named."""
    lines: Lines = {}
    for field in record.audited_fields():
        if field.name not in ("plant", "external_id", *left_out) and (field.name != "archived" or record.archived):
            lines |= record.readable_field(field)
    return lines


def listed_by(key: str) -> Callable[[list[dict[str, Any]]], Lines]:
    """The `inputs` of a list of records that each have `lines`."""
    return lambda items: {label: text for item in items for label, text in within(item[key], item["lines"]).items()}
