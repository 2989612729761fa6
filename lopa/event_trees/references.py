"""The SIFs and fault trees that a branch can name, and their present documents."""

from typing import Any

from django.db.models import QuerySet

from core.models import Plant
from lopa.models.event_trees import EventTree
from lopa.scenarios.figures import acts_too_late, doubts_about_figure
from sif_registry.design.document import draft_document
from sif_registry.models import Sif
from sifcalc.errors import DocumentError
from sifcalc.event_trees.rules import raw_nodes
from verification.models import FaultTree, current_result
from verification.trees.services import current_document

KINDS = {"sif": "SIF", "fault_tree": "fault tree"}
LARGEST_ID = 2**31 - 1


class Unusable(Exception):
    """The message ends a sentence that begins with the record's name."""


def records(plant: Plant, kind: str) -> QuerySet[Any]:
    model: Any = Sif if kind == "sif" else FaultTree
    return model.objects.filter(plant=plant).select_related("plant")


def record_of(plant: Plant, kind: str, pk: object) -> Any:
    return records(plant, kind).filter(pk=pk).first() if type(pk) is int and 0 < pk <= LARGEST_ID else None


def event_trees_using(record: Sif | FaultTree) -> list[EventTree]:
    kind = "sif" if isinstance(record, Sif) else "fault_tree"
    naming = EventTree.objects.filter(plant=record.plant_id, archived=False, structure__contains=f'"{kind}":')
    return [
        tree for tree in naming if any(node.get(kind) == record.pk for _, node in raw_nodes(tree.structure["tree"]))
    ]


def model_of(record: Any) -> dict[str, Any]:
    """Raises Unusable."""
    if record.archived:
        raise Unusable("is archived.")
    if isinstance(record, FaultTree):
        try:
            return current_document(record)
        except DocumentError as error:
            raise Unusable(f"is incomplete. {error.problems[0].message}") from None
    draft = draft_document(record)
    if draft.missing:
        raise Unusable(f"is incomplete. {draft.missing[0].message}")
    if (result := current_result(record)) and acts_too_late(result):
        raise Unusable("does not act in time, so its figure earns no credit. Mend its response time first.")
    return draft.document


def doubts_about(record: Any) -> list[str]:
    """The errors that put a SIF's figure in doubt."""
    result = current_result(record) if isinstance(record, Sif) else None
    return [each.message for each in doubts_about_figure(result)] if result else []


def choices(plant: Plant) -> list[dict[str, Any]]:
    """Archived ones are included, since a tree may still name them."""
    return [
        {"kind": kind, "id": record.pk, "noun": noun, "name": str(record), "archived": record.archived}
        for kind, noun in KINDS.items()
        for record in records(plant, kind).only("plant", "archived", "tag" if kind == "sif" else "name")
    ]
