"""Whether a device is of the kind that its place in a design, and its tag, call for."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass

from sif_registry.models import DeviceModel
from sif_registry.models.library import Library
from sif_registry.schemas.design import Design, Group
from sifcalc.errors import Problem

SENSOR, LOGIC_SOLVER, FINAL_ELEMENT, INTERFACE, OTHER = "sensor", "logic_solver", "final_element", "interface", "other"
FIELD_KINDS = (SENSOR, FINAL_ELEMENT)
KINDS = {
    SENSOR: "a sensor",
    LOGIC_SOLVER: "a logic solver",
    FINAL_ELEMENT: "a final element",
    INTERFACE: "an interface",
}
ADVICE = "Choose another model, or correct this one's category."
# Only the ISA 5.1 letters that leave little doubt: transmitters, elements and switches; valves.
_LETTERS = {
    SENSOR: re.compile(r"[AFLPTVW]D?[IZ]{0,2}T|[AFLPT]D?Z?S[HL]{1,2}|[ABFLPT]E"),
    FINAL_ELEMENT: re.compile(r"[FHLPTUX][CZ]?V|E?SDV|BDV|EBV|ESV|MOV|SOV|SSV"),
}


def kind_by_letters(tag: str) -> str:
    """What the tag's last word of two letters or more stands for, or "".

    >>> [kind_by_letters(tag) for tag in ("10-PT-101A", "xv101", "XV-101-ZSC", "PLC-1")]
    ['sensor', 'final_element', '', '']
    """
    words = re.findall(r"[A-Z]{2,}", unicodedata.normalize("NFKC", tag).upper())
    return next((kind for kind, letters in _LETTERS.items() if words and letters.fullmatch(words[-1])), "")


def contradiction(tag: str, device: DeviceModel) -> str:
    kind = kind_by_letters(tag)
    if kind and device.category not in (kind, OTHER):
        return f"The letters of {tag} are those of {KINDS[kind]}, but its model {device} is {KINDS[device.category]}."
    return ""


@dataclass(frozen=True)
class Use:
    """One device in one channel."""

    role: str
    group: Group
    channel: int
    path: str
    device: DeviceModel
    tag: str
    with_operator: bool

    @property
    def subject(self) -> str:
        return f"{self.tag} ({self.device})" if self.tag else str(self.device)


def uses_in(design: Design, library: Library) -> list[Use]:
    """An operator's subsystem is left out, as it may hold anything."""
    uses = []
    by_hand = any(subsystem.role == "operator" for subsystem in design.subsystems)
    for number, subsystem in enumerate(design.subsystems):
        for place, group in enumerate(subsystem.groups if subsystem.role != "operator" else ()):
            for within, element in group.elements():
                path = f"design.subsystems.{number}.groups.{place}.{within}.device"
                for column in range(1 if group.channels else group.vote.n):
                    channel = int(within.split(".")[1]) if group.channels else column
                    if device := library.device_in(element, column):
                        tag = library.tag_in(element, column)
                        uses.append(Use(subsystem.role, group, channel, path, device, tag, by_hand))
    return uses


def misplaced(uses: list[Use]) -> list[Problem]:
    """Sensors and final elements outside their own role. Cards, relays and trip amplifiers may stand in any."""
    found = (
        Problem(use.path, f"{use.subject} is {KINDS[use.device.category]}, but is used as {KINDS[use.role]}.")
        for use in uses
        if use.device.category in FIELD_KINDS and use.device.category != use.role and not _is_a_command(use, uses)
    )
    return list(dict.fromkeys(found))


def _is_a_command(use: Use, uses: list[Use]) -> bool:
    """The button that an operator presses is a sensor, in a group of its own ahead of the final elements."""
    if not use.with_operator or use.role != FINAL_ELEMENT or kind_by_letters(use.tag) == FINAL_ELEMENT:
        return False
    acting = [each.group for each in uses if each.role == each.device.category == FINAL_ELEMENT]
    return bool(acting) and all(group is not use.group for group in acting)


def left_out(uses: list[Use]) -> Iterator[Problem]:
    """Where cards and logic alone stand for the sensor or final element, which fails far more often than they do."""
    for role in FIELD_KINDS:
        own = [use for use in uses if use.role == role]
        served = {(id(use.group), use.channel) for use in own if use.device.category not in (INTERFACE, LOGIC_SOLVER)}
        groups = {group for group, _ in served}
        for use in own:
            if not served or (id(use.group) in groups and (id(use.group), use.channel) not in served):
                served.add((id(use.group), use.channel))
                kind = KINDS[use.device.category]
                yield Problem(use.path, f"{use.subject} is {kind}, and nothing in series with it is {KINDS[role]}.")


def at_both_ends(uses: list[Use]) -> Iterator[Problem]:
    """One tag as sensor and final element, or one model of no category under the tags of both."""
    sensors = {use.tag.casefold() for use in uses if use.tag and use.role == SENSOR}
    sensing = {use.device: use.tag for use in uses if kind_by_letters(use.tag) == SENSOR}
    for use in (use for use in uses if use.role == FINAL_ELEMENT and use.device.category not in FIELD_KINDS):
        if use.tag.casefold() in sensors:
            yield Problem(use.path, f"{use.tag} is used both as a sensor and as a final element.")
        elif use.device.category == OTHER and use.device in sensing and kind_by_letters(use.tag) == FINAL_ELEMENT:
            yield Problem(use.path, f"{use.device} is the model both of {sensing[use.device]} and of {use.tag}.")
