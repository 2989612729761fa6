"""SIFs as rows that import back: a row for each element, and one for each part that has none."""

from collections.abc import Iterable, Iterator
from typing import Any

from core.models import Plant
from core.tabular import join_tags
from sif_registry.design.needs import needs_of
from sif_registry.importers.sifs.columns import DEVICE_COLUMNS, GROUP_FLAGS, SIF_COLUMNS, SUBSYSTEM_KEYS
from sif_registry.models import DeviceModel, Instrument, Sif
from sif_registry.models.library import Library
from sif_registry.schemas.design import Design, Element, Group, Subsystem

Cells = dict[str, Any]


def sif_rows(plant: Plant, sifs: Iterable[Sif]) -> Iterator[Cells]:
    instruments = Instrument.objects.filter(plant=plant).select_related("device")
    library = Library(
        {device.pk: device for device in DeviceModel.objects.filter(plant=plant)},
        {instrument.pk: instrument for instrument in instruments},
    )
    for sif in sifs:
        cells = {key: getattr(sif, name) for name, key in SIF_COLUMNS.items()}
        cells |= {"sif": sif.tag, "hazard": sif.hazard and str(sif.hazard), "sources": sources_of(sif)}
        cells |= {"unit": sif.unit.code, "unit_name": sif.unit.name} if sif.unit else {}
        numbered = enumerate(Design.read(sif.design).subsystems, 1)
        parts = [
            {"subsystem_position": n} | row for n, subsystem in numbered for row in _subsystem_rows(subsystem, library)
        ]
        for part in parts or [{}]:
            yield {key: value for key, value in (cells | part).items() if value not in (None, "")}


def sources_of(sif: Sif) -> str:
    return "; ".join(sorted(map(str, needs_of(sif).sources)))


def _subsystem_rows(subsystem: Subsystem, library: Library) -> list[Cells]:
    cells = {f"subsystem_{key}": getattr(subsystem, key) for key in SUBSYSTEM_KEYS}
    cells |= subsystem.model_dump(include={"role", "reserved", "error_probability"}, exclude_defaults=True)
    rows = [
        {"group_position": n} | row
        for n, group in enumerate(subsystem.groups, 1)
        for row in _group_rows(group, library)
    ]
    return [cells | row for row in rows or [{}]]


def _group_rows(group: Group, library: Library) -> list[Cells]:
    def series(elements: list[Element], room: int) -> list[Cells]:
        numbered = enumerate(elements, 1)
        return [
            {"element_position": n} | row for n, item in numbered for row in _element_rows(item, room, library)
        ] or [{}]

    cells = {"group_name": group.name, "voting": group.voting, **group.settings()}
    cells |= group.model_dump(include=set(GROUP_FLAGS), exclude_defaults=True)
    rows = [{"channel": n} | row for n, channel in enumerate(group.channels, 1) for row in series(channel, 1)]
    return [cells | row for row in rows or series(group.channel, group.vote.n)]


def _element_rows(element: Element, room: int, library: Library) -> list[Cells]:
    cells = {"element_name": element.name} | {f"element_{key}": value for key, value in element.settings().items()}
    devices = [library.device_in(element, channel) for channel in range(room)]
    tags = [library.tag_in(element, channel) for channel in range(len(element.instruments))]
    if len(set(devices)) == 1 and all(tags):
        return [cells | {"tags": join_tags(tags)} | _device_cells(devices[0])]
    return [
        cells | {"tag_channel": n + 1, "tags": join_tags(filter(None, tags[n : n + 1]))} | _device_cells(device)
        for n, device in enumerate(devices)
    ]


def _device_cells(device: DeviceModel | None) -> Cells:
    if device is None:
        return {}
    values = {key: getattr(device, name) for name, key in DEVICE_COLUMNS.items()}
    return {"device": device.name} | {key: value for key, value in values.items() if value is not False}
