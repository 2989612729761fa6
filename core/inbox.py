"""What waits for a user, in all their plants. Apps register their sources in `AppConfig.ready`."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime

from core.models import Plant, User


@dataclass(frozen=True)
class Item:
    title: str
    url: str
    plant: Plant
    kind: str  # what is asked, such as "Revision to review"
    since: datetime
    sif: int | None = None  # whose verdict the reader should see before deciding


InboxSource = Callable[[User], Iterable[Item]]

sources: list[InboxSource] = []


def add_inbox_source(source: InboxSource) -> None:
    """A source narrows its own rows with `core.access.visible`."""
    sources.append(source)


def waiting_for(user: User) -> list[Item]:
    """The longest wait first. Nothing waits in an archived plant."""
    items = (item for source in sources for item in source(user) if not item.plant.archived)
    return sorted(items, key=lambda item: item.since)
