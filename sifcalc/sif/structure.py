"""The structure function over a SIF's failure events, for the `exact` method."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sifcalc.sif.events import Event, Failures, Place, places_of
from sifcalc.sif.model import Group, Sif

_NO_USES: Counter[int] = Counter()


class Block:
    """Events that fail the same channels. One that stands in several places of the structure has a `shared` number."""

    __slots__ = ("events", "label", "shared", "uses")

    def __init__(self, label: str, events: tuple[Event, ...], shared: int | None = None) -> None:
        self.label, self.events, self.shared = label, events, shared
        self.uses = _NO_USES if shared is None else Counter([shared])


class Gate:
    """Failed when at least `threshold` of its members are. `uses` counts each shared block's places under it."""

    __slots__ = ("members", "threshold", "uses")

    def __init__(self, threshold: int, members: tuple["Gate | Block", ...]) -> None:
        self.threshold, self.members = threshold, members
        numbers = [number for member in members if member.uses for number in member.uses.elements()]
        self.uses: Counter[int] = Counter(numbers) if numbers else _NO_USES


Node = Gate | Block


def blocks_under(node: Node) -> Iterator[Block]:
    """A block comes once for each of its places."""
    if isinstance(node, Block):
        yield node
    else:
        for member in node.members:
            yield from blocks_under(member)


class Structure(NamedTuple):
    nodes: dict[str, Node]  # by the path of each group and subsystem, and "" for the SIF
    blocks: tuple[Block, ...]
    channels: dict[Place, Block]  # what fails each channel alone


def _clusters(members: Sequence[Node]) -> list[list[Node]]:
    """The members, gathered so that no shared block stands in two clusters."""
    clusters: list[list[Node]] = []
    for member in members:
        tied = [cluster for cluster in clusters if member.uses and any(member.uses & other.uses for other in cluster)]
        clusters = [cluster for cluster in clusters if cluster not in tied]
        clusters.append([*(other for cluster in tied for other in cluster), member])
    return clusters


def _gate(threshold: int, members: Sequence[Node]) -> Node:
    if len(members) == 1:
        return members[0]
    # In series, clusters are independent: solving each apart adds their numbers of states instead of multiplying them.
    gate = Gate(threshold, tuple(members))
    if threshold == 1 and gate.uses and len(clusters := _clusters(members)) > 1:
        return Gate(1, tuple(_gate(1, cluster) for cluster in clusters))
    return gate


def build_structure(sif: Sif, figure: str, *, traced: bool = False) -> Structure:
    """`sif` has no certificate inside a redundant vote; see `certificates.for_figure`."""
    failures = Failures(sif, figure, traced=traced)
    events = failures.by_places()
    channels: dict[Place, Block] = {}
    common: dict[str, Block] = {}  # what fails all of a group or subsystem, by its path
    used: list[Block] = []

    def take_common(path: str, label: str, groups: Sequence[Group]) -> None:
        if events and (found := events.pop(places_of(groups), None)):
            common[path] = Block(label, tuple(found))
            used.append(common[path])

    for subsystem in sif.subsystems:
        for group in subsystem.groups:
            for index in range(group.vote.n):
                label = f"{group.name}, channel {index + 1}" if group.vote.n > 1 else group.name
                place = (group.path, index)
                block = channels[place] = Block(label, tuple(events.pop(frozenset([place]), ())))
                if block.events:
                    used.append(block)
            take_common(group.path, f"{group.name}, all channels", [group])
        take_common(subsystem.path, f"{subsystem.name}, all groups", subsystem.groups)
    shared: dict[Place, list[Node]] = {}
    for number, (places, found) in enumerate(events.items()):
        used.append(Block(f"Shared: {found[0].label}", tuple(found), number))
        for place in places:
            shared.setdefault(place, [channels[place]]).append(used[-1])

    def with_common(node: Node, path: str) -> Node:
        return Gate(1, (node, common[path])) if path in common else node

    nodes: dict[str, Node] = {}
    for subsystem in sif.subsystems:
        members = []
        for group in subsystem.groups:
            own = [(group.path, index) for index in range(group.vote.n)]
            voters = [_gate(1, shared[place]) if place in shared else channels[place] for place in own]
            members.append(with_common(_gate(group.vote.failures_to_defeat, voters), group.path))
            nodes[group.path] = with_common(members[-1], subsystem.path)
        nodes[subsystem.path] = with_common(_gate(subsystem.vote.failures_to_defeat, members), subsystem.path)
    nodes[""] = _gate(1, [nodes[subsystem.path] for subsystem in sif.subsystems])
    return Structure(nodes, tuple(used), channels)
