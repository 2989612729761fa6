"""A revision's way from draft to approved."""

from django.core.exceptions import ValidationError
from django.utils import timezone

import sifcalc
from core.access import roles_in
from core.changes import change
from core.errors import Refused, Stale
from core.models import User
from core.models.audit import chain_head
from core.models.plants import MAX_TEXT
from core.roles import Role
from core.services.records import require_writable, save_record
from sif_registry.models import Sif
from sif_registry.models.revisions import Approval, FrozenContent, ReviewComment, Revision, signing_name
from sif_registry.revisions import basis, independence
from sif_registry.revisions.summary import in_one_sentence

State, Kind = Revision.State, ReviewComment.Kind


def start_revision(sif: Sif, *, by: User, summary: str, deviation: str = "") -> Revision:
    require_writable(by, Role.ENGINEER, sif.plant)
    with change(by):
        _require_live(sif)
        last = sif.revisions.order_by("number").last()
        if last and last.state in Revision.OPEN:
            raise Refused(f"{last} is still open. A SIF has one open revision at a time.")
        revision = Revision(plant=sif.plant, sif=sif, number=last.number + 1 if last else 1, author=by)
        return edit_revision(revision, by=by, summary=summary, deviation=deviation)


def edit_revision(revision: Revision, *, by: User, summary: str, deviation: str = "") -> Revision:
    require_writable(by, Role.ENGINEER, revision.plant)
    _require_state(revision, State.DRAFT, "edited")
    revision.summary = _text("summary", summary, "Say what this revision is for.")
    revision.deviation = _text("deviation", deviation)
    return save_record(revision, by=by)


def submit_revision(revision: Revision, *, by: User) -> Revision:
    """Freeze the SIF as it is now, and put it before the approvers."""
    require_writable(by, Role.ENGINEER, revision.plant)
    _require_state(revision, State.DRAFT, "submitted")
    content = basis.freeze(revision.sif)  # outside the transaction: the curve may be slow
    with change(by, "revision.submitted"):
        _require_current(content, revision.sif, "while it was being frozen. Submit it again.")
        revision.frozen = FrozenContent.objects.create(content=content)
        revision.content_hash = sifcalc.document_hash(content)
        revision.state, revision.submitter, revision.submitted_at = State.IN_REVIEW, by, timezone.now()
        revision.save()
    return revision


def comment_on_revision(revision: Revision, *, by: User, text: str) -> ReviewComment:
    require_writable(by, commenting_role(roles_in(by, revision.plant)), revision.plant)
    text = _text("text", text, "Write a comment.")
    with change(by, reason=text) as own:
        stored = Revision.objects.get(pk=revision.pk)
        if stored.is_signed:
            raise Refused(f"The review of {revision} is over.")
        comment = _note(stored, by, Kind.COMMENT, text)
        own.log(stored, "commented", {"before": {}, "after": {"comment": comment.pk}, "differences": []})
    return comment


def reject_revision(revision: Revision, *, by: User, text: str) -> Revision:
    require_writable(by, Role.APPROVER, revision.plant)
    _require_state(revision, State.IN_REVIEW, "rejected")
    text = _text("text", text, "Say why, so that the author can put it right.")
    with change(by, "revision.rejected", reason=text):
        return _return_to_draft(revision, by, Kind.REJECTION, text)


def withdraw_revision(revision: Revision, *, by: User, text: str = "") -> Revision:
    require_writable(by, Role.ENGINEER, revision.plant)
    _require_state(revision, State.IN_REVIEW, "withdrawn")
    text = _text("text", text)
    with change(by, "revision.withdrawn", reason=text):
        return _return_to_draft(revision, by, Kind.WITHDRAWAL, text)


def approve_revision(
    revision: Revision, *, by: User, content_hash: str, deviation: str = "", comment: str = ""
) -> Revision:
    """Sign `content_hash`. A request goes through `signing.sign`, which first has the password confirmed."""
    require_approver(by, revision)
    comment = _text("comment", comment)
    deviation = _text("deviation", deviation) or revision.deviation
    with change(by, reason=comment) as own:
        if (stored := Revision.objects.get(pk=revision.pk)).version != revision.version:
            raise Stale(stored)
        if not content_hash == stored.content_hash == sifcalc.document_hash(stored.content):
            raise Refused(f"That is not the hash of {revision} as it stands. Read it again before you sign.")
        present = _require_current(
            basis.comparable(stored), stored.sif, "since it was submitted. It must be submitted again."
        )
        if (open_points := shortfalls_of(stored, present)) and not deviation:
            raise ValidationError({"deviation": f"Approval needs a recorded deviation. {' '.join(open_points)}"})
        involvement = independence.involvement(by, stored)
        if involvement.own and not comment:
            advice = "Say how that was checked, as the plant has no independent approver."
            raise ValidationError({"comment": f"You changed {' and '.join(involvement.own)}. {advice}"})
        previous, head = basis.approved_revision(stored.sif), chain_head(revision.plant_id).hash
        with change(by, "revision.approved"):
            revision.state, revision.approver, revision.approved_at = State.APPROVED, by, timezone.now()
            revision.deviation, revision.chain_head = deviation, head
            revision.save()
        title_block = revision.draw_title_block() | {"approver_involvement": involvement.disclosure}
        approval = Approval.objects.create(revision=revision, title_block=title_block)
        own.log(revision, "signed", {"before": {}, "after": approval.fingerprint(), "differences": []})
        _note(revision, by, Kind.APPROVAL, comment)
        if previous:
            with change(by, "revision.superseded", reason=f"Revision {revision.number} was approved."):
                previous.state = State.SUPERSEDED
                previous.save()
    return revision


def shortfalls_of(revision: Revision, present: basis.Content) -> list[str]:
    """What has come to light since the revision was submitted counts too."""
    return list(dict.fromkeys(basis.shortfalls(revision.content) + basis.shortfalls(present)))


def require_approver(by: User, revision: Revision) -> None:
    require_writable(by, Role.APPROVER, revision.plant)
    _require_state(revision, State.IN_REVIEW, "approved")
    if objection := independence.objection(by, revision):
        raise Refused(objection)


def commenting_role(roles: frozenset[Role]) -> Role:
    """The role in which someone would comment: everyone may but an auditor, who changes nothing."""
    return Role.APPROVER if Role.APPROVER in roles else Role.TECHNICIAN


def _return_to_draft(revision: Revision, by: User, kind: str, text: str) -> Revision:
    _note(revision, by, kind, text)
    revision.state, revision.frozen, revision.content_hash = State.DRAFT, None, ""
    revision.submitter = revision.submitted_at = None
    revision.save()
    return revision


def _note(revision: Revision, by: User, kind: str, text: str) -> ReviewComment:
    return ReviewComment.objects.create(
        revision=revision, kind=kind, author=signing_name(by), text=text, content_hash=revision.content_hash
    )


def _text(field: str, text: str, if_blank: str = "") -> str:
    text = text.strip()
    if not text and if_blank:
        raise ValidationError({field: if_blank})
    if len(text) > MAX_TEXT:
        raise ValidationError({field: f"At most {MAX_TEXT:,} characters."})
    return text


def _require_state(revision: Revision, state: Revision.State, verb: str) -> None:
    if revision.state != state:
        raise Refused(f"{revision} cannot be {verb}: its state is “{revision.get_state_display()}”.")


def _require_live(sif: Sif) -> None:
    if Sif.objects.filter(pk=sif.pk, archived=True).exists():
        raise Refused(f"{sif} is archived. Restore it first.")


def _require_current(content: basis.Content, sif: Sif, when: str) -> basis.Content:
    _require_live(sif)
    present = basis.freeze(sif, brief=True)
    if waiting := basis.outdated(present):
        raise Refused(f"{' '.join(waiting)} Try again when that is done.")
    if changes := basis.compare(content, present):
        raise Refused(f"What this revision rests on has changed ({in_one_sentence(changes)}) {when}")
    return present
