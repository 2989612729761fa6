"""From an `as_operated` document to what happened to each instrument and channel."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from pydantic import ValidationError

from sifcalc.errors import DocumentError, Problem, problems_from, quoted
from sifcalc.operated.document import OperatedDocument, OutageDocument, Scoped
from sifcalc.operated.problem_texts import PROBLEMS
from sifcalc.sif.build import build_sif, one_spelling
from sifcalc.sif.events import Instrument, Place
from sifcalc.sif.model import Element, Sif
from sifcalc.sif.states import Array

Span = tuple[float, float]


def merged(spans: Iterable[Span]) -> Array:
    """Overlapping spans as one, flattened to start, end, start, end.

    >>> merged([(5, 9), (1, 2), (6, 7)]).tolist()
    [1.0, 2.0, 5.0, 9.0]
    """
    edges: list[float] = []
    for start, end in sorted(spans):
        if edges and start <= edges[-1]:
            edges[-1] = max(edges[-1], end)
        elif end > start:
            edges += [start, end]
    return np.array(edges, dtype=float)


def within(edges: Array, times: Array) -> Any:
    """Which of `times` lie in the spans from `merged`."""
    return np.searchsorted(edges, times, side="right") % 2 == 1


class Parts:
    """The instruments of a SIF, and the ways in which an entry can name some of them."""

    def __init__(self, sif: Sif) -> None:
        self.elements: dict[Instrument, Element] = {}
        self.places: dict[Instrument, set[Place]] = defaultdict(set)
        self._instruments: dict[str | None, set[Instrument]] = defaultdict(set)
        self._channels: dict[str | None, set[Place]] = defaultdict(set)
        self._elements_at: dict[str, Instrument] = {}
        for subsystem in sif.subsystems:
            for group in subsystem.groups:
                for index, channel in enumerate(group.channels):
                    place, path = (group.path, index), f"{group.path}.channels.{index}"
                    for position, element in enumerate(channel):
                        instrument = element.tag or (place, position)
                        self.elements.setdefault(instrument, element)
                        self.places[instrument].add(place)
                        self._elements_at[f"{path}.{position}"] = instrument
                        for part in (None, subsystem.path, group.path, path):
                            self._instruments[part].add(instrument)
                            self._channels[part].add(place)

    def problem(self, entry: Scoped, path: str) -> Problem | None:
        if entry.tag and entry.part:
            return Problem(f"{path}.tag", PROBLEMS.message("one_of.tag_or_part"))
        if entry.tag and one_spelling(entry.tag) not in self.elements:
            return Problem(f"{path}.tag", PROBLEMS.message("unknown_name.tag", tag=quoted(entry.tag)))
        if entry.part not in self._instruments and entry.part not in self._elements_at:
            message = "is not a subsystem, group, channel or element of the SIF. Write it like"
            return Problem(f"{path}.part", f'{quoted(entry.part)} {message} "subsystems.0.groups.0.channels.0.0".')
        return None

    def _single(self, entry: Scoped) -> Instrument | None:
        return one_spelling(entry.tag) if entry.tag else self._elements_at.get(entry.part or "")

    def instruments(self, entry: Scoped) -> Iterable[Instrument]:
        return [single] if (single := self._single(entry)) else self._instruments[entry.part]

    def channels(self, entry: Scoped) -> Iterable[Place]:
        """An instrument that is out takes out every channel that uses it."""
        return self.places[single] if (single := self._single(entry)) else self._channels[entry.part]


@dataclass(frozen=True)
class History:
    sif: Sif
    now: float
    parts: Parts
    proof_tests: Mapping[Instrument, list[float]]
    partial_tests: Mapping[Instrument, list[float]]
    replacements: Mapping[Instrument, list[float]]
    bypasses: Mapping[Place, Array]
    outages: Mapping[Place, Array]  # bypassed or known to have failed; an open one ends at infinity


def _problems(given: OperatedDocument, parts: Parts) -> Iterator[Problem]:
    for name in ("tests", "replacements", "bypasses", "failures"):
        for index, entry in enumerate(getattr(given, name)):
            path, is_outage = f"{name}.{index}", isinstance(entry, OutageDocument)
            if problem := parts.problem(entry, path):
                yield problem
            for key in ("start", "end") if is_outage else ("time",):
                if (getattr(entry, key) or 0) > given.now:
                    yield Problem(f"{path}.{key}", PROBLEMS.message("too_large.time", now=f"{given.now:g}"))
            if is_outage and entry.end is not None and entry.end < entry.start:
                yield Problem(f"{path}.end", PROBLEMS.message("out_of_order.end"))


def _validated(document: Mapping[str, Any]) -> tuple[OperatedDocument, Sif]:
    problems: list[Problem] = []
    try:
        if isinstance(document.get("sif"), Mapping):
            sif = build_sif(document["sif"])
    except DocumentError as error:
        problems += inside_sif(error).problems
    try:
        given = OperatedDocument.model_validate(document)
    except ValidationError as error:
        problems += problems_from(error)
    if problems:
        raise DocumentError(problems)
    return given, sif


def inside_sif(error: DocumentError) -> DocumentError:
    return DocumentError(Problem(f"sif.{problem.path}".rstrip("."), problem.message) for problem in error.problems)


def read_history(document: Mapping[str, Any]) -> History:
    """Raises DocumentError with every problem that the document has."""
    given, sif = _validated(document)
    parts = Parts(sif)
    if problems := list(_problems(given, parts)):
        raise DocumentError(problems)

    def times(entries: Iterable[Any]) -> dict[Instrument, list[float]]:
        found: dict[Instrument, list[float]] = {instrument: [] for instrument in parts.elements}
        for entry in entries:
            for instrument in parts.instruments(entry):
                found[instrument].append(entry.time)
        return found

    def spans(entries: Iterable[OutageDocument]) -> dict[Place, Array]:
        found = defaultdict(list)
        for entry in entries:
            for place in parts.channels(entry):
                found[place].append((entry.start, math.inf if entry.end is None else entry.end))
        return {place: merged(periods) for place, periods in found.items()}

    return History(
        sif=sif,
        now=given.now,
        parts=parts,
        proof_tests=times(test for test in given.tests if test.kind == "proof"),
        partial_tests=times(test for test in given.tests if test.kind == "partial"),
        replacements=times(given.replacements),
        bypasses=spans(given.bypasses),
        outages=spans([*given.bypasses, *given.failures]),
    )
