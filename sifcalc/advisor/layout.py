"""A `sif` document with every channel written out, and the device that stands at each place."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from sifcalc.sif import build_sif
from sifcalc.sif.model import Element
from sifcalc.vote import Vote

GroupKey = tuple[int, int]  # subsystem, group
Place = tuple[int, int, int, int]  # subsystem, group, channel, element


@dataclass(frozen=True)
class Device:
    """A model in the library. `data` has the keys of a document's element; a price that is None is unknown."""

    name: str
    category: str = ""
    data: Mapping[str, Any] = field(default_factory=dict)
    proof_test_coverage: float | None = None
    partial_test_coverage: float | None = None
    diagnostic_interval: float | None = None
    price: float | None = None
    proof_test_cost: float | None = None
    partial_test_cost: float | None = None

    @property
    def by_certificate(self) -> bool:
        return self.data.get("pfd_avg") is not None or self.data.get("pfh") is not None

    @property
    def follows_tests(self) -> bool:
        """A certificate's figure moves with the design's tests only if it states the interval at which it holds."""
        return not self.by_certificate or None not in (self.data.get("pfd_avg"), self.data.get("certified_interval"))


class Layout:
    """`installed` names the device at each place; by default it is the one with the element's name.

    `coverages` are partial-test coverages that the design states for tests which it does not yet make.
    `from_device` are the settings, by place and key, that the document has from a device and that go with it.
    """

    def __init__(
        self,
        document: Mapping[str, Any],
        library: Sequence[Device] = (),
        installed: Mapping[Place, str] | None = None,
        coverages: Mapping[Place, float] | None = None,
        from_device: Collection[tuple[Place, str]] = (),
    ) -> None:
        self.document, self.sif = document, build_sif(document)
        self.library = {device.name: device for device in library}
        self.groups = {
            (s, g): group
            for s, part in enumerate(self.sif.subsystems)
            for g, group in enumerate(part.groups)
            if document["subsystems"][s].get("groups")  # an operator given as one figure is not equipment
        }
        self.elements: dict[Place, Element] = {
            (*key, c, e): element
            for key, group in self.groups.items()
            for c, channel in enumerate(group.channels)
            for e, element in enumerate(channel)
        }
        self.installed = {place: (installed or {}).get(place, item.name) for place, item in self.elements.items()}
        self.coverages, self.from_device = coverages or {}, from_device

    def within(self, key: GroupKey) -> Iterator[tuple[Place, Element]]:
        for c, channel in enumerate(self.groups[key].channels):
            yield from (((*key, c, e), element) for e, element in enumerate(channel))

    def testable(self, key: GroupKey) -> list[tuple[Place, Element]]:
        """Those whose figure moves with their tests, as a certificate's does not unless it states its interval."""
        return [(place, element) for place, element in self.within(key) if element.certificate is None]

    def device(self, place: Place) -> Device:
        name = self.installed[place]
        return self.library.get(name) or Device(name)

    def partial_coverage(self, place: Place) -> float | None:
        element = self.elements[place]
        if "partial_test_coverage" in element.stated:
            return element.partial_test_coverage
        return self.coverages.get(place, self.device(place).partial_test_coverage)

    def similarity_key(self, key: GroupKey) -> tuple[int, Vote, tuple[str, ...]]:
        """Equal for groups that an engineer would change together, such as the valves of two fuel lines."""
        return key[0], self.groups[key].vote, tuple(self.installed[place] for place, _ in self.within(key))
