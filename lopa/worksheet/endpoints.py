"""What the worksheet asks of the server, in JSON. What cannot be stored is answered with `errors`, each at its path."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, JsonResponse
from django.template.loader import render_to_string
from pydantic import BaseModel, Field

from core.differences import differences
from core.errors import Stale
from core.models import AuditEvent
from core.number_entry import entry_problems
from core.pages.forms import MAX_REASON
from core.services.records import save_record
from lopa.models.scenarios import Scenario
from lopa.scenarios.services import preview, save_scenario
from lopa.worksheet.editing import WorksheetAccess
from lopa.worksheet.forms import DIMENSIONS, LayerInPlaceForm, ScenarioFields
from lopa.worksheet.presentation import Outcome, describe_layer
from sifcalc.errors import DocumentError, Problem
from sifcalc.units import format_scientific
from verification.editor.endpoints import Endpoint


class Submission(BaseModel):
    """`opened` is the scenario's readable lines when the page was opened."""

    id: int | None = Field(None, gt=0, lt=2**63)
    version: int = 0
    fields: dict[str, str]
    severities: dict[str, str] = {}
    budget: dict[str, str] = {}
    worksheet: dict[str, Any]
    reason: str = Field("", max_length=MAX_REASON)
    opened: dict[str, str] = {}


class WorksheetEndpoint(Endpoint, WorksheetAccess):
    def typed_scenario(self, submission: Submission) -> Scenario:
        scenario = self.scenario_to_edit(submission.id)
        form = ScenarioFields(scenario, submission.fields)
        if not form.is_valid():
            raise DocumentError(Problem(name, str(errors[0])) for name, errors in form.errors.items())
        if problems := list(
            entry_problems({"worksheet": submission.worksheet, "budget": submission.budget}, DIMENSIONS)
        ):
            raise DocumentError(problems)
        for name, value in (form.cleaned_data | submission.model_dump(include={"severities", "budget"})).items():
            setattr(scenario, name, value)
        scenario.worksheet = submission.worksheet
        return scenario


class PreviewView(WorksheetEndpoint):
    def post(self, request: HttpRequest, **_: Any) -> JsonResponse:
        scenario = self.typed_scenario(self.body_as(Submission))
        outcome = Outcome(scenario, preview(scenario))
        totals = {
            each["name"]: {
                "mitigated": format_scientific(each["mitigated_frequency"]),
                "required": each["required"],
                "governs": each["governs"],
            }
            for each in outcome.categories
        }
        return JsonResponse(
            {
                "messages": outcome.messages,
                "causes": outcome.causes,
                "categories": totals,
                "requirement": render_to_string("lopa/worksheet/requirement.html", {"outcome": outcome}),
                "headline": render_to_string("lopa/worksheet/headline.html", {"outcome": outcome}),
            }
        )


class SaveView(WorksheetEndpoint):
    def post(self, request: HttpRequest, **_: Any) -> JsonResponse:
        submission = self.body_as(Submission)
        scenario = self.typed_scenario(submission)
        if scenario.pk and scenario.version != submission.version:
            return self.stale(submission)
        try:
            save_scenario(scenario, by=self.user, reason=submission.reason.strip())
        except Stale as stale:
            if not isinstance(stale.stored, Scenario):
                raise
            return self.stale(submission)
        messages.success(request, f"Saved {scenario}.")
        return JsonResponse({"url": scenario.get_absolute_url()})

    def stale(self, submission: Submission) -> JsonResponse:
        stored, mine = self.scenario_to_edit(submission.id), preview(self.typed_scenario(submission)).scenario
        sides = {"opened": submission.opened, "theirs": stored.readable(), "yours": mine.readable()}
        changed = dict.fromkeys(line["label"] for side in sides.values() for line in differences(sides["opened"], side))
        rows = [{"label": label} | {side: lines.get(label, "") for side, lines in sides.items()} for label in changed]
        events = AuditEvent.objects.filter(record_type=stored.record_type, record_id=stored.pk)
        event = events.exclude(action="scenario.calculated").first()
        message = f"{event.actor if event else 'Someone'} saved {stored} at {stored.updated_at:%Y-%m-%d %H:%M %Z}."
        return JsonResponse({"stale": {"version": stored.version, "message": message, "rows": rows}}, status=409)


class AddLayerView(WorksheetEndpoint):
    def post(self, request: HttpRequest, **_: Any) -> JsonResponse:
        form = LayerInPlaceForm(self.plant, self.body_as(dict[str, str]))
        if not form.is_valid():
            raise DocumentError(Problem(name, str(errors[0])) for name, errors in form.errors.items())
        return JsonResponse({"layer": describe_layer(save_record(form.instance, by=self.user))})
