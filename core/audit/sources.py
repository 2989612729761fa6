"""A plant's records as they are now, or as they stood at some point of its audit trail."""

from collections.abc import Iterable, Mapping
from typing import Any, TypeVar, cast

from core.audit.replay import replay
from core.models import AuditEvent, PlantRecord, Record

R = TypeVar("R", bound=Record)
P = TypeVar("P", bound=PlantRecord)


def unsaved(model: type[R], pk: int, values: Mapping[str, Any]) -> R:
    """A record that holds a snapshot's values. A field that was added later has its default."""
    fields = (field for field in model.audited_fields() if field.name in values)
    return model(pk=pk, **{field.attname: values[field.name] for field in fields})


class Present:
    def by_id(self, model: type[R], ids: Iterable[Any]) -> dict[int, R]:
        return cast("dict[int, R]", model._default_manager.in_bulk(set(ids) - {None}))

    def live(self, model: type[P], field: str, pk: int) -> list[P]:
        """Those, not archived, whose `field` refers to `pk`."""
        return cast("list[P]", list(model._default_manager.filter(**{field: pk}, archived=False)))


class Past(Present):
    """Just after the event with this sequence. Its records are unsaved, and their relations lead to the present."""

    def __init__(self, plant_id: int, sequence: int) -> None:
        trail = AuditEvent.objects.filter(chain=plant_id).order_by("sequence")
        self.events, self.later = trail.filter(sequence__lte=sequence), trail.filter(sequence__gt=sequence)

    def by_id(self, model: type[R], ids: Iterable[Any]) -> dict[int, R]:
        events = self.events.filter(record_type=model.record_type, record_id__in=set(ids) - {None})
        states = replay(events.values("record_type", "record_id", "detail").iterator())
        return {pk: unsaved(model, pk, values) for (_, pk), values in states.items()}

    def live(self, model: type[P], field: str, pk: int) -> list[P]:
        still = model._default_manager.filter(**{field: pk}).values_list("pk", flat=True)
        edits = self.later.filter(record_type=model.record_type).values_list("record_id", "detail")
        moved = [record for record, detail in edits.iterator() if (detail.get("before") or {}).get(field) == pk]
        records = self.by_id(model, [*still, *moved]).values()
        return [each for each in records if each.serializable_value(field) == pk and not each.archived]
