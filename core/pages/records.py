"""All the pages of one kind of record, from one declaration."""

from collections.abc import Mapping, Sequence
from typing import Any

import django_filters
from django.db.models import QuerySet
from django.urls import URLPattern, path

from core.changes import Actor
from core.pages.bulk import BulkView
from core.pages.detail import ArchiveView, DetailView, HistoryView, Section
from core.pages.editing import EditView, NewView
from core.pages.forms import RecordForm
from core.pages.lists import ListView
from core.pages.tables import Column
from core.services.records import archive_record, restore_record, save_record

ADDRESSES = {
    "list": "",
    "new": "new/",
    "bulk": "bulk/",
    "detail": "<int:pk>/",
    "edit": "<int:pk>/edit/",
    "archive": "<int:pk>/archive/",
    "history": "<int:pk>/history/",
}


class RecordPages:
    model: Any
    segment: str  # in addresses: plants/<plant>/<segment>/
    form: type[RecordForm]
    icon = "list"
    introduction = ""  # under the list's heading
    advice = ""  # what an empty list says to do

    columns: Sequence[str | Column] = ()
    search: Sequence[str] = ()
    filters: Sequence[str] = ()
    filterset: type[django_filters.FilterSet] | None = None  # for filters that are not plain fields
    bulk_fields: Sequence[str] = ()
    sections: Sequence[Section] = ()

    # Replace any view, or set it to None to leave its route out.
    list_view: Any = ListView
    new_view: Any = NewView
    bulk_view: Any = BulkView
    detail_view: Any = DetailView
    edit_view: Any = EditView
    archive_view: Any = ArchiveView
    history_view: Any = HistoryView
    templates: Mapping[str, str] = {}  # by page: "list", "detail" and so on

    def queryset(self) -> QuerySet[Any]:
        """Add what the columns need, so that a list costs the same few queries at any length. Views narrow it."""
        references = [field.name for field in self.model._meta.fields if field.is_relation]
        return self.model._default_manager.select_related(*references)

    def filterset_class(self) -> type[django_filters.FilterSet]:
        return self.filterset or django_filters.filterset.filterset_factory(self.model, fields=list(self.filters))

    def sections_for(self, record: Any) -> Sequence[Section]:
        names = [field.name for field in self.model.audited_fields() if field.name not in ("plant", "archived")]
        names.sort(key=lambda name: name == "external_id")  # mostly blank, so last
        return self.sections or [Section("Details", names)]

    def save(self, record: Any, *, by: Actor, reason: str) -> None:
        save_record(record, by=by, reason=reason)

    def archive(self, record: Any, *, by: Actor, reason: str) -> None:
        archive_record(record, by=by, reason=reason)

    def restore(self, record: Any, *, by: Actor, reason: str) -> None:
        restore_record(record, by=by, reason=reason)

    def urls(self) -> list[URLPattern]:
        patterns = []
        for page, address in ADDRESSES.items():
            if (view := getattr(self, f"{page}_view")) is None:
                continue
            options = {"pages": self, "model": self.model, "template_name": self.templates.get(page)}
            known = {name: value for name, value in options.items() if value and hasattr(view, name)}
            name = self.model.record_type + ("" if page == "detail" else f"-{page}")
            patterns.append(path(f"plants/<str:plant>/{self.segment}/{address}", view.as_view(**known), name=name))
        return patterns
