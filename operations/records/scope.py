"""Tying a test to the groups and the equipment that it covers, at the moment when it is recorded."""

from collections.abc import Iterator
from typing import Any

from operations.models import ProofTest
from operations.records.parts import Part, parts_of

Problems = Iterator[tuple[str, str]]
ENTRY_TYPES: dict[str, Any] = {
    "group": str,
    "element": str,
    "copy": int,
    "instrument": int | None,
    "device": int | None,
}


def tie_test(test: ProofTest) -> Problems:
    """`groups` may hold names or ids, and is left with names. A correction keeps the ties of what it leaves alone."""
    parts = parts_of(test.sif)
    wrong = test.corrects if isinstance(test.corrects, ProofTest) and test.corrects.sif_id == test.sif_id else None
    if wrong and sorted(test.groups) == sorted(wrong.groups):
        test.groups, test.group_ids = wrong.groups, wrong.group_ids
    else:
        known = _known_groups(parts, wrong)
        if unknown := set(test.groups) - known.keys():
            names = "; ".join(dict.fromkeys(part.group for part in parts))
            yield "groups", f"{test.sif} has no group “{min(unknown)}”. It has: {names or 'none'}."
        chosen = list(dict.fromkeys(known.get(given, (given, None)) for given in test.groups))
        test.groups, test.group_ids = [name for name, _ in chosen], [group for _, group in chosen]
    earlier = (wrong.equipment if wrong else None) or []
    test.equipment = [each for each in earlier if test.names(each["group"], each["instrument"])] + [
        entry_for(part)
        for part in parts
        if test.names(part.group_id, part.instrument) and not (wrong and wrong.names(part.group_id, part.instrument))
    ]


def _known_groups(parts: list[Part], wrong: ProofTest | None) -> dict[str, tuple[str, str | None]]:
    """The name and id of a group, by each way of referring to it."""
    present = [(part.group, part.group_id) for part in parts]
    earlier = list(zip(wrong.groups, wrong.group_ids, strict=True)) if wrong else []
    by_name: dict[str, tuple[str, str | None]] = {name: (name, group) for name, group in [*earlier, *present]}
    untied = {name: (name, None) for name, group in earlier if group is None}
    return by_name | untied | {group: (name, group) for name, group in [*earlier, *present] if group}


def entry_for(part: Part) -> dict[str, Any]:
    device = part.device.pk if part.device else None
    return dict(zip(ENTRY_TYPES, (part.group_id, part.element, part.copy, part.instrument, device), strict=True))


def check_ties(test: ProofTest) -> Problems:
    """For ties that a plant file brings."""
    ids, entries = test.group_ids, test.equipment
    if not (
        isinstance(ids, list) and len(ids) == len(test.groups) and all(isinstance(each, str | None) for each in ids)
    ):
        yield "group_ids", "Give an id, or null, for each of `groups`."
    if not (isinstance(entries, list) and all(map(_is_entry, entries))):
        yield "equipment", f"Give each part its {', '.join(ENTRY_TYPES)}, and name only records that the plant has."


def _is_entry(entry: Any) -> bool:
    if not isinstance(entry, dict) or entry.keys() != ENTRY_TYPES.keys():
        return False
    return all(isinstance(entry[key], kind) for key, kind in ENTRY_TYPES.items())


def group_choices(test: ProofTest, parts: list[Part]) -> dict[str, str]:
    """The SIF's groups and any others that the test names, under their present names. By id, or by name without one."""
    present = {part.group_id: part.group for part in parts}
    gone = zip(test.group_keys, test.groups, strict=True)
    return present | {key: f"{name} (not in the design)" for key, name in gone if key not in present}


def not_credited(test: ProofTest, parts: list[Part]) -> list[Part]:
    """What has been put in the test's scope, or replaced there, since it was recorded."""
    return [part for part in parts if test.names(part.group_id, part.instrument) and not test.covers(part)]
