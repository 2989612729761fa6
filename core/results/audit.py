"""The check that `sifline audit` makes of stored results."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from django.db.models import QuerySet

import sifcalc
from core.models import AuditEvent, StoredResult
from core.results.kinds import ResultKind, result_kinds
from sifcalc.documents import Json

BATCH = 50  # results are held in memory with their documents and outputs


def altered_results() -> Iterator[str]:
    for kind in result_kinds:
        noun = f"the {kind.owner._meta.verbose_name}"
        yield from altered_since_stored(kind.model.objects.all(), partial(_is_intact, kind), kind.action, owner=noun)


def _is_intact(kind: ResultKind[Any, Any], result: StoredResult, recorded: Json) -> bool:
    """The `document_hash` column decides whether a result is current, so it must be the document's."""
    digest = recorded.get("document_hash") or sifcalc.document_hash(result.document)
    return kind.fingerprint(result) == recorded and result.document_hash == digest


def altered_since_stored(
    results: QuerySet[Any], is_intact: Callable[[Any, Json], bool], *actions: str, owner: str = "", key: str = "result"
) -> Iterator[str]:
    """Each event of these actions records a result's id under `key`. `owner` is the noun put before its label."""
    events = AuditEvent.objects.filter(action__in=actions).order_by("pk")
    last = 0
    while batch := list(events.filter(pk__gt=last)[:BATCH]):
        stored = results.in_bulk([event.detail["after"][key] for event in batch])
        for event in batch:
            recorded = event.detail["after"]
            result = stored.get(recorded[key])
            if result is None or not is_intact(result, recorded):
                label, fate = f"{owner} {event.record_label}".lstrip(), "altered" if result else "removed"
                yield f"{key.capitalize()} {recorded[key]} of {label} was {fate} after event {event.pk}."
        last = batch[-1].pk
