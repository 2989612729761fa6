"""A SIF's measurements and outputs, which are groups of its design."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

from sif_registry.design.identity import read_stored
from sif_registry.design.matching import distinct
from sif_registry.models import DeviceModel, Sif
from sif_registry.models.design_wording import group_label
from sif_registry.models.library import Library
from sif_registry.models.srs import Srs
from sif_registry.schemas.design import Design, Element, Group
from sif_registry.schemas.srs import Measurement, Output

KINDS = {"measurements": ("sensor", Measurement), "outputs": ("final_element", Output)}


@dataclass(frozen=True)
class Point:
    id: str  # of its group
    name: str  # unique among the SIF's measurements, or its outputs
    tags: tuple[str, ...]
    fully_tagged: bool
    service: str
    voting: str
    row: Any  # a Measurement or an Output, blank if nothing is given


def places(group: Group) -> list[tuple[Element, int]]:
    """Each element, once for each channel that it stands in."""
    repeats = range(1 if group.channels else group.vote.n)
    return [(element, channel) for _, element in group.elements() for channel in repeats]


def _acts_as(role: str, group: Group, library: Library) -> bool:
    """False for a group, such as an input card, whose every device is known to be something else."""
    devices = [library.device_in(*place) for place in places(group)]
    return any(device is None or device.category in (role, DeviceModel.Category.OTHER) for device in devices)


def points_of(sif: Sif, srs: Srs) -> dict[str, list[Point]]:
    """By the record's field: `measurements` and `outputs`."""
    design = read_stored(sif.design)
    library = Library.for_design(sif.plant_id, design)
    return {field: points_in(design, library, srs, field) for field in KINDS}


def points_in(design: Design, library: Library, srs: Srs, field: str) -> list[Point]:
    """`design` has its ids. No query is made."""
    role, blank = KINDS[field]
    rows = {srs.group_of(field, key): row for key, row in srs.rows(field).items()}
    groups = []
    for subsystem in (part for part in design.subsystems if part.role == role):
        chosen = [group for group in subsystem.groups if _acts_as(role, group, library)] or subsystem.groups
        groups += [(group_label(group, library), subsystem, group) for group in chosen]
    namesakes = Counter(name for name, _, _ in groups)
    points: dict[str, Point] = {}
    for label, above, group in groups:
        found = [library.instruments.get(element.instrument(channel)) for element, channel in places(group)]
        tags = tuple(dict.fromkeys(item.tag for item in found if item))
        service = ", ".join(dict.fromkeys(item.service for item in found if item and item.service))
        tagged = len(tags) >= group.vote.n
        name = distinct(label if namesakes[label] == 1 else f"{label} ({tags[0] if tags else above.label})", points)
        voting = f"{group.voting}, then {above.voting} in {above.label}" if above.voting else group.voting
        points[name] = Point(group.id, name, tags, tagged, service, voting, rows.get(group.id) or blank())
    return list(points.values())


def _present_keys(srs: Srs, field: str, points: list[Point]) -> dict[str, str]:
    """What each row is called now. One without a group keeps its name, unless a group has since taken that."""
    names: dict[str | None, str] = {point.id: point.name for point in points}
    keys: dict[str, str] = {}
    for key in srs.rows(field):
        keys[key] = names.get(srs.group_of(field, key)) or distinct(key, {*names.values(), *keys.values()})
    return keys


def left_over(srs: Srs, field: str, points: list[Point]) -> dict[str, Any]:
    """The rows that belong to no group: it has been removed, or an upgrade or a plant file could not find it."""
    live, keys = {point.id for point in points}, _present_keys(srs, field, points)
    return {keys[key]: row for key, row in srs.rows(field).items() if srs.group_of(field, key) not in live}


def under_present_names(srs: Srs) -> Srs:
    """Rekey the rows, unsaved, as people and programs see them. Each name is then tied, and so is each former one."""
    for field, points in points_of(srs.sif, srs).items():
        keys, former = _present_keys(srs, field, points), srs.group_ids.get(field, {})
        ties = {new: former.get(old) for old, new in keys.items()} | {point.name: point.id for point in points}
        setattr(srs, field, {new: getattr(srs, field)[old] for old, new in keys.items()})
        srs.group_ids = srs.group_ids | {field: former | ties}
    return srs
