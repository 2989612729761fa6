from typing import Any

from django.core.exceptions import PermissionDenied
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.exceptions import Throttled, ValidationError
from rest_framework.generics import GenericAPIView
from rest_framework.request import Request
from rest_framework.response import Response

from core.access import is_site_administrator, require, roles_in, visible
from core.api.concerns import ConcernSerializer, VerdictSerializer
from core.api.filters import PAGING, check_parameters
from core.api.serializers import RecordSerializer, RelatedId, StrictSerializer, Structure, valid_body
from core.api.viewsets import ReadOnlyViewSet, require_version
from core.models import Plant, User
from core.roles import Role
from sif_registry.inbox import waiting_with_verdicts
from sif_registry.models import Sif
from sif_registry.models.revisions import ReviewComment, Revision
from sif_registry.revisions import basis, services
from sif_registry.revisions.signing import LockedOut, require_password_holder, sign
from sif_registry.revisions.summary import in_one_sentence
from sif_registry.revisions.verdict import verdict_in

OPTIONAL: dict[str, Any] = {"required": False, "allow_blank": True}


class ReviewCommentSerializer(serializers.ModelSerializer[ReviewComment]):
    class Meta:
        model = ReviewComment
        fields = ("kind", "author", "text", "content_hash", "created_at")


class RevisionSerializer(RecordSerializer):
    trailing_fields = ("version", "updated_at")  # type: ignore[assignment]

    author = serializers.CharField(read_only=True)
    submitter = serializers.CharField(read_only=True, allow_null=True)
    approver = serializers.CharField(read_only=True, allow_null=True)
    approver_involvement = serializers.CharField(read_only=True, help_text="What the approver had changed in it.")
    comments = ReviewCommentSerializer(many=True, read_only=True)

    class Meta:
        model = Revision
        fields = (
            *("sif", "number", "state", "summary", "deviation", "author", "submitter", "submitted_at"),
            *("content_hash", "approver", "approver_involvement", "approved_at", "chain_head", "comments"),
        )


class EditRevisionSerializer(StrictSerializer):
    summary = serializers.CharField(required=False)
    deviation = serializers.CharField(**OPTIONAL)


class StartRevisionSerializer(EditRevisionSerializer):
    sif = RelatedId(queryset=Sif.objects.all())
    summary = serializers.CharField()


class ReviewTextSerializer(StrictSerializer):
    text = serializers.CharField(default="", allow_blank=True, help_text="Optional only when withdrawing.")


class ApproveRevisionSerializer(StrictSerializer):
    content_hash = serializers.CharField(help_text="Of the content that you read.")
    password = serializers.CharField(trim_whitespace=False, write_only=True)
    deviation = serializers.CharField(help_text="Blank keeps the author's.", **OPTIONAL)
    comment = serializers.CharField(**OPTIONAL)


class RevisionComparisonSerializer(serializers.Serializer[Any]):
    changes = Structure(help_text="Each with `section`, `path`, `kind`, `minor`, `label`, `before` and `after`.")
    summary = serializers.CharField(help_text="The changes in one sentence. Blank if there are none.")
    shortfalls = serializers.ListField(child=serializers.CharField(), help_text="What this revision falls short in.")
    as_designed = VerdictSerializer()
    concerns = ConcernSerializer(many=True, help_text="Those as designed that this revision holds.")


class RevisionViewSet(ReadOnlyViewSet):
    """A SIF's revisions, newest first. The steps of a review honour If-Match where it is sent."""

    queryset = Revision.objects.select_related("sif", "author", "submitter", "approver", "approval").prefetch_related(
        "comments"
    )
    serializer_class = RevisionSerializer
    filterset_fields = ("sif", "state", "number")
    search_fields = ("sif__tag", "summary")

    def _revision(self, role: Role | None) -> Revision:
        revision = self.get_object()
        require(self.user, role or services.commenting_role(roles_in(self.user, revision.plant)), revision.plant)
        if "If-Match" in self.request.headers or self.request.method == "PATCH":
            require_version(self.request, revision)
        return revision

    def _answer(self, revision: Revision) -> Response:
        return self.respond(self.reread(revision))

    @extend_schema(request=StartRevisionSerializer, responses={201: RevisionSerializer})
    def create(self, request: Request, **_: Any) -> Response:
        """Start a SIF's next revision, as a draft."""
        if not (is_site_administrator(self.user) or visible(self.user, Plant.objects.all(), Role.ENGINEER).exists()):
            raise PermissionDenied(f"This needs the {Role.ENGINEER} role.")
        revision = services.start_revision(by=self.user, **valid_body(request, StartRevisionSerializer))
        return self.respond(revision, status.HTTP_201_CREATED)

    @extend_schema(request=EditRevisionSerializer)
    def partial_update(self, request: Request, **_: Any) -> Response:
        """Change a draft's summary or deviation."""
        revision = self._revision(Role.ENGINEER)
        given = valid_body(request, EditRevisionSerializer)
        texts = {"summary": revision.summary, "deviation": revision.deviation} | given
        return self._answer(services.edit_revision(revision, by=self.user, **texts))

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def submit(self, request: Request, **_: Any) -> Response:
        """Freeze the SIF as it is now, for review."""
        revision = self._revision(Role.ENGINEER)
        valid_body(request, StrictSerializer)
        return self._answer(services.submit_revision(revision, by=self.user))

    @extend_schema(request=ReviewTextSerializer)
    @action(detail=True, methods=["post"])
    def comment(self, request: Request, **_: Any) -> Response:
        """Add a comment to an open revision."""
        revision = self._revision(None)
        services.comment_on_revision(revision, by=self.user, **valid_body(request, ReviewTextSerializer))
        return self._answer(revision)

    @extend_schema(request=ReviewTextSerializer)
    @action(detail=True, methods=["post"])
    def reject(self, request: Request, **_: Any) -> Response:
        """Send it back to its author as a draft, with the reason."""
        revision = self._revision(Role.APPROVER)
        given = valid_body(request, ReviewTextSerializer)
        return self._answer(services.reject_revision(revision, by=self.user, **given))

    @extend_schema(request=ReviewTextSerializer)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, **_: Any) -> Response:
        """Take it out of review, as a draft."""
        revision = self._revision(Role.ENGINEER)
        given = valid_body(request, ReviewTextSerializer)
        return self._answer(services.withdraw_revision(revision, by=self.user, **given))

    @extend_schema(request=ApproveRevisionSerializer)
    @action(detail=True, methods=["post"])
    def approve(self, request: Request, **_: Any) -> Response:
        """Sign the content's hash. Wrong passwords count with those at sign-in, and end in 429.

        Someone who has only single sign-on approves on the revision's page: a token does not show that they are there.
        """
        revision = self._revision(Role.APPROVER)
        require_password_holder(self.user, revision)
        try:
            sign(request._request, revision, by=self.user, **valid_body(request, ApproveRevisionSerializer))
        except LockedOut as lockout:
            raise Throttled(lockout.seconds, "Too many wrong passwords.") from None
        return self._answer(revision)

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(detail=True)
    def content(self, request: Request, **_: Any) -> Response:
        """All that the revision rests on: the document that `content_hash` is the hash of."""
        return Response(basis.content_of(self.get_object()))

    @extend_schema(
        parameters=[OpenApiParameter("to", int, description="Another revision's number. Without it, the present.")],
        responses=RevisionComparisonSerializer,
    )
    @action(detail=True)
    def compare(self, request: Request, **_: Any) -> Response:
        """What changes from this revision to another of its SIF, or to the present."""
        revision = self.get_object()
        check_parameters(request, ("to",))
        others = {str(each.number): each for each in revision.sif.revisions.all()}
        if (to := request.query_params.get("to")) is not None and to not in others:
            raise ValidationError({"to": f"Give the number of a revision of {revision.sif}, from 1 to {len(others)}."})
        if to:
            changes = basis.compare(basis.comparable(revision), basis.comparable(others[to]))
        else:
            changes = basis.changes_since(revision)
        verdict = verdict_in(content := basis.content_of(revision))
        answer = {"changes": changes, "shortfalls": basis.shortfalls(content), "concerns": verdict.concerns}
        return Response(
            RevisionComparisonSerializer(answer | {"as_designed": verdict, "summary": in_one_sentence(changes)}).data
        )


class InboxItemSerializer(serializers.Serializer[Any]):
    plant = serializers.CharField(source="plant.code")
    kind = serializers.CharField()
    title = serializers.CharField()
    url = serializers.CharField(help_text="Of its page.")
    since = serializers.DateTimeField()
    sif = serializers.IntegerField(allow_null=True, help_text="The SIF that it is about, which the rest describe.")
    as_designed = VerdictSerializer(source="verdicts.as_designed", allow_null=True)
    as_operated = VerdictSerializer(source="verdicts.as_operated", allow_null=True)
    concerns = ConcernSerializer(source="verdicts.concerns", many=True, allow_null=True)


class InboxView(GenericAPIView[Any]):
    serializer_class = InboxItemSerializer
    filter_backends = ()

    @extend_schema(responses=InboxItemSerializer(many=True))
    def get(self, request: Request) -> Response:
        """What waits for you in all your plants, the longest wait first."""
        check_parameters(request, PAGING)
        assert isinstance(request.user, User)
        items: Any = waiting_with_verdicts(request.user)  # a list pages as a queryset does
        page = self.paginate_queryset(items)
        return self.get_paginated_response(InboxItemSerializer(page, many=True).data)


routes = [("revisions", RevisionViewSet)]
urlpatterns = [path("inbox/", InboxView.as_view(), name="inbox")]
