"""A `petri` document as PNML. What the standard has no element for goes, as JSON, into `toolspecific`."""

import json
import math
from collections.abc import Iterator, Mapping
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from sifcalc import petri
from sifcalc.errors import DocumentError, Problem, quoted
from sifcalc.petri.document import Net, Place, Transition
from sifcalc.petri.pnml import vocabulary
from sifcalc.petri.pnml.vocabulary import shown_name
from sifcalc.petri.problem_texts import PROBLEMS

_IN_STANDARD_ELEMENTS = ("places", "transitions", "tokens", "inputs", "outputs", "x", "y")
_PIPE_GRID = 120


def _label(parent: Element, tag: str, value: object, holder: str = "text") -> None:
    SubElement(SubElement(parent, tag), holder).text = str(value)


def _own_data(parent: Element, item: Mapping[str, Any]) -> None:
    kept = {key: value for key, value in item.items() if key not in _IN_STANDARD_ELEMENTS}
    text = vocabulary.NOT_IN_XML.sub(lambda found: f"\\u{ord(found[0]):04x}", json.dumps(kept, ensure_ascii=False))
    SubElement(parent, "toolspecific", tool=vocabulary.TOOL, version=vocabulary.TOOL_VERSION).text = text


def _position(parent: Element, x: float, y: float) -> None:
    SubElement(SubElement(parent, "graphics"), "position", x=str(x), y=str(y))


def _transition_ids(net: Net) -> list[str]:
    """A transition's name, unless XML or a place rules it out. No name can look like the ids with a hyphen."""
    places = {place.name for place in net.places}
    return [
        each.name if each.name.isidentifier() and each.name not in places else f"transition-{number}"
        for number, each in enumerate(net.transitions, 1)
    ]


def _arcs(net: Net, *, with_inhibitors: bool) -> Iterator[tuple[dict[str, str], int, str]]:
    arcs = []
    for key, transition in zip(_transition_ids(net), net.transitions, strict=True):
        arcs += [(place, key, weight, "normal") for place, weight in transition.inputs.items()]
        arcs += [(key, place, weight, "normal") for place, weight in transition.outputs.items()]
        if with_inhibitors:
            arcs += [(place, key, weight, "inhibitor") for place, weight in transition.inhibitors.items()]
    for number, (source, target, weight, kind) in enumerate(arcs, 1):
        yield {"id": f"arc-{number}", "source": source, "target": target}, weight, kind


def _as_bytes(root: Element) -> bytes:
    indent(root)
    return tostring(root, encoding="UTF-8", xml_declaration=True) + b"\n"


def write_pnml(document: Mapping[str, Any]) -> bytes:
    """An ISO place/transition net that `read_pnml` turns back into the same net. Raises DocumentError."""
    net: Net = petri.validate(document)
    root = Element("pnml", xmlns=vocabulary.NAMESPACE)
    top = SubElement(root, "net", id="net-1", type=vocabulary.PLACE_TRANSITION_NET)
    _label(top, "name", shown_name(dict(document)))
    _own_data(top, document)
    page = SubElement(top, "page", id="page-1")

    def node(tag: str, key: str, checked: Place | Transition, written: dict[str, Any]) -> Element:
        element = SubElement(page, tag, id=key)
        _label(element, "name", shown_name(written))
        if checked.x is not None and checked.y is not None:
            _position(element, checked.x, checked.y)
        _own_data(element, written)
        return element

    for place, written in zip(net.places, document.get("places") or (), strict=True):
        _label(node("place", place.name, place, written), "initialMarking", place.tokens)
    transitions = zip(_transition_ids(net), net.transitions, document.get("transitions") or (), strict=True)
    for key, transition, written in transitions:
        node("transition", key, transition, written)
    for ends, weight, _ in _arcs(net, with_inhibitors=False):
        _label(SubElement(page, "arc", ends), "inscription", weight)
    return _as_bytes(root)


def _beyond_pipe(net: Net) -> Iterator[Problem]:
    for number, each in enumerate(net.transitions):
        features = {
            "delay": each.delay.type not in ("immediate", "exponential") and f"a {each.delay.type} delay",
            "guard": each.guard and "a guard",
            "assignments": each.assignments and "assignments",
        }
        for key, feature in features.items():
            if feature:
                message = PROBLEMS.message("unsupported.in_pipe", name=quoted(each.name), feature=feature)
                yield Problem(f"transitions.{number}.{key}", message)


def write_pipe(document: Mapping[str, Any]) -> bytes:
    """PIPE's dialect, with rates per hour. Raises DocumentError for a net that would behave differently there."""
    net: Net = petri.validate(document)
    if problems := list(_beyond_pipe(net)):
        raise DocumentError(problems)
    root = Element("pnml")
    top = SubElement(root, "net", id="net-1", type=vocabulary.PIPE_NET)
    SubElement(top, "token", id="Default", enabled="true", red="0", green="0", blue="0")
    _own_data(top, document)
    columns = math.isqrt(len(net.places) + len(net.transitions)) + 1
    spots: dict[str, tuple[float, float]] = {}

    def node(tag: str, key: str, item: Place | Transition, **labels: object) -> None:
        row, column = divmod(len(spots), columns)
        x = _PIPE_GRID * (column + 0.5) if item.x is None else item.x
        y = _PIPE_GRID * (row + 0.5) if item.y is None else item.y
        spots[key] = (x, y)
        element = SubElement(top, tag, id=key)
        _position(element, x, y)
        for name, value in {"name": shown_name(dict(item)), **labels}.items():
            _label(element, name, value, "value")

    for place in net.places:
        node("place", place.name, place, initialMarking=f"Default,{place.tokens}", capacity=place.capacity or 0)
    lowest = min([1, *(each.priority for each in net.transitions)])  # PIPE's priorities start at 1
    for key, each in zip(_transition_ids(net), net.transitions, strict=True):
        timed = each.delay.type == "exponential"
        timing = {"rate": each.delay.rate if timed else each.weight, "timed": str(timed).lower()}
        priority = each.priority - lowest + 1
        node("transition", key, each, orientation=0, **timing, infiniteServer="false", priority=priority)
    for ends, weight, kind in _arcs(net, with_inhibitors=True):
        arc = SubElement(top, "arc", ends)
        _label(arc, "inscription", f"Default,{weight}", "value")
        for number, (x, y) in enumerate((spots[ends["source"]], spots[ends["target"]])):
            SubElement(arc, "arcpath", id=f"{number:03}", x=str(round(x)), y=str(round(y)), curvePoint="false")
        SubElement(arc, "type", value=kind)
    return _as_bytes(root)
