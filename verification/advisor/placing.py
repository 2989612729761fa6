"""Writing the advisor's settings where a person would: on the group if that will do, and never as a copy of data."""

from collections.abc import Mapping
from dataclasses import dataclass

from core.models import Plant
from sif_registry.design.inheritance import DEVICE_SETTINGS, in_use, inherited_value, takes_partial_tests
from sif_registry.models import DeviceModel
from sif_registry.schemas.design import Element, Group


@dataclass(eq=False)
class Member:
    """One element of one channel, and the device that it will be."""

    element: Element
    device: DeviceModel | None

    def put(self, key: str, value: float | None) -> None:
        self.element = self.element.model_copy(update={key: value})


def place(key: str, wanted: Mapping[Member, float], members: list[Member], group: Group, plant: Plant) -> Group:
    """Make `wanted` the values in use, and leave those of the other members as they are. Changes `members`."""

    def present(member: Member) -> float | None:
        return in_use(key, member.element, group, member.device, plant)

    changing = {member: value for member, value in wanted.items() if present(member) != value}
    if not changing:
        return group
    inheriting = [member for member in members if getattr(member.element, key) is None]
    if key in DEVICE_SETTINGS:
        return _leave_to_devices(key, changing, inheriting, group, plant)
    value, *others = set(wanted.values())
    bystanders = [
        member
        for member in inheriting
        if member not in wanted and present(member) != value and _is_reached(key, member, group)
    ]
    if others or bystanders:
        for member, own in changing.items():
            member.put(key, own)
        return group
    for member in wanted:
        member.put(key, None)
    return group.model_copy(update={key: value})


def _is_reached(key: str, member: Member, group: Group) -> bool:
    if key != "partial_test_interval":
        return True
    return takes_partial_tests(member.element, group, member.device) and getattr(member.device, "follows_tests", False)


def _leave_to_devices(
    key: str, changing: Mapping[Member, float], inheriting: list[Member], group: Group, plant: Plant
) -> Group:
    """A new device's own figure is worse than the design's claim, so the claim is withdrawn for that device."""
    if (shared := getattr(group, key)) is not None:
        for member in inheriting:
            member.put(key, shared)
    for member, value in changing.items():
        member.put(key, None if value == inherited_value(key, member.device, plant) else value)
    return group.model_copy(update={key: None})
