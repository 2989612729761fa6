"""A design as labelled lines, for histories and comparisons."""

from collections import Counter

from pydantic import BaseModel

from sif_registry.models.library import Library
from sif_registry.schemas.design import DIMENSIONS, Design, Element, Group
from sifcalc.units import format_quantity

STRUCTURE = {"id", "name", "role", "voting", "groups", "channel", "channels", "device", "instruments"}


def element_label(element: Element, library: Library, channel: int = 0) -> str:
    return element.name or str(library.device_in(element, channel) or library.tag_in(element, channel) or "Element")


def group_label(group: Group, library: Library) -> str:
    return group.name or next((element_label(element, library) for _, element in group.elements()), "Group")


def describe_design(design: Design, library: Library) -> dict[str, str]:
    """Lines are keyed by names rather than positions, so that inserting a part does not show the rest as changed."""
    lines: dict[str, str] = {}
    seen: Counter[str] = Counter()

    def add(label: str, summary: str, part: BaseModel) -> str:
        seen[label] += 1
        label += f" ({seen[label]})" if seen[label] > 1 else ""
        lines[label] = summary
        lines.update({f"{label} › {title}": text for title, text in _settings_of(part).items()})
        return label

    for subsystem in design.subsystems:
        vote = f", {subsystem.voting} over its groups" if subsystem.voting else ""
        above = add(subsystem.label, subsystem.role.replace("_", " ") + vote, subsystem)
        for group in subsystem.groups:
            within = add(f"{above} › {group_label(group, library)}", group.voting, group)
            rows = [(within, element) for element in group.channel]
            for number, channel in enumerate(group.channels, 1):
                rows += [(f"{within} › channel {number}", element) for element in channel]
            for place, element in rows:
                add(f"{place} › {element_label(element, library)}", equipment_of(element, library), element)
    return lines


def equipment_of(element: Element, library: Library) -> str:
    channels = range(len(element.instruments) or 1)
    devices = dict.fromkeys(str(library.device_in(element, channel) or "no device yet") for channel in channels)
    tags = ", ".join(library.tag_in(element, channel) or "untagged" for channel in range(len(element.instruments)))
    return ", ".join(devices) + (f" ({tags})" if tags else "")


def _settings_of(part: BaseModel) -> dict[str, str]:
    lines = {}
    for name, value in part.model_dump(exclude_defaults=True, exclude=STRUCTURE).items():
        text = format_quantity(value, DIMENSIONS[name]) if name in DIMENSIONS else "Yes" if value is True else value
        lines[type(part).model_fields[name].title or name] = str(text)
    return lines
