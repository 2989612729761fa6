"""The fault trees of an Open-PSA model."""

import json
from collections.abc import Sequence
from typing import Any

from sifcalc.errors import DocumentError, Problem, quoted
from sifcalc.findings import WARNING, Finding
from sifcalc.trees import limits
from sifcalc.trees.finding_texts import TEXTS
from sifcalc.trees.model import (
    DEFAULT_MISSION_TIME,
    CommonCause,
    Cycle,
    Event,
    Gate,
    gate_problem,
    names_under,
)
from sifcalc.trees.open_psa.expressions import Expressions
from sifcalc.trees.open_psa.source import OWN_ATTRIBUTE, Names, Scope, content, label_of
from sifcalc.xml_files import Element, parse_xml

Definition = tuple[Element, Scope]
_NODES = {"define-gate": "gate", "define-basic-event": "basic-event", "define-house-event": "house-event"}
_REFERENCES = ("event", *_NODES.values())
_OPERATORS = ("and", "or", "atleast", "not", "xor")
_NEGATED = {"nand": "and", "nor": "or", "iff": "xor"}


def own_data(element: Element) -> dict[str, Any]:
    """What an export of ours keeps in the element's attributes."""
    attributes = element.find("attributes")
    for attribute in attributes.children if attributes else ():
        if attribute.attributes.get("name") == OWN_ATTRIBUTE:
            try:
                data = json.loads(attribute.attributes.get("value", ""))
            except (ValueError, RecursionError):
                break
            return data if isinstance(data, dict) else {}
    return {}


class Reader:
    """Collects every file's definitions first, since any may refer to any other."""

    def __init__(self, files: Sequence[bytes], names: Sequence[str]) -> None:
        self.gates: dict[str, Gate] = {}
        self.events: dict[str, Event] = {}
        self.common_cause: list[CommonCause] = []
        self.findings: dict[str, Finding] = {}
        self.nodes: Names[Definition] = Names()
        self.containers: list[Element] = []
        self.groups: list[tuple[Element, Scope, list[str]]] = []
        self.event_trees: Names[Definition] = Names()
        self.initiators: Names[Definition] = Names()
        self._parameters: Names[Definition] = Names()
        for data, name in zip(files, names, strict=True):
            self._collect_file(data, Scope(name))
        self.expressions = Expressions(self._parameters, DEFAULT_MISSION_TIME)
        for name in self._parameters.defined:
            self.expressions.parameter(name)
        for name, (element, scope) in self.nodes.defined.items():
            self._read_node(name, element, scope)
        for element, scope, members in self.groups:
            self._read_group(element, scope, members)
        try:
            names_under(self.gates, self.gates)
        except Cycle as cycle:
            element, scope = next(self.nodes.defined[name] for name in cycle.names if name in self.nodes.defined)
            scope.refuse(element, cycle.problems[0].message)

    def _collect_file(self, data: bytes, scope: Scope) -> None:
        try:
            root = parse_xml(data)
        except DocumentError as error:
            prefix = f"{scope.file}: " if scope.file else ""
            raise DocumentError(Problem("", prefix + problem.message) for problem in error.problems) from None
        if root.tag != "opsa-mef":
            scope.refuse(root, f"An Open-PSA file starts with <opsa-mef>, not <{root.tag[:60]}>.")
        self._collect(root, scope)

    def _collect(self, parent: Element, scope: Scope) -> None:
        for element in content(parent):
            tag = element.tag
            if tag in _NODES:
                self.nodes.define(element, scope, (element, scope), private=scope.is_private(element))
            elif tag == "define-parameter":
                self._parameters.define(element, scope, (element, scope), private=scope.is_private(element))
            elif tag in ("define-fault-tree", "define-component"):
                self.containers.append(element)
                path = f"{scope.path}{scope.required(element)}."
                self._collect(element, Scope(scope.file, path, scope.is_private(element)))
            elif tag == "model-data":
                self._collect(element, scope)
            elif tag == "define-CCF-group":
                self._collect_group(element, scope)
            elif tag == "define-event-tree":
                self.event_trees.define(element, scope, (element, scope))
            elif tag == "define-initiating-event":
                self.initiators.define(element, scope, (element, scope))
            else:
                scope.unsupported(element)
        if len(self.nodes.defined) > limits.MAX_GATES + limits.MAX_EVENTS:
            scope.refuse(parent, f"A model has at most {limits.MAX_GATES + limits.MAX_EVENTS:,} gates and events.")

    def _collect_group(self, group: Element, scope: Scope) -> None:
        members = [member for listed in group.find_all("members") for member in listed.children]
        if len(members) < 2:
            scope.refuse(group, "A common-cause group needs at least two members.")
        for member in members:
            if member.tag != "basic-event":
                scope.unsupported(member)
        private = scope.is_private(group)
        self.groups.append((group, scope, [self.nodes.define(m, scope, (m, scope), private=private) for m in members]))

    def _read_node(self, name: str, element: Element, scope: Scope) -> None:
        if element.tag == "define-gate":
            self._gate(name, scope.only_child(element, "formula"), scope, label_of(element))
        elif element.tag == "define-basic-event":
            self.events[name] = self._event(name, element, scope)
        elif element.tag == "define-house-event":
            constant = scope.only_child(element, "constant") if content(element) else None
            if constant is None:
                self.note("house_event_unset", name)
            elif constant.tag != "constant":
                scope.unsupported(constant)
            self.events[name] = Event(name, "house", label_of(element), float(bool(constant and scope.truth(constant))))

    def note(self, code: str, name: str, /, **parameters: object) -> None:
        finding = TEXTS.finding(code, WARNING, f"events.{name}", name=quoted(name), **parameters)
        self.findings[f"{code} {name}"] = finding

    def _event(self, name: str, element: Element, scope: Scope) -> Event:
        value = self.expressions.probability(scope.only_child(element, "expression"), scope)
        if value.frozen:
            self.note("time_law_dropped", name, place=scope.at(element))
        if value.lost_spread:
            self.note("spread_dropped", name, place=scope.at(element))
        if value.event:
            return value.event._replace(name=name, label=label_of(element))
        return Event(name, "probability", label_of(element), value.number)

    def new_name(self, owner: str) -> str:
        name = f"{owner.partition('~')[0]}~{len(self.gates) + len(self.events)}"
        while name in self.nodes.defined or name in self.gates or name in self.events:
            name += "+"
        return name

    def add_gate(self, owner: str, kind: str, inputs: Sequence[str]) -> str:
        name = self.new_name(owner)
        self.gates[name] = Gate(name, kind, tuple(inputs))
        return name

    def formula(self, owner: str, element: Element, scope: Scope) -> str:
        """The name of the gate or event that a formula stands for; a nested one gets a gate of its own."""
        if element.tag in _REFERENCES:
            if element.children:
                scope.unsupported(element.children[0])
            name = self.nodes.resolve(element, scope)
            wanted = element.attributes.get("type", "event") if element.tag == "event" else element.tag
            found = _NODES.get(self.nodes.defined[name][0].tag, "basic-event")
            if wanted not in (found, "event"):
                scope.refuse(element, f"{quoted(name)} is defined as <{found}>, not as <{wanted[:60]}>.")
            return name
        name = self.new_name(owner)
        if element.tag == "constant":
            self.events[name] = Event(name, "house", probability=float(scope.truth(element)))
        else:
            self._gate(name, element, scope)
        return name

    def _gate(self, name: str, element: Element, scope: Scope, label: str = "") -> None:
        tag = element.tag
        self.gates[name] = Gate(name, "or", ())  # keeps the order of the file
        if tag in _REFERENCES or tag == "constant":
            self.gates[name] = Gate(name, "or", (self.formula(name, element, scope),), label=label)
            return
        if tag not in _OPERATORS and tag not in _NEGATED:
            scope.unsupported(element)
        inputs = tuple([self.formula(name, child, scope) for child in element.children])
        k = scope.whole_number(element, "min") if tag == "atleast" else None
        gate = Gate(name, _NEGATED.get(tag, tag), inputs, k, label)
        if message := gate_problem(gate):
            scope.refuse(element, message)
        if tag in _NEGATED:
            gate = gate._replace(type="not", inputs=(self.add_gate(name, gate.type, inputs),))
        self.gates[name] = gate

    def _read_group(self, group: Element, scope: Scope, members: list[str]) -> None:
        written = scope.required(group, "model")
        if (model := {"beta-factor": "beta", "mgl": "mgl"}.get(written.lower())) is None:
            scope.refuse(group, f"The common-cause model {quoted(written)} is not supported. Use beta-factor or MGL.")
        if model == "mgl" and len(members) > limits.MAX_MGL_MEMBERS:
            scope.refuse(group, f"An MGL group has at most {limits.MAX_MGL_MEMBERS} members.")
        listed = [item for part in content(group) for item in (part.children if part.tag == "factors" else [part])]
        for item in listed:
            if item.tag not in ("members", "distribution", "factor"):
                scope.unsupported(item)
        distributions, factors = group.find_all("distribution"), [item for item in listed if item.tag == "factor"]
        wanted = 1 if model == "beta" else len(members) - 1
        if len(distributions) != 1 or not 1 <= len(factors) <= wanted:
            scope.refuse(group, f"This group needs one <distribution>, and at least one and at most {wanted} <factor>.")
        levels = {}
        for number, factor in enumerate(factors, start=2):
            level = scope.whole_number(factor, "level") if model == "mgl" and "level" in factor.attributes else number
            if level in levels or not 2 <= level <= len(factors) + 1:
                scope.refuse(factor, "The levels of MGL factors run from 2 upwards, each once.")
            levels[level] = self.expressions.probability(scope.only_child(factor, "expression"), scope).number
        name = scope.required(group)
        name = scope.path + name if scope.is_private(group) else name
        if any(other.name == name for other in self.common_cause):
            scope.refuse(group, f"{quoted(name)} is defined twice.")
        for member in members:
            self.events[member] = self._event(member, distributions[0], scope)
        numbers = tuple(levels.get(level, 0.0) for level in range(2, wanted + 2))
        self.common_cause.append(CommonCause(name, model, tuple(members), numbers, label_of(group)))
