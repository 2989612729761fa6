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
from sif_registry.revisions.summary import in_one_sentence, only_awaited


def approval_notices(_: HttpRequest, sif: Sif) -> Iterator[Notice]:
    revision = approved_revision(sif)
    if revision is None:
        return
    if only_awaited(changes := changes_since(revision)):
        text = f"Whether it is still as approved in revision {revision.number} is known once its results are current."
        yield Notice(text, "warning", revision.get_absolute_url())
    elif changes:
        url = f"{reverse('sif-revisions-compare', args=[sif.plant.code, sif.pk])}?before={revision.number}"
        text = f"Changed since revision {revision.number} was approved: {in_one_sentence(changes)}."
        yield Notice(text, "warning", url, "Compare")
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
