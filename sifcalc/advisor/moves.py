"""What can be changed in a design, and the edits that a choice of changes comes to."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from sifcalc.advisor.edits import Edit
from sifcalc.advisor.layout import Device, GroupKey, Layout, Place
from sifcalc.vote import Vote

PROOF, PARTIAL, STAGGER, VOTING, DEVICE = (
    "proof_test_interval",
    "partial_test_interval",
    "staggered",
    "voting",
    "device",
)
TESTING = frozenset({PROOF, PARTIAL, STAGGER})
MONTH = 730.0
PROOF_INTERVALS = tuple(months * MONTH for months in (120, 96, 72, 60, 48, 36, 24, 12, 6, 3, 1))
SHORT_PROOF_INTERVALS = (168.0, 24.0)  # only for what is already tested monthly or more often
PARTIAL_INTERVALS = tuple(months * MONTH for months in (24, 12, 6, 3, 1))
ASSUMED_BETA = 0.1  # the highest value of IEC 61508-6, Table D.4
MOST_CHANNELS = 4  # channels are added up to this many


class Slot(NamedTuple):
    """One thing about one group. `device` is the model to replace."""

    group: GroupKey
    kind: str
    device: str = ""


Choice = Mapping[Slot, Any]
Axis = list[Choice]  # the same move in growing steps


def is_milder(kind: str, value: Any, other: Any) -> bool:
    """Whether `value` is a smaller change than `other`."""
    if kind == VOTING:
        return bool(value.n < other.n)
    return kind in (PROOF, PARTIAL) and bool(value > other)


def contains(choice: Choice, other: Choice) -> bool:
    """Whether `choice` does all that `other` does, or more."""
    return all(
        slot in choice and (value == choice[slot] or is_milder(slot.kind, value, choice[slot]))
        for slot, value in other.items()
    )


class Moves:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.options = {slot: values for key in layout.groups for slot, values in self._options(key) if values}

    def _options(self, key: GroupKey) -> Iterator[tuple[Slot, list[Any]]]:
        layout, group = self.layout, self.layout.groups[key]
        if testable := layout.testable(key):
            longest = min(max(element.proof_test_interval for _, element in testable), layout.sif.mission_time)
            ladder = PROOF_INTERVALS + (SHORT_PROOF_INTERVALS if longest <= MONTH else ())
            yield Slot(key, PROOF), [hours for hours in ladder if hours < longest]
            stroked = [e.partial_test_interval or longest for place, e in testable if layout.partial_coverage(place)]
            yield Slot(key, PARTIAL), [hours for hours in PARTIAL_INTERVALS if hours < max(stroked, default=0)]
            yield Slot(key, STAGGER), [] if group.staggered else [True]
        m, n = group.vote.m, group.vote.n
        steps = [(m + 1, n), (m, n + 1), (m + 1, n + 1), (m + 1, n + 2), (m, n + 2)]
        # How many valves must close is a fact of the piping. Only elsewhere is M a setting of the logic.
        if layout.sif.subsystems[key[0]].role != "final_element":
            steps.insert(0, (m - 1, n))
        yield Slot(key, VOTING), [Vote(a, b) for a, b in steps if 1 <= a <= b <= max(n, MOST_CHANNELS)]
        for name in dict.fromkeys(layout.installed[place] for place, _ in layout.within(key)):
            places = [place for place, _ in layout.within(key) if layout.installed[place] == name]
            taken = self._doing_other_jobs(key, name)
            others = [new for new in layout.library.values() if all(self._can_replace(at, new) for at in places)]
            yield Slot(key, DEVICE, name), [new.name for new in sorted(others, key=_danger) if new.name not in taken]

    def _can_replace(self, place: Place, new: Device) -> bool:
        layout, element = self.layout, self.layout.elements[place]
        old = layout.library.get(layout.installed[place])
        if old is None or new is old or not new.data:
            return False
        alike = new.category == old.category and new.by_certificate == old.by_certificate
        stops_stroking = element.partial_test_interval and new.partial_test_coverage is None
        return alike and not stops_stroking and not self._gains_by_silence(place, old, new)

    def _gains_by_silence(self, place: Place, old: Device, new: Device) -> bool:
        """Whether `new` would look better for lacking a datum that holds `old` back."""
        layout, element = self.layout, self.layout.elements[place]
        capability, target = element.systematic_capability, layout.sif.target
        limited = capability is not None and target is not None and capability < target.sil
        silent = {
            "proof_test_coverage": element.proof_test_coverage < 1 and new.proof_test_coverage is None,
            "diagnostic_interval": element.diagnostic_interval
            and new.data.get("lambda_dd")
            and new.diagnostic_interval is None,
        }
        return (
            (old.follows_tests and not new.follows_tests)
            or (limited and new.data.get("systematic_capability") is None)
            or any(lacks and (place, key) in layout.from_device for key, lacks in silent.items())
        )

    def _doing_other_jobs(self, key: GroupKey, name: str) -> set[str]:
        """A solenoid is no substitute for the valve behind it, nor is a device that serves another subsystem."""
        installed = self.layout.installed
        channels = {place[:3] for place, _ in self.layout.within(key) if installed[place] == name}
        return {other for place, other in installed.items() if place[:3] in channels or place[0] != key[0]}

    def axes(self) -> list[Axis]:
        """Each move on one group, on like groups together, and on all groups that share an instrument."""
        layout = self.layout
        together: dict[object, list[GroupKey]] = defaultdict(list)
        for key in layout.groups:
            for bond in (
                layout.similarity_key(key),
                *{element.tag for _, element in layout.within(key) if element.tag},
            ):
                together[bond].append(key)
        scopes = dict.fromkeys([*map(tuple, together.values()), *((key,) for key in layout.groups)])
        axes = []
        for scope in sorted(scopes, key=len, reverse=True):
            for kind, device in dict.fromkeys(slot[1:] for slot in self.options if slot.group in scope):
                axes += self._axes_of([Slot(key, kind, device) for key in scope])
        return axes

    def _axes_of(self, slots: list[Slot]) -> list[Axis]:
        values = list(dict.fromkeys(value for slot in slots for value in self.options.get(slot, ())))
        ladder = slots[0].kind in (PROOF, PARTIAL)
        steps: Axis = [
            {slot: value for slot in slots if value in self.options.get(slot, ())}
            for value in (sorted(values, reverse=True) if ladder else values)
        ]
        return [steps] if ladder else [[step] for step in steps]

    def milder(self, slot: Slot, value: Any) -> list[Any]:
        return [other for other in self.options[slot] if is_milder(slot.kind, other, value)]

    def beta_for(self, place: Place) -> tuple[float, bool] | None:
        """The β that new redundancy needs here and whether it is assumed, or None where the element has its own."""
        layout, element = self.layout, self.layout.elements[place]
        if element.beta or layout.groups[place[:2]].vote.redundant:
            return None
        own = max(e.beta for at, e in layout.elements.items() if layout.installed[at] == layout.installed[place])
        return (own, False) if own else (ASSUMED_BETA, True)

    def edits(self, choice: Choice) -> list[Edit]:
        edits = []
        for key in sorted({slot.group for slot in choice}):
            for place, _ in self.layout.within(key):
                edits += [Edit(*place, *setting) for setting in self._settings(place, choice).items()]
            if Slot(key, STAGGER) in choice:
                edits.append(Edit(*key, None, None, STAGGER, True))
            if vote := choice.get(Slot(key, VOTING)):
                edits.append(Edit(*key, None, None, VOTING, str(vote)))
        return edits

    def _settings(self, place: Place, choice: Choice) -> dict[str, Any]:
        layout, key, element = self.layout, place[:2], self.layout.elements[place]
        settings: dict[str, Any] = {}
        coverage = layout.partial_coverage(place)
        if name := choice.get(Slot(key, DEVICE, layout.installed[place])):
            settings = {DEVICE: name, **self._after_replacing(place, layout.library[name])}
            coverage = settings.pop("partial_test_coverage")
            if element.partial_test_interval:
                settings["partial_test_coverage"] = coverage
        # A group is tested as a whole, so a shorter interval takes in its certificates too.
        if (hours := choice.get(Slot(key, PROOF))) and hours < element.proof_test_interval:
            settings[PROOF] = hours
        hours = choice.get(Slot(key, PARTIAL)) if element.certificate is None else None
        if hours and coverage and hours < (element.partial_test_interval or element.proof_test_interval):
            settings |= {PARTIAL: hours, "partial_test_coverage": coverage}
        vote = choice.get(Slot(key, VOTING))
        if vote and vote.redundant and (beta := self.beta_for(place)):
            settings["beta"] = beta[0]
        return settings

    def _after_replacing(self, place: Place, new: Device) -> dict[str, float]:
        """The new device's figures. One of the design's own may reflect the plant's procedure, and stays if worse."""
        layout, element = self.layout, self.layout.elements[place]

        def worse(key: str, own: float, offered: float) -> float:
            if (place, key) in layout.from_device:
                return offered
            return max(own, offered) if key == "diagnostic_interval" else min(own, offered)

        partial = worse(
            "partial_test_coverage", layout.partial_coverage(place) or 1.0, new.partial_test_coverage or 0.0
        )
        settings = {"partial_test_coverage": partial}
        if not new.follows_tests:
            return settings
        if new.proof_test_coverage is not None or element.proof_test_coverage < 1:
            offered = 1.0 if new.proof_test_coverage is None else new.proof_test_coverage
            settings["proof_test_coverage"] = worse("proof_test_coverage", element.proof_test_coverage, offered)
        if element.diagnostic_interval or new.diagnostic_interval:
            offered = new.diagnostic_interval or 0.0
            settings["diagnostic_interval"] = worse("diagnostic_interval", element.diagnostic_interval, offered)
        return settings


def _danger(device: Device) -> float:
    figure = device.data.get("lambda_du") or device.data.get("pfd_avg") or device.data.get("pfh")
    return figure if isinstance(figure, float) else 0.0
