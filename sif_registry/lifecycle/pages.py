"""The SIF's Lifecycle tab, and the pages of its evidence and assessments."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import Prefetch, QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse

from core import attachments
from core.errors import Refused
from core.pages import Fact, RecordPages, RecordView, Section
from core.pages.history import events_of, page_of_events
from core.roles import Role
from sif_registry.lifecycle import phases
from sif_registry.lifecycle.forms import AssessmentForm, EvidenceForm, FindingForm, PhaseForm
from sif_registry.lifecycle.notices import requests_touching
from sif_registry.models import Sif
from sif_registry.models.lifecycle import Assessment, AssessmentFinding, Evidence, Phase
from sif_registry.schemas.checklists import ITEMS, STATES


def messages_of(error: Exception) -> str:
    return " ".join(error.messages) if isinstance(error, ValidationError) else str(error)


def _obstacles(sif: Sif) -> list[str]:
    return [*phases.obstacles_to_operation(sif), *phases.verdict_against_operation(sif)]


class LifecycleView(RecordView):
    model = Sif
    template_name = "sif_registry/lifecycle/tab.html"
    typed: dict[str, dict[str, str]] = {}  # checklist answers that were refused, to show again

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        sif, life = self.record, phases.lifecycle_of(self.record)
        asked = self.request.GET.get("phase", "")
        shown = Phase(asked if asked in Phase.values else life.phase)
        items = phases.checklist(life)
        steps = []
        for phase in Phase:
            states = [item["state"] for item in items if item["phase"] == phase]
            steps.append({"phase": phase, "answered": len(states) - states.count("open"), "total": len(states)})
        findings = Prefetch("findings", AssessmentFinding.objects.filter(archived=False).select_related("plant"))
        in_service = life.phase == Phase.OPERATION
        own = {
            "life": life,
            "shown": shown,
            "steps": steps,
            "items": [item | self.typed.get(item["key"], {}) for item in items if item["phase"] == shown],
            "states": STATES,
            "in_service": in_service,
            "obstacles": [] if in_service else _obstacles(sif),
            "editable": self.can(Role.ENGINEER) and not sif.archived,
            "can_move": not sif.archived and (self.can(Role.APPROVER) or (self.can(Role.ENGINEER) and not in_service)),
            "phase_form": PhaseForm(initial={"version": life.version, "phase": life.phase}),
            "evidence_form": EvidenceForm(initial={"phase": shown}, auto_id="evidence_%s"),
            "evidence": sif.evidence.filter(archived=False).select_related("plant"),
            "assessments": sif.assessments.filter(archived=False).select_related("plant").prefetch_related(findings),
            "change_requests": requests_touching(sif),
            "events": page_of_events(self.request, events_of(life)) if life.pk else None,
        }
        return super().get_context_data(**own | context)


class LifecycleStep(LifecycleView):
    http_method_names = ["post"]

    def done(self, message: str, phase: str) -> HttpResponseBase:
        messages.success(self.request, message)
        query = f"?phase={phase}" if phase in Phase.values else ""
        return redirect(reverse("sif-lifecycle", args=[self.plant.code, self.record.pk]) + query)


class PhaseView(LifecycleStep):
    def required_role(self) -> Role:
        return Role.APPROVER if Role.APPROVER in self.roles else Role.ENGINEER

    def post(self, request: HttpRequest, **_: Any) -> HttpResponseBase:
        form = PhaseForm(request.POST)
        if form.is_valid():
            try:
                self.ask_for_a_reason(form.cleaned_data["phase"], form.cleaned_data["reason"])
                life = phases.set_phase(self.record, by=self.user, **form.cleaned_data)
                return self.done(f"The phase of {self.record} is now: {life.get_phase_display()}.", life.phase)
            except ValidationError as error:
                form.add_error(None, error)
        return self.show(phase_form=form)

    def ask_for_a_reason(self, phase: str, reason: str) -> None:
        entering = phase == Phase.OPERATION and phases.lifecycle_of(self.record).phase != phase
        if entering and not reason.strip() and (obstacles := _obstacles(self.record)):
            raise phases.reason_needed(obstacles)


class ChecksView(LifecycleStep):
    writes = True

    def post(self, request: HttpRequest, **_: Any) -> HttpResponseBase:
        data = {key: str(value).replace("\0", "") for key, value in request.POST.items()}
        self.typed = {key: {"state": data[key], "note": data.get(f"{key}-note", "")} for key in ITEMS if key in data}
        version = data.get("version", "")
        try:
            seen = int(version[:9]) if version.isdecimal() else -1
            phases.set_checks(self.record, self.typed, by=self.user, version=seen)
        except (ValidationError, Refused) as error:
            messages.error(request, f"Not saved. {messages_of(error)}")
            return self.show()
        return self.done("Saved the checklist.", request.GET.get("phase", ""))


class AttachView(LifecycleStep):
    writes = True

    def post(self, request: HttpRequest, **_: Any) -> HttpResponseBase:
        form = EvidenceForm(request.POST, request.FILES, auto_id="evidence_%s")
        if form.is_valid():
            values = dict(form.cleaned_data)
            try:
                evidence = phases.attach_evidence(self.record, values.pop("file"), by=self.user, **values)
                return self.done(f"Attached {evidence.file_name}.", evidence.phase)
            except ValidationError as error:
                form.add_error("file", messages_of(error))
        return self.show(evidence_form=form)


class DownloadView(RecordView):
    model = Evidence

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return attachments.download(self.record.sha256, self.record.file_name)


class EvidencePages(RecordPages):
    model, segment, icon = Evidence, "evidence", "file-text"
    new_view = bulk_view = edit_view = None
    columns = ["title", "sif", "phase", "file_name", "added_by"]
    search, filters = ["title", "file_name", "sha256"], ["sif", "phase"]
    advice = "Attach evidence on a SIF's Lifecycle tab."

    def sections_for(self, record: Evidence) -> list[Section]:
        file = Fact("File", record.file_name, reverse("evidence-download", args=[record.plant.code, record.pk]))
        return [Section("Evidence", ["title", "sif", "phase", file, "size", "sha256", "added_by"])]


class AssessmentPages(RecordPages):
    model, segment, form, icon = Assessment, "assessments", AssessmentForm, "clipboard-check"
    bulk_view = None
    columns = ["stage", "sif", "held_on", "assessors", "conclusion"]
    search, filters = ["sif__tag", "assessors", "summary"], ["sif", "stage", "conclusion"]
    advice = "Record each functional safety assessment of a SIF, then its findings."
    templates = {"detail": "sif_registry/lifecycle/assessment.html"}


class FindingPages(RecordPages):
    model, segment, form, icon = AssessmentFinding, "assessment-findings", FindingForm, "list-check"
    columns = ["title", "assessment", "severity", "owner", "due_date", "closed"]
    search, filters, bulk_fields = ["title", "owner", "resolution"], ["severity", "closed"], ["owner", "due_date"]
    advice = "Add findings from the page of their assessment."

    def queryset(self) -> QuerySet[Any]:
        return super().queryset().select_related("assessment__sif", "assessment__plant")
