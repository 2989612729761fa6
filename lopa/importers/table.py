"""LOPA scenarios as a table, in and out."""

from collections.abc import Iterator, Mapping
from itertools import zip_longest
from typing import Any

from core.imports import Importer, Plan
from core.models import Plant
from core.tabular import Reading, join_tags
from lopa.importers.columns import TARGETS
from lopa.importers.layers import layer_cells
from lopa.importers.scenarios import figure
from lopa.importers.worksheet import WorksheetReader
from lopa.models.criteria import Category, Severity
from lopa.models.scenarios import Layer, Scenario
from lopa.schemas import Cause, Worksheet
from verification.models import FaultTree


class LopaImporter(Importer):
    key = "lopa"
    label = "LOPA worksheet"
    description = "Scenarios with their causes and layers: a row for each cause, or for each cause and layer."
    model = Scenario
    targets = TARGETS

    def plan(self, plant: Plant, reading: Reading, options: Mapping[str, str]) -> Plan:
        return WorksheetReader(plant, reading).plan()

    def export_rows(self, plant: Plant) -> Iterator[dict[str, Any]]:
        export = _Export(plant)
        for scenario in Scenario.objects.filter(plant=plant, archived=False).select_related("unit", "hazard", "sif"):
            heading, causes = export.heading(scenario), Worksheet.read(scenario.worksheet).causes
            rows = [row | {"cause_number": n} for n, cause in enumerate(causes, 1) for row in export.rows(cause)]
            yield from (heading | row for row in rows or [{}])


class _Export:
    def __init__(self, plant: Plant) -> None:
        self.categories = dict(Category.objects.filter(plant=plant).values_list("pk", "name"))
        self.levels = dict(Severity.objects.filter(plant=plant).values_list("pk", "level"))
        self.trees = dict(FaultTree.objects.filter(plant=plant).values_list("pk", "name"))
        layers = Layer.objects.filter(plant=plant).select_related("sif", "fault_tree")
        self.layers: dict[int | None, dict[str, Any]] = {layer.pk: layer_cells(layer) for layer in layers}

    def names(self, ids: list[int]) -> str:
        return "\n".join(self.categories[pk] for pk in ids)

    def heading(self, scenario: Scenario) -> dict[str, Any]:
        severities = (
            f"{self.categories[int(kind)]}: {self.levels.get(pk, 'none')}" for kind, pk in scenario.severities.items()
        )
        texts = ("reference", "title", "consequence", "notes", "unit", "hazard", "sif", "mode", "pfh_rule")
        return {
            **{key: str(getattr(scenario, key) or "") for key in texts},
            **{f"budget_{role}": share for role, share in scenario.budget.items()},
            "severity": "\n".join(severities),
        }

    def rows(self, cause: Cause) -> Iterator[dict[str, Any]]:
        """Line n holds the cause's nth source, condition, modifier and layer."""
        own = {
            "cause": cause.name,
            "cause_type": cause.type,
            "basis": cause.basis,
            **{key: figure(getattr(cause, key), key) for key in ("frequency", "opportunities", "error_probability")},
            "fault_tree": self.trees.get(cause.fault_tree or 0),
            "equipment": join_tags(cause.equipment),
            "note": cause.note,
        }
        sources = [_item("source", each, "frequency", "weight") for each in cause.sources]
        conditions = [_item("condition", each, "probability") for each in cause.enabling_conditions]
        modifiers = [
            _item("modifier", each, "probability") | {"modifier_categories": self.names(each.categories)}
            for each in cause.modifiers
        ]
        claims = [
            self.layers.get(each.layer, {})
            | {"layer_after_sif": each.after_sif, "layer_categories": self.names(each.categories)}
            | {"layer_note": each.note}
            for each in cause.layers
        ]
        for number, parts in enumerate(zip_longest(sources, conditions, modifiers, claims or [{}]), 1):
            yield own | {"item_number": number} | {key: cell for part in parts if part for key, cell in part.items()}


def _item(key: str, item: Any, *figures: str) -> dict[str, Any]:
    cells = {f"{key}_{name}": figure(getattr(item, name), name) for name in figures}
    # A wholly blank item keeps its scenario incomplete, so it must not vanish on the way back.
    return cells | {key: item.name or ("Unnamed" if all(cell is None for cell in cells.values()) else "")}
