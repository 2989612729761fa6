"""Short ways to write the demo's records."""

from typing import Any

from core.changes import SYSTEM
from core.models import Plant
from core.services.plants import save_plant
from core.services.records import R, save_record
from sif_registry.models import DeviceModel, Sif
from sif_registry.services import save_sif


def example_plant(code: str, name: str, **fields: Any) -> Plant:
    return save_plant(Plant(code=code, name=name, is_example=True, **fields), by=SYSTEM)


def add(model: type[R], plant: Plant, **fields: Any) -> R:
    return save_record(model(plant=plant, **fields), by=SYSTEM)


def example_device(plant: Plant, name: str, category: str, source: str, **data: Any) -> DeviceModel:
    return add(DeviceModel, plant, name=name, category=category, source=source, is_example=True, **data)


def add_sif(plant: Plant, subsystems: list[dict[str, Any]], **fields: Any) -> Sif:
    return save_sif(Sif(plant=plant, design={"subsystems": subsystems}, **fields), by=SYSTEM, update_instruments=True)


def subsystem(name: str, role: str, *groups: dict[str, Any], **settings: Any) -> dict[str, Any]:
    return {"name": name, "role": role, "groups": list(groups), **settings}


def group(name: str, voting: str, *elements: dict[str, Any], **settings: Any) -> dict[str, Any]:
    return {"name": name, "voting": voting, "channel": list(elements), **settings}


def element(device: str, *tags: str, **settings: Any) -> dict[str, Any]:
    return {"device": device, "instruments": list(tags), **settings}
