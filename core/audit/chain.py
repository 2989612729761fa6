"""Checking the audit trail. Each plant has its own chain, so that it can be checked alone."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django.db.models import TextField
from django.db.models.functions import Cast

from core.event_hashes import FIRST_PREVIOUS_HASH, HASHED_FIELDS, event_hash
from core.models import AuditEvent, AuditHead, Plant
from core.models.audit import INSTALLATION_CHAIN, chain_head


@dataclass(frozen=True)
class ChainReport:
    chain: int
    name: str
    events: int
    head: str
    fault: str = ""


def check_trail() -> list[ChainReport]:
    names = {INSTALLATION_CHAIN: "the installation"}
    names |= {pk: f"plant {code}" for pk, code in Plant.objects.values_list("pk", "code")}
    chains = {*names, *AuditHead.objects.values_list("chain", flat=True)}
    chains |= set(AuditEvent.objects.order_by().values_list("chain", flat=True).distinct())
    return [check_chain(chain, names.get(chain, f"missing plant {chain}")) for chain in sorted(chains)]


def check_chain(chain: int, name: str) -> ChainReport:
    """Walk one chain in flat memory and stop at its first fault. Writers may go on meanwhile."""
    head = chain_head(chain)
    events = AuditEvent.objects.filter(chain=chain).order_by("sequence", "pk")
    plain = [field for field in HASHED_FIELDS if field != "detail"]
    rows = events.values("id", "hash", *plain, detail_text=Cast("detail", TextField()))
    count, previous = 0, FIRST_PREVIOUS_HASH
    for row in rows.iterator(chunk_size=2000):
        if fault := _fault_in(row, count + 1, previous, head):
            where = f"Event {row['id']} (number {row['sequence']} of {name}, {row['action']} on {row['record_label']})"
            return ChainReport(chain, name, count, previous, f"{where} {fault}.")
        count, previous = count + 1, row["hash"]
    fault = ""
    if count < head.sequence or (count == 0 and chain != INSTALLATION_CHAIN):
        fault = f"Event number {count + 1} of {name}, and any after it, is missing."
    elif count > chain_head(chain).sequence:
        fault = f"Event number {head.sequence + 1} of {name} was added outside the application."
    return ChainReport(chain, name, count, previous, fault)


def _fault_in(row: Mapping[str, Any], sequence: int, previous: str, head: AuditHead) -> str:
    try:
        intact = event_hash({**row, "detail": json.loads(row["detail_text"])}) == row["hash"]
    except (ValueError, TypeError):
        intact = False
    if not intact:
        return "was altered: its content does not match its hash"
    if row["sequence"] != sequence:
        return f"stands where number {sequence} should be: an event is missing"
    if row["previous_hash"] != previous:
        return "does not follow from the event before it, which was replaced"
    if sequence == head.sequence and row["hash"] != head.hash:
        return "does not match the recorded head of the chain"
    return ""
