from typing import Any

from rest_framework import serializers

from core.api.serializers import MAX_REASON, Choice, Number, RelatedId, StrictSerializer
from operations.models import Deferral, Kind
from operations.records.serializers import OperationSerializer
from sif_registry.models import Sif


class DeferralEffectSerializer(serializers.Serializer[Any]):
    pfd_design = serializers.FloatField(allow_null=True)
    pfd_deferred = serializers.FloatField(allow_null=True)
    target = serializers.FloatField(allow_null=True)
    meets_target = serializers.BooleanField(allow_null=True)
    doubtful = serializers.BooleanField(default=False, help_text="The target is met, but the design is in doubt.")
    note = serializers.CharField(allow_null=True)


class PostponedTestSerializer(serializers.Serializer[Any]):
    interval = serializers.FloatField(help_text="In hours.")
    due_on = serializers.DateField()


class DeferralSerializer(OperationSerializer):
    trailing_fields = ("version", "updated_at")  # type: ignore[assignment]
    postponed = PostponedTestSerializer(many=True, read_only=True)
    effect = DeferralEffectSerializer(read_only=True, help_text="When it was asked for; once approved, as approved.")
    requested_by = serializers.CharField(read_only=True, allow_null=True, source="requested_by.username")
    decided_by = serializers.CharField(read_only=True, allow_null=True, source="decided_by.username")

    class Meta:
        model = Deferral
        read_only_fields = ("due_on", "status", "requested_at", "decided_at", "decision_comment")
        fields = (
            *("sif", "kind", "due_on", "until", "reason", "postponed", "effect", "status"),
            *("requested_by", "requested_at", "decided_by", "decided_at", "decision_comment"),
        )


class DeferralQuestionSerializer(StrictSerializer):
    sif = RelatedId(queryset=Sif.objects.all())
    kind = Choice(Kind.choices, default=Kind.PROOF.value)
    until = serializers.DateField()


class DeferralCommentSerializer(StrictSerializer):
    comment = serializers.CharField(default="", allow_blank=True, max_length=MAX_REASON)


class DeferralApprovalSerializer(DeferralCommentSerializer):
    pfd_deferred = Number(
        required=False, help_text="The figure that you accept; by default the request's. Refused if it has since grown."
    )
