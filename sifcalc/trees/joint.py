"""Several fault trees at once, so that what they share is counted once. Event trees ask this for each path."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from sifcalc.errors import quoted, refusal
from sifcalc.trees.build import build_tree
from sifcalc.trees.circuit import Circuit
from sifcalc.trees.limits import REQUEST, Budget, Limits, Progress
from sifcalc.trees.model import CommonCause, Event, Gate, Tree, names_under
from sifcalc.trees.problem_texts import PROBLEMS
from sifcalc.trees.solution import Solution


def _own(key: str, name: str) -> str:
    """A name that no document can have, since names are trimmed."""
    return f" {key!r} {name}"


def _top_of(key: str, tree: Tree, wanted: str | None) -> str:
    if wanted is None and len(tree.tops) > 1:
        raise refusal("", PROBLEMS.message("needed.top", tree=quoted(tree.name or key), count=len(tree.tops)))
    if wanted is not None and wanted not in tree.gates:
        raise refusal("", PROBLEMS.message("unknown_name.gate", tree=quoted(tree.name or key), wanted=quoted(wanted)))
    return wanted or tree.tops[0]


def _scoped(tree: Tree) -> Tree:
    """The tree with each event's scope made part of its name."""
    new = {name: f"{name} [{event.scope}]" for name, event in tree.events.items() if event.scope}

    def renamed(names: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(new.get(name, name) for name in names)

    events = [event._replace(name=new.get(name, name)) for name, event in tree.events.items()]
    if clash := next((name for name in new.values() if name in tree.events or name in tree.gates), None):
        raise refusal("", PROBLEMS.message("duplicate.event", clash=quoted(clash)))
    return replace(
        tree,
        gates={name: gate._replace(inputs=renamed(gate.inputs)) for name, gate in tree.gates.items()},
        events={event.name: event for event in events},
        common_cause=tuple(group._replace(members=renamed(group.members)) for group in tree.common_cause),
    )


def _shape(event: Event) -> Event:
    return event.behaviour._replace(rate=0.0, error_factor=None, gamma_shape=None)


def _rest(event: Event, taken: float) -> float:
    """The rate of an independent event that, in series with one of rate `taken`, is `event`."""
    rest = event.rate - taken
    if rest <= 1e-12 * event.rate:
        return 0.0
    return rest / (1 + taken * event.repair_time) if event.type == "repairable" else rest


class _Merger:
    def __init__(self, trees: dict[str, Tree], tops: dict[str, str]) -> None:
        self.gates: dict[str, Gate] = {}
        self.events: dict[str, Event] = {}
        self.groups: dict[frozenset[str], CommonCause] = {}
        self._uses: dict[str, dict[str, Event]] = {}
        for key, tree in trees.items():
            names = names_under(tree.gates, [tops[key]])
            for name in names:
                if gate := tree.gates.get(name):
                    inputs = tuple(_own(key, item) for item in gate.inputs)
                    self.gates[_own(key, name)] = gate._replace(name=_own(key, name), inputs=inputs)
                else:
                    self._uses.setdefault(name, {})[key] = tree.events[name]
            for group in tree.common_cause:
                if not set(group.members).isdisjoint(names):
                    self._add_group(key, group, tree)
        self.shared = [name for name, uses in self._uses.items() if len(uses) > 1]
        self._grouped = {member for members in self.groups for member in members}
        self._causes: dict[str, list[str]] = {}
        for name, uses in self._uses.items():
            for victim in {victim for event in uses.values() for victim in event.also_fails}:
                self._causes.setdefault(victim, []).append(name)
        for name, uses in self._uses.items():
            self._add_event(name, uses)

    def _add_group(self, key: str, group: CommonCause, tree: Tree) -> None:
        members = frozenset(group.members)
        for other, known in self.groups.items():
            if other & members and (other, known.model, known.factors) != (members, group.model, group.factors):
                raise refusal(
                    "", PROBLEMS.message("mismatch.common_causes", other=quoted(known.name), name=quoted(group.name))
                )
        self.groups.setdefault(members, group._replace(name=_own(key, group.name)))
        for member in group.members:
            self._uses.setdefault(member, {})[key] = tree.events[member]

    def _add_event(self, name: str, uses: dict[str, Event]) -> None:
        first = next(iter(uses.values()))
        if first.type == "frequency":
            raise refusal("", PROBLEMS.message("unsupported.frequency", name=quoted(name)))
        # A common cause that another tree took out of this event's rate fails it here too.
        causes = self._causes.get(name, []) if first.rate else []
        foreign = {key: [cause for cause in causes if key not in self._uses[cause]] for key in uses}
        rates = {key: _rest(event, math.fsum(map(self._least_rate, foreign[key]))) for key, event in uses.items()}
        divisible = name not in self._grouped and not first.probability
        if len(set(map(_shape, uses.values()))) > 1 or (not divisible and len(set(rates.values())) > 1):
            advice = "Give it the same data and tests in each, or different names."
            raise refusal(
                "", PROBLEMS.message("mismatch.event", name=quoted(name), uses=" and ".join(uses), advice=advice)
            )
        least = min(rates.values())
        self.events[name] = first._replace(rate=least)
        for key, event in uses.items():
            inputs = [name, *foreign[key]]
            if rest := _rest(event._replace(rate=rates[key]), least):
                inputs.append(extra := _own(key, name) + " ")
                self.events[extra] = event._replace(name=extra, rate=rest)
            self.gates[_own(key, name)] = Gate(_own(key, name), "or", tuple(inputs))

    def _least_rate(self, name: str) -> float:
        return min(event.rate for event in self._uses[name].values())


class JointModel:
    """`documents` are fault trees by any key; `tops` names the gate of each that has more than one top event.

    `limits` bound all the calls together. Raises DocumentError.
    """

    def __init__(
        self,
        documents: Mapping[str, Mapping[str, Any]],
        *,
        tops: Mapping[str, str | None] | None = None,
        mission_time: float | None = None,
        limits: Limits = REQUEST,
        progress: Progress | None = None,
    ) -> None:
        self._budget = Budget(limits, progress)
        trees = {key: _scoped(build_tree(document)) for key, document in documents.items()}
        chosen = {key: _top_of(key, tree, (tops or {}).get(key)) for key, tree in trees.items()}
        merged = _Merger(trees, chosen)
        self.mission_time = mission_time or max((tree.mission_time for tree in trees.values()), default=1.0)
        self.shared_events = merged.shared
        self._tops = {key: _own(key, top) for key, top in chosen.items()}
        groups = tuple(merged.groups.values())
        self._circuit = Circuit(Tree("", self.mission_time, merged.gates, merged.events, groups, ()))
        self._known: dict[int, float] = {}

    def probability(self, states: Mapping[str, bool]) -> float:
        """The mean over the mission of the probability that each named tree has failed (True) or has not (False)."""
        logic, refs = self._circuit.logic, self._circuit.refs
        names = tuple(self._tops[key] for key in states)
        terms = [
            refs[n] if failed else logic.gate("not", [refs[n]])
            for n, failed in zip(names, states.values(), strict=True)
        ]
        ref = logic.gate("and", terms)
        if ref in (logic.FALSE, logic.TRUE):
            return float(ref == logic.TRUE)
        if ref not in self._known:
            self._known[ref] = Solution(self._circuit, ref, names, self._budget).mean
        return self._known[ref]
