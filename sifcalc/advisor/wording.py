"""Changes in words, and what the engineer must check about them."""

from collections import defaultdict

from sifcalc.advisor.layout import GroupKey
from sifcalc.advisor.moves import DEVICE, PARTIAL, PROOF, STAGGER, VOTING, Choice, Moves, Slot
from sifcalc.sif.model import Group
from sifcalc.sif.verdict import listing
from sifcalc.units import HOURS_PER_MONTH, Dimension, format_quantity

ALL = 1000  # a change names every group that it touches


def _name_of(group: Group) -> str:
    """A group that goes by its first element's name is changed whole, so the rest of it is named too."""
    first, *rest = dict.fromkeys(element.name for element in group.elements())
    return " + ".join([first, *rest]) if group.name == first else group.name


def changes_of(moves: Moves, choice: Choice) -> tuple[str, ...]:
    layout = moves.layout
    together: dict[tuple[str, str, object], list[GroupKey]] = defaultdict(list)
    for slot, value in sorted(choice.items(), key=lambda item: item[0]):
        old = str(layout.groups[slot.group].vote) if slot.kind == VOTING else slot.device
        together[slot.kind, old, value].append(slot.group)
    lines = []
    for (kind, old, value), keys in together.items():
        names = listing((_name_of(layout.groups[key]) for key in keys), ALL)
        every = format_quantity(value, Dimension.DURATION) if isinstance(value, float) else ""
        every = "month" if value == HOURS_PER_MONTH else every
        wordings = {
            PROOF: f"Proof test {names} every {every}",
            PARTIAL: f"Partial stroke test {names} every {every}",
            STAGGER: f"Stagger the tests of {names}",
            VOTING: f"Change {names} from {old} to {value}",
            DEVICE: f"Replace {old} with {value}" + ("" if names == old else f" in {names}"),
        }
        lines.append(wordings[kind])
    return tuple(lines)


def assumptions_of(moves: Moves, choice: Choice) -> tuple[str, ...]:
    layout, lines = moves.layout, []
    for edit in moves.edits(choice):
        key = edit.subsystem, edit.group
        if edit.key == VOTING:
            lines.append("Check that the process allows the new vote. Added channels copy the first and have no tags.")
        if edit.channel is None or edit.element is None:
            continue
        place = (*key, edit.channel, edit.element)
        name = choice.get(Slot(key, DEVICE, layout.installed[place]), layout.installed[place])
        if edit.key == DEVICE:
            lines.append(f"{edit.value} is chosen by its category and failure data. Check that it suits the process.")
        elif edit.key == "partial_test_coverage":
            lines.append(f"The partial test finds {edit.value * 100:g} % of the λDU of {name}, as on record.")
        elif edit.key == "beta" and (beta := moves.beta_for(place)):
            origin = "is a conservative assumption; assess it" if beta[1] else "is taken from elsewhere in this design"
            lines.append(f"β = {edit.value * 100:g} % for {name} {origin}.")
    return tuple(dict.fromkeys(lines))
