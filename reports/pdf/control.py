"""Document control: what a report rests on, who signed it, and the marks that say how far to trust it."""

from dataclasses import dataclass, field
from datetime import UTC, datetime

from django.utils import timezone

from core.models import Plant
from core.models.audit import chain_head
from reports.pdf.blocks import Cell, cell, column, facts, heading, joined, table
from reports.pdf.typesetting import Report, typeset
from sifcalc.documents import Json


def moment(time: datetime | str | None) -> str:
    """Always in UTC, so that the server's time zone cannot change a report."""
    parsed = datetime.fromisoformat(time) if isinstance(time, str) and time else time
    return f"{parsed.astimezone(UTC):%Y-%m-%d %H:%M} UTC" if parsed else ""


def blank_signatures() -> list[list[Cell]]:
    return [[role, "", "", ""] for role in ("Prepared", "Checked", "Approved")]


@dataclass
class Control:
    plant: str
    is_example: bool
    dated: datetime
    chain_head: str
    edition: str  # such as "Revision 2, approved"
    draft: bool
    engine_version: str = ""
    hashes: list[tuple[str, str]] = field(default_factory=list)
    history: list[Json] = field(default_factory=list)
    signatures: list[list[Cell]] = field(default_factory=blank_signatures)
    under_signatures: list[Json] = field(default_factory=list)

    @classmethod
    def present(cls, plant: Plant, edition: str, *, draft: bool = True) -> "Control":
        """For a report of the records as they stand. Make it before reading them, so that its head is no newer."""
        head = chain_head(plant.pk)
        name = joined(plant.code, plant.name)
        return cls(name, plant.is_example, timezone.now(), f"{head.hash}\nEvent {head.sequence}", edition, draft)

    def publish(
        self, title: str, subject: str, subtitle: str, lead: list[Json], body: list[Json], *, landscape: bool = False
    ) -> bytes:
        """`lead` is what a reader must see on the first page."""
        marks = [*(["Draft, not approved"] if self.draft else []), *(["Example data"] if self.is_example else [])]
        identity = facts(
            ("Issue", self.edition),
            ("Date", moment(self.dated)),
            ("Calculation engine", self.engine_version and f"Sifline engine {self.engine_version}"),
            *((label, cell(note=value)) for label, value in self.hashes if value),
            ("Head of the audit chain", cell(note=self.chain_head) if self.chain_head else None),
        )
        signing = [column("Role"), column("Name", 2), column("Date", 1.8), column("Signature", 3.6)]
        front = [*lead, heading("Document control", 2, numbered=False), identity]
        front += [
            heading("Signatures", 2, numbered=False),
            table(signing, self.signatures, roomy=self.signatures == blank_signatures()),
            *self.under_signatures,
        ]
        footer = joined(self.edition, moment(self.dated), self.engine_version and f"Engine {self.engine_version}")
        watermark = "Draft" if self.draft else ""
        report = Report(
            title, subject, subtitle, self.plant, footer, marks, watermark, front + self.history, body, landscape
        )
        return typeset(report, self.dated)
