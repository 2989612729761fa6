"""Where an element's setting comes from: the element, then its group, its device, and the plant."""

from core.models import Plant
from sif_registry.models import DeviceModel
from sif_registry.schemas.design import Element, Group

# What a device model can give, and what holds where nothing does.
DEVICE_SETTINGS = {"proof_test_coverage": 1.0, "partial_test_coverage": None, "diagnostic_interval": 0.0}
_PLANT_FIELDS = {"proof_test_interval": "proof_test_interval", "mttr": "repair_time"}


def stated(key: str, element: Element, group: Group) -> float | None:
    """What the design itself says."""
    own: float | None = getattr(element, key)
    return getattr(group, key) if own is None else own


def inherited_value(key: str, device: DeviceModel | None, plant: Plant) -> float | None:
    """What holds where the design is silent."""
    if key in _PLANT_FIELDS:
        return getattr(plant, _PLANT_FIELDS[key])
    given = getattr(device, key) if device and device.follows_tests and key in DEVICE_SETTINGS else None
    return DEVICE_SETTINGS.get(key) if given is None else given


def in_use(key: str, element: Element, group: Group, device: DeviceModel | None, plant: Plant) -> float | None:
    value = stated(key, element, group)
    return inherited_value(key, device, plant) if value is None else value


def takes_partial_tests(element: Element, group: Group, device: DeviceModel | None) -> bool:
    """A group's partial test reaches only the elements that have a coverage for it."""
    key = "partial_test_coverage"
    return stated(key, element, group) is not None or getattr(device, key, None) is not None
