"""The one write path: records and their audit events are stored together or not at all."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeAlias

from django.db import connection, models, transaction

from core import extensions
from core.errors import UnauditedWrite

if TYPE_CHECKING:
    from core.models import Record, User

WRITE_LOCK = 0x5151F


class System:
    """The actor behind commands and automatic steps. No user can take its name."""

    username = "(system)"


SYSTEM = System()
Actor: TypeAlias = "User | System"


class CauseCode(models.TextChoices):
    """Why a result is calculated. It passes from a change to all that follows from it."""

    EDIT = "edit"
    UPGRADE = "upgrade", "Upgrade of the engine"
    BOTH = "both", "Edit and upgrade"

    def joined(self, other: str) -> "CauseCode":
        return self if other in ("", self) else CauseCode.BOTH


@dataclass(frozen=True)
class Saved:
    record: "Record"
    fields: frozenset[str]
    before: Mapping[str, Any]
    created: bool = False


@dataclass
class Change:
    by: Actor
    action: str
    reason: str
    cause_code: CauseCode = CauseCode.EDIT
    saved: list[Saved] = field(default_factory=list)
    follow_ups: list[Callable[[], object]] = field(default_factory=list)

    def log(self, record: "Record", verb: str, detail: Mapping[str, Any]) -> None:
        """Add an event to the record's history. `detail` holds `before`, `after` and readable `differences`."""
        record.append_event(self, self.action or f"{record.record_type}.{verb}", detail)

    def afterwards(self, follow_up: Callable[[], object]) -> None:
        """Run slow work, such as a calculation, once the transaction is over."""
        self.follow_ups.append(follow_up)


_current: ContextVar[Change | None] = ContextVar("change", default=None)


def current_change() -> Change:
    active = _current.get()
    if active is None:
        raise UnauditedWrite("Records are written inside `with change(by): ...`, so that the audit trail sees them.")
    return active


@contextmanager
def change(by: Actor, action: str = "", *, reason: str = "", cause_code: CauseCode | None = None) -> Iterator[Change]:
    """Open the write path. A change inside another joins its transaction, and keeps its reason and code by default."""
    outer = _current.get()
    cause_code = cause_code or (outer.cause_code if outer else CauseCode.EDIT)
    own = Change(by, action, reason or (outer.reason if outer else ""), cause_code)
    token = _current.set(own)
    try:
        with transaction.atomic():
            if outer is None:
                _take_write_lock()
            yield own
            if outer is None:
                run_reactions(own)
    finally:
        _current.reset(token)
    if outer is None:
        for follow_up in own.follow_ups:
            follow_up()
    else:
        outer.saved += own.saved
        outer.follow_ups += own.follow_ups


def _take_write_lock() -> None:
    """One writer at a time, as on SQLite: chains cannot fork, and events commit in the order of their ids."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [WRITE_LOCK])


def run_reactions(own: Change) -> None:
    own.action = ""
    while own.saved:  # a reaction may save records in turn
        batch, own.saved = own.saved, []
        for reaction in extensions.reactions:
            reaction(own, batch)
