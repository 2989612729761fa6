"""The equipment, failure data and test assumptions in a `sif` document, as table rows."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from sif_registry.models import DeviceModel, Instrument, Sif
from sif_registry.models.equipment import CERTIFICATE_FIELDS, RATE_FIELDS
from sif_registry.models.library import Library
from sif_registry.schemas.design import Design, Settings
from sifcalc.documents import Json
from sifcalc.vote import Vote

Place = tuple[str, int, int]  # the group's path, the channel, the position in it
DATA_KEYS = (*RATE_FIELDS, *CERTIFICATE_FIELDS, "type", "systematic_capability", "useful_life", "source")
OPTIONS = {"staggered": "staggered tests", "apply_table_d5": "Table D.5 factor on β"}


@dataclass
class Records:
    """The plant's records behind a document. A past result has none: they may have changed since."""

    devices: dict[Place, DeviceModel | None] = field(default_factory=dict)
    instruments: dict[str, Instrument] = field(default_factory=dict)

    @classmethod
    def of(cls, sif: Sif) -> "Records":
        design = Design.read(sif.design)
        library = Library.for_design(sif.plant_id, design)
        devices = {
            (path, number, position): library.device_in(element, 0 if group.channels else number)
            for path, group in design.groups()
            for number, channel in enumerate(group.channels or [group.channel] * group.vote.n)
            for position, element in enumerate(channel)
        }
        return cls(devices, {instrument.tag: instrument for instrument in library.instruments.values()})


@dataclass
class Item:
    """Elements of one group that differ in nothing but their tags."""

    name: str
    device: DeviceModel | None
    settings: Json
    data: Json
    tags: list[tuple[str, Instrument | None]] = field(default_factory=list, compare=False)
    count: int = field(default=0, compare=False)


def equipment_in(document: Json, records: Records) -> Json:
    groups: list[Json] = [
        {"subsystem": subsystem.get("name"), "options": _options(subsystem, group)}
        | {"name": group.get("name"), "voting": group["voting"], "redundant": Vote.parse(group["voting"]).redundant}
        | {"elements": _items(group, f"subsystems.{s}.groups.{g}", records)}
        for s, subsystem in enumerate(document.get("subsystems", []))
        for g, group in enumerate(subsystem.get("groups", []))
    ]
    items = (item for group in groups for item in group["elements"] if item.data)
    devices = {(item.device or item.name, *item.data.items()): item for item in items}
    operators = [
        part for part in document.get("subsystems", []) if part.get("role") == "operator" and not part.get("groups")
    ]
    return {"groups": groups, "operators": operators, "devices": list(devices.values())}


def _items(group: Json, path: str, records: Records) -> list[Item]:
    items: list[Item] = []
    for place, element in _elements(group, path):
        settings = {key: value for key, value in (group | element).items() if key in Settings.model_fields}
        data = {key: element[key] for key in DATA_KEYS if key in element}
        item = Item(element.get("name", ""), records.devices.get(place), settings, data)
        if item not in items:
            items.append(item)
        item = items[items.index(item)]
        item.count += 1
        if tag := element.get("tag"):
            item.tags.append((tag, records.instruments.get(tag)))
    return items


def _elements(group: Json, path: str) -> Iterator[tuple[Place, Json]]:
    channels = group.get("channels") or [group.get("channel", [])] * Vote.parse(group["voting"]).n
    for number, channel in enumerate(channels):
        yield from (((path, number, position), element) for position, element in enumerate(channel))


def _options(subsystem: Json, group: Json) -> list[str]:
    options = [words for key, words in OPTIONS.items() if group.get(key)]
    if group.get("on_detected_fault") == "trip":
        options.append("trips on a detected fault")
    if subsystem.get("beta"):
        options.append(f"β {100 * subsystem['beta']:g} % across groups")
    return options
