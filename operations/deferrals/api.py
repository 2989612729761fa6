from typing import Any

from django.core.exceptions import PermissionDenied
from drf_spectacular.utils import extend_schema
from rest_framework import status
from rest_framework.decorators import action
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from core.access import roles_in
from core.api.filters import check_parameters
from core.api.serializers import valid_body
from core.roles import Role
from operations.deferrals import serializers, services
from operations.models import Deferral
from operations.records.api import ActionsViewSet


class DeferralViewSet(ActionsViewSet):
    """Requests to put a due test off."""

    queryset = Deferral.objects.select_related("requested_by", "decided_by")
    serializer_class = serializers.DeferralSerializer
    filterset_fields = ("sif", "kind", "status")
    search_fields = ("sif__tag", "reason")

    def create(self, request: Request, **_: Any) -> Response:
        """Ask to put off every test of this kind that is due before `until`. The answer holds the effect on PFD."""
        plant = self.target_plant(Deferral.write_role)
        asked = Deferral(**valid_body(request, serializers.DeferralSerializer))
        if asked.sif.plant != plant:
            raise ValidationError({"sif": "This plant has no such SIF."})
        made = services.request_deferral(asked.sif, asked.kind, asked.until, by=self.user, reason=asked.reason)
        return self.respond(made, status.HTTP_201_CREATED)

    @extend_schema(parameters=[serializers.DeferralQuestionSerializer], responses=serializers.DeferralEffectSerializer)
    @action(detail=False)
    def effect(self, request: Request, **_: Any) -> Response:
        """What a deferral would do to the PFD, as of now. Stores nothing."""
        check_parameters(request, ("sif", "kind", "until"))
        asked = serializers.DeferralQuestionSerializer(data=request.query_params.dict(), context={"request": request})
        asked.is_valid(raise_exception=True)
        return Response(services.draft_deferral(**asked.validated_data).effect)

    @extend_schema(request=serializers.DeferralApprovalSerializer)
    @action(detail=True, methods=["post"])
    def approve(self, request: Request, **_: Any) -> Response:
        """By an approver who did not ask for it. It needs a comment if the SIF would miss its target."""
        deferral, given = self.record_for(Role.APPROVER), valid_body(request, serializers.DeferralApprovalSerializer)
        seen = given.get("pfd_deferred", deferral.effect.get("pfd_deferred"))
        return self.respond(services.approve_deferral(deferral, by=self.user, comment=given["comment"], seen=seen))

    @extend_schema(request=serializers.DeferralCommentSerializer)
    @action(detail=True, methods=["post"])
    def reject(self, request: Request, **_: Any) -> Response:
        """By an approver, with a comment."""
        deferral, given = self.record_for(Role.APPROVER), valid_body(request, serializers.DeferralCommentSerializer)
        return self.respond(services.reject_deferral(deferral, by=self.user, **given))

    @extend_schema(request=serializers.DeferralCommentSerializer)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, **_: Any) -> Response:
        """By its requester or an approver. Withdrawing an approved one brings the due date back."""
        deferral = self.get_object()
        if deferral.requested_by != self.user and Role.APPROVER not in roles_in(self.user, deferral.plant):
            raise PermissionDenied("Only its requester or an approver can withdraw a deferral.")
        given = valid_body(request, serializers.DeferralCommentSerializer)
        return self.respond(services.withdraw_deferral(deferral, by=self.user, **given))


routes = [("deferrals", DeferralViewSet)]
