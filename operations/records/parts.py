"""The parts of a SIF that are tested, each with the intervals that its verification assumes."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from sif_registry.design.identity import read_stored
from sif_registry.design.matching import distinct
from sif_registry.models import DeviceModel, Sif
from sif_registry.models.design_wording import element_label, group_label
from sif_registry.models.library import Library
from sif_registry.schemas.design import Element, Group


@dataclass(frozen=True)
class Part:
    """One element of one channel."""

    place: tuple[int, int, int, int]  # subsystem, group, channel and element, counted as in the `sif` document
    role: str
    group_id: str
    group: str  # its present name, unique in the SIF
    element: str  # its id
    copy: int  # tells apart the channels that hold this element and device
    voting: str
    label: str
    instrument: int | None
    device: DeviceModel | None
    proof_interval: float | None
    partial_interval: float | None
    by_default: bool = False  # whether `proof_interval` is the plant's


def parts_of(sif: Sif, library: Library | None = None) -> list[Part]:
    design = read_stored(sif.design)
    library = library or Library.for_design(sif.plant_id, design)
    parts = []
    names: set[str] = set()
    for s, subsystem in enumerate(design.subsystems):
        for g, group in enumerate(subsystem.groups):
            names.add(name := distinct(f"{subsystem.label}: {group_label(group, library)}", names))
            copies = _copies(group, library)
            for c, e, slot, element in _elements(group):
                device, instrument = library.device_in(element, slot), library.instruments.get(element.instrument(slot))
                parts.append(
                    Part(
                        (s, g, c, e),
                        subsystem.role,
                        group.id,
                        name,
                        element.id,
                        copies[c, e],
                        group.voting,
                        instrument.tag if instrument else element_label(element, library, slot),
                        instrument.pk if instrument else None,
                        device,
                        element.proof_test_interval or group.proof_test_interval or sif.plant.proof_test_interval,
                        _partial_interval(element, group, device),
                        not (element.proof_test_interval or group.proof_test_interval),
                    )
                )
    return parts


def _elements(group: Group) -> Iterator[tuple[int, int, int, Element]]:
    for channel, elements in enumerate(group.channels or [group.channel] * group.vote.n):
        for place, element in enumerate(elements):
            yield channel, place, 0 if group.channels else channel, element


def _copies(group: Group, library: Library) -> dict[tuple[int, int], int]:
    """Those with a tag count first, so that the order of the channels makes no difference to those without."""
    seen: Counter[tuple[str, DeviceModel | None]] = Counter()
    copies = {}
    for c, e, slot, element in sorted(_elements(group), key=lambda each: each[3].instrument(each[2]) is None):
        copies[c, e] = seen[kind := (element.id, library.device_in(element, slot))]
        seen[kind] += 1
    return copies


def _partial_interval(element: Element, group: Group, device: DeviceModel | None) -> float | None:
    """As in the verification, a group's partial test reaches the elements that have a coverage for it."""
    coverages = element.partial_test_coverage, group.partial_test_coverage, device and device.partial_test_coverage
    reached = any(coverage is not None for coverage in coverages)
    return (element.partial_test_interval or group.partial_test_interval) if reached else None
