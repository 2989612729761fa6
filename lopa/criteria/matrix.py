"""Each scenario placed on the risk matrix of every category that it harms."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from core.models import Plant
from lopa.criteria.ratings import column_labels, column_of, derived_rating, rating_of
from lopa.models.criteria import RATINGS, RiskPolicy, Severity, policy_of
from lopa.models.scenarios import Scenario
from lopa.scenarios.doubts import doubts_about_risk
from lopa.scenarios.results import current_result, output_with_residual
from sifcalc.bands import denoise


@dataclass(frozen=True)
class MatrixPoint:
    """One scenario in one category. Frequencies are per year; `residual` is None until a SIF is verified."""

    scenario: Scenario
    severity: Severity
    unmitigated: float
    mitigated: float
    residual: float | None
    doubt: str  # why the SIF earns no credit here
    doubts: list[str]  # the errors that put a tolerable risk in doubt

    @property
    def after(self) -> float:
        return self.mitigated if self.residual is None else self.residual

    @property
    def tolerable(self) -> bool:
        return denoise(self.after) <= denoise(self.severity.tolerable_frequency or 0)


def place_scenarios(plant: Plant) -> tuple[list[MatrixPoint], list[tuple[Scenario, str]]]:
    """The points, and each scenario that has none with the reason."""
    severities = Severity.objects.filter(plant=plant, archived=False).select_related("category").in_bulk()
    placed, left_out = [], []
    for scenario in Scenario.objects.filter(plant=plant, archived=False).select_related("plant"):
        result = current_result(scenario)
        output = output_with_residual(result) if result else None
        if output is None:
            left_out.append((scenario, result.verdict if result else "Its result is out of date."))
            continue
        by_name = {severities[pk].category.name: severities[pk] for pk in scenario.severity_ids if pk in severities}
        doubts = doubts_about_risk(scenario, output)
        for figures in output["categories"]:
            residual = figures["residual_frequency"]
            doubt = "SIF not verified" if residual is None and scenario.sif_id else ""
            before = figures["unmitigated_frequency"], figures["mitigated_frequency"]
            placed.append(MatrixPoint(scenario, by_name[figures["name"]], *before, residual, doubt, doubts))
    return placed, left_out


def risk_matrix(plant: Plant) -> dict[str, Any]:
    policy, (placed, left_out) = policy_of(plant), place_scenarios(plant)
    by_category = defaultdict(list)
    for severity in Severity.objects.filter(plant=plant, archived=False).select_related("category").reverse():
        by_category[severity.category].append(severity)
    categories = [
        {
            "category": category,
            "rows": [(severity, _cells(severity, policy, placed)) for severity in severities],
            "placed": [item for item in placed if item.severity.category == category],
        }
        for category, severities in reversed(by_category.items())
    ]
    return {"columns": column_labels(policy.frequency_bands), "categories": categories, "left_out": left_out}


def _cells(severity: Severity, policy: RiskPolicy, placed: list[MatrixPoint]) -> list[dict[str, Any]]:
    edges, own = policy.frequency_bands, [item for item in placed if item.severity == severity]
    cells = []
    for column in range(len(edges) + 1):
        rating = rating_of(severity, column, policy)
        cell = {
            "rating": rating,
            "label": RATINGS.get(rating, "No criterion"),
            "lenient": rating == "low" != derived_rating(severity.tolerable_frequency, column, edges),
            "before": [item for item in own if column_of(item.unmitigated, edges) == column],
            "after": [item for item in own if column_of(item.after, edges) == column],
        }
        cells.append(cell)
    return cells
