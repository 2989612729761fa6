"""What all stored results share: the cause after an upgrade, and the check that `sifline audit` makes of them."""

from collections.abc import Callable, Iterator
from typing import Any

from django.db.models import QuerySet

from core.models import AuditEvent

ENGINE_UPDATED = "The calculation engine was updated."
BATCH = 50  # results are held in memory with their documents and outputs


def _same_fingerprint(result: Any, recorded: dict[str, Any]) -> bool:
    return bool(result.fingerprint() == recorded)


def altered_since_stored(
    results: QuerySet[Any],
    *actions: str,
    owner: str = "",
    key: str = "result",
    is_intact: Callable[[Any, dict[str, Any]], bool] = _same_fingerprint,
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
