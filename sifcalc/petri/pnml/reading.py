"""PNML as a `petri` document. Whatever would change the net's behaviour is either read or refused."""

import os
import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from sifcalc import petri
from sifcalc.documents import Json
from sifcalc.errors import DocumentError, Problem, quoted
from sifcalc.files import parse_document, read_document
from sifcalc.petri import limits
from sifcalc.petri.document import RESERVED
from sifcalc.petri.pnml.labels import Labels, value_of
from sifcalc.petri.pnml.vocabulary import shown_name
from sifcalc.petri.problem_texts import PROBLEMS
from sifcalc.xml_files import MAX_BYTES, Element, looks_like_xml, parse_xml

DEFAULT_MISSION_TIME = "1000 h"
_NET_TYPE = re.compile(r"|p/t net|.*\b(ptnet|ptnetb|pnmlcoremodel)(\.rng|\.pntd)?", re.IGNORECASE)
_REFERENCES = {"referencePlace": "place", "referenceTransition": "transition"}
_OBJECTS = ("place", "transition", "arc", "page", *_REFERENCES)
_PIPE_OBJECTS = ("token", "tokenclass", "labels", "definition", "stategroup")
_PIPE_TIMING = ("rate", "timed", "infiniteServer", "priority")
_ARC_SIDES = {"normal": "inputs", "inhibitor": "inhibitors", "inhibition": "inhibitors"}


@dataclass(frozen=True)
class Imported:
    """A document, and what its reader should be told was supplied or left out."""

    document: Json
    notes: list[str]


class _Reader(Labels):
    def __init__(self, net: Element, rate: float | str | None) -> None:
        super().__init__()
        self.net, self.rate = net, rate
        self.objects: dict[str, list[Element]] = {tag: [] for tag in (*_OBJECTS, *_PIPE_OBJECTS)}
        self.nodes: dict[str, Element] = {}
        self.items: dict[str, Json] = {}  # the place or transition that each id became
        self.names: dict[str, set[str]] = {"place": set(RESERVED), "transition": set()}
        self.untimed: list[Element] = []
        self.has_pipe_rates = False
        self._collect(net)
        self.rate_parameters = {each.attributes.get("id"): each for each in self.objects["definition"]}

    def _collect(self, page: Element) -> None:
        self.allow_only(page, many=tuple(self.objects))
        for child in page.children:
            if child.tag in self.objects:
                self.objects[child.tag].append(child)
            if child.tag == "page":
                self._collect(child)
            elif child.tag in ("place", "transition", *_REFERENCES):
                key = child.attributes.get("id", "")
                if not key:
                    self.refuse(child, "It has no id.")
                elif (first := self.nodes.setdefault(key, child)) is not child:
                    self.refuse(child, f"Line {first.line} has the same id.")

    def read(self) -> Json:
        for tag, most in (("place", limits.MAX_PLACES), ("transition", limits.MAX_TRANSITIONS)):
            if len(self.objects[tag]) > most:
                self.refuse(self.net, f"A net has at most {most:,} {tag}s.")
                self.stop_if_refused()
        name = value_of(self.net.find("name"))
        document = {"kind": "petri"} | ({"name": name} if name else {}) | self.own_data(self.net)
        document["places"] = [self._place(element) for element in self.objects["place"]]
        document["transitions"] = [self._transition(element) for element in self.objects["transition"]]
        for arc in self.objects["arc"]:
            self._arc(arc)
        if self.untimed and self.rate is None:
            others = f", nor have {len(self.untimed) - 1} more" if len(self.untimed) > 1 else ""
            advice = "Import it with a rate for untimed transitions, then edit the delays."
            self.refuse(self.untimed[0], f"It has no timing that Sifline can read{others}. {advice}")
        self.stop_if_refused()
        return document

    def _node(self, element: Element) -> Json:
        key = element.attributes.get("id", "")
        own = self.own_data(element)
        item = {"name": own["name"] if "name" in own else self._name_for(key, element.tag)} | own
        text = value_of(element.find("name"))
        if text and text != unicodedata.normalize("NFC", shown_name(item)):
            item["label"] = text
        elif item["name"] != key and "name" not in own:
            item["label"] = key
        self.items[key] = item
        return item

    def _name_for(self, key: str, tag: str) -> str:
        """The id, made fit for expressions."""
        stem = "".join(letter if f"_{letter}".isidentifier() else "_" for letter in key[:150])
        name = stem = stem if stem.isidentifier() else f"{tag[0]}{stem}"
        number = 1
        while name in self.names[tag] or (name != key and name in self.nodes):
            number += 1
            name = f"{stem}_{number}"
        self.names[tag].add(name)
        return name

    def _place(self, element: Element) -> Json:
        self.allow_only(element, ("initialMarking", "capacity"))
        place = self._node(element)
        if tokens := self.count(element, "initialMarking", 0):
            place["tokens"] = tokens
        if capacity := self.count(element, "capacity", 0):  # to PIPE, 0 is no limit
            place["capacity"] = capacity
        return place | self.position(element)

    def _transition(self, element: Element) -> Json:
        self.allow_only(element, ("orientation", *_PIPE_TIMING))
        transition = self._node(element)
        if any(map(element.find, _PIPE_TIMING)):
            transition |= self._pipe_timing(element)
        elif "delay" not in transition:
            self.untimed.append(element)
            transition["delay"] = {"type": "exponential", "rate": self.rate}
        transition |= self.position(element)
        return transition

    def _pipe_timing(self, element: Element) -> Json:
        """PIPE's <rate> is a timed transition's rate, and an immediate one's weight."""
        label = element.find("rate")
        if label is None or element.find("timed") is None:
            self.refuse(element, "It needs both <timed> and <rate>.")
            return {}
        text = value_of(label)
        if parameter := self.rate_parameters.get(text):
            text = parameter.attributes.get("expression", "").strip()
        rate = self.number(element, label, text)
        if not self.flag(element, "timed"):
            return {"delay": {"type": "immediate"}, "priority": self.count(element, "priority", 1), "weight": rate}
        if self.flag(element, "infiniteServer"):
            message = "Infinite-server transitions are not supported. Use one transition for each server."
            self.refuse(element, message, element.find("infiniteServer"))
        self.has_pipe_rates = True
        return {"delay": {"type": "exponential", "rate": rate}}

    def _end(self, arc: Element, end: str) -> Element | None:
        """The place or transition at an arc's end, through any references from other pages."""
        key = arc.attributes.get(end, "")
        node = self.nodes.get(key)
        for _ in range(100):  # references may form a loop
            if node is None or node.tag not in _REFERENCES:
                break
            node = self.nodes.get(node.attributes.get("ref", ""))
        if node is None or node.tag in _REFERENCES:
            self.refuse(arc, f"Its {end}, {quoted(key)}, is no place or transition of this net.")
            return None
        return node

    def _arc(self, arc: Element) -> None:
        self.allow_only(arc, ("inscription", "type", "arctype", "tagged"), ("arcpath",))
        self.own_data(arc)
        if self.flag(arc, "tagged"):
            self.refuse(arc, "Tagged tokens are not supported.", arc.find("tagged"))
        kind = (value_of(arc.find("type") or arc.find("arctype")) or arc.attributes.get("type", "normal")).lower()
        weight = self.count(arc, "inscription", 1)
        source, target = self._end(arc, "source"), self._end(arc, "target")
        if source is None or target is None:
            return
        if kind not in _ARC_SIDES:
            self.refuse(arc, f"Arcs of type {quoted(kind)} are not supported.")
        elif source.tag == target.tag:
            self.refuse(arc, f"It joins two {source.tag}s.")
        elif weight == 0:
            self.refuse(arc, "Its weight must be at least 1.")
        elif source.tag == "place":
            self._join(target, _ARC_SIDES[kind], source, weight)
        elif kind == "normal":
            self._join(source, "outputs", target, weight)
        else:
            self.refuse(arc, "An inhibitor arc leads from a place to a transition.")

    def _join(self, transition: Element, side: str, place: Element, weight: int) -> None:
        arcs = self.items[transition.attributes["id"]].setdefault(side, {})
        name = str(self.items[place.attributes["id"]]["name"])
        if not isinstance(arcs, dict) or name in arcs:
            self.refuse(transition, f"Its {side} have {quoted(name)} twice. Use one arc with a weight.")
        else:
            arcs[name] = weight

    def located(self, problem: Problem) -> Problem:
        """A problem of the finished document, at the line that it came from."""
        found = re.match(r"(place|transition)s\.([0-9]+)", problem.path)
        element = self.objects[found[1]][int(found[2])] if found else self.net
        return Problem(problem.path, f"Line {element.line}: {problem.message}")

    def notes(self) -> list[str]:
        notes = []
        if self.has_pipe_rates:
            notes.append("PIPE's rates have no unit; they were read as per hour.")
        if self.untimed:
            notes.append(f"Transitions without timing ({len(self.untimed)}) were given the rate that you chose.")
        if self.other_tools:
            notes.append(f"Data for other tools was not read: {', '.join(map(quoted, sorted(self.other_tools)[:5]))}.")
        if self.objects["labels"] or self.objects["stategroup"]:
            notes.append("PIPE's annotations and state groups, which do not affect the net's behaviour, were not read.")
        return notes


def _only_net(root: Element) -> Element:
    labels = Labels()
    nets = root.find_all("net")
    if root.tag != "pnml" or not nets:
        labels.refuse(root, "A PNML file has <pnml> at the top, and a <net> inside it.")
    elif len(nets) > 1:
        labels.refuse(nets[1], "A second net starts here. Save each net in a file of its own.")
    elif not _NET_TYPE.fullmatch(kind := nets[0].attributes.get("type", "").strip()[-200:]):
        labels.refuse(nets[0], f"Only place/transition nets are supported, not {quoted(kind.rpartition('/')[2])}.")
    else:
        labels.allow_only(root, ("net",))
    labels.stop_if_refused()
    return nets[0]


def read_pnml(
    data: bytes | str, *, mission_time: float | str | None = None, untimed_rate: float | str | None = None
) -> Imported:
    """Raises DocumentError, naming lines. Transitions without timing are refused unless `untimed_rate` is given."""
    reader = _Reader(_only_net(parse_xml(data)), untimed_rate)
    document = reader.read()
    notes = reader.notes()
    if "mission_time" not in document:  # another tool's file, which says nothing of what to measure
        observed = [place["name"] for place in document["places"]][: limits.MAX_OBSERVERS]
        document = {"kind": "petri", "mission_time": DEFAULT_MISSION_TIME} | document
        document["observers"] = [
            {"name": f"mean_{name}", "type": "time_average", "expression": name} for name in observed
        ]
        which = "each place" if len(observed) == len(document["places"]) else f"the first {len(observed)} places"
        notes.append(f"Observers were added for the mean number of tokens in {which}.")
        if mission_time is None:
            notes.append(f"The file has no mission time; it was set to {DEFAULT_MISSION_TIME}.")
    if mission_time is not None:
        document["mission_time"] = mission_time
    try:
        petri.validate(document)
    except DocumentError as error:
        raise DocumentError(map(reader.located, error.problems)) from None
    return Imported(document, notes)


def read_net(
    data: bytes | str, *, mission_time: float | str | None = None, untimed_rate: float | str | None = None
) -> Imported:
    """A net in PNML, JSON or YAML, whichever the content is."""
    if looks_like_xml(data):
        return read_pnml(data, mission_time=mission_time, untimed_rate=untimed_rate)
    document = parse_document(data.encode() if isinstance(data, str) else data, allow_flow_yaml=True)
    if str(document.get("kind")).strip().lower() != "petri":
        raise DocumentError([Problem("kind", PROBLEMS.message("unknown_choice.net_kind"))])
    if mission_time is not None:
        document["mission_time"] = mission_time
    petri.validate(document)
    return Imported(document, [])


def read_pnml_or_document(path: str | os.PathLike[str]) -> Imported:
    """A PNML file as a net, and any other as the document, of whatever kind, that it holds."""
    with suppress(OSError), Path(path).open("rb") as stream:  # read_document says why a file cannot be read
        if looks_like_xml(data := stream.read(MAX_BYTES + 1)):
            return read_pnml(data)
    return Imported(read_document(path), [])
