"""Devices and instruments as the page shows them, and what saving a design would do to them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from core.models import PlantRecord
from core.services.records import name_some
from sif_registry.models import DeviceModel, Instrument, Sif, SifPart
from sif_registry.models.library import Library
from sif_registry.schemas.design import DIMENSIONS, Design
from sifcalc.units import Dimension, format_quantity, format_scientific

INHERITED = ("proof_test_coverage", "partial_test_coverage", "diagnostic_interval")


def describe_device(device: DeviceModel) -> dict[str, Any]:
    given = {name: value for name in INHERITED if (value := getattr(device, name)) is not None}
    return {
        "id": device.pk,
        "name": device.name,
        "summary": _summary(device),
        "example": device.is_example,
        "gives": {name: format_quantity(value, DIMENSIONS[name]) for name, value in given.items()},
    }


def _summary(device: DeviceModel) -> str:
    if device.data_pending:
        return "No failure data yet"
    facts = [
        device.lambda_du is not None and f"λDU {format_quantity(device.lambda_du, Dimension.RATE)}",
        device.pfd_avg and f"PFDavg {format_scientific(device.pfd_avg)}",
        device.certified_interval and f"tested every {format_quantity(device.certified_interval, Dimension.DURATION)}",
        device.pfh and f"PFH {format_scientific(device.pfh)} /h",
        device.certified_sil and f"certified SIL {device.certified_sil}",
        device.certified_hft is not None and f"at HFT {device.certified_hft}",
        device.type and f"type {device.type}",
        device.systematic_capability and f"SC {device.systematic_capability}",
    ]
    return " · ".join(str(fact) for fact in facts if fact)


def describe(devices: Iterable[DeviceModel] = (), instruments: Iterable[Instrument] = ()) -> dict[str, Any]:
    instruments = list(instruments)
    known = dict.fromkeys([*devices, *(item.device for item in instruments if item.device)])
    return {
        "devices": [describe_device(device) for device in known],
        "instruments": [
            {"id": item.pk, "tag": item.tag, "service": item.service, "device": item.device_id} for item in instruments
        ],
    }


def describe_library(library: Library) -> dict[str, Any]:
    return describe(library.devices.values(), set(library.instruments.values()))


@dataclass(frozen=True)
class Note:
    """Among tag notes, a "warning" is a change of an instrument's device, which the user confirms before saving."""

    path: str
    message: str
    kind: str = "note"


def tag_notes(sif: Sif, design: Design, library: Library) -> Iterator[Note]:
    sharers: dict[int | None, list[PlantRecord]] = defaultdict(list)
    uses = SifPart.objects.filter(instrument__in=set(library.instruments.values()), sif__archived=False)
    for part in uses.exclude(sif=sif.pk).select_related("sif").order_by("sif__tag"):
        sharers[part.instrument_id].append(part.sif)
    seen = set()
    for place, element in design.elements():
        device = library.devices.get(element.device)
        for channel, reference in enumerate(element.instruments):
            if reference is None:
                continue
            path, tag = f"design.{place}.instruments.{channel}", library.tag_in(element, channel).casefold()
            instrument = library.instruments.get(reference)
            others = name_some(sharers[instrument.pk]) if instrument else ""
            if tag in seen:
                yield Note(path, "Used above too: one shared instrument.")
            seen.add(tag)
            if instrument is None:
                yield Note(path, "New: created on save.")
            elif device and instrument.device != device and (instrument.device or others):
                change = f"Saving changes {instrument} from {instrument.device or 'no device'} to {device}."
                yield Note(path, f"{change} It is also used by {others}." if others else change, "warning")
            elif others:
                yield Note(path, f"Also in {others}.")
