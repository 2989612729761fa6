"""The kinds of import."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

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
fallback_importers: Hook[Importer] = Hook()  # each serves its `model` only if no other importer does
