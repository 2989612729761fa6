"""The pages that record an event, correct or withdraw it, and finish a bypass or a failure."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase, QueryDict
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone

from core.errors import Refused
from core.pages import RecordForm, RecordView
from core.pages.base import Crumb, ModelView
from core.pages.editing import FormPage
from core.services.records import require_writable
from operations.models import Event, Failure, Kind, Procedure, ProofTest
from operations.records import services
from operations.records.pages.choosing import choice_page, named_in_query
from operations.records.pages.forms import LocalTimeField
from operations.records.parts import parts_of
from sif_registry.models import Instrument, Sif


def instruments_tested(test: ProofTest) -> set[int]:
    tested = (part for part in parts_of(test.sif) if test.covers(part))
    return {part.instrument for part in tested if part.instrument}


def failure_address(test: ProofTest) -> str:
    return f"{reverse('failure-new', args=[test.plant.code])}?test={test.pk}"


class EventFormPage(FormPage, ModelView):
    template_name = "operations/records/form.html"
    writes = True

    def draft(self) -> Event:
        raise NotImplementedError

    def get_form(self, data: QueryDict | None = None) -> RecordForm:
        require_writable(self.user, self.model.write_role, self.plant)
        return self.pages.form(data, plant=self.plant, instance=self.draft())

    def save(self, form: Any) -> None:
        event = form.filled()
        key = event.idempotency_key
        if key and (first := self.get_queryset().filter(idempotency_key=key).first()):
            form.data = form.data.copy()
            form.data["idempotency_key"] = form.initial["idempotency_key"]
            raise Refused(f"This form is already saved, as “{first}”. Save again only to add a second record.")
        services.record_event(event, by=self.user)


class NewEvent(EventFormPage):
    subject_model: Any = Sif

    def prepare(self) -> None:
        self.subject = named_in_query(self, self.subject_model.record_type, self.subject_model.objects.all())

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return super().get(request) if self.subject else self.choose()

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        return super().post(request) if self.subject else self.choose()

    def choose(self) -> HttpResponseBase:
        return choice_page(self, self.subject_model.objects.all())

    def draft(self) -> Any:
        now = timezone.now().replace(second=0, microsecond=0)
        return self.model(plant=self.plant, **{self.subject.record_type: self.subject, self.model.time_field: now})

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(subject=self.subject, **context)


class NewTest(NewEvent):
    """Takes `kind`, `procedure` (or `none`), and `interval` to tick the parts of one row of the schedule."""

    def procedures(self) -> QuerySet[Procedure]:
        return Procedure.objects.filter(sif=self.subject, archived=False)

    def draft(self) -> Any:
        test, query = super().draft(), self.request.GET
        test.performed_by = self.user.full_name or self.user.username
        test.kind = Kind.PARTIAL.value if query.get("kind") == Kind.PARTIAL else Kind.PROOF.value
        if query.get("procedure") != "none":
            chosen = named_in_query(self, "procedure", self.procedures())
            test.procedure = chosen or self.procedures().filter(kind=test.kind).first()
        if test.procedure:
            test.kind = test.procedure.kind
            test.steps = [step | {"done": False} for step in test.procedure.step_list()]
        parts = [part for part in parts_of(test.sif) if test.kind == Kind.PROOF or part.partial_interval]
        due = [part for part in parts if str(getattr(part, f"{test.kind}_interval")) == query.get("interval")]
        if len(due) < len(parts):
            whole = {part.group_id for part in due} - {part.group_id for part in parts if part not in due}
            test.groups = test.group_ids = sorted(whole)
            test.instruments = [part.instrument for part in due if part.instrument and part.group_id not in whole]
        return test

    def success_url(self, record: Any) -> str:
        if ProofTest.Condition.FAIL in (record.as_found, record.as_left) and instruments_tested(record):
            return failure_address(record)
        return super().success_url(record)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(
            procedures=self.procedures() if self.subject else [], kinds=Kind.choices, **context
        )


class NewFailure(NewEvent):
    """With `test`, it starts from what that test found."""

    subject_model = Instrument

    def prepare(self) -> None:
        super().prepare()
        self.test = named_in_query(self, "test", ProofTest.objects.all())
        self.tested = Instrument.objects.filter(pk__in=instruments_tested(self.test) if self.test else [])
        if self.subject is None and len(self.tested) == 1:
            self.subject = self.tested[0]

    def choose(self) -> HttpResponseBase:
        if sif := named_in_query(self, "sif", Sif.objects.all()):
            used = Instrument.objects.filter(pk__in=sif.parts.values("instrument"))
            return choice_page(self, used, f"The tagged instruments of {sif}.")
        if not self.tested:
            return super().choose()
        return choice_page(self, self.tested, f"{self.test} found a fault. Record each instrument that had failed.")

    def draft(self) -> Any:
        failure = super().draft()
        if test := self.test:
            failure.test, failure.found_at, failure.description = test, test.performed_at, test.faults
            failure.found_by, failure.detection = f"{test.kind}_test", Failure.Detection.UNDETECTED.value
            failure.repaired_at = test.performed_at if test.gives_credit else None
        return failure


class AboutEvent(RecordView):
    writes = True

    def prepare(self) -> None:
        super().prepare()
        if not self.record.is_current:
            raise Refused("This record has been corrected or withdrawn, and cannot be changed again.")

    def breadcrumbs(self) -> list[Crumb]:
        return [*super().breadcrumbs(), (str(self.record), self.record.get_absolute_url())]


class CorrectEvent(EventFormPage, AboutEvent):
    def draft(self) -> Any:
        return services.draft_correction(self.record)


class EventStep(AboutEvent):
    """A short form, and the service that it calls."""

    template_name = "operations/records/step.html"
    verb: str
    explanation = ""

    def fields(self) -> dict[str, forms.Field]:
        raise NotImplementedError

    def act(self, values: dict[str, Any]) -> str:
        """Returns the message of success."""
        raise NotImplementedError

    def get_form(self, data: QueryDict | None = None) -> forms.Form:
        form = forms.Form(data)
        form.fields.update(self.fields())
        return form

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return self.show(form=self.get_form())

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        form = self.get_form(request.POST)
        if form.is_valid():
            try:
                messages.success(request, self.act(form.cleaned_data))
                return redirect(self.record)
            except ValidationError as error:
                form.add_error(next(iter(form.fields)), error.messages)
        return self.show(form=form)


class WithdrawEvent(EventStep):
    verb = "Withdraw"
    explanation = "For what never happened, or was recorded twice. The record stays readable and no longer counts."

    def fields(self) -> dict[str, forms.Field]:
        return {"reason": forms.CharField(max_length=2000)}

    def act(self, values: dict[str, Any]) -> str:
        services.withdraw_event(self.record, by=self.user, reason=values["reason"])
        return f"Withdrew {self.record}."


class EndBypass(EventStep):
    verb = "End"

    def fields(self) -> dict[str, forms.Field]:
        return {"at": LocalTimeField(self.plant, label="Ended at", required=False, help_text="Blank for now.")}

    def act(self, values: dict[str, Any]) -> str:
        services.end_bypass(self.record, by=self.user, at=values["at"])
        return f"Ended the bypass of {self.record.sif}."


class RepairFailure(EventStep):
    verb = "Close"

    def fields(self) -> dict[str, forms.Field]:
        return {
            "at": LocalTimeField(self.plant, label="Repaired at", required=False, help_text="Blank for now."),
            "remedy": forms.ChoiceField(choices=Failure.Remedy.choices, widget=forms.RadioSelect),
        }

    def act(self, values: dict[str, Any]) -> str:
        services.repair_failure(self.record, by=self.user, at=values["at"], remedy=values["remedy"])
        return f"Recorded the {values['remedy']} of {self.record.instrument}."
