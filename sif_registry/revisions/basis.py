"""Everything that a revision rests on, as one JSON document."""

import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from core.audit.sources import Past, Present
from core.bearing import Bearing, fields_bearing_on
from core.hooking import Hook
from core.models import AuditEvent, Plant, Record
from sif_registry.models import Sif
from sif_registry.models.revisions import Revision
from sif_registry.revisions.differences import Difference, in_section
from sif_registry.revisions.held import Held, Values, values_of
from sif_registry.revisions.verdict import shortfalls_in

Content = dict[str, Any]
Lines = dict[str, str]


@dataclass(frozen=True)
class Part:
    """One key of the content. `lines`, `shortfalls` and `outdated` read the frozen value, and never the database."""

    key: str
    title: str
    freeze: Callable[[Sif], Any]
    enrich: Callable[[Sif, Any], Any] = lambda _, value: value  # adds what is slow and follows from the rest
    lines: Callable[[Any], Lines] = lambda _: {}  # for the revision's page; words are never compared
    records: Callable[[Sif, Present], Iterable[Record]] = lambda *_: ()  # those behind it, now or in the past
    compare: Callable[[Held, Held], Iterable[Difference]] = lambda *_: ()
    shortfalls: Callable[[Any], Iterable[str]] = lambda _: ()  # each needs a deviation
    outdated: Callable[[Any], Iterable[str]] = lambda _: ()  # each rules out submitting and approving


revision_parts: Hook[Part] = Hook(ordered=True)


def freeze(sif: Sif, *, brief: bool = False) -> Content:
    """The SIF as it is stored now. `brief` leaves out what only reports need, such as the PFD(t) curve."""
    sif = Sif.objects.select_related("plant", "unit", "hazard").get(pk=sif.pk)
    # First, so that a change made while the rest is read shows in a comparison afterwards.
    content: Content = {"records": _values(sif.plant, sif, Present())}
    for part in revision_parts:
        value = part.freeze(sif)
        content[part.key] = value if brief else part.enrich(sif, value)
    return json.loads(json.dumps(content, allow_nan=False))  # as it will be read back


def _values(plant: Plant, sif: Sif, source: Present) -> Values:
    return values_of([plant, sif, *(record for part in revision_parts for record in part.records(sif, source))])


def content_of(revision: Revision) -> Content:
    """What was submitted. A draft follows the records as they are now."""
    return revision.content if revision.frozen_id else freeze(revision.sif)


def comparable(revision: Revision) -> Content:
    """Its content with the raw values. Release 0.1.0 froze only words, so the audit trail supplies those."""
    if "records" in (content := content_of(revision)):
        return content
    events = AuditEvent.objects.filter(record_type=revision.record_type, record_id=revision.pk)
    submitted = events.filter(action="revision.submitted").latest("sequence")
    return content | {"records": _values_at(revision.sif_id, submitted.chain, submitted.sequence, submitted.hash)}


@lru_cache(maxsize=1024)
def _values_at(sif_id: int, plant_id: int, sequence: int, _event_hash: str) -> Values:
    """The hash stands for all the trail before it, so what is cached under it stays true."""
    past = Past(plant_id, sequence)
    return _values(past.by_id(Plant, [plant_id])[plant_id], past.by_id(Sif, [sif_id])[sif_id], past)


def _present_in(content: Content) -> list[tuple[Part, Any]]:
    return [(part, content[part.key]) for part in revision_parts if content.get(part.key)]


def shortfalls(content: Content) -> list[str]:
    return shortfalls_in(content) + [text for part, value in _present_in(content) for text in part.shortfalls(value)]


def outdated(content: Content) -> list[str]:
    return [text for part, value in _present_in(content) for text in part.outdated(value)]


def describe(content: Content) -> list[tuple[Part, Lines]]:
    described = ((part, part.lines(value)) for part, value in _present_in(content))
    return [(part, {label: text for label, text in lines.items() if text}) for part, lines in described if lines]


def compare(before: Content, after: Content) -> list[Difference]:
    """What differs, causes first and then the figures. Each side is from `freeze` or `comparable`."""
    old, new = Held(before), Held(after)
    found = [each for part in revision_parts for each in in_section(part.title, part.compare(old, new))]
    return sorted(found, key=lambda each: each["kind"] != "input")


def approved_revision(sif: Sif) -> Revision | None:
    return Revision.objects.filter(sif=sif, state=Revision.State.APPROVED).select_related("plant", "sif").first()


def changes_since(revision: Revision) -> list[Difference]:
    """What differs between the revision and the present. A draft is the present."""
    return compare(comparable(revision), freeze(revision.sif, brief=True)) if revision.frozen_id else []


def within(name: str, lines: Lines) -> Lines:
    return {f"{name} › {label}": text for label, text in lines.items()}


def lines_of(record: Any) -> Lines:
    """What a revision signs of a record, in words."""
    lines: Lines = {}
    for name in fields_bearing_on(Bearing.APPROVAL, type(record)):
        if name != "archived" or record.archived:
            lines |= record.readable_field(record._meta.get_field(name))
    return lines


def listed_by(key: str) -> Callable[[list[dict[str, Any]]], Lines]:
    """The `lines` of a list of records that each have their own."""
    return lambda items: {label: text for item in items for label, text in within(item[key], item["lines"]).items()}
