"""Between a SIF's design, which names records, and the advisor's layout and edits."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from sif_registry.design.document import DEVICE_KEYS
from sif_registry.design.inheritance import DEVICE_SETTINGS, stated
from sif_registry.models import DeviceModel, Sif
from sif_registry.models.library import Key, Library
from sif_registry.schemas.design import Design, Element, Group
from sifcalc.advisor import Device, Edit, Layout, Place
from verification.advisor.placing import Member, place

DEVICE_FACTS = (
    *("proof_test_coverage", "partial_test_coverage", "diagnostic_interval"),
    *("price", "proof_test_cost", "partial_test_cost"),
)


def usable_devices(plant_id: int) -> dict[str, DeviceModel]:
    return {item.name: item for item in DeviceModel.objects.filter(plant=plant_id, archived=False, data_pending=False)}


def layout_of(sif: Sif, design: Design, document: dict[str, Any], devices: dict[str, DeviceModel]) -> Layout:
    library = Library.for_design(sif.plant_id, design)
    installed: dict[Place, str] = {}
    coverages: dict[Place, float] = {}
    from_device: set[tuple[Place, str]] = set()
    for s, g, group in _groups(design):
        for c, channel in enumerate(_channels(group, library)):
            for e, element in enumerate(channel):
                installed[s, g, c, e] = str(library.device_in(element))
                if (coverage := stated("partial_test_coverage", element, group)) is not None:
                    coverages[s, g, c, e] = coverage
                from_device |= {((s, g, c, e), key) for key in DEVICE_SETTINGS if stated(key, element, group) is None}
    # Example data may stand in for example data, never for a real device.
    examples = any(devices[name].is_example for name in installed.values() if name in devices)
    offered = [_device(model) for model in devices.values() if examples or not model.is_example]
    return Layout(document, offered, installed, coverages, from_device)


def _device(model: DeviceModel) -> Device:
    data = {key: value for key in DEVICE_KEYS if (value := getattr(model, key)) not in (None, "")}
    return Device(model.name, model.category, data, **{key: getattr(model, key) for key in DEVICE_FACTS})


def with_edits(
    sif: Sif, design: Design, edits: Iterable[Edit] = (), devices: dict[str, DeviceModel] | None = None
) -> dict[str, Any]:
    """The edited design. Without edits it names every device, to stay what it is when an instrument is replaced."""
    library, design, edits = Library.for_design(sif.plant_id, design), design.model_copy(deep=True), list(edits)
    for s, g, group in _groups(design):
        own = [edit for edit in edits if (edit.subsystem, edit.group) == (s, g)]
        changed, channels = _edited(sif, group, own, library, devices or {})
        channels += [[_without(item, instruments=[]) for item in channels[0]]] * (changed.vote.n - len(channels))
        shape = {"channel": [], "channels": channels} if group.channels else _folded(channels)
        if edits and group.channel and shape["channels"] and not {"device", "voting"} & {edit.key for edit in own}:
            # Channels that differ only in what their tags are stay as the engineer laid them out.
            pairs = (zip(channel, group.channel, strict=True) for channel in channels)
            unnamed = _folded([[_without(new, device=old.device) for new, old in channel] for channel in pairs])
            shape = unnamed if unnamed["channel"] else shape
        design.subsystems[s].groups[g] = changed.model_copy(update=shape)
    return design.as_json()


def _edited(
    sif: Sif, group: Group, edits: list[Edit], library: Library, devices: dict[str, DeviceModel]
) -> tuple[Group, list[list[Element]]]:
    """The advisor gives a value for each element. Those are the values in use afterwards, wherever they are written."""
    known: dict[Key, DeviceModel] = {device.pk: device for device in library.used_devices}
    channels = [[Member(item, known.get(item.device)) for item in channel] for channel in _channels(group, library)]
    wanted: dict[str, dict[Member, float]] = defaultdict(dict)
    for edit in edits:
        if edit.channel is None or edit.element is None:
            group = group.model_copy(update={edit.key: edit.value})
            continue
        member = channels[edit.channel][edit.element]
        if edit.key == "device":
            member.device = devices[edit.value]
            member.put("device", member.device.pk)
        else:
            wanted[edit.key][member] = edit.value
    members = [member for channel in channels for member in channel]
    for key in sorted(wanted):  # a partial test's coverage before its interval, whose reach depends on it
        group = place(key, wanted[key], members, group, sif.plant)
    return group, [[member.element for member in channel] for channel in channels]


def _without(element: Element, **cleared: Any) -> Element:
    return element.model_copy(update=cleared)


def _groups(design: Design) -> Iterator[tuple[int, int, Group]]:
    for s, subsystem in enumerate(design.subsystems):
        yield from ((s, g, group) for g, group in enumerate(subsystem.groups))


def _channels(group: Group, library: Library) -> list[list[Element]]:
    """Every channel written out, each element with its own instrument and its device's id."""

    def single(element: Element, channel: int) -> Element:
        device, reference = library.device_in(element, channel), element.instrument(channel)
        instrument = getattr(library.instruments.get(reference), "pk", reference)
        own = {"device": device.pk if device else None, "instruments": [instrument] if instrument else []}
        return element.model_copy(update=own)

    if group.channels:
        return [[single(element, 0) for element in channel] for channel in group.channels]
    return [[single(element, c) for element in group.channel] for c in range(group.vote.n)]


def _folded(channels: list[list[Element]]) -> dict[str, Any]:
    """As one `channel` where they differ only in their instruments."""
    bare = [[_without(element, instruments=[]) for element in channel] for channel in channels]
    if any(channel != bare[0] for channel in bare):
        return {"channel": [], "channels": channels}
    folded = []
    for position, element in enumerate(bare[0]):
        instruments = [channel[position].instrument(0) for channel in channels]
        while instruments and instruments[-1] is None:
            instruments.pop()
        folded.append(element.model_copy(update={"instruments": instruments}))
    return {"channel": folded, "channels": []}
