"""The values of records, from their audit events. No Django: a bundle is checked with it, so it never changes."""

from collections.abc import Iterable, Mapping
from typing import Any

from sifcalc.documents import Json


def replay(events: Iterable[Mapping[str, Any]]) -> dict[tuple[str, int], Json]:
    """The fields of each record, by its type and id, after these events."""
    records: dict[tuple[str, int], Json] = {}
    for event in events:
        apply_event(records, event)
    return records


def apply_event(records: dict[tuple[str, int], Json], event: Mapping[str, Any]) -> None:
    key, before, after = (event["record_type"], event["record_id"]), *map(event["detail"].get, ("before", "after"))
    if key not in records:
        records[key] = dict(after or {})
    elif before and not after and before.keys() >= records[key].keys():
        del records[key]
    elif before and after and before.keys() == after.keys():  # an edit; results and the like are logged otherwise
        records[key].update(after)
