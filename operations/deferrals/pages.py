from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.urls import URLPattern, path

from core.errors import Refused
from core.pages import Column, DetailView, Fact, Fieldset, RecordPages, Section
from core.pages.base import ModelView
from core.roles import Role
from core.templatetags.sifline import status
from operations.deferrals import services
from operations.models import Deferral, Kind
from operations.records.pages.choosing import choice_page, named_in_query
from operations.records.pages.event_lists import link
from operations.records.pages.schedule import with_states
from operations.records.times import local_text
from sif_registry.models import Sif

STATES = {"waiting": "warning", "approved": "pass", "rejected": "fail", "withdrawn": "archived"}


class RequestForm(forms.Form):
    fieldsets = [Fieldset("", ["kind", "until", "reason"])]

    kind = forms.ChoiceField(choices=Kind.choices, widget=forms.RadioSelect)
    until = forms.DateField(label="Defer until", help_text="Puts off every test of this kind that is due before then.")
    reason = forms.CharField(widget=forms.Textarea, max_length=2000)


class DecisionForm(forms.Form):
    step = forms.ChoiceField(choices=[(step, step) for step in ("approve", "reject", "withdraw")])
    seen = forms.FloatField(required=False)
    comment = forms.CharField(widget=forms.Textarea, max_length=2000, required=False)


class NewDeferral(ModelView):
    template_name = "operations/records/deferral_form.html"
    writes = True

    def prepare(self) -> None:
        self.sif = named_in_query(self, "sif", Sif.objects.all())

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if self.sif is None:
            return choice_page(self, Sif.objects.all())
        return self.show_form(RequestForm(initial={"kind": request.GET.get("kind", Kind.PROOF)}))

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if self.sif is None:
            return choice_page(self, Sif.objects.all())
        form, asking = RequestForm(request.POST), "ask" in request.POST
        form.fields["reason"].required = asking
        if not form.is_valid():
            return self.show_form(form)
        kind, until, reason = (form.cleaned_data[name] for name in ("kind", "until", "reason"))
        try:
            if not asking:
                return self.show_form(form, effect=services.draft_deferral(self.sif, kind, until).effect, until=until)
            deferral = services.request_deferral(self.sif, kind, until, by=self.user, reason=reason)
        except ValidationError as error:
            form.add_error("until", error.messages)
        except Refused as refusal:
            form.add_error(None, str(refusal))
        else:
            messages.success(request, "Asked for approval. Until it is given, the test stays due.")
            return redirect(deferral)
        return self.show_form(form)

    def show_form(self, form: RequestForm, **context: Any) -> HttpResponseBase:
        return self.show(form=form, subject=self.sif, rows=with_states(self.sif.due_tests.all(), self.plant), **context)


class DeferralDetail(DetailView):
    template_name = "operations/records/deferral.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        deferral, approver = self.record, self.can(Role.APPROVER)
        waiting, own = deferral.status == Deferral.Status.WAITING, deferral.requested_by == self.user
        shown = {
            "form": DecisionForm(),
            "effect": deferral.effect,
            "until": deferral.until,
            "can_decide": waiting and approver and not own,
            "can_withdraw": deferral.status in ("waiting", "approved")
            and (approver or (own and self.can(Role.TECHNICIAN))),
        }
        if waiting:
            try:
                shown["effect"] = services.effect_of(deferral.sif, deferral.kind, deferral.until)
            except Refused as refusal:
                shown |= {"effect": None, "no_effect": str(refusal)}
        return super().get_context_data(**shown | context)


class DecideDeferral(DeferralDetail):
    http_method_names = ["post"]

    def required_role(self) -> Role:
        return Role.APPROVER if Role.APPROVER in self.roles else Role.TECHNICIAN

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        form = DecisionForm(request.POST)
        if not form.is_valid():
            return self.show(form=form)
        step, seen, comment = (form.cleaned_data[name] for name in ("step", "seen", "comment"))
        try:
            if step == "approve":
                decided = services.approve_deferral(self.record, by=self.user, comment=comment, seen=seen)
            else:
                act = services.reject_deferral if step == "reject" else services.withdraw_deferral
                decided = act(self.record, by=self.user, comment=comment)
        except ValidationError as error:
            form.add_error("comment", error.messages)
        except Refused as refusal:
            form.add_error("comment", str(refusal))
        else:
            messages.success(request, f"The deferral is {decided.status}.")
            return redirect(decided)
        return self.show(form=form)


def state_of(deferral: Deferral) -> str:
    return status(STATES[deferral.status], deferral.get_status_display())


def target_of(deferral: Deferral) -> str:
    if deferral.effect.get("doubtful"):
        return status("warning", "Met, in doubt")
    return status("pass", "Met") if deferral.effect.get("meets_target") else status("fail", "Not met")


class DeferralPages(RecordPages):
    model, segment, icon = Deferral, "deferrals", "hourglass"
    new_view, detail_view = NewDeferral, DeferralDetail
    bulk_view = edit_view = archive_view = None
    templates = {"list": "operations/records/deferral_list.html"}
    introduction = "Tests put off to a later date, each with its effect on PFD."
    advice = "Ask for one when a test cannot be done in time. An approver sees its effect on PFD and decides."
    search, filters = ["sif__tag", "sif__name", "reason"], ["status", "kind"]
    columns = [
        Column("until", "Deferred until", lambda item: link(item, str(item.until)), order_by="until"),
        *("sif", "kind", "due_on"),
        Column("status", "Status", state_of, order_by="status"),
        Column("target", "Target if deferred", target_of),
        *("reason", "requested_by"),
    ]

    def sections_for(self, record: Any) -> list[Section]:
        def signed(user: Any, moment: Any) -> str:
            return moment and f"{user or '(system)'}, {local_text(moment, record.plant)}"

        request: list[str | Fact] = ["sif", "kind", "due_on", "until", "reason", Fact("Status", state_of(record))]
        asked = Fact("Asked by", signed(record.requested_by, record.requested_at))
        decided = Fact("Decided by", signed(record.decided_by, record.decided_at))
        return [Section("Request", [*request, asked, decided, "decision_comment"])]

    def urls(self) -> list[URLPattern]:
        step = DecideDeferral.as_view(pages=self, model=self.model)
        return [*super().urls(), path("plants/<str:plant>/deferrals/<int:pk>/step/", step, name="deferral-step")]
