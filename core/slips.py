"""Likely slips in a record, which forms stop and the API and imports let through as a concern on each SIF."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from hashlib import sha256
from typing import Any

from django.db.models import Model

from core.hooking import Hooks


@dataclass(frozen=True)
class Slip:
    """One that `may_be_right` is asked about. Any other is refused."""

    field: str
    message: str
    may_be_right: bool = False


@dataclass(frozen=True)
class SlipCheck:
    """`find` is given the record as it would be saved, if one of `fields` is new or has changed."""

    fields: Sequence[str]
    find: Callable[[Any], Iterable[Slip]]


slip_checks: Hooks[type[Model], SlipCheck] = Hooks()


def new_slips(record: Model) -> Iterator[Slip]:
    """Those that the stored record has too are left out, so that it can still be edited."""
    model = type(record)
    if not (checks := list(slip_checks[model])):
        return
    stored = model._base_manager.filter(pk=record.pk).first() if record.pk else None
    for check in checks:
        if stored is None or any(stored.serializable_value(n) != record.serializable_value(n) for n in check.fields):
            old = set(check.find(stored)) if stored else set()
            yield from (slip for slip in check.find(record) if slip not in old)


def agreement_to(slips: list[Slip]) -> str:
    """What a form sends back to say that these very slips are right; "" if there is none, or one that cannot be."""
    if not slips or not all(slip.may_be_right for slip in slips):
        return ""
    return sha256("\n".join(slip.message for slip in slips).encode()).hexdigest()[:16]
