"""Rules between the keys of an `event_tree` document."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from pydantic import ValidationError

from sifcalc.errors import DocumentError, Problem, problems_from, quoted
from sifcalc.event_trees.document import MAX_BARRIERS, MAX_BRANCHES, Branch, EventTreeDocument, Initiator, Node
from sifcalc.event_trees.problem_texts import PROBLEMS

TOLERANCE = 1e-9


def raw_nodes(tree: object) -> list[tuple[str, dict[str, Any]]]:
    """The nodes of an unchecked tree with their paths, parents first. Refuses one that is too deep or too large."""
    found, waiting = [], [("tree", tree, 0)]
    while waiting:
        path, node, depth = waiting.pop()
        if not isinstance(node, dict):
            continue
        if depth > MAX_BARRIERS:
            raise DocumentError([Problem(path, PROBLEMS.message("too_many.forks", most=MAX_BARRIERS))])
        found.append((path, node))
        if isinstance(branches := node.get("branches"), list):
            if len(found) + len(waiting) + len(branches) > MAX_BRANCHES + 1:
                raise DocumentError([Problem("tree", PROBLEMS.message("too_many.branches", most=f"{MAX_BRANCHES:,}"))])
            waiting += [(f"{path}.branches.{n}", each, depth + 1) for n, each in enumerate(branches)][::-1]
    return found


def nodes(node: Node, path: str = "tree") -> Iterator[tuple[str, Node]]:
    yield path, node
    for index, branch in enumerate(node.branches):
        yield from nodes(branch, f"{path}.branches.{index}")


def validate(document: Mapping[str, Any]) -> EventTreeDocument:
    """Check all but the insides of `models`. Raises DocumentError."""
    raw_nodes(document.get("tree"))
    try:
        parsed = EventTreeDocument.model_validate(document)
    except ValidationError as error:
        raise DocumentError(problems_from(error)) from None
    if problems := [*_initiator(parsed.initiator), *_totals(parsed), *_node(parsed, parsed.tree, "tree", -1)]:
        raise DocumentError(problems)
    return parsed


def _initiator(initiator: Initiator) -> Iterator[Problem]:
    if (initiator.frequency is None) == (initiator.sources is None):
        yield Problem("initiator.frequency", PROBLEMS.message("one_of.frequency"))
    elif initiator.sources and not any(source.weight for source in initiator.sources):
        yield Problem("initiator.sources", PROBLEMS.message("too_small.weights"))


def _totals(document: EventTreeDocument) -> Iterator[Problem]:
    for index, name in enumerate(document.barriers):
        if name in document.barriers[:index]:
            yield Problem(f"barriers.{index}", PROBLEMS.message("duplicate.barrier", name=quoted(name)))
    every = [node for _, node in nodes(document.tree)]
    if document.value_of_fatality is None and any(node.fatalities for node in every):
        yield Problem("value_of_fatality", PROBLEMS.message("needed.value_of_fatality"))
    if document.value_of_day is None and any(node.downtime for node in every):
        yield Problem("value_of_day", PROBLEMS.message("needed.value_of_downtime"))


def _node(document: EventTreeDocument, node: Node, path: str, column: int) -> Iterator[Problem]:
    if not node.branches:
        if node.barrier:
            yield Problem(f"{path}.branches", PROBLEMS.message("too_few.branches"))
        elif not node.outcome:
            yield Problem(f"{path}.outcome", PROBLEMS.message("needed.outcome"))
        return
    for key in ("outcome", "fatalities", "downtime", "cost"):
        if getattr(node, key) not in (None, ""):
            yield Problem(f"{path}.{key}", PROBLEMS.message("not_allowed.on_fork", key=key))
    if node.barrier not in document.barriers:
        known = f"{quoted(node.barrier)} is not one of the barriers." if node.barrier else "Choose the barrier."
        yield Problem(f"{path}.barrier", known)
    elif (own := document.barriers.index(node.barrier)) <= column:
        yield Problem(
            f"{path}.barrier", PROBLEMS.message("out_of_order.barrier", barrier=quoted(document.barriers[column]))
        )
    else:
        column = own
    yield from _fork(node.branches, f"{path}.branches")
    for index, branch in enumerate(node.branches):
        place = f"{path}.branches.{index}"
        if branch.failure_of and branch.failure_of not in document.models:
            yield Problem(f"{place}.failure_of", PROBLEMS.message("unknown_name.model", name=quoted(branch.failure_of)))
        if branch.top and not branch.failure_of:
            yield Problem(f"{place}.top", PROBLEMS.message("not_allowed.top"))
        yield from _node(document, branch, place, column)


def _fork(branches: list[Branch], path: str) -> Iterator[Problem]:
    given = [branch.probability for branch in branches if branch.probability is not None]
    modelled, total = sum(bool(branch.failure_of) for branch in branches), math.fsum(given)
    if len(branches) < 2:
        yield Problem(path, PROBLEMS.message("too_few.branches"))
    elif modelled:
        if given or modelled > 1 or len(branches) > 2:
            yield Problem(path, PROBLEMS.message("mismatch.model_fork"))
    elif len(branches) - len(given) > 1:
        yield Problem(path, PROBLEMS.message("needed.probabilities"))
    elif total > 1 + TOLERANCE or (len(given) == len(branches) and total < 1 - TOLERANCE):
        yield Problem(path, PROBLEMS.message("mismatch.sum", total=f"{total:.10g}"))
