"""Where revisions speak up: above a SIF's verdict, and in the inbox."""

from collections.abc import Iterator

from django.http import HttpRequest
from django.urls import reverse

from core.access import visible
from core.inbox import Item
from core.models import User
from core.panels import Notice
from core.roles import Role
from sif_registry.models import Sif
from sif_registry.models.revisions import ReviewComment, Revision
from sif_registry.revisions.basis import approved_revision, changes_since
from sif_registry.revisions.independence import open_to

CHANGES_NAMED = 3
LONGEST_VALUE = 40


def _in_words(change: dict[str, str]) -> str:
    values = change["before"], change["after"]
    short = all(0 < len(value) <= LONGEST_VALUE for value in values)
    return f"{change['label']} from {values[0]} to {values[1]}" if short else change["label"]


def approval_notices(_: HttpRequest, sif: Sif) -> Iterator[Notice]:
    revision = approved_revision(sif)
    if revision is None:
        return
    if changes := changes_since(revision):
        more = len(changes[CHANGES_NAMED:])
        what = "; ".join(map(_in_words, changes[:CHANGES_NAMED])) + (f"; and {more} more" if more else "")
        url = f"{reverse('sif-revisions-compare', args=[sif.plant.code, sif.pk])}?before={revision.number}"
        yield Notice(f"Changed since revision {revision.number} was approved: {what}.", "warning", url, "Compare")
    else:
        terms = ", with a deviation" if revision.deviation else ""
        text = f"As approved in revision {revision.number} on {revision.approved_at:%Y-%m-%d}{terms}."
        yield Notice(text, "info", revision.get_absolute_url())


def open_revision_notices(_: HttpRequest, sif: Sif) -> Iterator[Notice]:
    if revision := sif.revisions.filter(state__in=Revision.OPEN).select_related("plant").first():
        state = (
            "waits for an approver" if revision.state == Revision.State.IN_REVIEW else "is a draft, not yet submitted"
        )
        yield Notice(f"Revision {revision.number} {state}.", "info", revision.get_absolute_url())


def waiting_revisions(user: User) -> Iterator[Item]:
    live = Revision.objects.filter(sif__archived=False).select_related("plant", "sif")

    def item(revision: Revision, kind: str) -> Item:
        title = f"{revision}: {revision.sif.name}"
        return Item(title, revision.get_absolute_url(), revision.plant, kind, revision.updated_at, revision.sif_id)

    in_review = visible(user, live.filter(state=Revision.State.IN_REVIEW), Role.APPROVER)
    for revision in open_to(user, list(in_review)):
        yield item(revision, "Revision to review")
    drafts = live.filter(state=Revision.State.DRAFT, author=user).prefetch_related("comments")
    for revision in visible(user, drafts, Role.ENGINEER):
        returns = [each.kind for each in revision.comments.all() if each.kind != ReviewComment.Kind.COMMENT]
        yield item(
            revision, "Rejected revision" if returns[-1:] == [ReviewComment.Kind.REJECTION] else "Draft to submit"
        )
