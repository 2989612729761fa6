"""A plant's records of one kind: searched, filtered, sorted, paged and exported."""

from collections.abc import Iterator
from functools import cached_property, reduce
from itertools import islice
from operator import or_
from typing import Any

import django_filters
from django import forms
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse

from core.differences import label_of
from core.errors import Refused
from core.extensions import ListImport, list_imports
from core.json_text import JSONTextField
from core.pages.base import Crumb, ModelView
from core.pages.export import FORMATS, download
from core.pages.forms import narrow_choices
from core.pages.layout import name_blank_choice
from core.pages.tables import Column, build_columns, field_column, sorted_table

PAGE_SIZES = (50, 200, 500)
MAX_EXPORT_ROWS = 100_000
EXPORT_BATCH = 500


class SearchForm(forms.Form):
    q = forms.CharField(label="Search", required=False, max_length=200, widget=forms.SearchInput)
    archived = forms.BooleanField(required=False)


class FilteredView(ModelView):
    """The records that the query string selects."""

    @cached_property
    def search_form(self) -> SearchForm:
        return SearchForm(self.request.GET)

    @cached_property
    def filterset(self) -> django_filters.FilterSet:
        filterset = self.pages.filterset_class()(self.request.GET, self.get_queryset(), request=self.request)
        for name in () if self.pages.filterset else self.pages.filters:
            filterset.form.fields[name].label = label_of(django_filters.utils.get_model_field(self.model, name))
        for field in filterset.form.fields.values():
            if isinstance(field, forms.ModelChoiceField):
                field.empty_label = field.empty_label and "All"
            elif isinstance(field.widget, forms.NullBooleanSelect):
                field.widget.choices = [("unknown", "All"), ("true", "Yes"), ("false", "No")]
            elif isinstance(field.widget, forms.Select):
                name_blank_choice(field.widget, "All")
        narrow_choices(filterset.form, self.plant, live=not self.search_form["archived"].data)
        return filterset

    def matching(self) -> QuerySet[Any]:
        if not (self.search_form.is_valid() and self.filterset.is_valid()):
            return self.get_queryset().none()  # ignoring a bad filter would show more than was asked for
        rows = self.filterset.qs.filter(archived=self.search_form.cleaned_data["archived"])
        names = self.pages.search or [self.model.identifier or "pk"]
        for word in self.search_form.cleaned_data["q"].split():
            rows = rows.filter(reduce(or_, (Q(**{f"{name}__icontains": word}) for name in names)))
        return rows


class ListView(FilteredView):
    template_name = "core/list.html"

    @property
    def importer(self) -> ListImport | None:
        return next((each for each in list_imports if each.model is self.model), None)

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        query = request.GET
        columns = build_columns(self.model, self.pages.columns)
        table = sorted_table(self.matching(), columns, query.get("sort", ""))
        if query.get("export") in FORMATS:
            return self.export(table.data.data, columns, query["export"])
        size = next((size for size in PAGE_SIZES if str(size) == query.get("per_page")), PAGE_SIZES[0])
        table.paginate(per_page=size)
        table.page = table.paginator.get_page(query.get("page"))
        self.complete([row.record for row in table.page.object_list])
        narrowed = any(query.get(name) not in (None, "", "unknown") for name in ("q", *self.filterset.filters))
        importer = self.importer
        return self.show(
            importer=importer,
            can_import=importer and importer.role and self.can(importer.role),
            table=table,
            search_form=self.search_form,
            filter_form=self.filterset.form,
            narrowed=narrowed,
            showing_archived=self.search_form["archived"].data,
            page_sizes=PAGE_SIZES,
            bulk_url=self.route("bulk") if self.can(self.model.write_role) else "",
        )

    def complete(self, records: list[Any]) -> None:
        """Give the records of a page, or of one batch of an export, what their columns need beyond the query."""

    def _completed(self, rows: QuerySet[Any]) -> Iterator[Any]:
        remaining = rows.iterator(chunk_size=EXPORT_BATCH)
        while batch := list(islice(remaining, EXPORT_BATCH)):
            self.complete(batch)
            yield from batch

    def export(self, rows: QuerySet[Any], columns: list[Column], extension: str) -> HttpResponse:
        """The form that imports back, or else the listed columns and then the record's other fields.

        A record that takes several rows, such as a SIF, comes in the form that imports back only with `form=full`.
        """
        if rows.count() > MAX_EXPORT_ROWS:
            raise Refused(f"An export holds at most {MAX_EXPORT_ROWS:,} rows. Narrow the list first.")
        name, importer = f"{self.plant.code}-{self.pages.segment}".replace("/", "-"), self.importer
        if importer and (importer.flat or self.request.GET.get("form") == "full"):
            return download(name, extension, *importer.table(self.plant, self._completed(rows), columns))
        listed = {"plant", "archived", *(column.name for column in columns)}
        columns = columns + [
            field_column(self.model, field.name)
            for field in self.model.audited_fields()
            if field.name not in {*listed, *self.model.secret_fields} and not isinstance(field, JSONTextField)
        ]
        cells = ([column.export(record) for column in columns] for record in self._completed(rows))
        return download(name, extension, [column.export_label for column in columns], cells)

    def breadcrumbs(self) -> list[Crumb]:
        return super().breadcrumbs()[:-1]
