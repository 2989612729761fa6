"""A `fault_tree` document as Open-PSA XML."""

import json
import re
from collections.abc import Iterable, Mapping
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from sifcalc.errors import DocumentError, Problem, quoted
from sifcalc.trees.build import build_tree
from sifcalc.trees.model import DEFAULT_MISSION_TIME, CommonCause, Event, Gate, Tree, document_of, event_document
from sifcalc.trees.open_psa.source import MISSION_PARAMETER, OWN_ATTRIBUTE
from sifcalc.trees.problem_texts import PROBLEMS

_IDENTIFIER = re.compile(r"[A-Za-z_]\w*(-\w+)*", re.ASCII)
_NOT_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def _identifiers(names: Iterable[str]) -> dict[str, str]:
    """
    >>> _identifiers(["PT-1", "PT 1", "펌프", "밸브", "2oo3"])
    {'PT-1': 'PT-1', 'PT 1': 'PT-1-2', '펌프': 'n', '밸브': 'n-2', '2oo3': 'n-2oo3'}
    """
    names = list(names)
    found = {name: name for name in names if _IDENTIFIER.fullmatch(name)}
    taken, counts = set(found), dict[str, int]()
    for name in (name for name in names if name not in found):
        words = re.findall(r"\w+", name, re.ASCII)
        stem = candidate = "-".join(words if words and not words[0][0].isdigit() else ["n", *words])
        while candidate in taken:
            counts[stem] = counts.get(stem, 1) + 1
            candidate = f"{stem}-{counts[stem]}"
        found[name] = candidate
        taken.add(candidate)
    return found


def _call(tag: str, *arguments: Element | float) -> Element:
    element = Element(tag)
    element.extend(a if isinstance(a, Element) else Element("float", value=repr(float(a))) for a in arguments)
    return element


def _time() -> Element:
    return Element("parameter", name=MISSION_PARAMETER)


def _exposure(event: Event) -> Element:
    """c × age + (1 − c) × t, for what <periodic-test> cannot say."""
    cleared = []
    for interval, first in event.tests:
        tests = _call("ceil", _call("div", _call("sub", _time(), event.repair_time + first), interval))
        last = _call("add", first - interval, _call("mul", tests, interval))
        cleared.append(_call("mul", last, _call("min", 1, _call("max", 0, tests))))
    return _call("sub", _time(), _call("mul", event.coverage, _call("max", 0, *cleared)))


def expression_of(event: Event) -> Element:
    figure: Element | float = event.probability if event.type == "probability" else event.rate
    if isinstance(figure, float) and figure and _spread_fits(event):
        if event.gamma_shape:
            figure = _call("gamma-deviate", event.gamma_shape, figure / event.gamma_shape)
        elif event.error_factor and event.error_factor > 1:
            figure = _call("lognormal-deviate", figure, event.error_factor, 0.95)
    if event.type == "probability":
        return _call("", figure)[0]
    if event.type == "tested":
        if len(event.tests) == 1 and event.coverage == 1 and not event.repair_time:
            return _call("periodic-test", figure, *event.tests[0], _time())
        return _call("exponential", figure, _exposure(event))
    if event.steady_state:
        return _call("div", event.rate, _call("add", event.rate, 1 / event.repair_time))
    if event.type == "rate" and not event.probability:
        return _call("exponential", figure, _time())
    return _call("GLM", event.probability, figure, 1 / event.repair_time if event.repair_time else 0.0, _time())


def _spread_fits(event: Event) -> bool:
    """Readers refuse a probability whose distribution reaches past 1."""
    if event.type != "probability":
        return True
    return event.probability * ((event.error_factor or 1) ** 2 + 20 / min(event.gamma_shape or 1e9, 1e9) + 5) < 1


class _Writer:
    def __init__(self, tree: Tree) -> None:
        self._tree = tree
        self._ids = _identifiers([*tree.gates, *tree.events])
        self._group_ids = _identifiers(group.name for group in tree.common_cause)

    def _define(self, parent: Element, tag: str, identifier: str, label: str, own: dict[str, Any]) -> Element:
        element = SubElement(parent, tag, name=identifier)
        if label := " ".join(_NOT_XML.sub(" ", label).split()):
            SubElement(element, "label").text = label
        if own:
            data = json.dumps(own, separators=(",", ":"))
            SubElement(SubElement(element, "attributes"), "attribute", name=OWN_ATTRIBUTE, value=data)
        return element

    def _named(self, parent: Element, tag: str, node: Gate | Event | CommonCause, own: dict[str, Any]) -> Element:
        identifier = (self._group_ids if isinstance(node, CommonCause) else self._ids)[node.name]
        if identifier == node.name:
            return self._define(parent, tag, identifier, node.label, own)
        label = f"{node.name}: {node.label}" if node.label else node.name
        return self._define(parent, tag, identifier, label, {"name": node.name, "label": node.label} | own)

    def _reference(self, name: str) -> Element:
        event = self._tree.events.get(name)
        tag = "gate" if event is None else "house-event" if event.type == "house" else "basic-event"
        return Element(tag, name=self._ids[name])

    def _formula(self, gate: Gate) -> Element:
        inputs = [self._reference(name) for name in dict.fromkeys(gate.inputs)]
        if len(inputs) == 1 and gate.type != "not":
            return inputs[0]
        formula = _call({1: "or", len(inputs): "and"}.get(gate.k or 0, gate.type), *inputs)
        if formula.tag == "atleast":
            formula.set("min", str(gate.k))
        return formula

    def _group(self, parent: Element, group: CommonCause) -> None:
        events = [self._tree.events[name] for name in group.members]
        element = self._named(parent, "define-CCF-group", group, {"members": list(map(event_document, events))})
        element.set("model", "beta-factor" if group.model == "beta" else "MGL")
        element.append(_call("members", *map(self._reference, group.members)))
        element.append(_call("distribution", expression_of(events[0])))
        factors = SubElement(element, "factors")
        for level, factor in enumerate(group.factors, start=len(events) if group.model == "beta" else 2):
            factors.append(_call("factor", factor))
            factors[-1].set("level", str(level))

    def model(self) -> Element:
        tree, root = self._tree, Element("opsa-mef")
        own = {key: value for key, value in document_of(tree).items() if key in ("name", "top", "target")}
        name = tree.name or "tree"
        body = self._define(root, "define-fault-tree", _identifiers([name])[name], tree.name, own)
        for gate in tree.gates.values():
            self._named(body, "define-gate", gate, {}).append(self._formula(gate))
        for group in tree.common_cause:
            self._group(body, group)
        data = SubElement(root, "model-data")
        if any(event.varies for event in tree.events.values()):
            usual = tree.mission_time == DEFAULT_MISSION_TIME
            time = Element("system-mission-time") if usual else _call("", tree.mission_time)[0]
            self._define(data, "define-parameter", MISSION_PARAMETER, "Mission time in hours", {}).append(time)
        members = {name for group in tree.common_cause for name in group.members}
        for event in (event for event in tree.events.values() if event.name not in members):
            if event.type == "house":
                state = Element("constant", value="true" if event.probability else "false")
                self._named(data, "define-house-event", event, {}).append(state)
            else:
                plain = event.type == "probability" and not (event.error_factor or event.gamma_shape or event.scope)
                own = {} if plain else {"event": event_document(event._replace(label=""))}
                self._named(data, "define-basic-event", event, own).append(expression_of(event))
        return root


def write_open_psa(document: Mapping[str, Any]) -> bytes:
    """UTF-8 XML. Raises DocumentError."""
    tree = build_tree(document)
    advice = "Open-PSA fault trees hold probabilities only. Give it a probability to export the tree."
    if problems := [
        Problem(
            f"events.{number}",
            PROBLEMS.message("unsupported.frequency_in_open_psa", name=quoted(event.name), advice=advice),
        )
        for number, event in enumerate(tree.events.values())
        if event.type == "frequency"
    ]:
        raise DocumentError(problems)
    root = _Writer(tree).model()
    indent(root)
    return bytes(tostring(root, encoding="utf-8", xml_declaration=True)) + b"\n"
