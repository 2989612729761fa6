"""What waits for a user, in all their plants."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime

from core.hooking import Hook
from core.models import Plant, User


@dataclass(frozen=True)
class Item:
    title: str
    url: str
    plant: Plant
    kind: str  # what is asked, such as "Revision to review"
    since: datetime
    sif: int | None = None  # whose verdict the reader should see before deciding


# Each narrows its own rows with `core.access.visible`.
inbox_sources: Hook[Callable[[User], Iterable[Item]]] = Hook()


def waiting_for(user: User) -> list[Item]:
    """The longest wait first. Nothing waits in an archived plant."""
    items = (item for source in inbox_sources for item in source(user) if not item.plant.archived)
    return sorted(items, key=lambda item: item.since)
