"""A SIF's revisions. What was submitted, said and signed is kept in rows that never change."""

from typing import Any

from django.db import models

import sifcalc
from core.errors import UnauditedWrite
from core.json_text import JSONTextField
from core.models import AppendOnly, PlantRecord, User
from core.models.plants import MAX_TEXT
from sif_registry.models.sifs import Sif

# Named one by one, so that a field added in a later release leaves stored fingerprints true.
SIGNED_FIELDS = (
    *("plant", "sif", "number", "summary", "deviation", "author", "submitter", "submitted_at"),
    *("frozen", "content_hash", "approver", "approved_at", "chain_head"),
)


class FrozenContent(AppendOnly):
    content = JSONTextField()

    def __str__(self) -> str:
        return f"Frozen content {self.pk}"


class Revision(PlantRecord):
    """Written through `sif_registry.revisions.services`."""

    class State(models.TextChoices):
        DRAFT = "draft"
        IN_REVIEW = "in_review", "In review"
        APPROVED = "approved"
        SUPERSEDED = "superseded"

    OPEN = (State.DRAFT, State.IN_REVIEW)
    SIGNED = (State.APPROVED, State.SUPERSEDED)

    sif = models.ForeignKey(Sif, models.PROTECT, related_name="revisions", verbose_name="SIF")
    number = models.PositiveIntegerField()
    state = models.CharField(max_length=12, choices=State, default=State.DRAFT, db_index=True)
    summary = models.TextField(max_length=MAX_TEXT, help_text="What this revision is for, or what it changes.")
    deviation = models.TextField(
        blank=True, max_length=MAX_TEXT, help_text="Why a shortfall is accepted, on what terms and until when."
    )
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    submitter = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    submitted_at = models.DateTimeField(null=True, blank=True)
    frozen = models.ForeignKey(FrozenContent, models.PROTECT, null=True, blank=True, related_name="+")
    content_hash = models.CharField(max_length=64, blank=True, help_text="Blank in a draft.")
    approver = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    approved_at = models.DateTimeField(null=True, blank=True)
    chain_head = models.CharField(max_length=64, blank=True, help_text="Of the plant's audit trail, at approval.")

    record_type = "revision"
    identifier = ""
    blocks_archiving = False

    class Meta(PlantRecord.Meta):
        ordering = ["-id"]
        constraints = [models.UniqueConstraint(fields=["sif", "number"], name="revision_number")]

    def __str__(self) -> str:
        return f"{self.sif} revision {self.number}"

    def save(self, *args: Any, **options: Any) -> None:
        stored = self._latest() if self.pk else None
        if stored and stored.is_signed:
            before = stored.snapshot()
            if self.snapshot() not in (before, before | {"state": self.State.SUPERSEDED}):
                raise UnauditedWrite("An approved revision can only be superseded.")
        super().save(*args, **options)

    @property
    def is_signed(self) -> bool:
        return self.state in self.SIGNED

    @property
    def approver_involvement(self) -> str:
        """What its approver had changed in it, in words. Blank if nothing, and until it is signed."""
        return str(self.title_block.get("approver_involvement", "")) if self.is_signed else ""

    @property
    def content(self) -> dict[str, Any]:
        """What was submitted. Where it may still be a draft, use `revisions.basis.content_of`."""
        if self.frozen is None:
            raise ValueError(f"{self} is a draft, and has frozen nothing.")
        return self.frozen.content

    @property
    def title_block(self) -> dict[str, Any]:
        """All that a report prints besides `content`: `entry()`, and `table`, every entry up to this, oldest first.

        Once approved it is what was stored then, whoever is renamed and whatever is superseded later.
        """
        return self.approval.title_block if self.is_signed else self.draw_title_block()

    def draw_title_block(self) -> dict[str, Any]:
        earlier = Approval.objects.filter(revision__sif=self.sif_id, revision__number__lt=self.number)
        table = [each.entry | {"state": self.State.SUPERSEDED.value} for each in earlier.order_by("revision__number")]
        if table and not self.is_signed:
            table[-1]["state"] = self.State.APPROVED.value
        return self.entry() | {"table": [*table, self.entry()]}

    def entry(self) -> dict[str, Any]:
        """Its line in a revision table, with people by name and times in ISO 8601."""
        values = self.snapshot()
        kept = ("number", "summary", "deviation", "submitted_at", "approved_at", "content_hash", "chain_head")
        people = {role: signing_name(getattr(self, role)) for role in ("author", "submitter", "approver")}
        return {name: values[name] for name in kept} | people | {"state": str(self.state)}

    def readable_field(self, field: "models.Field[Any, Any]") -> dict[str, str]:
        return {} if field.name == "frozen" else super().readable_field(field)


def signing_name(user: User | None) -> str:
    if user is None:
        return ""
    return f"{user.full_name} ({user.username})" if user.full_name else user.username


class Approval(AppendOnly):
    revision = models.OneToOneField(Revision, models.PROTECT, primary_key=True, related_name="approval")
    title_block = JSONTextField()

    def __str__(self) -> str:
        return f"Approval of {self.revision}"

    @property
    def entry(self) -> dict[str, Any]:
        return {key: value for key, value in self.title_block.items() if key != "table"}

    def fingerprint(self) -> dict[str, Any]:
        """What the audit event records, which ties the content and its signature to the chain."""
        revision = self.revision
        signed = {name: value for name, value in revision.snapshot().items() if name in SIGNED_FIELDS}
        return {
            "revision": self.pk,
            "content_hash": sifcalc.document_hash(revision.frozen.content) if revision.frozen else "",
            "title_block_hash": sifcalc.document_hash(self.title_block),
            "record_hash": sifcalc.document_hash(signed),
        }


class ReviewComment(AppendOnly):
    class Kind(models.TextChoices):
        COMMENT = "comment", "commented"
        REJECTION = "rejection", "rejected it"
        WITHDRAWAL = "withdrawal", "withdrew it"
        APPROVAL = "approval", "approved it"

    revision = models.ForeignKey(Revision, models.PROTECT, related_name="comments")
    kind = models.CharField(max_length=12, choices=Kind)
    author = models.CharField(max_length=360)
    text = models.TextField(blank=True)
    content_hash = models.CharField(max_length=64, blank=True, help_text="Of the content that it is about.")
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta(AppendOnly.Meta):
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.author} {self.get_kind_display()}"
