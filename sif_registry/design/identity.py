"""The ids of a SIF's subsystems, groups, elements and budget steps. These functions take and give stored JSON.

An id is unique in its SIF, except that the channels of one group may each hold a copy of the same element.
"""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from hashlib import sha256
from typing import Any, Protocol

from sif_registry.design.matching import Clue, pair_up
from sif_registry.schemas.design import Design
from sifcalc.timing.document import name_key

Json = dict[str, Any]


class Records(Protocol):
    """A `Library`."""

    devices: Any
    instruments: Any


def with_ids(data: Json) -> Json:
    """A stored design or time budget with an id on every part.

    Release 0.1.0 stored none, and its rows stay as they are until they are edited. Their ids follow from their
    content, and other records hold those ids, so the way in which they are derived must never change.
    """
    return data if all(part.get("id") for part in _parts_in(data)) else _filled(_copied(data), data)


def read_stored(design: Json) -> Design:
    return Design.read(with_ids(design))


def identify(design: Json, stored: Json | None, records: Records | None = None) -> Json:
    """`design`, in which each part has the id that it had in `stored`, or a new one. Both are valid designs.

    `records` says which device a tag is, and lets `design` name its records.
    """
    new, old = _copied(design), with_ids(stored or {})
    groups, old_groups = (
        [_sketch(group, records, above["role"]) for above in each.get("subsystems", ()) for group in _groups(above)]
        for each in (new, old)
    )
    pairs = pair_up(groups, old_groups, EQUIPMENT_CLUES)
    _hand_on(groups, old_groups, pairs)
    owners = {element["id"]: group.id for group in old_groups for element in _elements(group.part)}
    for number, group in enumerate(groups):
        _identify_elements(group.part, old_groups[pairs[number]].part if number in pairs else {}, records)
        for element in _elements(group.part):
            if element.get("id") and owners.setdefault(element["id"], own := group.part.get("id", number)) != own:
                del element["id"]
    subsystems, old_subsystems = ([_sketch(part) for part in each.get("subsystems", ())] for each in (new, old))
    _hand_on(subsystems, old_subsystems, pair_up(subsystems, old_subsystems, SUBSYSTEM_CLUES))
    return _filled(new, [design, old])


def identify_steps(budget: Json, stored: Json | None) -> Json:
    """As `identify`. Only its name can show which step one without an id is."""
    new, old = _copied(budget), with_ids(stored or {})
    steps, old_steps = ([_sketch(step) for step in each.get("steps", ())] for each in (new, old))
    _hand_on(steps, old_steps, pair_up(steps, old_steps, [BY_ID, BY_NAME]))
    return _filled(new, [budget, old])


def without_ids(data: Any) -> Any:
    if isinstance(data, list):
        return [without_ids(item) for item in data]
    return {key: without_ids(item) for key, item in data.items() if key != "id"} if isinstance(data, dict) else data


@dataclass
class Sketch:
    """What a part can be recognised by."""

    part: Json
    id: str
    role: str
    name: str
    instruments: frozenset[Any]
    devices: frozenset[Any]

    @property
    def content(self) -> str:
        return json.dumps(without_ids(self.part), sort_keys=True)


def _sketch(part: Json, records: Records | None = None, role: str = "") -> Sketch:
    def named(kind: str, reference: Any) -> Any:
        return getattr(records, kind).get(reference) if records else None

    elements = _elements(part) or [part]
    tags = {tag: named("instruments", tag) for each in elements for tag in each.get("instruments", ()) if tag}
    devices = {getattr(named("devices", each["device"]), "pk", each["device"]) for each in elements if "device" in each}
    devices |= {record.device_id for record in tags.values() if record and record.device_id}
    instruments = frozenset(getattr(record, "pk", tag) for tag, record in tags.items())
    name = name_key(part.get("name") or next((each["name"] for each in elements if each.get("name")), ""))
    return Sketch(part, part.get("id", ""), part.get("role", role), name, instruments, frozenset(devices))


def _same_role(new: Sketch, old: Sketch) -> bool:
    return new.role == old.role


def _could_be(new: Sketch, old: Sketch) -> bool:
    """Other tags are other equipment, whatever else is alike."""
    differ = new.instruments and old.instruments and new.instruments.isdisjoint(old.instruments)
    return _same_role(new, old) and not differ


BY_ID = Clue(lambda each: filter(None, [each.id]), in_order=True)
BY_NAME = Clue(lambda each: filter(None, [each.name]))
# Tags outrank an id, so that an action goes with its valve when two groups exchange their tags.
EQUIPMENT_CLUES = [
    Clue(lambda each: [(each.id, each.content)] if each.id else [], in_order=True),
    Clue(lambda each: [(each.id, tag) for tag in each.instruments] if each.id else []),
    Clue(lambda each: filter(None, [each.instruments]), _same_role),
    Clue(lambda each: each.instruments, _same_role),
    Clue(lambda each: [(each.id, each.name)] if each.id else []),
    BY_ID,
    Clue(lambda each: [each.content], _same_role, in_order=True),
    Clue(BY_NAME.keys, _could_be),
    Clue(BY_NAME.keys, _same_role),
    Clue(lambda each: filter(None, [each.devices]), _could_be, in_order=True),
]
SUBSYSTEM_CLUES = [
    BY_ID,
    Clue(lambda each: filter(None, (group.get("id") for group in _groups(each.part))), _same_role),
    Clue(BY_NAME.keys, _same_role),
    Clue(lambda each: [each.role], in_order=True),
]


def _identify_elements(group: Json, old_group: Json, records: Records | None) -> None:
    old = [_sketch(element, records) for element in _elements(old_group)]
    channels = _channels(group)
    # Channels that were alike and now differ each descend from the same elements.
    for elements in channels if "channel" in old_group else [_elements(group)]:
        new = [_sketch(element, records) for element in elements]
        for number, was in pair_up(new, old, EQUIPMENT_CLUES).items():
            new[number].part["id"] = old[was].id
    for channel in channels:
        _drop_repeats(channel, set())


def _hand_on(new: Sequence[Sketch], old: Sequence[Sketch], pairs: dict[int, int]) -> None:
    """A part without a predecessor keeps the id that it came with, as in a clone or a plant file, if that is free."""
    for number, was in pairs.items():
        new[number].part["id"] = old[was].id
    _drop_repeats([each.part for n, each in enumerate(new) if n not in pairs], {old[was].id for was in pairs.values()})


def _drop_repeats(parts: Sequence[Json], taken: set[str]) -> None:
    for part in parts:
        if part.get("id") in taken:
            del part["id"]
        elif "id" in part:
            taken.add(part["id"])


def _copied(data: Json) -> Json:
    """Unlike `deepcopy`, this makes two parts of one object that stands in two places."""
    return json.loads(json.dumps(data))


def _filled(data: Json, origin: Any) -> Json:
    """Not at random, so that a change gets the same ids when it is previewed, approved and applied."""
    seed = sha256(json.dumps(origin, sort_keys=True).encode()).hexdigest()
    for number, part in enumerate(_parts_in(data)):
        if not part.get("id"):
            part["id"] = sha256(f"{seed} {number}".encode()).hexdigest()[:12]
    return data


def _parts_in(data: Json) -> Iterator[Json]:
    for subsystem in data.get("subsystems", ()):
        yield subsystem
        for group in _groups(subsystem):
            yield group
            yield from _elements(group)
    yield from data.get("steps", ())


def _groups(subsystem: Json) -> list[Json]:
    return subsystem.get("groups", [])


def _channels(group: Json) -> list[list[Json]]:
    return group.get("channels") or [group.get("channel", [])]


def _elements(group: Json) -> list[Json]:
    return [element for channel in _channels(group) for element in channel]
