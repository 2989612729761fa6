"""The editor of a time budget: one page, which previews and saves through its own address."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError as RecordError
from django.http import HttpRequest, JsonResponse
from django.template.loader import render_to_string
from django.urls import reverse
from pydantic import BaseModel, ValidationError

from core.errors import Refused
from core.number_entry import entry_problems
from core.pages import RecordView
from core.pages.base import Crumb
from core.pages.forms import MAX_REASON
from core.services.records import require_writable
from sif_registry.design.document import draft_document
from sif_registry.design.identity import with_ids
from sif_registry.design.response import budget_to_store, places_in
from sif_registry.design.simulations import simulations_of
from sif_registry.lifecycle.requests import raise_change_request
from sif_registry.models import Sif
from sif_registry.models.lifecycle import Lifecycle, Phase
from sif_registry.schemas.timing import TimeBudget
from sif_registry.services import save_sif
from sifcalc.errors import DocumentError, Problem
from sifcalc.timing.document import MAX_NAME, MAX_RUNS, MAX_STEPS, ROLES, name_key
from sifcalc.units import Dimension
from verification.timing.review import Review
from verification.timing.views import presented

TIMES = dict.fromkeys(("time", "limit"), Dimension.DURATION)


class Submission(BaseModel):
    """`opened` is the budget that the page started from. Other changes to the SIF meanwhile are no conflict."""

    time_budget: dict[str, Any]
    opened: dict[str, Any] = {}
    preview: bool = False
    reason: str = ""
    title: str | None = None  # given to raise a change request instead of saving


def starting_steps(sif: Sif) -> list[dict[str, Any]]:
    """A step for each group, with no time. Subsystems follow each other, and so do the groups of one.

    Groups in sequence can only overstate the time, so it is for the engineer to say which act together.
    """
    steps: list[dict[str, Any]] = []
    for subsystem in draft_document(sif).document["subsystems"]:
        for part in subsystem["groups"] or [subsystem]:
            name = stem = part["name"][: MAX_NAME - 6].strip()
            taken, count = {name_key(step["name"]) for step in steps}, 1
            while name_key(name) in taken:
                count += 1
                name = f"{stem} ({count})"
            steps.append({"name": name, "role": subsystem["role"], "after": [step["name"] for step in steps[-1:]]})
    return steps[:MAX_STEPS]


def simulated_steps(sif: Sif) -> list[dict[str, str | None]]:
    """Each with the id of the budget's step that takes its time, if one does."""
    budget = TimeBudget.read(with_ids(sif.time_budget))
    found: dict[tuple[str, str | None], None] = {}
    for simulation in simulations_of(sif):
        ids = {name: budget.steps[number].id for name, number in places_in(budget, simulation).items()}
        found |= dict.fromkeys((name, ids.get(name)) for name in simulation.step_names)
    return [{"name": name, "step": step} for name, step in found]


def _refusal(problems: list[Problem], status: int = 400, **more: Any) -> JsonResponse:
    return JsonResponse(DocumentError(problems).as_json() | more, status=status)


class EditorView(RecordView):
    model, template_name, writes = Sif, "verification/timing/editor.html", True

    def prepare(self) -> None:
        super().prepare()
        require_writable(self.user, Sif.write_role, self.plant)
        if self.record.archived:
            raise Refused(f"{self.record} is archived. Restore it to change it.")

    def breadcrumbs(self) -> list[Crumb]:
        return [*super().breadcrumbs(), (self.record.tag, self.record.get_absolute_url()), ("Response time", self.tab)]

    @property
    def tab(self) -> str:
        return reverse("sif-response-time", args=[self.plant.code, self.record.pk])

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        sif = self.record
        setup = {
            "budget": with_ids(sif.time_budget),
            "starting": starting_steps(sif),
            "simulated": simulated_steps(sif),
            "most": {"steps": MAX_STEPS, "runs": MAX_RUNS},
        }
        in_service = Lifecycle.objects.filter(sif=sif, phase=Phase.OPERATION).exists()
        return super().get_context_data(setup=setup, step_roles=ROLES, in_service=in_service, tab=self.tab, **context)

    def post(self, request: HttpRequest, **_: Any) -> JsonResponse:
        try:
            submission = Submission.model_validate_json(request.body)
        except ValidationError:
            return _refusal([Problem("", "The request could not be read. Is all of its text valid?")])
        try:
            budget = budget_to_store(self.record, TimeBudget.read(submission.time_budget), self.record.time_budget)
            if problems := list(entry_problems(submission.time_budget, TIMES, "time_budget")):
                return _refusal(problems)
            return self.preview(budget) if submission.preview else self.save(budget, submission)
        except DocumentError as error:
            return _refusal(error.problems)
        except RecordError as error:
            by_field = error.message_dict if hasattr(error, "error_dict") else {"": error.messages}
            return _refusal([Problem(name, text) for name, texts in by_field.items() for text in texts])

    def preview(self, budget: dict[str, Any]) -> JsonResponse:
        self.record.time_budget = budget
        return JsonResponse(
            {"html": render_to_string("verification/timing/preview.html", presented(Review(self.record)))}
        )

    def save(self, budget: dict[str, Any], submission: Submission) -> JsonResponse:
        sif, reason = self.record, submission.reason.strip()
        for name, text in (("reason", reason), ("title", submission.title or "")):
            if len(text) > MAX_REASON or "\0" in text:
                raise DocumentError([Problem(name, f"This is plain text of at most {MAX_REASON:,} characters.")])
        if budget == sif.time_budget:
            messages.info(self.request, "Nothing in the time budget had changed.")
        elif submission.opened not in (sif.time_budget, with_ids(sif.time_budget)):
            theirs = [f"{label}: {text}" for label, text in TimeBudget.read(sif.time_budget).describe().items()]
            lead = "Someone else changed this budget meanwhile. Save again to replace theirs, which is:"
            return _refusal(
                [Problem("", text) for text in (lead, *(theirs or ["Empty."]))], 409, stored=sif.time_budget
            )
        elif submission.title is not None:
            asked = {"title": submission.title, "reason": reason}
            raised = raise_change_request(
                self.plant, by=self.user, record=sif, changes={"time_budget": budget}, **asked
            )
            messages.success(self.request, f"Raised {raised}. {sif} stays as it is until that is approved and applied.")
            return JsonResponse({"url": raised.get_absolute_url()})
        else:
            sif.time_budget = budget
            save_sif(sif, by=self.user, reason=reason)
            messages.success(self.request, f"Saved the time budget of {sif}.")
        return JsonResponse({"url": self.tab})
