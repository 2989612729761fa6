"""A record's overview, its history, and the page that archives or restores it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect

from core.differences import label_of
from core.errors import Refused, Stale
from core.json_text import JSONTextField
from core.models import PlantRecord
from core.pages.base import Crumb, RecordView
from core.pages.forms import ConfirmForm
from core.pages.history import events_of, page_of_events
from core.pages.tables import shown_value
from core.panels import notices_for

USERS_SHOWN = 100


@dataclass(frozen=True)
class Fact:
    label: str
    value: Any
    url: str = ""


@dataclass(frozen=True)
class Section:
    """A card of the overview. An item is a field's name, or a `Fact` worked out from the record."""

    title: str
    items: Sequence[str | Fact]


def facts(record: PlantRecord, items: Sequence[str | Fact]) -> list[Fact]:
    return [fact for item in items for fact in ([item] if isinstance(item, Fact) else _field_facts(record, item))]


def _field_facts(record: PlantRecord, name: str) -> list[Fact]:
    field: Any = record._meta.get_field(name)
    if isinstance(field, JSONTextField):
        return [Fact(label, text) for label, text in record.readable_field(field).items()]
    target = getattr(record, name)
    url = target.get_absolute_url() if isinstance(target, PlantRecord) else ""
    return [Fact(label_of(field), shown_value(record, field), url)]


def _used_by(record: PlantRecord) -> dict[str, Any]:
    users = record.used_by()
    for user in users:
        user.plant = record.plant  # spares a query for each link
    return {"used_by": users[:USERS_SHOWN], "used_by_count": len(users), "used_by_more": len(users[USERS_SHOWN:])}


class DetailView(RecordView):
    template_name = "core/detail.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        sections = [(part.title, facts(self.record, part.items)) for part in self.pages.sections_for(self.record)]
        if self.record.external_id:
            sections.append(("Asset system", [Fact("External id", self.record.external_id)]))
        own = {"sections": sections, "notices": notices_for(self.request, self.record), **_used_by(self.record)}
        return super().get_context_data(**own | context)


class HistoryView(RecordView):
    template_name = "core/history.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(events=page_of_events(self.request, events_of(self.record)), **context)


class ArchiveView(RecordView):
    """Archives a live record and restores an archived one. The version keeps a second click from undoing the first."""

    template_name = "core/archive.html"
    writes = True

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return self.show(form=ConfirmForm(initial={"version": self.record.version}), **_used_by(self.record))

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        form, record = ConfirmForm(request.POST), self.record
        if not form.is_valid():
            return self.show(form=form)
        try:
            if form.cleaned_data["version"] != record.version:
                raise Stale(record)
            act = self.pages.restore if record.archived else self.pages.archive
            act(record, by=self.user, reason=form.cleaned_data["reason"])
        except Refused as refusal:
            messages.error(request, str(refusal))
        else:
            messages.success(request, f"{'Archived' if record.archived else 'Restored'} {record}.")
        return redirect(record)

    def breadcrumbs(self) -> list[Crumb]:
        return [*super().breadcrumbs(), (str(self.record), self.record.get_absolute_url())]
