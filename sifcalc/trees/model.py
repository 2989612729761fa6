"""A validated fault tree. Times are hours, rates are per hour and frequencies are per year."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from sifcalc.errors import DocumentError, Problem
from sifcalc.messages import Message
from sifcalc.sif.model import Target
from sifcalc.trees.problem_texts import PROBLEMS

DEFAULT_MISSION_TIME = 8760.0


class Event(NamedTuple):
    name: str
    type: str
    label: str = ""
    probability: float = 0.0  # constant, or at time 0; a house event has 0 or 1
    frequency: float = 0.0
    rate: float = 0.0
    repair_time: float = 0.0
    steady_state: bool = False
    tests: tuple[tuple[float, float], ...] = ()  # (interval, first test)
    coverage: float = 1.0
    error_factor: float | None = None
    gamma_shape: float | None = None
    uncertainty_group: str | None = None
    also_fails: tuple[str, ...] = ()
    scope: str = ""  # trees share an event only if this is the same too
    share: float = 1.0  # of the probability, for a part of a common-cause group

    @property
    def varies(self) -> bool:
        """Whether the probability changes in time."""
        return self.type in ("rate", "repairable", "tested") and not self.steady_state

    @property
    def behaviour(self) -> "Event":
        """Equal for events with the same failure data."""
        return self._replace(name="", label="", uncertainty_group=None, also_fails=(), scope="")


class Gate(NamedTuple):
    name: str
    type: str
    inputs: tuple[str, ...]
    k: int | None = None
    label: str = ""


class CommonCause(NamedTuple):
    name: str
    model: str
    members: tuple[str, ...]
    factors: tuple[float, ...]
    label: str = ""


@dataclass(frozen=True)
class Tree:
    name: str
    mission_time: float
    gates: dict[str, Gate]
    events: dict[str, Event]
    common_cause: tuple[CommonCause, ...]
    tops: tuple[str, ...]
    target: Target | None = None
    mission_time_given: bool = True


class Cycle(DocumentError):
    def __init__(self, names: list[str]) -> None:
        self.names = names
        shown = names if len(names) <= 12 else [*names[:8], "...", *names[-3:]]
        super().__init__([Problem("gates", PROBLEMS.message("cycle.gates", shown=" > ".join(shown)))])


def names_under(gates: Mapping[str, Gate], roots: Iterable[str]) -> list[str]:
    """The roots and every gate and event below them, each after its inputs. Raises Cycle."""
    done: dict[str, None] = {}
    path: dict[str, None] = {}
    stack = [iter(roots)]
    while stack:
        for name in stack[-1]:
            if name in done:
                continue
            if name not in gates:
                done[name] = None
                continue
            if name in path:
                names = list(path)
                raise Cycle([*names[names.index(name) :], name])
            path[name] = None
            stack.append(iter(gates[name].inputs))
            break
        else:
            stack.pop()
            if path:
                done[path.popitem()[0]] = None
    return list(done)


def unreferenced(gates: Mapping[str, Gate]) -> tuple[str, ...]:
    inputs = {name for gate in gates.values() for name in gate.inputs}
    return tuple(name for name in gates if name not in inputs)


def gate_problem(gate: Gate) -> Message | None:
    """What is wrong with the number of a gate's inputs."""
    count = len(gate.inputs)
    if gate.type == "not" and count != 1:
        return PROBLEMS.message("input_count.not", count=count)
    if gate.type == "xor" and count != 2:
        return PROBLEMS.message("input_count.xor", count=count)
    if gate.type == "atleast" and not 1 <= (gate.k or 0) <= count:
        return PROBLEMS.message("k_out_of_range", count=count)
    if gate.type in ("atleast", "xor") and len(set(gate.inputs)) < count:
        return PROBLEMS.message("input_repeated")
    return None if count else PROBLEMS.message("input_count.none")


def _given(keys: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in keys.items() if value not in (None, "", [])}


def event_document(event: Event) -> dict[str, Any]:
    keys: dict[str, Any] = {"name": event.name, "label": event.label, "type": event.type}
    if event.type == "house":
        keys["state"] = bool(event.probability)
    elif event.type in ("probability", "frequency"):
        keys[event.type] = getattr(event, event.type)
    else:
        keys |= {"rate": event.rate, "probability": event.probability or None}
        keys["repair_time"] = event.repair_time if event.type == "repairable" else event.repair_time or None
        keys["steady_state"] = event.steady_state or None
    if event.tests:
        first, *others = (
            {"interval": step} | ({} if start == step else {"first_test": start}) for step, start in event.tests
        )
        keys |= first | {"coverage": None if event.coverage == 1 else event.coverage, "other_tests": others}
    keys |= {key: getattr(event, key) for key in ("error_factor", "gamma_shape", "uncertainty_group", "scope")}
    return _given(keys | {"also_fails": list(event.also_fails)})


def document_of(tree: Tree) -> dict[str, Any]:
    """The tree as a `fault_tree` document."""
    target = tree.target
    return _given(
        {
            "kind": "fault_tree",
            "name": tree.name,
            "mission_time": tree.mission_time,
            "top": tree.tops[0] if len(tree.tops) == 1 else list(tree.tops),
            "target": _given({"sil": target.sil or None, "pfd": target.pfd, "pfh": target.pfh}) if target else None,
            "gates": [_given(gate._asdict() | {"inputs": list(gate.inputs)}) for gate in tree.gates.values()],
            "events": [event_document(event) for event in tree.events.values()],
            "common_cause": [
                _given(group._asdict() | {"members": list(group.members), "factors": list(group.factors)})
                for group in tree.common_cause
            ],
        }
    )
