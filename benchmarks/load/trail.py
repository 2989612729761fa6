"""Lengthens a plant's chain with invented events, hashed as real ones are and written with PostgreSQL's COPY."""

import json
from collections.abc import Iterator
from itertools import chain, cycle, islice
from typing import Any

from django.db import connection, transaction
from django.utils import timezone

from core.event_hashes import HASHED_FIELDS, event_hash
from core.models import AuditEvent, Plant
from core.models.audit import MOVE_HEAD, chain_head
from sif_registry.models import Instrument, Sif
from verification.models import Result
from verification.services import VERIFICATIONS

PEOPLE = 25
Event = dict[str, Any]


def lengthen(plant: Plant, events: int) -> None:
    """Edits of SIFs and instruments, and last the event of each copied result, as after verifying the whole plant."""
    logged = AuditEvent.objects.filter(action="sif.verified").values("record_id")
    copied = Result.objects.filter(plant=plant).exclude(sif__in=logged).select_related("sif").order_by("pk")
    verified = [_verification(result) for result in copied.iterator()]
    head = chain_head(plant.pk)
    sequence, previous = head.sequence, head.hash
    edits = islice(_edits(plant), max(events - sequence - len(verified), 0))
    upcoming = chain(list(islice(edits, 1)), edits, verified)  # its queries run before COPY holds the connection
    with transaction.atomic(), connection.cursor() as cursor:
        with cursor.copy(f"COPY core_auditevent ({', '.join(HASHED_FIELDS)}, hash) FROM STDIN") as rows:
            for event in upcoming:
                sequence += 1
                event |= {"chain": plant.pk, "sequence": sequence, "time": timezone.now(), "previous_hash": previous}
                previous = event_hash(event)
                event["detail"] = json.dumps(event["detail"], separators=(",", ":"))
                rows.write_row([*(event[name] for name in HASHED_FIELDS), previous])
        cursor.execute(MOVE_HEAD, [plant.pk, sequence, previous])


def _event(actor: str, verb: str, kind: str, pk: int, label: str, detail: Event) -> Event:
    record = {"record_type": kind, "record_id": pk, "record_label": label}
    return {"actor": actor, "action": f"{kind}.{verb}", "reason": "Invented", "detail": detail, **record}


def _verification(result: Result) -> Event:
    detail = {"before": {}, "after": VERIFICATIONS.fingerprint(result), "differences": []}
    return _event("(system)", "verified", Sif.record_type, result.sif_id, result.sif.tag, detail)


def _edits(plant: Plant) -> Iterator[Event]:
    records = [
        (model.record_type, pk, tag)
        for model in (Sif, Instrument)
        for pk, tag in model.objects.filter(plant=plant).values_list("pk", "tag")
    ]
    for number, record in enumerate(cycle(records)):
        old, new = f"Wording {number}", f"Wording {number + 1}"
        lines = [{"label": "Description", "before": old, "after": new}]
        detail = {"before": {"description": old}, "after": {"description": new}, "differences": lines}
        yield _event(f"person{number % PEOPLE}", "updated", *record, detail)
