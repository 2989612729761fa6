"""Ties the page kit's lists to importers, so that what a list exports can come back."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from core.extensions import ListImport, record_pages
from core.imports.catalogue import importers
from core.imports.registry import Importer
from core.tabular import Target, join_tags
from core.tabular.cells import BLANK_MARKS, Escaped
from core.tabular.headers import name_key, split_header
from sifcalc.units import Dimension

if TYPE_CHECKING:
    from core.models import Plant
    from core.pages import Column

BASE_UNITS = {
    Dimension.DURATION: "h",
    Dimension.RATE: "/h",
    Dimension.FREQUENCY: "/y",
    Dimension.FRACTION: "fraction",
}


def offered_lists() -> Iterator[ListImport]:
    for model in dict.fromkeys(pages.model for pages in record_pages):
        if importer := importer_for(model):
            role = None if importer.refusal else importer.role
            yield ListImport(model, importer.key, role, importer.flat, partial(export_table, importer))


def importer_for(model: Any) -> Importer | None:
    """The flat one where there are several, since it holds every field."""
    found = [each for each in importers().values() if isinstance(each, Importer) and each.model is model]
    return max(found, key=lambda each: each.flat, default=None)


def heading(target: Target) -> str:
    unit = BASE_UNITS.get(target.dimension) if target.dimension else None
    return f"{target.label} ({unit})" if unit and not split_header(target.label)[1] else str(target.label)


def cells(importer: Importer, row: Mapping[str, Any]) -> list[Any]:
    return [_cell(target, row.get(target.key)) for target in importer.targets]


def _cell(target: Target, value: Any) -> Any:
    if target.kind == "text" and isinstance(value, str) and value.strip().casefold() in BLANK_MARKS:
        return Escaped(value.strip())
    return join_tags(value) if isinstance(value, list | tuple) else value


def export_table(
    importer: Importer, plant: "Plant", records: Iterable[Any], listed: Sequence["Column"]
) -> tuple[list[str], Iterator[list[Any]]]:
    """The importer's columns, then the list's computed ones, which an import passes over."""
    taken = {name_key(name) for target in importer.targets for name in (target.key, str(target.label))}
    extra = [column for column in listed if not {name_key(column.name), name_key(column.export_label)} & taken]
    header = [*map(heading, importer.targets), *(column.export_label for column in extra)]
    if importer.keeps_order:
        records = list(records)
        pairs = zip(records, importer.export_records(plant, records), strict=True)
        return header, ([*cells(importer, row), *(column.export(record) for column in extra)] for record, row in pairs)
    named = {str(record): record for record in records}
    computed = {name: [column.export(record) for column in extra] for name, record in named.items()}
    rows = importer.export_records(plant, named.values())
    table = ([*cells(importer, row), *computed.get(str(row.get(importer.record_key)), ())] for row in rows)
    return header, table
