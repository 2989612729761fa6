"""The content and document control of a SIF's report. A signed revision is read from what was stored, and only that."""

from datetime import datetime

from reports.pdf.blocks import Cell, callout, cell, column, heading, joined, table
from reports.pdf.control import Control, moment
from sif_registry.models import Sif
from sif_registry.models.revisions import Revision
from sif_registry.revisions import basis
from sifcalc.documents import Json

STATES = {"draft": "Draft", "in_review": "In review", "approved": "Approved", "superseded": "Superseded"}


def standing_revision(sif: Sif) -> Revision | None:
    """The approved revision, provided that nothing beneath it has changed."""
    revision = basis.approved_revision(sif)
    return revision if revision and not basis.changes_since(revision) else None


class Edition:
    """A revision as it was frozen. A SIF gives its present state: a draft, unless that is what was approved."""

    def __init__(self, source: Sif | Revision) -> None:
        revision = source if isinstance(source, Revision) else standing_revision(source)
        self.cautions: list[Json] = []
        if revision:
            self._of_revision(revision)
        elif isinstance(source, Sif):
            self._of_present(source)
        verification = self.content["verification"]
        self.control.engine_version = verification["engine_version"] or ""
        self.control.hashes.append(("Calculation document", verification["document_hash"] or ""))

    def _of_present(self, sif: Sif) -> None:
        approved = basis.approved_revision(sif)
        name = (
            f"Present state, changed since revision {approved.number}" if approved else "Present state, never approved"
        )
        self.control = Control.present(sif.plant, name)
        self.control.history = _history(approved.title_block["table"] if approved else [])
        self.content = basis.freeze(sif)

    def _of_revision(self, revision: Revision) -> None:
        block = revision.title_block
        name = f"Revision {block['number']}, {STATES[block['state']].lower()}"
        if revision.is_signed:
            plant, dated = revision.content["plant"], datetime.fromisoformat(block["approved_at"])
            title = joined(plant["code"], plant["name"])
            self.control = Control(title, plant["is_example"], dated, block["chain_head"], name, draft=False)
        else:
            self.control = Control.present(revision.plant, name)
            if basis.changes_since(revision):
                text = "The records have changed since this revision was submitted. Its figures are not current."
                self.cautions.append(callout("Overtaken", text, "fail"))
        self.control.hashes = [("Revision's content", block["content_hash"])]
        self.control.signatures, self.control.history = _signatures(block), _history(block["table"])
        self.content = basis.content_of(revision)
        if involvement := block.get("approver_involvement"):
            self.control.under_signatures = [callout("Independence of the approval", involvement, "warning")]
        if block["deviation"]:
            label = "Approved with a deviation" if revision.is_signed else "Deviation proposed"
            self.cautions.append(callout(label, block["deviation"], "warning"))

    def publish(self, title: str, lead: list[Json], body: list[Json]) -> bytes:
        sif = self.content["sif"]
        return self.control.publish(title, sif["tag"], sif["name"], lead + self.cautions, body)


def _signatures(block: Json) -> list[list[Cell]]:
    signed = cell("Signed electronically", f"over the content {block['content_hash'][:16]}…")
    return [
        ["Prepared", block["author"], "", ""],
        ["Submitted", block["submitter"] or "Not yet", moment(block["submitted_at"]), ""],
        ["Approved", block["approver"] or "Not yet", moment(block["approved_at"]), signed if block["approver"] else ""],
    ]


def _history(entries: list[Json]) -> list[Json]:
    columns = [column("Rev.", 0.5), column("State", 1.1), column("Summary", 3.4), column("Author", 1.6)]
    rows = (
        [
            str(each["number"]),
            STATES[each["state"]],
            each["summary"],
            each["author"],
            cell(
                each["approver"], joined(moment(each["approved_at"]), each.get("approver_involvement") and "involved")
            ),
        ]
        for each in entries
    )
    listed = table([*columns, column("Approved by", 2)], rows, "No revision has been approved.")
    return [heading("Revisions", 2, numbered=False), listed]
