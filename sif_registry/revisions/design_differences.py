"""What differs between two designs and their time budgets. Parts go by id, so moving one is no change."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from pydantic import BaseModel

from sif_registry.design.identity import identify, identify_steps, with_ids
from sif_registry.models.design_wording import element_label, equipment_of, group_label
from sif_registry.models.library import Library
from sif_registry.revisions.differences import Difference, below, difference
from sif_registry.revisions.held import Held
from sif_registry.schemas.design import DIMENSIONS, Design, Element, Group
from sif_registry.schemas.timing import TimeBudget
from sifcalc.units import format_quantity

NOT_SETTINGS = {"id", "groups", "channel", "channels", "device", "instruments"}
TAGS_NAMED = 4


def aligned_designs(before: Held, after: Held) -> tuple[Design, Design]:
    """Both designs, with one id for each part that they share. Release 0.1.0 stored none."""
    then = identify(with_ids(before.sif.design), after.sif.design, before.library)
    return Design.read(then), after.design


def _pairs(path: str, old: Sequence[Any], new: Sequence[Any], key: str = "id") -> Iterator[tuple[str, Any, Any]]:
    """The path of each part, and the part on each side or None."""
    first, second = ({getattr(part, key): part for part in side} for side in (old, new))
    return ((f"{path}.{each}", first.get(each), second.get(each)) for each in first | second)


def _elements(part: Group | Element) -> list[Element]:
    return [element for _, element in part.elements()] if isinstance(part, Group) else [part]


def _instruments(part: Group | Element) -> set[Any]:
    return {each for element in _elements(part) for each in element.instruments if each}


def tagged_label(part: Group | Element, library: Library) -> str:
    label = group_label(part, library) if isinstance(part, Group) else element_label(part, library)
    tags = sorted(str(library.instruments.get(each, each)) for each in _instruments(part))
    if any(tag in label for tag in tags):
        return label
    named = ", ".join(tags[:TAGS_NAMED]) + (", …" if tags[TAGS_NAMED:] else "")
    return f"{label} ({named})" if tags else label


def _words(name: str, value: Any) -> str:
    if isinstance(value, bool):
        return "Yes" if value else "No"
    return "" if value is None else format_quantity(value, DIMENSIONS[name]) if name in DIMENSIONS else str(value)


def _in_settings(old: BaseModel, new: BaseModel, path: str, label: str) -> Iterator[Difference]:
    for name, field in type(new).model_fields.items():
        if name not in NOT_SETTINGS and (was := getattr(old, name)) != (now := getattr(new, name)):
            yield difference(f"{path}.{name}", below(label, field.title or name), _words(name, was), _words(name, now))


def _outline(groups: Iterable[Group], library: Library) -> str:
    described = ((each.voting, (equipment_of(element, library) for element in _elements(each))) for each in groups)
    return "; ".join(f"{voting} {', '.join(equipment)}".strip() for voting, equipment in described)


def in_design(before: Held, after: Held) -> Iterator[Difference]:
    first, second = aligned_designs(before, after)
    for path, old, new in _pairs(f"sif.{after.sif.pk}.design.subsystems", first.subsystems, second.subsystems):
        if old and new:
            yield from _in_settings(old, new, path, new.label)
            for place, *groups in _pairs(f"{path}.groups", old.groups, new.groups):
                yield from _in_group(place, new.label, (groups[0], before.library), (groups[1], after.library))
        else:
            sides = ((old, before.library), (new, after.library))
            was, now = ((_outline(part.groups, library) or "Included") if part else "" for part, library in sides)
            yield difference(path, (new or old).label, was, now)


def _in_group(path: str, above: str, before: tuple[Any, Library], after: tuple[Any, Library]) -> Iterator[Difference]:
    (old, then), (new, library) = before, after
    if not (old and new):
        yield difference(path, above, _outline([old] if old else [], then), _outline([new] if new else [], library))
        return
    label = tagged_label(new, library)
    yield from _in_settings(old, new, path, label)
    rows = [("channel", label, old.channel, new.channel)]
    for number in range(max(len(old.channels), len(new.channels))):
        sides: Iterator[list[Element]] = (
            group.channels[number] if number < len(group.channels) else [] for group in (old, new)
        )
        rows.append((f"channels.{number}", below(label, f"channel {number + 1}"), next(sides), next(sides)))
    for key, within, first, second in rows:
        for place, was, now in _pairs(f"{path}.{key}", first, second):
            if not (was and now) or (was.device, was.instruments) != (now.device, now.instruments):
                texts = equipment_of(was, then) if was else "", equipment_of(now, library) if now else ""
                yield difference(f"{place}.equipment", within, *texts)
            if was and now:
                yield from _in_settings(was, now, place, tagged_label(now, library))


def in_time_budget(before: Held, after: Held) -> Iterator[Difference]:
    """A step's line states all of it, and a stored time is itself text."""
    present = with_ids(after.sif.time_budget)
    budgets = [TimeBudget.read(each) for each in (identify_steps(with_ids(before.sif.time_budget), present), present)]
    lines: dict[int, tuple[str, str]] = {}
    for budget in budgets:
        lines |= zip(map(id, [*budget.steps, *budget.runs]), budget.describe().items(), strict=True)
    for field, key in (("steps", "id"), ("runs", "name")):
        root = f"sif.{after.sif.pk}.time_budget.{field}"
        for path, old, new in _pairs(root, getattr(budgets[0], field), getattr(budgets[1], field), key):
            (first, was), (label, now) = (lines.get(id(part), ("", "")) for part in (old, new))
            if old and new and old.name != new.name:
                yield difference(f"{path}.name", below(label, "name"), old.name, new.name)
            if was != now:
                yield difference(path, label or first, was, now)
