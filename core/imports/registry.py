"""The kinds of import."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any

from core.extensions import record_pages
from core.hooking import Hook
from core.imports.plans import Plan
from core.roles import Role

if TYPE_CHECKING:
    from core.models import Plant
    from core.tabular import Reading, Target


@dataclass(frozen=True)
class Option:
    """Something the file does not say. With `choices` (value to label) it is one of them, otherwise text."""

    key: str
    label: str
    default: str = ""
    choices: Mapping[str, str] | None = None
    help_text: str = ""


class BaseImporter:
    key: str  # in addresses, commands and saved mappings, so it never changes
    label: str
    description = ""
    role = Role.ENGINEER
    options: Sequence[Option] = ()
    model: Any = None  # the record whose list offers this import and exports in its form


class Importer(BaseImporter):
    """Reads one table. `plan` gets a saved plant, and `options` with a value for every declared option."""

    targets: Sequence["Target"] = ()
    flat = False  # whether each row is one record of `model`
    refusal = ""  # why its rows are only compared with the stored records, and never written
    leading_keys: Sequence[str] = ()  # targets that the rows below depend on, so they are read from a faulty row too
    typed_by_hand = True  # whether an empty template is of any use
    keeps_order = False  # whether `export_records` gives one row for each record, in their order

    @property
    def record_key(self) -> str:
        """The target that names a row's record of `model`."""
        return self.targets[0].key

    def plan(self, plant: "Plant", reading: "Reading", options: Mapping[str, str]) -> Plan:
        """Write nothing. The reading's own problems, questions and assumptions are added by the caller."""
        raise NotImplementedError

    def export_rows(self, plant: "Plant") -> Iterable[Mapping[str, Any]]:
        """The plant's records in the form that imports back: values by target key, quantities in base units."""
        return ()

    def export_records(self, plant: "Plant", records: Iterable[Any]) -> Iterable[Mapping[str, Any]]:
        """The same for a filtered list of `model`. This default keeps the rows whose `record_key` names one."""
        wanted, key = {str(record) for record in records}, self.record_key
        return (row for row in self.export_rows(plant) if str(row.get(key)) in wanted)


class FileImporter(BaseImporter):
    """Reads a file that is not a table."""

    def recognises(self, data: bytes, filename: str) -> bool:
        raise NotImplementedError

    def plan(self, plant: "Plant", data: bytes, options: Mapping[str, str]) -> Plan:
        raise NotImplementedError


AnyImporter = Importer | FileImporter
declared_importers: Hook[AnyImporter] = Hook(ordered=True)


def importers() -> dict[str, AnyImporter]:
    """Those that apps register, then one for each list of the page kit that has none."""
    registered = {each.key: each for each in declared_importers}
    declared = {each.model for each in registered.values() if isinstance(each, Importer) and each.flat}
    for_lists = {each.key: each for each in _for_lists() if each.model not in declared and each.key not in registered}
    found = registered | for_lists
    served = {each.model for each in found.values() if isinstance(each, Importer)}
    return found | {each.key: each for each in _row_importers() if each.model not in served and each.key not in found}


@cache
def _for_lists() -> list[Importer]:
    from core.imports.lists import flat_importer

    return [importer for pages in record_pages if (importer := flat_importer(pages))]


@cache
def _row_importers() -> list[Importer]:
    from core.exchange.rows import RowImporter
    from core.models import PlantRecord

    listed = [pages for pages in record_pages if pages.list_view and issubclass(pages.model, PlantRecord)]
    return [RowImporter(pages.model, pages.segment.replace("/", "-")) for pages in listed]
