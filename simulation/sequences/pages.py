from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect

from core.changes import Actor
from core.downloads import document_download
from core.errors import Refused
from core.jobs import cancel_job, may_cancel
from core.pages import Column, DetailView, RecordForm, RecordPages, RecordView, Section
from core.pages.editing import EditView, FormPage, NewView
from core.pages.lists import ListView
from core.templatetags.sifline import status
from sifcalc.hydraulics.sequence import seconds
from sifcalc.hydraulics.sequence.starters import STARTERS
from simulation.models.sequences import HydraulicSequence, SequenceResult
from simulation.sequences import queries, services
from simulation.sequences.forms import SequenceForm
from simulation.sequences.presentation import shown_inputs, shown_result
from verification.timing.review import Review

RESULTS_LISTED = 20
TEMPLATES = {key: label for key, (label, _) in STARTERS.items()}


def _asked_result(view: RecordView) -> SequenceResult | None:
    """The one that `?result=` names."""
    if (asked := view.request.GET.get("result")) is None:
        return None
    if not asked.isdecimal() or len(asked) > 18:
        raise Http404
    return get_object_or_404(view.record.results, pk=asked)


class SequenceView(DetailView):
    def get_context_data(self, **context: Any) -> dict[str, Any]:
        asked, current, job = _asked_result(self), queries.current_result(self.record), queries.last_job(self.record)
        result = asked or current
        context |= {
            "result": result,
            "is_current": result == current,
            "has_current": current is not None,
            "job": job if job and job.state != "succeeded" and (job.is_active or not current) else None,
            "may_cancel": job and job.is_active and may_cancel(job, self.user),
            "results": [
                (each, "Failed" if each.status == "failed" else seconds(each.total_time))
                for each in self.record.results.defer("document", "output")[:RESULTS_LISTED]
            ],
            "inputs": shown_inputs(result.document if result else self.record.document),
        }
        if self.record.sif and not self.record.archived:
            context["response"] = Review(self.record.sif).result
        if result:
            system = self.request.GET.get("units")
            context["system"] = system = system if system in ("si", "us") else result.output["units"]
            context["shown"] = shown_result(result, system)
        return super().get_context_data(**context)


class RunAfterSaving(FormPage):
    def success_url(self, record: HydraulicSequence) -> str:
        if "run" in self.request.POST and not queries.current_result(record):
            try:
                services.start_run(record, by=self.user)
            except Refused as refusal:
                messages.error(self.request, str(refusal))
        return record.get_absolute_url()


class NewSequenceView(RunAfterSaving, NewView):
    def get_initial(self) -> dict[str, Any]:
        initial = super().get_initial()
        if starter := STARTERS.get(self.request.GET.get("template", "")):
            note = f"Started from the template “{starter[0]}”. Inputs that were left as they are, are assumed."
            return {"description": note} | initial | {"document": starter[1]()}
        return initial

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(starters=TEMPLATES, **context)


class EditSequenceView(RunAfterSaving, EditView):
    def show_conflict(self) -> HttpResponseBase:
        with_their_rows: Any = self.get_form(self.request.POST).data
        self.request.POST = with_their_rows
        return super().show_conflict()


class SequenceListView(ListView):
    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(starters=TEMPLATES, **context)


class RunView(RecordView):
    model, writes, http_method_names = HydraulicSequence, True, ["post"]

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if "cancel" not in request.POST:
            services.start_run(self.record, by=self.user)
        elif job := queries.last_job(self.record):
            cancel_job(job, by=self.user)
        return redirect(self.record)


class DocumentView(RecordView):
    model = HydraulicSequence

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        document = (_asked_result(self) or self.record).document
        return document_download(document, f"hydraulic-sequence-{self.record.pk}.json")


def _standing(sequence: HydraulicSequence) -> tuple[str, str]:
    return queries.STANDINGS[queries.standing(sequence)]


def _time(sequence: HydraulicSequence) -> str | None:
    time = queries.current_time(sequence)
    return None if time is None else seconds(time)


class SequencePages(RecordPages):
    model, segment, icon = HydraulicSequence, "hydraulic-sequences", "activity"
    form: type[RecordForm] = SequenceForm
    introduction = "How long hydraulic actuators take to stroke. Each step's time goes into a SIF's time budget."
    advice = "Start from a template, and replace its figures with your own."
    columns = [
        "name",
        "sif",
        Column("standing", "Result", lambda row: status(*_standing(row)[::-1]), export=lambda row: _standing(row)[0]),
        Column("time", "Time", _time, numeric=True, export=queries.current_time, export_label="Time (s)"),
    ]
    search, filters = ["name", "description"], ["sif"]
    sections = [Section("Sequence", ["sif", "description"])]
    list_view, detail_view, new_view, edit_view = SequenceListView, SequenceView, NewSequenceView, EditSequenceView
    templates = {
        "list": "simulation/sequences/list.html",
        "detail": "simulation/sequences/detail.html",
        "new": "simulation/sequences/form.html",
        "edit": "simulation/sequences/form.html",
    }

    def queryset(self) -> QuerySet[Any]:
        return queries.all_sequences()

    def save(self, record: HydraulicSequence, *, by: Actor, reason: str) -> None:
        services.save_sequence(record, by=by, reason=reason)
