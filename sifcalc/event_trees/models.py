"""The SIFs and fault trees that branches rest on, solved together so that what they share counts once."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from sifcalc import sif, trees
from sifcalc.errors import DocumentError, Problem, quoted
from sifcalc.event_trees.document import Branch, EventTreeDocument
from sifcalc.event_trees.finding_texts import TEXTS
from sifcalc.event_trees.problem_texts import PROBLEMS
from sifcalc.event_trees.rules import nodes
from sifcalc.findings import INFO, WARNING, Finding
from sifcalc.trees.findings import about_mission

NAMED_IN_MESSAGE = 10


def key_of(branch: Branch) -> str:
    return f"{branch.failure_of} › {branch.top}" if branch.top else str(branch.failure_of)


class Models:
    def __init__(self, document: EventTreeDocument) -> None:
        self.findings: list[Finding] = []
        self.shared_events: list[str] = []
        self._scopes: set[str] = set()
        users = {path: n for path, n in nodes(document.tree) if isinstance(n, Branch) and n.failure_of}
        if not users:
            return
        documents = self._fault_trees({name: document.models[name] for n in users.values() if (name := n.failure_of)})
        built = {name: trees.build_tree(each) for name, each in documents.items()}
        problems = []
        for path, branch in users.items():
            tree, name = built[str(branch.failure_of)], quoted(branch.failure_of)
            if branch.top is None and len(tree.tops) > 1:
                problems.append(Problem(f"{path}.top", PROBLEMS.message("needed.top", name=name, count=len(tree.tops))))
            elif branch.top and branch.top not in tree.gates:
                problems.append(
                    Problem(f"{path}.top", PROBLEMS.message("unknown_name.gate", name=name, top=quoted(branch.top)))
                )
        if problems:
            raise DocumentError(problems)
        self._joint = trees.JointModel(
            {key_of(branch): documents[str(branch.failure_of)] for branch in users.values()},
            tops={key_of(branch): branch.top for branch in users.values()},
        )
        self.shared_events = sorted(self._joint.shared_events)
        events = {event.name: event for tree in built.values() for event in tree.events.values()}
        given = all(tree.mission_time_given or tree.mission_time < self._joint.mission_time for tree in built.values())
        for found in about_mission(list(events.values()), self._joint.mission_time, given=given):
            self.findings.append(replace(found, path="models"))
        self._note_coupling(len({tree.mission_time for tree in built.values()}) > 1)

    def probability(self, states: Mapping[str, bool]) -> float:
        """That each of these has failed (True) or has not (False)."""
        return self._joint.probability(states) if states else 1.0

    def _fault_trees(self, models: dict[str, dict[str, Any]]) -> dict[str, dict[str, Any]]:
        documents, problems = {}, []
        for name, model in models.items():
            try:
                documents[name] = self._fault_tree(name, model)
            except DocumentError as error:
                problems += [Problem(f"models.{name}.{p.path}".removesuffix("."), p.message) for p in error.problems]
        if problems:
            raise DocumentError(problems)
        return documents

    def _fault_tree(self, name: str, model: dict[str, Any]) -> dict[str, Any]:
        kind = str(model.get("kind")).strip().lower()
        if kind == "fault_tree":
            trees.build_tree(model)
            return model
        if kind != "sif":
            raise DocumentError([Problem("kind", PROBLEMS.message("unknown_choice.model_kind"))])
        function = sif.build_sif(model)
        if not function.low_demand:
            raise DocumentError([Problem("mode", PROBLEMS.message("unsupported.mode"))])
        if function.reserve:
            raise DocumentError([Problem("", PROBLEMS.message("unsupported.reserved_operator"))])
        if function.method != "exact":
            self.findings.append(TEXTS.finding("exact_method", INFO, "models", name=name))
        # Its own name is also the scope in a fault tree that was generated from it, so the two share their events.
        unnamed = not function.name or function.name in self._scopes
        scope = f"{name[:100]} ({len(self._scopes) + 1})" if unnamed else function.name
        self._scopes.add(scope)
        return trees.tree_of_sif(model, prefix=scope)

    def _note_coupling(self, missions_differ: bool) -> None:
        if shared := self.shared_events:
            more = f" and {len(shared) - NAMED_IN_MESSAGE} more" if len(shared) > NAMED_IN_MESSAGE else ""
            events = ", ".join(shared[:NAMED_IN_MESSAGE]) + more
            self.findings.append(TEXTS.finding("shared_events", INFO, "models", events=events))
        if missions_differ:
            self.findings.append(
                TEXTS.finding("missions_differ", WARNING, "models", mission_time=f"{self._joint.mission_time:,.0f}")
            )
