"""Raising, reading and deciding change requests."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponseBase, QueryDict
from django.shortcuts import get_object_or_404, redirect
from django.utils.html import format_html

from core.errors import Refused, Stale
from core.pages import Column, DetailView, RecordForm, RecordPages, Section
from core.pages.base import ModelView
from core.pages.navigation import optional_url
from core.roles import Role
from core.templatetags.sifline import status
from sif_registry.lifecycle import requests
from sif_registry.lifecycle.forms import ProposalForm, StepForm
from sif_registry.lifecycle.pages import messages_of
from sif_registry.models import DeviceModel, Instrument, Sif
from sif_registry.models.lifecycle import ChangeRequest
from sif_registry.pages.devices import DevicePages
from sif_registry.pages.instruments import InstrumentPages
from sif_registry.verdicts import WORDING, wording
from sifcalc.errors import DocumentError

Status = ChangeRequest.Status
LOOKS = {"waiting": "outdated", "approved": "info", "applied": "info", "closed": "pass", "rejected": "fail"}
FORMS = {"device": DevicePages.form, "instrument": InstrumentPages.form}
MODELS: dict[str, Any] = {"sif": Sif, "device": DeviceModel, "instrument": Instrument}


def badge(request: ChangeRequest) -> str:
    return status(LOOKS.get(request.status, "archived"), request.get_status_display())


class RaiseView(ModelView):
    """`?device=ID` and `?instrument=ID` show that record's form; `?sif=ID` asks to retire the SIF."""

    template_name = "sif_registry/lifecycle/raise.html"
    writes = True
    subject: Any = None

    def prepare(self) -> None:
        for kind, model in MODELS.items():
            if pk := self.request.GET.get(kind):
                if not pk.isdecimal() or len(pk) > 18:
                    raise Http404
                self.subject = get_object_or_404(model, plant=self.plant, pk=pk, archived=False)

    def subject_form(self, data: QueryDict | None = None) -> RecordForm | None:
        if (kind := self.subject.record_type) not in FORMS:
            return None
        form = FORMS[kind](data, plant=self.plant, instance=MODELS[kind].objects.get(pk=self.subject.pk))
        del form.fields["reason"]  # the request has its own
        return form

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if self.subject is None:
            live = {"plant": self.plant, "archived": False}
            return self.show(**{f"{kind}s": model.objects.filter(**live) for kind, model in MODELS.items()})
        return self.show(subject=self.subject, proposal=ProposalForm(prefix="request"), form=self.subject_form())

    def post(self, request: HttpRequest, **_: Any) -> HttpResponseBase:
        if self.subject is None:
            return redirect(request.path)
        proposal, form = ProposalForm(request.POST, prefix="request"), self.subject_form(request.POST)
        if proposal.is_valid() and (form is None or form.is_valid()):
            try:
                changes = {"archived": True}
                if form is not None:
                    if form.cleaned_data["version"] != self.subject.version:
                        raise Stale(self.subject)
                    old = self.subject.snapshot()
                    changes = {name: value for name, value in form.instance.snapshot().items() if value != old[name]}
                values = {"record": self.subject, "changes": changes, **proposal.cleaned_data}
                return redirect(requests.raise_change_request(self.plant, by=self.user, **values))
            except (ValidationError, DocumentError, Refused) as error:
                proposal.add_error(None, messages_of(error))
        return self.show(subject=self.subject, proposal=proposal, form=form)


class RequestView(DetailView):
    template_name = "sif_registry/lifecycle/request.html"

    def steps(self) -> list[tuple[str, str]]:
        record, engineer, approver = self.record, self.can(Role.ENGINEER), self.can(Role.APPROVER)
        pending, own = record.status in (Status.WAITING, Status.APPROVED), record.requested_by == self.user
        offers = [
            ("approve", "Approve", approver and not own and record.status == Status.WAITING),
            ("apply", "Apply the change", engineer and record.status == Status.APPROVED),
            ("close", "Close", (engineer or approver) and record.status == Status.APPLIED),
            ("review", "Compute the impact again", (engineer or approver) and pending),
            ("reject", "Reject", approver and not own and pending),
            ("withdraw", "Withdraw", pending and ((engineer and own) or self.can(Role.ADMINISTRATOR))),
        ]
        return [(step, label) for step, label, offered in offers if offered]

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        record = self.record
        rows = [
            row
            | {"url": optional_url(row["record_type"], self.plant.code, row["id"]), "figures": _side_by_side(row)}
            | {"badges": [_words_and_tone(row["record_type"], row[side]) for side in ("before", "after")]}
            for row in record.impact["rows"]
        ]
        concerns = requests.shortfalls(record) + requests.doubts(record)
        own = {"rows": rows, "steps": self.steps(), "badge": badge(record), "concerns": concerns}
        return super().get_context_data(**own | {"form": StepForm(initial={"version": record.version})} | context)


def _words_and_tone(record_type: str, reading: dict[str, Any]) -> tuple[str, str]:
    if reading.get("doubtful") or (record_type == Sif.record_type and reading["status"] in WORDING):
        return wording(reading["status"], reading.get("doubtful", False))
    return "", reading["status"]


def _side_by_side(row: dict[str, Any]) -> list[tuple[str, str, str]]:
    before, after = row["before"]["figures"], row["after"]["figures"]
    return [(label, before.get(label, "—"), after.get(label, "—")) for label in before | after]


class StepView(RequestView):
    http_method_names = ["post"]

    def required_role(self) -> Role:
        return Role.APPROVER if Role.APPROVER in self.roles else Role.ENGINEER

    def post(self, request: HttpRequest, **_: Any) -> HttpResponseBase:
        form, step = StepForm(request.POST), requests.STEPS.get(request.POST.get("step", ""))
        if form.is_valid() and step:
            try:
                if form.cleaned_data["version"] != self.record.version:
                    raise Stale(self.record)
                step(self.record, by=self.user, comment=form.cleaned_data["comment"])
            except (ValidationError, DocumentError, Refused) as error:
                messages.error(request, messages_of(error))
            else:
                messages.success(request, f"{self.record} is {self.record.get_status_display().lower()}.")
                return redirect(self.record)
        self.record = self.get_record()
        return self.show(form=StepForm(initial={"version": self.record.version, "comment": form["comment"].data}))


def _subject_link(request: ChangeRequest) -> str:
    request.subject.plant = request.plant  # spares a query
    return format_html('<a href="{}">{}</a>', request.subject.get_absolute_url(), request.subject)


class ChangeRequestPages(RecordPages):
    model, segment, icon = ChangeRequest, "change-requests", "git-compare"
    new_view, detail_view = RaiseView, RequestView
    bulk_view = edit_view = archive_view = None
    introduction = "A SIF in service changes only through a request that someone else has approved."
    advice = "Edit a SIF that is in service, or propose new data for a device model, to raise the first."
    columns = [
        "reference",
        "title",
        Column("subject", "Concerns", _subject_link, export=lambda request: str(request.subject)),
        Column("status", "Status", badge, order_by="status", export=lambda request: request.get_status_display()),
        "requested_by",
        "requested_at",
    ]
    search, filters = ["reference", "title", "reason"], ["status", "sif"]

    def sections_for(self, record: ChangeRequest) -> list[Section]:
        names = ["reason", "requested_by", "requested_at", "decided_by", "decided_at", "decision_comment"]
        names = [record.subject.record_type, *names, "applied_at", "closed_at", "closing_note"]
        return [Section("Request", [name for name in names if getattr(record, name)])]
