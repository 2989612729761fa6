from collections.abc import Mapping
from typing import Any

from django.db import connection, models
from django.utils import timezone

from core.event_hashes import FIRST_PREVIOUS_HASH, event_hash
from core.json_text import JSONTextField
from core.models.base import AppendOnly

INSTALLATION_CHAIN = 0
# Every write runs these two, and building them with the ORM costs far more than running them.
READ_HEAD = "SELECT sequence, hash FROM core_audithead WHERE chain = %s"
MOVE_HEAD = (
    "INSERT INTO core_audithead (chain, sequence, hash) VALUES (%s, %s, %s) "
    "ON CONFLICT (chain) DO UPDATE SET sequence = excluded.sequence, hash = excluded.hash"
)
# What people did to the records whose history every member may read. Accounts and roles are for the trail alone.
DESIGN_CHANGES = models.Q(record_type__in=["sif", "device", "instrument", "hazard", "unit"]) & ~models.Q(
    action="sif.verified"
)


class AuditEvent(AppendOnly):
    """One change to one record. It holds names, not foreign keys, so that it reads the same for ever."""

    chain = models.PositiveBigIntegerField(help_text="The plant's id, or 0 for the installation.")
    sequence = models.PositiveBigIntegerField()
    time = models.DateTimeField()
    actor = models.CharField(max_length=150)
    action = models.CharField(max_length=80)
    record_type = models.CharField(max_length=40)
    record_id = models.PositiveBigIntegerField()
    record_label = models.TextField()
    reason = models.TextField(blank=True)
    detail = JSONTextField()
    previous_hash = models.CharField(max_length=64)
    hash = models.CharField(max_length=64)

    plant_path = "chain"

    class Meta(AppendOnly.Meta):
        ordering = ["-id"]
        constraints = [models.UniqueConstraint(fields=["chain", "sequence"], name="audit_event_place")]
        indexes = [
            models.Index(fields=["record_type", "record_id", "id"], name="audit_event_record"),
            models.Index(fields=["chain", "sequence"], condition=DESIGN_CHANGES, name="audit_event_design"),
            # Without the sequence, equal entries are stored once, and these stay small.
            models.Index(fields=["chain", "record_type"], name="audit_event_type"),
            models.Index(fields=["chain", "actor"], name="audit_event_actor"),
            models.Index(fields=["chain", "action"], name="audit_event_action"),
        ]

    def __str__(self) -> str:
        return f"{self.action} on {self.record_label}"


class AuditHead(models.Model):
    """The end of a chain. Without it, cutting off the newest events would leave a chain that checks."""

    chain = models.PositiveBigIntegerField(primary_key=True)
    sequence = models.PositiveBigIntegerField()
    hash = models.CharField(max_length=64)

    def __str__(self) -> str:
        return self.hash


def chain_head(chain: int) -> AuditHead:
    with connection.cursor() as cursor:
        cursor.execute(READ_HEAD, [chain])
        sequence, last_hash = cursor.fetchone() or (0, FIRST_PREVIOUS_HASH)
    return AuditHead(chain=chain, sequence=sequence, hash=last_hash)


def append_to_chain(chain: int, event: Mapping[str, Any]) -> None:
    """`event` says who did what to which record. The chain gives it its place, its time and its hash."""
    head = chain_head(chain)
    content = {
        **event,
        "chain": chain,
        "sequence": head.sequence + 1,
        "time": timezone.now(),
        "previous_hash": head.hash,
    }
    stored = AuditEvent.objects.create(**content, hash=event_hash(content))
    with connection.cursor() as cursor:
        cursor.execute(MOVE_HEAD, [chain, stored.sequence, stored.hash])
