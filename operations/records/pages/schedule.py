"""The plant's test schedule, its calendar file, and a SIF's Operation tab."""

from collections.abc import Iterable
from typing import Any

from django import forms
from django.core.paginator import Paginator
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.urls import reverse

from core.downloads import file_download
from core.errors import Refused
from core.models import Plant
from core.pages import PlantView, RecordView
from core.pages.export import FORMATS, download
from core.pages.lists import MAX_EXPORT_ROWS
from core.pages.tables import build_columns
from core.roles import Role
from operations.models import Deferral, DueTest, Kind, Procedure
from operations.records import schedule
from operations.records.calendar_file import calendar_of
from operations.records.pages.events import BypassPages, DemandPages, FailurePages, ProofTestPages
from operations.records.times import local_text, today_in
from sif_registry.models import Sif
from sif_registry.verdicts import verdict_of

ROWS_A_PAGE = 50
LATEST_SHOWN = 8
LOOKS = {"overdue": "fail", "unknown": "incomplete", "deferred": "warning", "due": "warning", "planned": "pass"}
HEADER = [
    *("SIF", "Name", "Kind", "Interval (h)", "Covers"),
    *("Last test", "Due on", "Deferred until", "State", "Note"),
]


def with_states(rows: Iterable[DueTest], plant: Plant) -> list[dict[str, Any]]:
    today = today_in(plant)
    return [
        {
            "due": row,
            "state": row.state(today).label,
            "look": LOOKS[row.state(today)],
            "days_late": row.deadline and max((today - row.deadline).days, 0),
            "last": row.last_test_at and str(row.last_test_at.astimezone(plant.zone).date()),
            "interval": str(row.interval),
        }
        for row in rows
    ]


class ScheduleFilter(forms.Form):
    q = forms.CharField(label="Search", required=False, max_length=200, widget=forms.SearchInput)
    state = forms.ChoiceField(choices=[("", "All"), *DueTest.State.choices], required=False)
    kind = forms.ChoiceField(choices=[("", "All"), *Kind.choices], required=False)
    until = forms.DateField(label="Due by", required=False)


class Schedule(PlantView):
    template_name = "operations/records/schedule.html"

    def prepare(self) -> None:
        self.form = ScheduleFilter(self.request.GET)

    def matching(self) -> QuerySet[DueTest]:
        if not self.form.is_valid():
            return DueTest.objects.none()
        wanted = self.form.cleaned_data
        rows = schedule.due_tests(self.plant, wanted["state"]).select_related(None).select_related("sif")
        if wanted["kind"]:
            rows = rows.filter(kind=wanted["kind"])
        if wanted["until"]:
            rows = rows.filter(Q(deadline__lte=wanted["until"]) | Q(deadline=None))
        for word in wanted["q"].split():
            rows = rows.filter(Q(sif__tag__icontains=word) | Q(sif__name__icontains=word) | Q(covers__icontains=word))
        return rows.only(*(field.name for field in DueTest._meta.fields), "sif__tag", "sif__name")

    def all_matching(self) -> Iterable[DueTest]:
        rows = self.matching()
        if not self.form.is_valid():
            raise Refused("A filter cannot be read. Correct it on the schedule first.")
        if rows.count() > MAX_EXPORT_ROWS:
            raise Refused(f"A file holds at most {MAX_EXPORT_ROWS:,} tests. Narrow the schedule first.")
        return rows.iterator(chunk_size=2000)

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if request.GET.get("export") in FORMATS:
            return self.export(request.GET["export"])
        page = Paginator(self.matching(), ROWS_A_PAGE).get_page(request.GET.get("page"))
        counts = schedule.counts(self.plant)
        return self.show(
            form=self.form,
            page=page,
            rows=with_states(page, self.plant),
            tallies=[(state.value, state.label, counts[state], LOOKS[state]) for state in DueTest.State],
            scheduled=any(counts.values()),
            can_record=self.can(Role.TECHNICIAN),
        )

    def export(self, extension: str) -> HttpResponse:
        today = today_in(self.plant)
        cells = (
            [
                *(row.sif.tag, row.sif.name, row.get_kind_display(), row.interval, row.covers),
                *(local_text(row.last_test_at, self.plant), row.due_on, row.deferred_until),
                *(row.state(today).label, row.note),
            ]
            for row in self.all_matching()
        )
        return download(f"{self.plant.code}-test-schedule", extension, HEADER, cells)


class Calendar(Schedule):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if self.form.is_valid() and not self.matching().exists():
            raise Refused("No test is scheduled, so there is nothing to put in a calendar.")
        sifs = request.build_absolute_uri(reverse("sif-list", args=[self.plant.code]))
        content = calendar_of(self.plant, self.all_matching(), lambda row: f"{sifs}{row.sif_id}/operation/")
        return file_download(content, f"{self.plant.code}-tests.ics", "text/calendar; charset=utf-8")


class OperationTab(RecordView):
    template_name = "operations/records/tab.html"
    model = Sif

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        sif, since = self.record, schedule.in_service_since(self.record)
        own = {"sif": sif}
        used = {"instrument__in": sif.parts.values("instrument")}
        shown = (ProofTestPages, own), (BypassPages, own), (DemandPages, own), (FailurePages, used)
        return super().get_context_data(
            verdicts=verdict_of(sif),
            since=since and str(since.astimezone(self.plant.zone).date()),
            rows=with_states(sif.due_tests.all(), self.plant),
            procedures=Procedure.objects.filter(sif=sif, archived=False).select_related("plant"),
            deferrals=Deferral.objects.filter(sif=sif).select_related("plant")[:LATEST_SHOWN],
            cards=[self.card(pages(), lookup) for pages, lookup in shown],
            can_record=self.can(Role.TECHNICIAN) and not sif.archived,
            **context,
        )

    def card(self, pages: Any, lookup: dict[str, Any]) -> dict[str, Any]:
        model = pages.model
        rows = pages.queryset().current().filter(plant=self.plant, **lookup).select_related("plant")
        columns = [column for column in build_columns(model, pages.columns) if column.name != "sif"]
        return {
            "noun": model._meta.verbose_name,
            "plural": model._meta.verbose_name_plural,
            "count": rows.count(),
            "columns": columns,
            "rows": [[(column.numeric, column.render(row)) for column in columns] for row in rows[:LATEST_SHOWN]],
            "list_url": reverse(f"{model.record_type}-list", args=[self.plant.code]),
            "new_url": reverse(f"{model.record_type}-new", args=[self.plant.code]),
        }
