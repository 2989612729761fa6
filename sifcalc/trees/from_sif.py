"""The fault tree of a SIF: the events of the `exact` method under gates that follow its votes."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from sifcalc.documents import document_hash
from sifcalc.errors import DocumentError, Problem
from sifcalc.sif import events as exact
from sifcalc.sif.build import build_sif
from sifcalc.sif.certificates import for_figure, missing_figure
from sifcalc.sif.events import Kind, Place
from sifcalc.sif.model import Element, Group, Sif, Subsystem
from sifcalc.trees.model import Event, Gate, Tree, document_of
from sifcalc.trees.problem_texts import PROBLEMS

_SUFFIXES = {
    Kind.PARTIAL: "DU partial",
    Kind.PROOF: "DU",
    Kind.NEVER: "DU untested",
    Kind.DETECTED: "DD",
    Kind.UNSWITCHED: "switch-over",
    Kind.CERTIFIED: "PFD",
    Kind.BYPASS: "bypass",
}
_LONGEST_PART = 120


def _event(name: str, label: str, failure: exact.Event) -> Event:
    event = Event(name, "rate", f"{label}: {failure.kind}", rate=failure.rate)
    if failure.kind in (Kind.CERTIFIED, Kind.BYPASS):
        return event._replace(type="probability", probability=failure.probability)
    if failure.kind == Kind.NEVER:
        return event
    if failure.kind in exact.HIDDEN:
        tests = tuple(sorted((interval, first or interval) for interval, first in failure.tests))
        return event._replace(type="tested", tests=tests, repair_time=failure.down_time)
    return event._replace(type="repairable", repair_time=failure.down_time, steady_state=True)


def _is_possible(failure: exact.Event) -> bool:
    return bool(failure.probability or (failure.rate and (failure.kind in exact.HIDDEN or failure.down_time)))


class _Drawer:
    def __init__(self, sif: Sif, scope: str) -> None:
        self.gates: dict[str, Gate] = {}
        self.events: dict[str, Event] = {}
        self._taken: Counter[str] = Counter()
        self._scope = scope
        self._groups_with = Counter(name for group in sif.groups() for name in {e.name for e in group.elements()})
        self._labels: dict[str, str] = {}
        self._tags = {element.tag for element in sif.elements() if element.tag}
        self._taken.update(self._tags)
        self.sif = sif._replace(
            subsystems=tuple(s._replace(groups=tuple(map(self._named, s.groups))) for s in sif.subsystems)
        )
        self._groups = {group.path: group for group in sif.groups()}
        self._by_places: dict[frozenset[Place], list[str]] = {}
        self._add_events()

    def _unique(self, name: str) -> str:
        while self._taken[name]:
            self._taken[name] += 1
            name = f"{name} ({self._taken[name]})"
        self._taken[name] = 1
        return name

    def _named(self, group: Group) -> Group:
        """The group with a name for each instrument that no other has."""

        def named(element: Element, index: int) -> Element:
            letter = f" {chr(ord('A') + index)}" if group.vote.n > 1 else ""
            place = f"{group.name[:_LONGEST_PART]} " if self._groups_with[element.name] > 1 else ""
            name = element.tag[: 3 * _LONGEST_PART] or self._unique(place + element.name[:_LONGEST_PART] + letter)
            self._labels[name] = element.name + ("" if element.tag else letter)
            return element._replace(name=name)

        channels = tuple(tuple(named(e, index) for e in channel) for index, channel in enumerate(group.channels))
        return replace(group, channels=channels)

    def _add_events(self) -> None:
        builder = exact.Failures(self.sif, "pfd_avg")
        victims: dict[tuple[frozenset[Place], exact.Event], set[str]] = {}
        for failures, common in builder.common.items():
            key = (frozenset().union(*(failure.places for failure in failures)), common._replace(rate=0.0))
            victims.setdefault(key, set()).update(failure.event.label for failure in failures)
        for places, found in builder.by_places().items():
            for failure in filter(_is_possible, found):
                suffix, struck = _SUFFIXES[failure.kind], sorted(victims.get((places, failure._replace(rate=0.0)), ()))
                name, label, tagged = self._describe(failure, places, struck)
                event = _event(self._unique(f"{name} {suffix}"), label, failure)
                also = tuple(f"{tag} {suffix}" for tag in struck if tag in self._tags)
                self.events[event.name] = event._replace(also_fails=also, scope="" if tagged else self._scope)
                self._by_places.setdefault(places, []).append(event.name)

    def _describe(self, failure: exact.Event, places: frozenset[Place], victims: list[str]) -> tuple[str, str, bool]:
        """A name, a label, and whether tags make the name mean the same in every SIF."""
        label = failure.label
        if label in self._labels and not victims:
            return label, self._labels[label], label in self._tags
        groups = " and ".join(sorted({self._groups[path].name for path, _ in places}))[:_LONGEST_PART]
        if not victims:
            channel = f"channel {min(places)[1] + 1}" if failure.kind == Kind.BYPASS else label.lower()
            return f"{groups} {channel}", f"{groups}, {channel}", False
        tags = ", ".join(victims)
        tagged = self._tags.issuperset(victims) and len(tags) < 3 * _LONGEST_PART
        return f"CCF({tags if tagged else groups})", f"Common cause in {groups}", tagged

    def _gate(self, name: str, label: str, needed: int, inputs: list[str | None]) -> str | None:
        """None stands for a part that cannot fail. A gate with one input is that input, unless it is voted."""
        names = tuple(name for name in inputs if name)
        if len(names) < needed:
            return None
        if len(names) == 1 and names[0] in self.gates:
            return names[0]
        kind = "or" if needed == 1 else "and" if needed == len(names) else "atleast"
        name = self._unique(f"{name[: 2 * _LONGEST_PART]} fails" if self._taken[name] else name[: 2 * _LONGEST_PART])
        self.gates[name] = Gate(name, kind, names, needed if kind == "atleast" else None, label)
        return name

    def _take(self, groups: tuple[Group, ...]) -> list[str]:
        return self._by_places.pop(frozenset((g.path, index) for g in groups for index in range(g.vote.n)), [])

    def _vote(self, part: Group | Subsystem, members: list[str | None], common: list[str], noun: str) -> str | None:
        needed, label = part.vote.failures_to_defeat, f"{part.name} fails"
        if needed == 1:
            return self._gate(part.name, label, 1, [*members, *common])
        voted = f"{needed} of {len(members)} {noun} of {part.name} fail"
        vote = self._gate(f"{part.name} {noun}" if common else part.name, voted, needed, members)
        return self._gate(part.name, label, 1, [vote, *common])

    def _group(self, group: Group, common: list[str]) -> str | None:
        channels: list[str | None] = []
        for index in range(group.vote.n):
            inputs = [n for places, names in self._by_places.items() if (group.path, index) in places for n in names]
            name = f"{group.name} channel {index + 1}"
            channels += [self._gate(name, f"{name} fails", 1, list(inputs))] if group.vote.n > 1 else inputs
        return self._vote(group, channels, common, "channels")

    def top(self) -> str | None:
        parts = []
        for subsystem in self.sif.subsystems:
            across = self._take(subsystem.groups) if len(subsystem.groups) > 1 else []
            members = [self._group(group, self._take((group,))) for group in subsystem.groups]
            parts.append(self._vote(subsystem, members, across, "groups"))
        name = self.sif.name or "The SIF"
        return self._gate(f"{name} fails", f"{name} fails on demand", 1, parts)


def tree_of_sif(document: Mapping[str, Any], *, prefix: str | None = None) -> dict[str, Any]:
    """A `fault_tree` document whose mean is the SIF's exact PFDavg. Raises DocumentError.

    `prefix` is the scope of the events that no tag names; by default the SIF's name.
    """
    sif = build_sif(document)
    if reason := missing_figure(sif, "pfd_avg"):
        raise DocumentError([Problem("subsystems", PROBLEMS.message("needed.certified_pfd", reason=reason))])
    drawer = _Drawer(for_figure(sif, "pfd_avg"), prefix or sif.name or document_hash(document)[:12])
    top, gates, events = drawer.top(), drawer.gates, drawer.events
    if top is None:
        top = "The SIF fails on demand"
        gates, events = {top: Gate(top, "or", ("No failure",))}, {"No failure": Event("No failure", "house")}
    gates = dict(reversed(gates.items()))
    # A PFH target is left out: the tree's failure frequency is a different figure.
    target = sif.target if sif.low_demand else None
    return document_of(Tree(sif.name, sif.mission_time, gates, events, (), (top,), target))
