"""The records of operation in a plant file."""

from contextlib import suppress
from datetime import datetime
from typing import Any

from django.core.exceptions import ValidationError

from core.changes import Actor
from core.errors import Refused
from core.exchange.formats import Entry, LeftOut, PlantFileRecord, RecordFormat, Translate, plain_format
from operations.models import Bypass, Deferral, Demand, Failure, Procedure, ProofTest
from operations.records import checks, services
from sif_registry.models import DeviceModel, Instrument

INSTRUMENTS: dict[str, Any] = {"instruments": {"instruments": Instrument}}


class EventFormat(RecordFormat):
    """A correction has the key of the record that it corrects, with #2, unless it moved the time or the tag."""

    local_fields = ("recorded_by", "recorded_at")  # here, they are whoever loaded the file, and when

    def translated(self, field: str, value: Any, translate: Translate) -> Any:
        if field == "instruments" and isinstance(value, list):
            return sorted((translate(Instrument, item) for item in value), key=str)
        return super().translated(field, value, translate)

    def save(self, record: Any, entry: Entry, by: Actor) -> None:
        _restore_local_times(record, entry)
        if record.pk:
            self._complete(record, by)
            return
        if record.withdrawn and record.corrects:  # it repeats the record that it withdraws, whatever the file says
            copy = services.draft_correction(record.corrects)
            for field in self.fields():
                if field.name not in services.NOT_COPIED:
                    setattr(record, field.attname, field.value_from_object(copy))
        services.record_event(record, by=by, as_history=True)

    def _complete(self, record: Any, by: Actor) -> None:
        """All that a stored record can gain is its end or its repair."""
        checks.refuse(checks.settle_times(record))
        stored = type(record).objects.get(pk=record.pk)
        if isinstance(record, ProofTest | Bypass) and isinstance(record.instruments, list):
            record.instruments = sorted(record.instruments, key=lambda item: (isinstance(item, str), item or 0))
        before = stored.snapshot()
        changed = {name for name, value in record.snapshot().items() if value != before[name]}
        changed -= {"group_ids", "equipment"}  # tied when it was recorded here
        if isinstance(record, Failure) and record.device_id is None:
            changed.discard("device")  # the service filled it in
        if changed == {"ended_at"} and not stored.ended_at:
            services.end_bypass(stored, by=by, at=record.ended_at)
        elif changed == {"repaired_at", "remedy"} and not stored.repaired_at:
            services.repair_failure(stored, by=by, at=record.repaired_at, remedy=record.remedy)
        elif changed:
            raise Refused(
                f"This differs from the stored record in {', '.join(sorted(changed))}. "
                "A record of operation is never overwritten: correct it with a new one."
            )
        record.refresh_from_db()


def _restore_local_times(record: Any, entry: Entry) -> None:
    """The loader takes a time without an offset for UTC, but here it is the plant's."""
    for name, text in entry.items():
        if isinstance(getattr(record, name, None), datetime):
            with suppress(ValueError):
                setattr(record, name, datetime.fromisoformat(text))
                continue
            raise ValidationError({name: "Write it like 2026-03-01T14:30+09:00."})


class ProofTestFormat(EventFormat):
    model = ProofTest
    key_fields = ("sif", "kind", "performed_at")
    references = {
        **INSTRUMENTS,
        **{"groups": {}, "group_ids": {}, "steps": {}},
        "equipment": {"instrument": Instrument, "device": DeviceModel},
    }


class DemandFormat(EventFormat):
    model = Demand
    key_fields = ("sif", "kind", "occurred_at")


class FailureFormat(EventFormat):
    model = Failure
    key_fields = ("instrument", "found_at")


class BypassFormat(EventFormat):
    model = Bypass
    key_fields = ("sif", "started_at")
    references = INSTRUMENTS


RECORDS: list[PlantFileRecord] = [
    plain_format(Procedure),
    ProofTestFormat(),
    DemandFormat(),
    FailureFormat(),
    BypassFormat(),
    LeftOut(Deferral, "A decision holds only where it was made. Ask again here for one in force.", as_history=True),
]
