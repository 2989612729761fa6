"""Open-PSA files, calculated as they are or turned into a `fault_tree` document."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from sifcalc.documents import json_safe
from sifcalc.errors import DocumentError, Problem, refusal
from sifcalc.findings import Finding
from sifcalc.trees.limits import MAX_FILES, MAX_TOPS, REQUEST, Budget, Limits, Progress
from sifcalc.trees.model import Tree, document_of, unreferenced
from sifcalc.trees.open_psa.reading import Reader, own_data
from sifcalc.trees.open_psa.sequences import read_sequences
from sifcalc.trees.problem_texts import PROBLEMS


class _Model(NamedTuple):
    tree: Tree  # the fault trees alone
    whole: Tree  # with the gates of the event trees' paths, under the files' own names
    sequences: dict[str, dict[str, list[tuple[float, str | None]]]]
    findings: list[Finding]


def _read(files: Sequence[bytes], names: Sequence[str] | None) -> _Model:
    if not 1 <= len(files) <= MAX_FILES:
        raise refusal("", PROBLEMS.message("out_of_range.files", most=MAX_FILES))
    names = names or ([f"File {number + 1}" for number in range(len(files))] if len(files) > 1 else [""])
    try:
        reader = Reader(files, names)
        name = reader.containers[0].attributes["name"].strip() if reader.containers else ""
        gates, groups = dict(reader.gates), tuple(reader.common_cause)
        tree = Tree(name, reader.expressions.mission_time, gates, dict(reader.events), groups, unreferenced(gates))
        sequences = read_sequences(reader)
    except RecursionError:
        raise refusal("", PROBLEMS.message("too_much_work.references")) from None
    whole = replace(tree, gates=reader.gates, events=reader.events)
    if any(map(own_data, reader.containers)):
        from sifcalc.trees.open_psa.restoring import restored  # other files are read without Pydantic

        tree = restored(tree, reader)
    if len(tree.tops) > MAX_TOPS:
        raise refusal("", PROBLEMS.message("too_many.model_tops", count=f"{len(tree.tops):,}", most=MAX_TOPS))
    return _Model(tree, whole, sequences, list(reader.findings.values()))


def read_open_psa(files: Sequence[bytes], names: Sequence[str] | None = None) -> tuple[dict[str, Any], list[str]]:
    """A valid `fault_tree` document, and notes on what it leaves out. `names` are for messages."""
    from sifcalc.trees.build import build_tree

    model = _read(files, names)
    if not model.tree.gates:
        raise refusal("", PROBLEMS.message("needed.fault_tree"))
    notes = [str(finding.message) for finding in model.findings]
    if model.sequences:
        notes.append(f"The event trees of {', '.join(model.sequences)} are left out. `sifline calc` calculates them.")
    document = document_of(model.tree)
    try:
        build_tree(document)
    except DocumentError as error:
        raise DocumentError(_by_name(problem, document) for problem in error.problems) from None
    return document, notes


def _by_name(problem: Problem, document: dict[str, Any]) -> Problem:
    """Whoever brings XML knows an event by its name, not by its place in the document."""
    key, number, *_ = (*problem.path.split("."), "")
    return Problem("", f"{document[key][int(number)]['name'][:60]}: {problem.message}") if number.isdigit() else problem


def calculate_open_psa(
    files: Sequence[bytes],
    names: Sequence[str] | None = None,
    *,
    probability_only: bool = False,
    limits: Limits = REQUEST,
    progress: Progress | None = None,
) -> dict[str, Any]:
    """The result of a `fault_tree` document, with `sequences.INITIATING_EVENT.SEQUENCE` beside it."""
    from sifcalc.trees.circuit import Circuit
    from sifcalc.trees.report import report
    from sifcalc.trees.solution import Solution

    budget, model = Budget(limits, progress), _read(files, names)
    if not model.tree.gates and not model.sequences:
        raise refusal("", PROBLEMS.message("needed.gate"))
    sequences: dict[str, dict[str, float]] = {}
    if model.sequences:
        circuit = Circuit(model.whole)
        for initiator, found in model.sequences.items():
            sequences[initiator] = {
                name: math.fsum(f * (Solution.of(circuit, gate, budget).at_end if gate else 1.0) for f, gate in terms)
                for name, terms in found.items()
            }
    result = report(Circuit(model.tree), budget, probability_only=probability_only)
    result["findings"] += [finding.as_json() for finding in model.findings]
    return json_safe(result | {"sequences": sequences})
