from typing import Any

from django.db import models

from core.differences import flatten
from core.json_text import JSONTextField
from core.models import PlantRecord
from core.models.plants import MAX_TEXT, unique_in_plant
from sif_registry.models import Hazard


class EventTree(PlantRecord):
    """`structure` is the body of an `event_tree` document, with ids of SIFs and fault trees in place of its models."""

    name = models.CharField(max_length=200)
    description = models.TextField(blank=True, max_length=MAX_TEXT)
    hazard = models.ForeignKey(Hazard, models.PROTECT, null=True, blank=True, related_name="event_trees")
    structure = JSONTextField()

    record_type = "eventtree"

    class Meta(PlantRecord.Meta):
        verbose_name = "event tree"
        ordering = ["name"]
        constraints = [unique_in_plant("name")]

    def readable_field(self, field: "models.Field[Any, Any]") -> dict[str, str]:
        """Branches go by the names along their path."""
        if field.name != "structure":
            return super().readable_field(field)
        head = {key: value for key, value in self.structure.items() if key != "tree"}
        return flatten(head, "Tree") | _lines(self.structure["tree"], "Start", "")


def _lines(node: dict[str, Any], label: str, prefix: str) -> dict[str, str]:
    own = {key: value for key, value in node.items() if key not in ("name", "branches")}
    lines = {label: "In the tree"} | flatten(own, label)
    for number, branch in enumerate(node.get("branches", ()), 1):
        step = f"{prefix}{node['barrier']}: {branch['name']}"
        step = f"{step} ({number})" if step in lines else step
        lines |= _lines(branch, step, f"{step} › ")
    return lines
