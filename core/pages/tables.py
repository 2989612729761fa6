"""The columns of a list: what each shows on the page and gives to an export."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any

import django_tables2 as tables
from django.db.models import Model
from django.utils.html import format_html
from django.utils.text import Truncator

from core.differences import label_of, readable_value
from core.models import PlantRecord
from core.quantities import QuantityField
from sifcalc.units import Dimension

CELL_LENGTH = 110
BASE_UNITS = {
    Dimension.DURATION: "h",
    Dimension.RATE: "/h",
    Dimension.FREQUENCY: "/y",
    Dimension.FRACTION: "0 to 1",
    Dimension.PROBABILITY: "0 to 1",
}


class Column(tables.Column):
    """`show(record)` gives the cell: text, or HTML from `format_html`. `export(record)` gives its plain value."""

    def __init__(
        self,
        name: str,
        label: str,
        show: Callable[[Any], Any],
        *,
        order_by: str | Sequence[str] = (),
        numeric: bool = False,
        export: Callable[[Any], Any] | None = None,
        export_label: str = "",
    ) -> None:
        keys = (order_by,) if isinstance(order_by, str) else tuple(order_by)
        super().__init__(verbose_name=label, empty_values=(), order_by=keys or None, orderable=bool(keys))
        self.name, self.show, self.numeric = name, show, numeric
        self.export, self.export_label = export or show, export_label or label

    def render(self, record: Any) -> Any:
        shown = self.show(record)
        return "—" if shown is None or shown == "" else shown


def shown_value(record: Model, field: Any) -> str:
    """For reading only: an amount gets thousands separators, which a form or an import would find ambiguous."""
    text = readable_value(record, field)
    is_amount = isinstance(field, QuantityField) and field.dimension is Dimension.NUMBER
    return f"{Decimal(text):,f}" if text and is_amount else text


def field_column(model: type[Model], name: str, *, opens_record: bool = False) -> Column:
    field: Any = model._meta.get_field(name)
    numeric = not field.choices and field.get_internal_type().endswith(("FloatField", "IntegerField"))
    refers = field.is_relation and issubclass(field.related_model, PlantRecord)

    def show(record: Any) -> str:
        text = shown_value(record, field)
        text = Truncator(text).chars(CELL_LENGTH) if len(text) > CELL_LENGTH else text
        if opens_record:
            return format_html('<a class="record-link" href="{}">{}</a>', record.get_absolute_url(), text or record)
        if refers and (target := getattr(record, name)):
            target.plant = record.plant  # spares a query for each row
            return format_html('<a class="unbroken" href="{}">{}</a>', target.get_absolute_url(), text)
        return text

    def export(record: Any) -> Any:
        return getattr(record, name) if numeric else readable_value(record, field)

    label = label_of(field)
    unit = BASE_UNITS.get(field.dimension) if isinstance(field, QuantityField) else None
    order = f"{name}__{field.related_model.identifier or 'pk'}" if refers else name
    export_label = f"{label} ({unit})" if unit else label
    return Column(name, label, show, order_by=order, numeric=numeric, export=export, export_label=export_label)


def build_columns(model: type[Model], declared: Sequence[str | Column]) -> list[Column]:
    """The first column, when it is a field, opens the record."""
    return [
        field_column(model, column, opens_record=place == 0) if isinstance(column, str) else column
        for place, column in enumerate(declared)
    ]


def sorted_table(rows: Any, columns: Sequence[Column], sort: str) -> tables.Table:
    table = tables.Table(rows, extra_columns=[(column.name, column) for column in columns])
    if sort.removeprefix("-") in {column.name for column in columns}:
        table.order_by = (sort,)
    ordered = table.data.data
    # Without a last, unique key, equal rows may repeat on one page and be missed on the next.
    table.data.data = ordered.order_by(*(ordered.query.order_by or ordered.model._meta.ordering), "pk")
    return table
