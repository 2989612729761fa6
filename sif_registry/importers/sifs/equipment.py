"""The units, device models and instruments that the rows call for."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count
from typing import Any, Generic, TypeVar

from django.core.exceptions import ValidationError

from core.imports import UNCHANGED, Step
from core.models import Plant, PlantRecord, Unit
from sif_registry.importers.sifs.columns import DEVICE_COLUMNS
from sif_registry.importers.sifs.roles import category_of
from sif_registry.importers.sifs.rows import Report, Row
from sif_registry.models import DeviceModel, Instrument
from sif_registry.models.equipment import COST_FIELDS, RATE_FIELDS
from sif_registry.models.library import Library

R = TypeVar("R", bound=PlantRecord)
FIGURES = ("lambda_du", "pfd_avg", "pfh")
OWN_RESULTS = " If this column holds the sheet's own results, leave it unread."
MAKE = ("manufacturer", "model_number")
DESCRIPTIVE = {"category", "source", "notes", "is_example", "data_pending", *COST_FIELDS}


@dataclass
class KnownRecords(Generic[R]):
    """All of a plant's records of one kind, read once, and those that the file adds."""

    records: dict[str, R]
    before: dict[str, dict[str, str] | None] = field(default_factory=dict)
    rows: dict[str, list[Row]] = field(default_factory=dict)

    @classmethod
    def of(cls, model: type[R], plant: Plant) -> "KnownRecords[R]":
        records: list[Any] = list(model._default_manager.filter(plant=plant))
        for record in records:
            record.plant = plant
        return cls({str(record).casefold(): record for record in records})

    def find(self, name: str) -> R | None:
        return self.records.get(name.casefold())

    def use(self, record: R, row: Row) -> R:
        """Call it before changing the record."""
        key = str(record).casefold()
        if key not in self.before:
            self.before[key] = record.readable() if record.pk else None
        self.rows.setdefault(key, []).append(row)
        return self.records.setdefault(key, record)

    def add_to_plan(self, report: Report, column: str, columns: dict[str, str]) -> None:
        for key, before in self.before.items():
            record, rows = self.records[key], self.rows[key]
            numbers = list(dict.fromkeys(row.number for row in rows))
            if record.archived:
                report.error(f"{record} is archived. Restore it, or use another name.", rows[0], column)
            elif before == record.readable():
                report.plan.add(Step(UNCHANGED, str(record._meta.verbose_name), str(record), numbers))
            elif problems := list(_problems(record)):
                for name, message in problems:
                    advice = OWN_RESULTS if name in FIGURES[1:] and "lambda_du" in rows[0].values else ""
                    report.error(f"{record}: {message}{advice}", rows[0], columns.get(name, column))
            else:
                report.plan.add_record(record, before, numbers)


def _problems(record: PlantRecord) -> Iterator[tuple[str, str]]:
    try:
        record.clean_fields(exclude=["plant", "unit", "device"])
        if isinstance(record, DeviceModel):
            record.clean()
    except ValidationError as error:
        yield from ((name, message) for name, messages in error.message_dict.items() for message in messages)


def device_name(row: Row) -> str:
    make, model, kind = (row.get(key) for key in (*MAKE, "kind"))
    return str(row.get("device") or " ".join(" ".join(filter(None, (make, model or kind))).split()))


def device_values(row: Row) -> dict[str, Any]:
    values = {name: row.get(key) for name, key in DEVICE_COLUMNS.items() if key in row.values}
    if not row.laid_out and not any(values.get(name) for name in (*RATE_FIELDS, *FIGURES)):
        return {name: value for name, value in values.items() if name not in RATE_FIELDS}  # zeros that hold a place
    return values


def has_data(values: dict[str, Any]) -> bool:
    return any(name in values for name in FIGURES) and not values.get("data_pending")


def _agrees(device: DeviceModel, values: dict[str, Any]) -> bool:
    """Whether the device could be the one that the values describe: no figure of theirs contradicts one of its own."""
    own = {name: getattr(device, name) for name in values if name not in DESCRIPTIVE}
    if has_data(values) and not device.data_pending and device.by_certificate == ("lambda_du" in values):
        return False
    return all(_plain(value) == _plain(values[name]) for name, value in own.items() if value not in (None, ""))


def _plain(value: Any) -> Any:
    """Without letter case, and without the last digits, which a spreadsheet rounds."""
    return f"{value:.13e}" if isinstance(value, float) else str(value).casefold()


class Equipment:
    def __init__(self, plant: Plant, report: Report) -> None:
        self.plant, self.report = plant, report
        self.units, self.devices = KnownRecords.of(Unit, plant), KnownRecords.of(DeviceModel, plant)
        self.instruments = KnownRecords.of(Instrument, plant)
        self.library = Library({item.pk: item for item in self.devices.records.values()}, {})
        units: dict[int | None, Unit] = {unit.pk: unit for unit in self.units.records.values()}
        for item in self.instruments.records.values():
            item.device, item.unit = self.library.devices.get(item.device_id), units.get(item.unit_id)
            self.library.instruments[item.pk] = item
        self.device_of: dict[int, DeviceModel] = {}  # by row number
        self._variants: dict[str, dict[Any, DeviceModel]] = {}  # by the name in the file, then by the data
        self._taken: set[str] = set()  # device names that stand for one set of data in this file
        self._claimed: dict[str, DeviceModel] = {}  # by tag

    def unit(self, code: str, name: str | None, row: Row) -> Unit:
        new = Unit(plant=self.plant, code=code, name=name or f"Unit {code}")
        return self.units.use(self.units.find(code) or new, row)

    def read_devices(self, rows: list[Row]) -> None:
        """Rows with data first, so that a row that only names a device finds it wherever it stands."""
        read = [(row, device_values(row)) for row in rows if row.get("role") != "operator" or device_name(row)]
        for row, values in sorted(read, key=lambda item: not has_data(item[1])):
            name = device_name(row)
            if not name and has_data(values):
                name = row.get("element_name") or row.get("tags") or "Unnamed device"
            if not name:
                continue
            device = self._with_data(name, values, row) if has_data(values) else self._named(name, values, row)
            self.device_of[row.number] = self.library.devices[device.name] = self.devices.use(device, row)

    def _with_data(self, name: str, values: dict[str, Any], row: Row) -> DeviceModel:
        variants = self._variants.setdefault(name.casefold(), {})
        data = tuple((key, _plain(value)) for key, value in values.items() if key not in DESCRIPTIVE)
        if data not in variants:
            device = variants[data] = self._free(name, values, row)
            self._taken.add(device.name.casefold())
            device.data_pending = False
            for key, value in values.items():
                if getattr(device, key) in (None, ""):
                    setattr(device, key, value)
        device = variants[data]
        if device.name.casefold() != name.casefold():
            message = f"“{name}” stands for more than one set of data. This one is kept apart as “{device}”."
            self.report.note(message, [row], "lambda_du")
        if not row.laid_out and "lambda_du" in values and device.lambda_dd is None:
            self.report.note("λDD is blank: every dangerous failure is taken to be in λDU.", [row], "lambda_dd")
        return device

    def _free(self, name: str, values: dict[str, Any], row: Row) -> DeviceModel:
        """The first of "name", "name (2)" and so on that is new, or that the plant has with the same data."""
        known = values if has_data(values) else row.given(MAKE)  # what was filled in later overrules a part of the data
        names = (f"{name} ({number})" if number > 1 else name for number in count(1))
        while True:
            candidate = next(names)
            if (device := self.devices.find(candidate)) is None:
                return self._new(candidate, values, row)
            if candidate.casefold() not in self._taken and _agrees(device, known):
                return self.devices.use(device, row)

    def _named(self, name: str, values: dict[str, Any], row: Row) -> DeviceModel:
        """A row without failure data never borrows them from a device that it may not be."""
        variants = list(self._variants.get(name.casefold(), {}).values())
        only = variants[0] if len(variants) == 1 else None
        specific = row.get("device") or row.get("model_number")
        if only and specific and not values.get("data_pending") and _agrees(only, values):
            device = only
        else:
            device = self._free(f"{name} (no data)" if variants else name, values, row)
        device.data_pending = device.data_pending or (not device.pk and device is not only)
        if device.data_pending:
            message = f"No failure data for “{device}”. Its SIFs are incomplete until that device model is filled in."
            self.report.note(message, [row], "lambda_du")
        else:
            self.report.note(f"No rates on the row: those of the device model “{device}” are used.", [row], "lambda_du")
        return device

    def _new(self, name: str, values: dict[str, Any], row: Row) -> DeviceModel:
        guessed = {"category": category_of(row) or DeviceModel.Category.OTHER.value}
        return self.devices.use(DeviceModel(plant=self.plant, name=name, **guessed | values), row)

    def instrument(self, tag: str, row: Row, unit: Unit | None) -> str:
        """The tag to use. An instrument is one device, so the other devices under a tag get tags of their own."""
        device, own = self.device_of.get(row.number), tag
        if device:
            for own in (tag, f"{tag} {row.get('kind') or device}", f"{tag} {device}"):
                if self._claimed.setdefault(own.casefold(), device) is device:
                    break
        if own != tag:
            message = (
                "A tag stands for more than one device, such as a valve and its actuator. The first keeps the tag, "
                "and the others are tagged with their type added."
            )
            self.report.note(message, [row], "tags")
        found = self.instruments.find(own) or Instrument(plant=self.plant, tag=own, unit=unit)
        instrument = self.library.instruments[found.tag] = self.instruments.use(found, row)
        instrument.device = device or instrument.device
        return instrument.tag

    def add_to_plan(self) -> None:
        self.units.add_to_plan(self.report, "unit", {})
        self.devices.add_to_plan(self.report, "device", DEVICE_COLUMNS)
        self.instruments.add_to_plan(self.report, "tags", {})
