"""What differs between two sides. Raw values decide, and both sides are then put into today's words."""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any, Literal, TypedDict, TypeVar

from core.bearing import Bearing, fields_bearing_on
from core.differences import differences, label_of
from core.json_text import JSONTextField
from core.models import Record

R = TypeVar("R", bound=Record)
Kind = Literal["input", "figure", "pending"]
JUDGED_DIGITS = 3
NOISE = 1e-6


class Difference(TypedDict):
    section: str
    path: str  # by record type, id and field, so it is the same in any wording
    kind: Kind  # what people entered; what was calculated; or a result that is still awaited
    label: str
    before: str
    after: str
    minor: bool  # another line implies it, so a summary leaves it out


def difference(
    path: str, label: str, before: str, after: str, kind: Kind = "input", *, minor: bool = False
) -> Difference:
    return Difference(section="", path=path, kind=kind, label=label, before=before, after=after, minor=minor)


def same_number(old: Any, new: Any) -> bool:
    """But for the last digits, in which machines differ. Anything else must be equal."""
    numbers = isinstance(old, float | int) and isinstance(new, float | int)
    return math.isclose(old, new, rel_tol=NOISE) if numbers else bool(old == new)


def same_figure(old: Any, new: Any) -> bool:
    """To the digits that reports print, so that a finer solver alone is no change.

    >>> same_figure(3.1049e-3, 3.1001e-3), same_figure(3.11e-3, 3.10e-3), same_figure(None, 0.0)
    (True, False, False)
    """
    numbers = isinstance(old, float) and isinstance(new, float)
    return same_number(old, new) or (numbers and f"{old:.{JUDGED_DIGITS}g}" == f"{new:.{JUDGED_DIGITS}g}")


def below(subject: str, label: str) -> str:
    return f"{subject} › {label}" if subject else label


def in_fields(old: R, new: R, subject: str = "", *, left_out: Collection[str] = ()) -> Iterator[Difference]:
    """Between two states of one record, in the fields that a revision signs."""
    for name in fields_bearing_on(Bearing.APPROVAL, type(new)):
        field: Any = new._meta.get_field(name)
        if name in left_out or field.value_from_object(old) == field.value_from_object(new):
            continue
        lines = differences(old.readable_field(field), new.readable_field(field))
        for line in lines or [{"label": label_of(field), "before": "", "after": "Changed"}]:
            path = f"{new.record_type}.{new.pk}.{name}"
            yield difference(path, below(subject, line["label"]), line["before"], line["after"])


def in_records(
    old: Mapping[int, R], new: Mapping[int, R], *, left_out: Collection[str] = (), implied: bool = True
) -> Iterator[Difference]:
    """Record by record. One that only one side holds takes one line, which is minor if its coming is `implied`."""
    for pk, record in sorted({**old, **new}.items(), key=lambda item: str(item[1])):
        if pk in old and pk in new:
            yield from in_fields(old[pk], record, str(record), left_out=left_out)
        else:
            sides = (_summary(side[pk]) if pk in side else "" for side in (old, new))
            yield difference(f"{record.record_type}.{pk}", str(record), next(sides), next(sides), minor=implied)


def _summary(record: Record) -> str:
    decisive = fields_bearing_on(Bearing.VERDICT, type(record))
    fields = (each for each in record.audited_fields() if each.name in decisive and not isinstance(each, JSONTextField))
    given = (each for each in fields if each.value_from_object(record) != each.get_default())
    lines = (line for each in given for line in record.readable_field(each).items())
    said = [text if text.startswith(label) else f"{label} {text}" for label, text in lines]
    return "; ".join(said) or "Included"


def in_section(title: str, found: Iterable[Difference]) -> list[Difference]:
    return [each | {"section": each["section"] or title} for each in found]
