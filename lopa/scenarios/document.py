"""A scenario, its layers and the plant's criteria as one `lopa` document, and that document's result."""

from dataclasses import asdict
from functools import cached_property
from typing import Any

import sifcalc
from lopa.models.criteria import Category, Severity, policy_of
from lopa.models.scenarios import NO_CONSEQUENCE, Layer, Scenario, ScenarioResult
from lopa.scenarios.figures import NoFigure, cause_frequency, equipment_of, layer_figure
from lopa.scenarios.tree_tags import spelled_out, tree_tags, with_named_tags
from lopa.schemas import Cause, Claim, Worksheet
from sifcalc.errors import DocumentError, Problem
from verification.models import FaultTree


def evaluate(scenario: Scenario) -> ScenarioResult:
    """The unsaved result of a checked scenario. The paths in `missing` start at the scenario's fields."""
    builder = _Builder(scenario)
    document, output = builder.document(), None
    try:
        output = sifcalc.calculate(document)
    except DocumentError as error:
        builder.add_refusals(error.problems)
    return ScenarioResult.of(
        scenario,
        document,
        scenario_version=scenario.version,
        output=None if builder.missing else output,
        missing=[asdict(problem) for problem in builder.missing],
    )


class _Builder:
    def __init__(self, scenario: Scenario) -> None:
        self.scenario, self.sheet = scenario, Worksheet.read(scenario.worksheet)
        self.categories = Category.objects.filter(plant=scenario.plant_id).in_bulk()
        self.layers = Layer.objects.filter(plant=scenario.plant_id).in_bulk(self.sheet.layer_ids())
        trees = scenario.tree_ids | {layer.fault_tree_id for layer in self.layers.values() if layer.fault_tree_id}
        self.trees = FaultTree.objects.filter(plant=scenario.plant_id).in_bulk(trees)
        self.figures: dict[int, dict[str, Any]] = {}
        self.evaluated: list[int] = []  # the ids of the document's categories, in its order
        self.missing: list[Problem] = []

    def document(self) -> dict[str, Any]:
        scenario, sif = self.scenario, self.scenario.sif
        criteria = self.criteria()
        if not self.sheet.causes:
            self.missing.append(Problem("worksheet.causes", "Add a cause."))
        return {
            "kind": "lopa",
            "name": scenario.title,
            "mode": str(scenario.mode),
            "pfh_rule": str(scenario.pfh_rule),
            "sum_causes": policy_of(scenario.plant).sum_causes,
            **criteria,
            **({"budget": scenario.budget} if scenario.budget else {}),
            **({"sif": {"name": sif.tag, "equipment": equipment_of(sif)}} if sif else {}),
            "causes": [self.cause(cause, f"worksheet.causes.{n}") for n, cause in enumerate(self.sheet.causes)],
        }

    def criteria(self) -> dict[str, Any]:
        severities = Severity.objects.select_related("category").in_bulk(self.scenario.severity_ids)
        lists: dict[str, list[Any]] = {"categories": [], "no_consequence": [], "not_assessed": []}
        for pk, category in self.categories.items():
            chosen = self.scenario.severities.get(str(pk))
            if severity := severities.get(chosen):
                if severity.archived or severity.tolerable_frequency is None:
                    fault = "is archived. Choose another" if severity.archived else "has no tolerable frequency"
                    self.missing.append(Problem(f"severities.{pk}", f"The severity {severity} {fault}."))
                label, tolerable = f"{severity.level}: {severity.name}", severity.tolerable_frequency
                lists["categories"].append({"name": category.name, "severity": label, "tolerable_frequency": tolerable})
                self.evaluated.append(pk)
            elif chosen == NO_CONSEQUENCE:
                lists["no_consequence"].append(category.name)
            elif not category.archived:
                lists["not_assessed"].append(category.name)
        if not self.evaluated:
            message = "Choose a severity." if self.categories else "The plant has no risk criteria yet."
            self.missing.append(Problem("severities", message))
        return {key: items for key, items in lists.items() if items}

    def cause(self, cause: Cause, path: str) -> dict[str, Any]:
        modifiers = [
            {"name": each.name, "probability": each.probability, "categories": self.names(each.categories)}
            for each in cause.modifiers
        ]
        tree = self.trees.get(cause.fault_tree) if "fault_tree" in cause.frequency_cells() else None
        try:
            frequency = cause_frequency(cause, tree)
        except NoFigure as error:
            self.missing.append(Problem(f"{path}.frequency", str(error)))
            frequency = {"frequency": None}
        return {
            "name": cause.name,
            "type": cause.type,
            **frequency,
            "equipment": [*self.typed_tags(cause.equipment), *self.tags_of(tree)],
            "enabling_conditions": [condition.model_dump() for condition in cause.enabling_conditions],
            "modifiers": modifiers,
            "layers": [self.claim(claim, f"{path}.layers.{n}") for n, claim in enumerate(cause.layers)],
        }

    def claim(self, claim: Claim, path: str) -> dict[str, Any]:
        layer = self.layers.get(claim.layer)
        try:
            if layer is None:
                raise NoFigure("Choose a layer.")
            if layer.pk not in self.figures:
                tags = [*self.typed_tags(layer.tags), *(equipment_of(layer.sif) if layer.sif else ())]
                if tree := self.trees.get(layer.fault_tree_id):
                    # A layer's tree that is kept with a SIF is taken as a model of that SIF. A cause's cannot be one.
                    kept_with = equipment_of(tree.sif) if tree.sif else []
                    tags += [*(tag for tag in self.tags_of(tree) if tag not in kept_with), *kept_with]
                self.figures[layer.pk] = layer_figure(layer, self.scenario) | {"equipment": tags}
        except NoFigure as error:
            self.missing.append(Problem(path, str(error)))
            return {"name": layer.name if layer else "", "pfd": None}
        return {
            "name": layer.name,
            "id": layer.pk,
            "type": str(layer.type),
            **self.figures[layer.pk],
            **({"independent_of_bpcs": True} if layer.independent_of_bpcs else {}),
            "tests": layer.tests,
            "after_sif": claim.after_sif,
            "categories": self.names(claim.categories),
        }

    def typed_tags(self, written: list[str]) -> list[str]:
        return with_named_tags(written, self.all_tags) if written else []

    def tags_of(self, tree: FaultTree | None) -> list[str]:
        return tree_tags(tree, self.trees.values(), self.all_tags) if tree else []

    @cached_property
    def all_tags(self) -> set[str]:
        """Of everything in the scenario with which a tree or a typed text could share equipment."""
        layers = self.layers.values()
        trees = (self.trees.get(layer.fault_tree_id) for layer in layers)
        sifs = {self.scenario.sif, *(layer.sif for layer in layers), *(tree.sif for tree in trees if tree)}
        written = [*(cause.equipment for cause in self.sheet.causes), *(layer.tags for layer in layers)]
        return {
            tag for tags in (*map(spelled_out, written), *(equipment_of(sif) for sif in sifs if sif)) for tag in tags
        }

    def names(self, ids: list[int]) -> list[str]:
        return [self.categories[pk].name for pk in ids]

    def add_refusals(self, problems: list[Problem]) -> None:
        """Put the engine's refusals at their cells, except where the cell already says why in the plant's terms."""
        told = {problem.path for problem in self.missing}
        for problem in problems:
            match problem.path.split("."):
                case ["causes", cause, "layers", index, *rest] if rest != ["categories"]:
                    path = f"worksheet.causes.{cause}.layers.{index}"
                case ["causes", *_]:
                    path = f"worksheet.{problem.path}"
                case ["categories", index, *_]:
                    path = f"severities.{self.evaluated[int(index)]}"
                case ["tolerable_frequency" | "categories" | "not_assessed" | "no_consequence", *_]:
                    path = "severities"
                case _:
                    path = problem.path
            if path not in told:
                self.missing.append(Problem(path, _blank_message(path) if problem.code == "blank" else problem.message))


def _blank_message(path: str) -> str:
    return f"Give the {path.rpartition('.')[2].replace('_', ' ')}: a blank is never taken as zero."
