"""Storing event trees, and calculating them from the present data of the SIFs and fault trees that they name."""

from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any

import sifcalc
from core.api.errors import Conflict
from core.changes import Actor
from core.services.records import require_writable, save_record
from lopa.event_trees.references import KINDS, Unusable, doubts_about, model_of, record_of
from lopa.models.event_trees import EventTree
from sifcalc import event_trees
from sifcalc.documents import Json
from sifcalc.errors import DocumentError, Problem, under, unknown_key_message
from sifcalc.event_trees.rules import raw_nodes

KEYS = ("initiator", "barriers", "value_of_fatality", "value_of_day", "tree")


@dataclass
class Evaluation:
    """`output` is None while anything is `missing`. Paths start inside the structure."""

    document: Json
    output: Json | None = None
    missing: list[Problem] = field(default_factory=list)
    uses: dict[str, Any] = field(default_factory=dict)  # the SIFs and fault trees, by their names in the document

    @property
    def findings(self) -> list[Json]:
        """The doubts about its SIFs, which the document does not hold, and then the calculation's own."""
        doubts = [f"The {name} is in doubt. {why}" for name, used in self.uses.items() for why in doubts_about(used)]
        found = [{"code": "sif_in_doubt", "severity": "error", "message": each, "path": ""} for each in doubts]
        return found + (self.output["findings"] if self.output else [])


def _checked(tree: EventTree) -> tuple[Evaluation, dict[str, str]]:
    """The document with its models still empty, and where each is first used. Raises DocumentError."""
    if not isinstance(tree.structure, dict):
        raise DocumentError([Problem("", "Expected a set of keys and values here.")])
    problems = [Problem(key, unknown_key_message(key, KEYS)) for key in tree.structure if key not in KEYS]
    head = {"kind": "event_tree", "name": tree.name[:200], "currency": tree.plant.currency}
    body = {key: tree.structure[key] for key in KEYS if key in tree.structure}
    raw_nodes(body.get("tree"))
    draft = Evaluation(head | deepcopy(body))
    places: dict[str, str] = {}
    for path, node in raw_nodes(draft.document.get("tree")):
        kinds = [kind for kind in KINDS if kind in node]
        if "failure_of" in node or len(kinds) > 1:
            problems.append(Problem(path, "Give the id of one SIF as sif, or of one fault tree as fault_tree."))
        for kind in kinds:
            record = record_of(tree.plant, kind, node.pop(kind))
            node["failure_of"] = name = f"{KINDS[kind]} {record}"
            draft.uses[name] = record
            places.setdefault(name, f"{path}.{kind}")
            if record is None:
                problems.append(Problem(f"{path}.{kind}", f"This plant has no such {KINDS[kind]}."))
    draft.document["models"] = {name: {} for name in draft.uses}
    try:
        event_trees.validate(draft.document)
    except DocumentError as error:
        problems += error.problems
    if problems:
        raise DocumentError(problems)
    return draft, places


def _drafted(tree: EventTree) -> tuple[Evaluation, dict[str, str]]:
    draft, places = _checked(tree)
    for name, record in draft.uses.items():
        try:
            draft.document["models"][name] = model_of(record)
        except Unusable as reason:
            draft.missing.append(Problem(places[name], f"The {name} {reason}"))
    return draft, places


def document_of(tree: EventTree) -> Json:
    """The self-contained `event_tree` document, as of now. Raises Conflict while a SIF or fault tree is incomplete."""
    draft, _ = _drafted(tree)
    if draft.missing:
        raise Conflict(draft.missing)
    return draft.document


def evaluate(tree: EventTree) -> Evaluation:
    """The present result, of a stored tree or an unsaved one. Raises DocumentError for one that could not be saved."""
    draft, places = _drafted(tree)
    if not draft.missing:
        try:
            draft.output = sifcalc.calculate(draft.document)
        except DocumentError as error:
            draft.missing = [_at_its_branch(problem, places) for problem in error.problems]
    return draft


def _at_its_branch(problem: Problem, places: dict[str, str]) -> Problem:
    for name in sorted(places, key=len, reverse=True):
        if f"{problem.path}.".startswith(f"models.{name}."):
            return Problem(places[name], f"The {name} cannot be used. {problem.message}")
    return problem


def save_event_tree(tree: EventTree, *, by: Actor, reason: str = "") -> EventTree:
    """What it refers to may be incomplete. Raises DocumentError, and whatever `save_record` does."""
    require_writable(by, tree.write_role, tree.plant)
    try:
        _checked(tree)
    except DocumentError as error:
        raise under("structure", error) from None
    return save_record(tree, by=by, reason=reason)
