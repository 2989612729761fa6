"""Architectural constraints (IEC 61508-2 Routes 1H and 2H, IEC 61511-1 Table 6) and systematic capability."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import combinations, repeat
from typing import NamedTuple

from sifcalc.bands import MAX_SIL, denoise
from sifcalc.sif.model import Element, Group, Sif, Subsystem, repeated_tags

LEAST_COVERAGE_ON_2H = 0.6  # of a type B element: IEC 61508-2, 7.4.4.3.4
_SFF_EDGES = (0.6, 0.9, 0.99)
# The highest SIL at HFT 0, 1 and 2, for each range of SFF.
_ROUTE_1H = {
    "A": ((1, 2, 3), (2, 3, 4), (3, 4, 4), (3, 4, 4)),
    "B": ((0, 1, 2), (1, 2, 3), (2, 3, 4), (3, 4, 4)),
}


def highest_sil(route: str, hft: int, *, low_demand: bool, device_type: str = "B", sff: float | None = None) -> int:
    """The highest SIL that a route allows at this fault tolerance. An unknown SFF counts as the lowest.

    Route 1H is IEC 61508-2's table by type and SFF. Route 2H and IEC 61511-1 Table 6 allow SIL 2 at HFT 0 in low
    demand and SIL 1 otherwise, SIL 3 at HFT 1, and SIL 4 at HFT 2. The tables are given from secondary sources.

    >>> highest_sil("1H", 1, low_demand=True, device_type="A", sff=0.63), highest_sil("61511", 0, low_demand=False)
    (3, 1)
    """
    if route == "1H":
        row = _ROUTE_1H[device_type][bisect_right(_SFF_EDGES, denoise(sff or 0.0))]
    else:
        row = (2 if low_demand else 1, 3, 4)
    return row[min(hft, 2)]


def least_hft(
    route: str, sil: int, *, low_demand: bool, device_type: str = "B", sff: float | None = None
) -> int | None:
    """The least fault tolerance at which a route allows `sil`; None if it never does.

    >>> least_hft("1H", 3, low_demand=True, sff=0.75), least_hft("1H", 3, low_demand=True, sff=0.5)
    (2, None)
    """
    allowed = (highest_sil(route, hft, low_demand=low_demand, device_type=device_type, sff=sff) for hft in range(3))
    return next((hft for hft, highest in enumerate(allowed) if highest >= sil), None)


class Claim(NamedTuple):
    """What is known of one device, as far as the architectural constraints ask."""

    type: str = "B"
    sff: float | None = None
    diagnostic_coverage: float | None = None
    certified_sil: int | None = None  # of a unit known only by its certificate
    certified_hft: int | None = None
    in_field: bool = True  # a sensor or a final element

    @property
    def barred_from_2h(self) -> bool:
        coverage = self.diagnostic_coverage
        return self.type == "B" and coverage is not None and denoise(coverage) < LEAST_COVERAGE_ON_2H

    def by_tables(self, route: str, hft: int, *, low_demand: bool) -> int:
        """Losing Route 2H is never a gain, although Route 1H can allow more for many safe failures."""
        routes = (route, "1H") if route == "2H" and self.barred_from_2h else (route,)
        return min(
            [highest_sil(name, hft, low_demand=low_demand, device_type=self.type, sff=self.sff) for name in routes]
        )

    def lacking_hft(self, hft: int) -> int | None:
        """How far `hft` is below that at which the certified SIL holds; None if that is not known."""
        if self.certified_hft is None:
            return None if self.in_field else 0  # a logic solver's certificate covers its inner redundancy
        return max(self.certified_hft - hft, 0)

    def sil(self, route: str, hft: int, *, low_demand: bool) -> int:
        """
        >>> [Claim("A", certified_sil=3, certified_hft=h).sil("61511", 0, low_demand=True) for h in (None, 0, 1)]
        [2, 3, 2]
        """
        allowed = self.by_tables(route, hft, low_demand=low_demand)
        if self.certified_sil is None:
            return allowed
        if (lacking := self.lacking_hft(hft)) == 0:
            return self.certified_sil
        return min(allowed, max(self.certified_sil - (lacking or 0), 0))


def _fewest_faults(groups: Sequence[Group], groups_to_fail: int) -> int:
    """The fewest instruments whose failure defeats the vote, where one instrument may stand in several channels."""
    places: dict[str, set[tuple[int, int]]] = defaultdict(set)
    for g, group in enumerate(groups):
        for k, channel in enumerate(group.channels):
            for element in channel:
                if element.tag:
                    places[element.tag].add((g, k))
    shared = {frozenset(found) for found in places.values() if len(found) > 1}

    def others_needed(failed: Iterable[frozenset[tuple[int, int]]]) -> int:
        down = [g for g, _ in frozenset().union(*failed)]
        needed = sorted(max(group.vote.failures_to_defeat - down.count(g), 0) for g, group in enumerate(groups))
        return sum(needed[:groups_to_fail])

    return min(size + others_needed(failed) for size in range(len(shared) + 1) for failed in combinations(shared, size))


def group_hft(group: Group) -> int:
    return _fewest_faults([group], 1) - 1 if repeated_tags(group.elements()) else group.vote.hft


def tolerances(subsystem: Subsystem) -> list[int]:
    """Each group's HFT with the redundancy across groups added. No instrument earns it twice."""
    if not subsystem.vote.redundant:
        return [group_hft(group) for group in subsystem.groups]
    nominal = [group_hft(group) + subsystem.vote.hft for group in subsystem.groups]
    real = _fewest_faults(subsystem.groups, subsystem.vote.failures_to_defeat) - 1
    if real < min(nominal):
        return [real] * len(nominal)
    if not repeated_tags(subsystem.elements()):
        return nominal
    return [max(min(hft, real), hft - subsystem.vote.hft) for hft in nominal]


def is_field_equipment(subsystem: Subsystem) -> bool:
    """A subsystem with no role counts as such, so that leaving the role out earns nothing."""
    return subsystem.role not in ("logic_solver", "operator")


def claim_of(element: Element, subsystem: Subsystem) -> Claim:
    if element.certified:
        in_field = is_field_equipment(subsystem)
        return Claim(element.type, None, None, element.certified_sil, element.certified_hft, in_field)
    return Claim(element.type, element.sff, element.diagnostic_coverage)


def route_of(element: Element, subsystem: Subsystem, sif: Sif) -> str:
    """The route that judges this element."""
    if subsystem.role == "operator" and element.certified:
        return "61511"  # a person has no safe failure fraction
    return "1H" if sif.route == "2H" and claim_of(element, subsystem).barred_from_2h else sif.route


def element_sil(element: Element, hft: int, subsystem: Subsystem, sif: Sif) -> int:
    if element.human:
        return MAX_SIL  # the constraints are on hardware
    route = route_of(element, subsystem, sif) if element.certified else sif.route
    return claim_of(element, subsystem).sil(route, hft, low_demand=sif.low_demand)


def group_sil(group: Group, hft: int, subsystem: Subsystem, sif: Sif) -> int:
    return min([element_sil(element, hft, subsystem, sif) for element in group.listed_elements()])


def subsystem_sil(subsystem: Subsystem, sif: Sif) -> int:
    return min(map(group_sil, subsystem.groups, tolerances(subsystem), repeat(subsystem), repeat(sif)))


def systematic_sil(part: Sif | Subsystem | Group) -> int | None:
    """The lowest systematic capability among the elements that state one."""
    stated = [e.systematic_capability for e in part.elements() if e.systematic_capability is not None]
    return min(stated) if stated else None
