"""The device models and instruments that a design refers to, fetched together."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TypeVar

from django.db.models import QuerySet

from core.models import PlantRecord
from sif_registry.models.equipment import DeviceModel
from sif_registry.models.instruments import Instrument
from sif_registry.schemas.design import Design, Element

R = TypeVar("R", bound=PlantRecord)
Key = int | str | None
_held: ContextVar["tuple[int, Library] | None"] = ContextVar("library", default=None)


@dataclass
class Library:
    """Records by the reference that the design uses. A reference that is absent names nothing in the plant."""

    devices: dict[Key, DeviceModel]
    instruments: dict[Key, Instrument]

    @classmethod
    def for_design(cls, plant_id: int, design: Design) -> "Library":
        if (held := _held.get()) and held[0] == plant_id:
            return held[1]
        elements = [element for _, element in design.elements()]
        devices = DeviceModel.objects.filter(plant=plant_id)
        instruments = Instrument.objects.filter(plant=plant_id).select_related("device")
        return cls(
            _fetch(devices, {element.device for element in elements}),
            _fetch(instruments, {reference for element in elements for reference in element.instruments}),
        )

    @contextmanager
    def held(self, plant_id: int) -> Iterator[None]:
        """Answer `for_design` with this library, without queries. The caller sees that it is whole and up to date."""
        token = _held.set((plant_id, self))
        try:
            yield
        finally:
            _held.reset(token)

    @property
    def used_devices(self) -> list[DeviceModel]:
        """Those that the design names, and those that its instruments are."""
        installed = (each.device for each in self.instruments.values() if each.device)
        return sorted({*self.devices.values(), *installed}, key=str)

    def device_in(self, element: Element, channel: int = 0) -> DeviceModel | None:
        """The device that the design calls for, or else the one that the channel's instrument is."""
        instrument = self.instruments.get(element.instrument(channel))
        return self.devices.get(element.device) or (instrument.device if instrument else None)

    def tag_in(self, element: Element, channel: int = 0) -> str:
        reference = element.instrument(channel)
        return str(self.instruments.get(reference) or reference or "")


def _fetch(records: QuerySet[R], references: set[Key]) -> dict[Key, R]:
    names = {reference for reference in references if isinstance(reference, str)}
    ids = {reference for reference in references if isinstance(reference, int)}
    identifier = records.model.identifier
    found = list(records.filter(**{f"{identifier}__in": names})) if names else []
    # Letter case does not count, but only a name in another case is worth reading the plant's whole list for.
    if wanted := {name.casefold() for name in names} - {getattr(item, identifier).casefold() for item in found}:
        ids |= {pk for pk, name in records.values_list("pk", identifier) if name.casefold() in wanted}
    if ids:
        found += records.filter(pk__in=ids).order_by()
    by_name = {getattr(record, identifier).casefold(): record for record in found}
    return {record.pk: record for record in found} | {
        name: by_name[name.casefold()] for name in names if name.casefold() in by_name
    }
