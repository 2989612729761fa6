"""The lists of scenarios and layers, a scenario's page, and a hazard's LOPA tab."""

import json
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.utils.html import format_html_join

from core.downloads import file_download
from core.errors import Refused
from core.pages import Column, DetailView, ListView, RecordPages, RecordView, Section
from core.templatetags.sifline import status
from lopa.models.scenarios import Layer, Scenario
from lopa.scenarios.example_criteria import caution_on, example_categories
from lopa.scenarios.hazards import short_of_their_hazards
from lopa.scenarios.results import achieved_document, current_result
from lopa.worksheet.charts import waterfall
from lopa.worksheet.forms import LAYER_FIGURE, LAYER_IDENTITY, LayerForm
from lopa.worksheet.listing import ScenarioFilters, ScenarioListView
from lopa.worksheet.presentation import Outcome, layer_figure
from sif_registry.models import Hazard
from sifcalc.lopa.document import TESTS


class ScenarioView(DetailView):
    def get_context_data(self, **context: Any) -> dict[str, Any]:
        outcome = Outcome.current(self.record)
        figure = waterfall(outcome.output) if outcome.output else None
        context["caution"] = caution_on(self.record, example_categories(plant=self.plant))
        context["short_of_hazard"] = short_of_their_hazards([self.record]).get(self.record.pk)
        return super().get_context_data(outcome=outcome, table=outcome.table(), waterfall=figure, **context)


class DocumentView(RecordView):
    model = Scenario

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        result = current_result(self.record)
        if result is None or not result.complete:
            raise Refused(f"{self.record} has no complete, current result to download.")
        text = json.dumps(achieved_document(result), indent=2, ensure_ascii=False)
        return file_download(text, f"scenario-{self.record.pk}.json", "application/json")


class ScenarioPages(RecordPages):
    model, segment, icon = Scenario, "scenarios", "stack-2"
    introduction = "Each consequence with its causes and layers, and what that leaves for a SIF to do."
    advice = "Start a scenario here, or from the LOPA tab of a hazard. Its requirement flows to the SIF that it names."
    search = ["reference", "title", "consequence", "sif__tag"]
    filterset, list_view = ScenarioFilters, ScenarioListView
    sections = [Section("Scenario", ["sif", "hazard", "unit", "mode", "consequence", "notes"])]
    templates = {"detail": "lopa/worksheet/scenario.html"}
    detail_view, new_view, edit_view, bulk_view = ScenarioView, None, None, None


def _tests(layer: Layer) -> tuple[str, str]:
    if failed := [test for test, answer in layer.tests.items() if answer is False]:
        return "fail", f"Not {' or '.join(failed)}"
    return ("pass", "All four") if all(layer.tests.values()) else ("incomplete", "Unanswered")


class LayerListView(ListView):
    def prepare(self) -> None:
        """The last column needs every scenario of the plant, so it is made for each request."""
        users = defaultdict(list)
        for scenario in Scenario.objects.filter(plant=self.plant, archived=False).select_related("plant"):
            for pk in scenario.layer_ids:
                users[pk].append(scenario)

        def links(layer: Layer) -> str:
            pairs = ((each.get_absolute_url(), each) for each in users[layer.pk])
            return format_html_join(", ", '<a class="unbroken" href="{}">{}</a>', pairs)

        used_by = Column("used_by", "Scenarios", links, export=lambda layer: ", ".join(map(str, users[layer.pk])))
        self.pages = LayerPages()
        self.pages.columns = [*LayerPages.columns, used_by]


class LayerPages(RecordPages):
    model, segment, form, icon = Layer, "layers", LayerForm, "shield"
    introduction = "Each layer is recorded once. Changing it recalculates every scenario that claims it."
    advice = "Add the alarms, relief devices and other layers that scenarios may claim, here or from the worksheet."
    columns: Sequence[str | Column] = [
        "name",
        Column("type", "Type", lambda layer: layer.kind_text, order_by="type"),
        "equipment",
        Column("figure", "Figure", layer_figure, order_by="pfd"),
        Column("tests", "Tests", lambda layer: status(*_tests(layer)), export=lambda layer: _tests(layer)[1]),
    ]
    search = ["name", "equipment", "description", "justification"]
    filters = ["type"]
    bulk_fields = ["type", "independent_of_bpcs", "pfd", *TESTS]
    sections = [
        Section("Layer", [*LAYER_IDENTITY, *LAYER_FIGURE, "description"]),
        Section("The four tests", [*TESTS, "justification"]),
    ]
    list_view = LayerListView


class HazardScenariosView(RecordView):
    model = Hazard
    template_name = "lopa/worksheet/hazard.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        scenarios = self.record.scenarios.filter(archived=False).select_related("plant", "sif__plant")
        context["short_of_hazard"] = next(iter(short_of_their_hazards(scenarios).values()), "")
        return super().get_context_data(outcomes=[Outcome.current(each) for each in scenarios], **context)
