"""Who had a hand in a revision, read from the audit trail since the SIF's last approval.

Whoever changed the SIF's own content approves only if nobody else can. Records that many SIFs share bar nobody, or one
edit of a logic solver would bar an approver from the whole plant. Either way the signature says what they changed.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import reduce
from operator import or_

from django.db.models import Q, QuerySet

from core.access import roles_in
from core.accounts.oidc import identities
from core.bearing import Bearing, bearing_of
from core.hooking import Hook
from core.models import AuditEvent, Plant, Record, User
from core.roles import Role
from sif_registry.models import Sif
from sif_registry.models.library import Library
from sif_registry.models.lifecycle import ChangeRequest
from sif_registry.models.revisions import Revision
from sif_registry.models.srs import PlantClause, Srs
from sif_registry.schemas.design import Design

OWN = {Sif.record_type: "the SIF", Srs.record_type: "its SRS", Revision.record_type: "this revision's text"}
EDITS = ("created", "updated", "archived", "restored")

# Each gives the records of one app that the SIF rests on.
shared_records: Hook[Callable[[Sif], Iterable[Record]]] = Hook()


@dataclass(frozen=True)
class Involvement:
    own: list[str]
    shared: list[str]

    @property
    def changed(self) -> str:
        return ", ".join([*self.own, *self.shared])

    @property
    def disclosure(self) -> str:
        """For the signature. Blank for an approver who changed nothing."""
        if not self.changed:
            return ""
        alone = " The plant had no independent approver." if self.own else ""
        return f"The approver also changed what this revision holds: {self.changed}.{alone}"


def _edits(chains: Iterable[int], records: dict[str, list[int]]) -> QuerySet[AuditEvent]:
    kinds = (
        Q(record_type=kind, record_id__in=ids, action__in=[f"{kind}.{verb}" for verb in EDITS])
        for kind, ids in records.items()
    )
    return AuditEvent.objects.filter(reduce(or_, kinds), chain__in=set(chains)).order_by("pk")


def _last_approvals(sifs: Iterable[int]) -> dict[int, datetime | None]:
    approved = Revision.objects.filter(sif__in=sifs, state=Revision.State.APPROVED)
    return dict(approved.values_list("sif", "approved_at"))


def editors_of(revisions: Sequence[Revision]) -> dict[int, dict[str, list[str]]]:
    """For each open revision's id, what of the SIF's own content each username changed. The queries are constant."""
    found: dict[int, dict[str, list[str]]] = {each.pk: defaultdict(list) for each in revisions}
    if not revisions:
        return found
    of_sif = {each.sif_id: each.pk for each in revisions}
    sif_of = {
        Sif.record_type: {pk: pk for pk in of_sif},
        Srs.record_type: dict(Srs.objects.filter(sif__in=of_sif).values_list("pk", "sif")),
        Revision.record_type: {each.pk: each.sif_id for each in revisions},
    }
    events = _edits((each.plant_id for each in revisions), {kind: list(ids) for kind, ids in sif_of.items()})
    edits = [
        (sif_of[kind][pk], actor, time, OWN[kind])
        for kind, pk, actor, time in events.values_list("record_type", "record_id", "actor", "time")
    ]
    # The trail names whoever applied a change request, but its values are the requester's.
    requests = ChangeRequest.objects.filter(sif__in=of_sif, requested_by__isnull=False)
    applied = requests.values_list("sif", "requested_by__username", "applied_at")
    edits += [(sif, actor, time, OWN[Sif.record_type]) for sif, actor, time in applied if time]
    since = _last_approvals(of_sif)
    for sif, actor, time, what in edits:
        if time >= (since.get(sif) or time) and what not in found[of_sif[sif]][actor]:
            found[of_sif[sif]][actor].append(what)
    return found


def signers_of(plant: Plant) -> list[User]:
    """The plant's own approvers who are able to sign in."""
    members = plant.memberships.filter(role__in=[Role.APPROVER, Role.ADMINISTRATOR]).values("user")
    users = (user for user in User.objects.filter(pk__in=members) if Role.APPROVER in roles_in(user, plant))
    return [user for user in users if user.has_usable_password() or identities.subject_of(user)]


def _independent(revision: Revision, signers: Iterable[User], editors: dict[str, list[str]]) -> list[User]:
    named = (revision.author_id, revision.submitter_id)
    return [user for user in signers if user.pk not in named and not editors.get(user.username)]


def objection(by: User, revision: Revision) -> str:
    """Why `by` may not approve it, or blank."""
    if by.pk in (revision.author_id, revision.submitter_id):
        return "You wrote or submitted this revision, so someone else must approve it."
    editors = editors_of([revision])[revision.pk]
    if (own := editors.get(by.username)) and (others := _independent(revision, signers_of(revision.plant), editors)):
        return f"You changed {' and '.join(own)}, so someone else must approve it: {', '.join(map(str, others))}."
    return ""


def open_to(by: User, revisions: Sequence[Revision]) -> list[Revision]:
    """Those without an `objection`, in queries that do not grow with their number."""
    theirs = [each for each in revisions if by.pk not in (each.author_id, each.submitter_id)]
    editors = editors_of(theirs)
    edited = {each.pk for each in theirs if editors[each.pk].get(by.username)}
    signers = {plant.pk: signers_of(plant) for plant in {each.plant for each in theirs if each.pk in edited}}
    return [
        each
        for each in theirs
        if each.pk not in edited or not _independent(each, signers[each.plant_id], editors[each.pk])
    ]


def involvement(by: User, revision: Revision) -> Involvement:
    sif = Sif.objects.select_related("plant", "hazard").get(pk=revision.sif_id)
    records = {(each.record_type, each.pk): each for source in shared_records for each in source(sif)}
    ids: dict[str, list[int]] = defaultdict(list)
    for kind, pk in records:
        ids[kind].append(pk)
    events = _edits([sif.plant_id], ids).filter(actor=by.username)
    if since := _last_approvals([sif.pk]).get(sif.pk):
        events = events.filter(time__gte=since)
    names = (_named(records[event.record_type, event.record_id], event) for event in events)
    own = editors_of([revision])[revision.pk].get(by.username, [])
    return Involvement(own, list(dict.fromkeys(filter(None, names))))


def _named(record: Record, event: AuditEvent) -> str:
    """Blank if the event changed nothing that a revision holds."""
    if isinstance(record, Plant):
        return "the plant's defaults" if bearing_of(Plant, event.detail["before"]) == Bearing.VERDICT else ""
    bears = bearing_of(type(record), event.detail["after"]) >= Bearing.APPROVAL
    return f"{record._meta.verbose_name} {record}" if bears else ""


def registry_records(sif: Sif) -> Iterable[Record]:
    library = Library.for_design(sif.plant_id, Design.read(sif.design))
    instruments = library.instruments.values()
    yield from (sif.plant, *library.devices.values(), *instruments)
    yield from filter(None, (sif.hazard, *(each.device for each in instruments)))
    yield from PlantClause.objects.filter(plant=sif.plant)
