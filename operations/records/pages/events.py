"""The lists and details of tests, demands, failures and bypasses."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.db.models import QuerySet
from django.urls import URLPattern, path

from core.differences import label_of
from core.pages import Column, DetailView, Fact, RecordPages, Section
from core.panels import Notice
from operations.models import Bypass, Demand, Event, Failure, ProofTest
from operations.records.pages import event_lists as lists
from operations.records.pages import forms, recording
from operations.records.pages.event_lists import condition, condition_column, time_column
from operations.records.parts import parts_of
from operations.records.scope import group_choices, not_credited
from operations.records.times import local_text
from sif_registry.models import Instrument
from sif_registry.models.srs import Srs
from sifcalc.bands import denoise
from sifcalc.units import Dimension, format_quantity


class EventDetail(DetailView):
    template_name = "operations/records/event.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        event = self.record
        own: dict[str, Any] = {
            "notices": list(self._notices()),
            "correct_url": self.route("correct", event.pk),
            "withdraw_url": self.route("withdraw", event.pk),
        }
        if isinstance(event, ProofTest) and ProofTest.Condition.FAIL in (event.as_found, event.as_left):
            own["failures"] = Failure.objects.current().filter(test__in=_versions(event))
            own["failure_url"] = recording.failure_address(event)
        return super().get_context_data(**own | context)

    def _notices(self) -> Iterator[Notice]:
        event = self.record
        if later := getattr(event, "correction", None):
            verb = "withdrawn" if later.withdrawn else "corrected"
            # Not "corrected by": whoever loads a plant file records the corrections that others made.
            text = f"This record no longer counts. It was {verb}, as {later.recorded_by} recorded: "
            text += later.correction_reason
            yield Notice(text, "warning", "" if later.withdrawn else later.get_absolute_url(), "Open the correction")
        if event.corrects:
            text = f"This {'withdraws' if event.withdrawn else 'corrects'} an earlier record: {event.correction_reason}"
            yield Notice(text, "info", event.corrects.get_absolute_url(), "Open the earlier record")
        if not event.is_current:
            return
        if isinstance(event, ProofTest) and not event.gives_credit:
            yield Notice("It was left failed, so this test does not count. Test again after the repair.", "danger")
        measured = getattr(event, "response_time", None)
        if measured and (required := Srs.of(event.sif).response_time) and denoise(measured / required) > 1:
            took, limit = (format_quantity(value, Dimension.DURATION) for value in (measured, required))
            yield Notice(f"The measured response time of {took} exceeds the {limit} that the SRS requires.", "danger")


def _versions(event: Event) -> list[int]:
    ids = [event.pk]
    while event.corrects:
        event = event.corrects
        ids.append(event.pk)
    return ids


def time_fact(event: Event, name: str) -> Fact:
    field: Any = event._meta.get_field(name)
    return Fact(label_of(field), local_text(getattr(event, name), event.plant))


def extent_fact(event: Any, label: str) -> Fact:
    names = list(map(str, Instrument.objects.filter(pk__in=event.instruments)))
    if not isinstance(event, ProofTest):
        return Fact(label, "\n".join(names) or "The whole SIF")
    parts = parts_of(event.sif)
    groups = group_choices(event, parts)
    lines = [*names, *(groups[key] for key in event.group_keys)] or ["The whole SIF"]
    if since := ", ".join(dict.fromkeys(part.label for part in not_credited(event, parts))):
        lines.append(f"Replaced or added since, and so not credited: {since}")
    return Fact(label, "\n".join(lines))


class EventPages(RecordPages):
    list_view, new_view, detail_view = lists.EventList, recording.NewEvent, EventDetail
    bulk_view = edit_view = archive_view = None
    steps: dict[str, Any] = {}

    def queryset(self) -> QuerySet[Any]:
        joined = [field.name for field in self.model._meta.fields if field.name in ("sif", "instrument", "device")]
        return self.model.objects.select_related(*joined)

    def facts_of(self, record: Any) -> Sequence[str | Fact]:
        raise NotImplementedError

    def sections_for(self, record: Any) -> Sequence[Section]:
        return [Section("Record", [*self.facts_of(record), "notes"])]

    def urls(self) -> list[URLPattern]:
        steps = {"correct": recording.CorrectEvent, "withdraw": recording.WithdrawEvent} | self.steps
        return super().urls() + [
            path(
                f"plants/<str:plant>/{self.segment}/<int:pk>/{step}/",
                view.as_view(pages=self, model=self.model),
                name=f"{self.model.record_type}-{step}",
            )
            for step, view in steps.items()
        ]


class ProofTestPages(EventPages):
    model, segment, form, icon = ProofTest, "tests", forms.ProofTestForm, "clipboard-check"
    new_view, filterset = recording.NewTest, lists.TestFilters
    introduction = "Proof and partial stroke tests, as they were done."
    advice = "Record each test, or import the history. The schedule counts from the last one."
    search = ["sif__tag", "sif__name", "performed_by", "faults", "notes"]
    columns = [
        time_column("performed_at", "Tested at", opens=True),
        "sif",
        "kind",
        Column("extent", "Covers", lists.extent),
        condition_column("as_found", "As found"),
        condition_column("as_left", "As left"),
        "response_time",
        "performed_by",
    ]

    def facts_of(self, record: Any) -> Sequence[str | Fact]:
        return [
            *("sif", "kind", time_fact(record, "performed_at"), "performed_by", "procedure"),
            extent_fact(record, "Covers"),
            Fact("As found", condition(record, "as_found")),
            Fact("As left", condition(record, "as_left")),
            *("faults", "response_time"),
        ]


class DemandPages(EventPages):
    model, segment, form, icon = Demand, "demands", forms.DemandForm, "bolt"
    filterset = lists.DemandFilters
    introduction = "Real demands and spurious trips."
    advice = "Record each time that a SIF acted or should have, to compare the rates with the design's."
    search = ["sif__tag", "sif__name", "cause", "notes"]
    columns = [
        time_column("occurred_at", "Occurred at", opens=True),
        *("sif", "kind", "cause"),
        condition_column("outcome", "Outcome"),
        "response_time",
    ]

    def facts_of(self, record: Any) -> Sequence[str | Fact]:
        outcome = Fact("Outcome", condition(record, "outcome"))
        return ["sif", "kind", time_fact(record, "occurred_at"), "cause", outcome, "response_time"]


class FailurePages(EventPages):
    model, segment, form, icon = Failure, "failures", forms.FailureForm, "tool"
    new_view, filterset = recording.NewFailure, lists.FailureFilters
    steps = {"repair": recording.RepairFailure}
    introduction = "The plant's own failure rates come from these."
    advice = "Record each failure of an instrument, however it was found."
    search = ["instrument__tag", "device__name", "description", "notes"]
    columns = [
        time_column("found_at", "Found at", opens=True),
        *("instrument", "device"),
        Column("class", "Class", lists.failure_class, order_by=["effect", "detection", "nature"]),
        "found_by",
        Column("state", "State", lists.failure_state, order_by="repaired_at"),
    ]

    def facts_of(self, record: Any) -> Sequence[str | Fact]:
        return [
            *("instrument", "device", time_fact(record, "found_at"), "found_by", "test", "description"),
            Fact("Class", lists.failure_class(record)),
            Fact("State", lists.failure_state(record)),
            time_fact(record, "repaired_at"),
        ]


class BypassPages(EventPages):
    model, segment, form, icon = Bypass, "bypasses", forms.BypassForm, "ban"
    filterset = lists.BypassFilters
    steps = {"end": recording.EndBypass}
    introduction = "While a function is bypassed, it does not protect."
    advice = "Record each bypass when it is put in place, and end it when it is removed."
    search = ["sif__tag", "sif__name", "reason", "authorised_by", "notes"]
    columns = [
        time_column("started_at", "Started at", opens=True),
        "sif",
        Column("extent", "Covers", lists.extent),
        Column("state", "State", lists.bypass_state, order_by="ended_at"),
        time_column("expires_at", "Time limit"),
        time_column("ended_at", "Ended at"),
        "reason",
    ]

    def facts_of(self, record: Any) -> Sequence[str | Fact]:
        return [
            "sif",
            Fact("State", lists.bypass_state(record)),
            extent_fact(record, "Bypassed"),
            *("reason", "compensating_measures", "authorised_by"),
            *(time_fact(record, name) for name in ("started_at", "expires_at", "ended_at")),
        ]
