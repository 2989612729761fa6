"""Likely slips in a record, which forms stop and the API and imports let through as a concern on each SIF."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from hashlib import sha256
from typing import Any

from django.db.models import Model


@dataclass(frozen=True)
class Slip:
    """One that `may_be_right` is asked about. Any other is refused."""

    field: str
    message: str
    may_be_right: bool = False


SlipCheck = Callable[[Any], Iterable[Slip]]
_checks: dict[tuple[type[Model], str], list[SlipCheck]] = defaultdict(list)


def add_slip_check(model: type[Model], fields: Iterable[str], check: SlipCheck) -> None:
    """`check` is given the record as it would be saved, if one of `fields` is new or has changed."""
    for name in fields:
        _checks[model, name].append(check)


def new_slips(record: Model) -> Iterator[Slip]:
    """Those that the stored record has too are left out, so that it can still be edited."""
    model = type(record)
    if not (names := [name for owner, name in _checks if owner is model]):
        return
    stored = model._base_manager.filter(pk=record.pk).first() if record.pk else None
    changed = [n for n in names if stored is None or stored.serializable_value(n) != record.serializable_value(n)]
    for check in dict.fromkeys(check for name in changed for check in _checks[model, name]):
        old = set(check(stored)) if stored else set()
        yield from (slip for slip in check(record) if slip not in old)


def agreement_to(slips: list[Slip]) -> str:
    """What a form sends back to say that these very slips are right; "" if there is none, or one that cannot be."""
    if not slips or not all(slip.may_be_right for slip in slips):
        return ""
    return sha256("\n".join(slip.message for slip in slips).encode()).hexdigest()[:16]
