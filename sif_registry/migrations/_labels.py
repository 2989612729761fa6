"""The labels by which release 0.1.0 knew a design's groups. A frozen copy, which later wording must not follow."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

Json = dict[str, Any]


def places(group: Json) -> Iterator[tuple[Json, int]]:
    """Each element of each channel, with the number of its instrument."""
    if "channels" in group:
        yield from ((element, 0) for channel in group["channels"] for element in channel)
        return
    count = int(re.findall(r"\d+", group.get("voting", "1oo1"))[1])
    yield from ((element, channel) for channel in range(count) for element in group.get("channel", ()))


def instrument_in(element: Json, channel: int) -> int | None:
    instruments = element.get("instruments", [])
    return instruments[channel] if channel < len(instruments) else None


def subsystem_label(subsystem: Json) -> str:
    return subsystem.get("name") or subsystem["role"].replace("_", " ").capitalize()


def numbered(labels: list[str]) -> list[str]:
    seen: Counter[str] = Counter()
    distinct = []
    for label in labels:
        seen[label] += 1
        distinct.append(label + (f" ({seen[label]})" if seen[label] > 1 else ""))
    return distinct


class Labels:
    def __init__(self, apps: Any) -> None:
        self.devices = apps.get_model("sif_registry", "DeviceModel").objects.in_bulk()
        self.instruments = apps.get_model("sif_registry", "Instrument").objects.in_bulk()

    def device_in(self, element: Json, channel: int) -> Any:
        instrument = self.instruments.get(instrument_in(element, channel))
        return self.devices.get(element.get("device")) or self.devices.get(instrument and instrument.device_id)

    def group_label(self, group: Json) -> str:
        if group.get("name"):
            return str(group["name"])
        for element, _ in places(group):
            device, instrument = self.device_in(element, 0), self.instruments.get(instrument_in(element, 0))
            return str(element.get("name") or (device and device.name) or (instrument and instrument.tag) or "Element")
        return "Group"

    def in_tests(self, design: Json) -> dict[str, str]:
        """The ids of groups, by the labels in `ProofTest.groups`."""
        groups = [(above, group) for above in design["subsystems"] for group in above.get("groups", ())]
        labels = numbered([f"{subsystem_label(above)}: {self.group_label(group)}" for above, group in groups])
        return {label: group["id"] for label, (_, group) in zip(labels, groups, strict=True)}

    def in_srs(self, design: Json, role: str) -> dict[str, str]:
        """The ids of groups, by the keys of `Srs.measurements` or `Srs.outputs`."""
        groups = []
        for above in (subsystem for subsystem in design["subsystems"] if subsystem["role"] == role):
            own = above.get("groups", [])
            groups += [(above, group) for group in [each for each in own if self._acts_as(role, each)] or own]
        namesakes = Counter(self.group_label(group) for _, group in groups)
        labels = []
        for above, group in groups:
            label = self.group_label(group)
            labels.append(
                f"{label} ({self._first_tag(group) or subsystem_label(above)})" if namesakes[label] > 1 else label
            )
        return {label: group["id"] for label, (_, group) in zip(numbered(labels), groups, strict=True)}

    def _acts_as(self, role: str, group: Json) -> bool:
        devices = [self.device_in(*place) for place in places(group)]
        return any(device is None or device.category in (role, "other") for device in devices)

    def _first_tag(self, group: Json) -> str:
        elements = [element for channel in group.get("channels") or [group.get("channel", [])] for element in channel]
        return next((self.instruments[pk].tag for each in elements for pk in each.get("instruments", ()) if pk), "")
