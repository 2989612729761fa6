"""The records that a revision holds, as raw values. Comparisons read these, and never the words made from them."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any, TypeVar

from core.audit.sources import unsaved
from core.bearing import Bearing, fields_bearing_on
from core.models import Plant, Record
from sif_registry.design.identity import read_stored
from sif_registry.models import DeviceModel, Instrument, Sif
from sif_registry.models.library import Library
from sif_registry.schemas.design import Design

R = TypeVar("R", bound=Record)
Values = dict[str, dict[str, dict[str, Any]]]  # by record type, id and field


def values_of(records: Iterable[Record]) -> Values:
    values: Values = {}
    for record in records:
        snapshot, signed = record.snapshot(), fields_bearing_on(Bearing.APPROVAL, type(record))
        values.setdefault(record.record_type, {})[str(record.pk)] = {name: snapshot[name] for name in signed}
    return values


class Held:
    """One side of a comparison. Its records are unsaved, and refer to one another as they did then."""

    def __init__(self, content: Mapping[str, Any]) -> None:
        self.content = content
        self._built: dict[type[Record], dict[int, Any]] = {}

    def all(self, model: type[R]) -> dict[int, R]:
        if model not in self._built:
            stored = self.content["records"].get(model.record_type, {})
            self._built[model] = {int(pk): unsaved(model, int(pk), values) for pk, values in stored.items()}
            for record in self._built[model].values():
                self._link(record)
        return self._built[model]

    def _link(self, record: Record) -> None:
        for field in record.audited_fields():
            model: Any = field.related_model
            if model is Plant:
                setattr(record, field.name, self.plant)
            elif model and (target := self.all(model).get(field.value_from_object(record))):
                setattr(record, field.name, target)

    @property
    def plant(self) -> Plant:
        return next(iter(self.all(Plant).values()))

    @property
    def sif(self) -> Sif:
        return next(iter(self.all(Sif).values()))

    @cached_property
    def design(self) -> Design:
        return read_stored(self.sif.design)

    @cached_property
    def library(self) -> Library:
        return Library({**self.all(DeviceModel)}, {**self.all(Instrument)})  # type: ignore[dict-item]
