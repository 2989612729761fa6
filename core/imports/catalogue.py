"""Every importer on offer: those that apps declare, and those that follow from a list's pages."""

from functools import cache
from typing import TYPE_CHECKING

from core.extensions import record_pages
from core.imports.records import RecordImporter, kind_of
from core.imports.registry import AnyImporter, Importer, declared_importers, fallback_importers
from core.roles import INCLUDES, Role

if TYPE_CHECKING:
    from core.pages import RecordPages


def importers() -> dict[str, AnyImporter]:
    """Those that apps register, then one for each list of the page kit that has none."""
    registered = {each.key: each for each in declared_importers}
    declared = {each.model for each in registered.values() if isinstance(each, Importer) and each.flat}
    for_lists = {each.key: each for each in _for_lists() if each.model not in declared and each.key not in registered}
    found = registered | for_lists
    served = {each.model for each in found.values() if isinstance(each, Importer)}
    return found | {each.key: each for each in fallback_importers if each.model not in served and each.key not in found}


@cache
def _for_lists() -> list[Importer]:
    return [importer for pages in record_pages if (importer := _flat_importer(pages))]


def _flat_importer(pages: "RecordPages") -> RecordImporter | None:
    """An importer for a list whose form is nothing but named cells."""
    model, form = pages.model, getattr(pages, "form", None)
    editable = form and pages.list_view and pages.new_view and pages.edit_view
    if not (form and editable and model.identifier and model.write_role in INCLUDES[Role.ENGINEER]):
        return None
    own = {field.name: field for field in model._meta.get_fields() if field.concrete}
    names = [name for name in form.base_fields if name not in ("reason", "version", "opened")]
    structured = any(kind_of(field) is None and field.get_internal_type() == "TextField" for field in own.values())
    if structured or model.identifier not in names or not all(name in own and kind_of(own[name]) for name in names):
        return None
    return RecordImporter(model, names, key=pages.segment.replace("/", "-"), save=pages.save)
