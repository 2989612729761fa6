from typing import Any

from django.db import models

import sifcalc
from core.differences import flatten
from core.json_text import JSONTextField
from core.models import PlantRecord, StoredResult
from core.models.plants import MAX_TEXT, unique_in_plant
from sif_registry.models import Sif
from sif_registry.models.equipment import SIL_CHOICES

PARTS = {"gates": "Gate", "events": "Event", "common_cause": "Common cause"}
PARTS_IN_HISTORY = 2000


def _readable_tree(document: dict[str, Any]) -> dict[str, str]:
    """Nodes go by name, so that adding one does not show all those after it as changed."""
    lines = flatten({key: value for key, value in document.items() if key not in (*PARTS, "kind")}, "Tree")
    for key, noun in PARTS.items():
        items = document.get(key) or []
        if len(items) > PARTS_IN_HISTORY:
            lines[f"{noun}s"] = f"{len(items):,}, with the hash {sifcalc.document_hash({key: items})[:12]}"
            continue
        for item in items:
            data = ((name.replace("_", " "), value) for name, value in item.items() if name != "name")
            lines[f"{noun} {item['name']}"] = "; ".join(
                f"{name} {', '.join(map(str, value)) if isinstance(value, list) else value}" for name, value in data
            )
    return lines


class FaultTree(PlantRecord):
    """A `fault_tree` document whose events may name a `device`. Calculate `services.current_document(tree)`."""

    name = models.CharField(max_length=200)
    description = models.TextField(blank=True, max_length=MAX_TEXT)
    sif = models.ForeignKey(Sif, models.PROTECT, null=True, blank=True, verbose_name="SIF", related_name="trees")
    document = JSONTextField()

    record_type = "tree"
    blocks_archiving = False

    class Meta(PlantRecord.Meta):
        ordering = ["name"]
        constraints = [unique_in_plant("name")]

    @property
    def is_snapshot(self) -> bool:
        """It is kept with a SIF and follows neither its design nor its requirement, so it gives no verdict on it."""
        return self.sif_id is not None

    def readable_field(self, field: "models.Field[Any, Any]") -> dict[str, str]:
        return _readable_tree(self.document) if field.name == "document" else super().readable_field(field)


class TreeResult(StoredResult):
    """One solution of one tree, with all that is needed to compute it again."""

    tree = models.ForeignKey(FaultTree, models.PROTECT, related_name="results")
    tree_version = models.PositiveIntegerField()
    output = JSONTextField(null=True, help_text="The engine's result; null where there are `problems`.")
    problems = JSONTextField(default=list, help_text="Why there is no output, each with `path` and `message`.")
    # Copied from the output where it has one top event, for lists.
    mean = models.FloatField(null=True)
    frequency = models.FloatField(null=True, help_text="A year.")
    sil = models.PositiveSmallIntegerField(null=True)
    meets_target = models.BooleanField(null=True)

    def __str__(self) -> str:
        return f"Result {self.pk} of {self.tree}"


class TreeStanding(models.Model):
    """A tree's last result, and the hash that a result must have to be current."""

    tree = models.OneToOneField(FaultTree, models.CASCADE, primary_key=True, related_name="standing")
    result = models.ForeignKey(TreeResult, models.PROTECT, null=True, related_name="+")
    document_hash = models.CharField(max_length=64, blank=True)

    def __str__(self) -> str:
        return f"Standing of {self.tree}"

    @property
    def current(self) -> TreeResult | None:
        return self.result if self.result and self.result.is_current_for(self.document_hash) else None


def is_solved() -> models.Q:
    """Of trees: `standing.current` as a filter."""
    same_document = models.Q(standing__result__document_hash=models.F("standing__document_hash"))
    return same_document & models.Q(standing__result__engine_version=sifcalc.ENGINE_VERSION)


class Retrofit(PlantRecord):
    """Replacements tried in turn on a copy of a tree. It holds no figures: they are calculated when it is shown."""

    tree = models.ForeignKey(FaultTree, models.PROTECT, verbose_name="fault tree", related_name="retrofits")
    name = models.CharField(max_length=200)
    top = models.CharField("top event", max_length=500, blank=True, help_text="Needed if the tree has several.")
    target_sil = models.PositiveSmallIntegerField(
        "target SIL", choices=SIL_CHOICES, null=True, blank=True, help_text="The tree's own target, if left blank."
    )
    baseline = JSONTextField(editable=False, help_text="The tree's document when the study began.")
    steps = JSONTextField(default=list, blank=True, help_text="Each has `event`, its new `data` and a `note`.")
    applied_version = models.PositiveIntegerField("applied as tree version", null=True, editable=False)

    record_type = "retrofit"
    blocks_archiving = False

    class Meta(PlantRecord.Meta):
        verbose_name = "retrofit study"
        verbose_name_plural = "retrofit studies"
        ordering = ["name"]
        constraints = [unique_in_plant("name")]

    def readable_field(self, field: "models.Field[Any, Any]") -> dict[str, str]:
        return {} if field.name == "baseline" else super().readable_field(field)
