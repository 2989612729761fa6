"""The list of scenarios, which costs the same few queries at any length."""

from copy import copy
from functools import cached_property
from typing import Any

import django_filters
from django.db.models import QuerySet

from core.pages import Column, ListView
from core.templatetags.sifline import scientific, status
from lopa.models.scenarios import Scenario
from lopa.scenarios.results import AwaitedFigures, with_results
from lopa.worksheet.presentation import Outcome, ScenarioStatus
from sif_registry.models import Sif

LISTED = [(each.value, each.label) for each in ScenarioStatus if each != ScenarioStatus.ARCHIVED]


class ScenarioFilters(django_filters.FilterSet):
    sif = django_filters.ModelChoiceFilter(label="SIF", queryset=Sif.objects.all())
    status = django_filters.ChoiceFilter(label="Status", choices=LISTED, method="by_status")

    class Meta:
        model = Scenario
        fields = ["unit", "sif", "mode"]

    def by_status(self, rows: QuerySet[Any], _: str, wanted: str) -> QuerySet[Any]:
        awaited = AwaitedFigures.matching(plant__in=rows.values("plant"))
        found = [row.pk for row in rows if Outcome.current(row, awaited).standing["status"] == wanted]
        return rows.filter(pk__in=found)


class ScenarioListView(ListView):
    def prepare(self) -> None:
        self.pages = copy(self.pages)
        self.pages.columns = [
            *("reference", "title", "sif"),
            Column("status", "Status", self.badge, export=lambda row: self.outcome(row).standing["label"]),
            Column("required", "Required", lambda row: self.outcome(row).required),
            self.frequency_column("residual_frequency", "Residual (/y)"),
            self.frequency_column("tolerable_frequency", "Tolerable (/y)"),
        ]

    def get_queryset(self) -> QuerySet[Any]:
        return with_results(super().get_queryset())

    @cached_property
    def awaited(self) -> AwaitedFigures:
        return AwaitedFigures.in_plant(self.plant.pk)

    def outcome(self, scenario: Any) -> Outcome:
        """Worked out once for all the columns of a row."""
        if not hasattr(scenario, "listed_outcome"):
            scenario.listed_outcome = Outcome.current(scenario, self.awaited)
        return scenario.listed_outcome

    def badge(self, scenario: Scenario) -> str:
        standing = self.outcome(scenario).standing
        return status(standing["state"], standing["label"])

    def frequency_column(self, key: str, label: str) -> Column:
        def value(scenario: Scenario) -> float | None:
            return (self.outcome(scenario).output or {}).get(key)

        return Column(key, label, lambda scenario: scientific(value(scenario)), numeric=True, export=value)
