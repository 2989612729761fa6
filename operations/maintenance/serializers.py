"""Events as a maintenance system sends them: by plant code and tag, with no ids."""

from typing import Any

from django.urls import reverse
from rest_framework import serializers

from core.api.serializers import Choice, Quantity, reason_field
from operations.models import Bypass, Demand, Event, Failure, ProofTest
from operations.records.checks import MAX_NAMED
from operations.records.idempotency import MAX_KEY
from operations.records.serializers import (
    BypassSerializer,
    DemandSerializer,
    EventSerializer,
    FailureSerializer,
    Moment,
    ProofTestSerializer,
)
from sifcalc.units import Dimension

ROUTES = {ProofTest: "proof-tests", Demand: "demands", Failure: "failures", Bypass: "bypasses"}
ADDRESSING = ("type", "plant", "tag", "sif", "instruments", "idempotency_key")


class TimeWithUnit(Quantity):
    """Elsewhere a bare number is in hours, which no one means by a response time."""

    _spectacular_annotation = {"field": str}

    def to_internal_value(self, data: Any) -> float:
        if not isinstance(data, str) or not any(map(str.isalpha, data[-1:])):
            raise serializers.ValidationError('Give it with its unit, such as "4.5 s".')
        return super().to_internal_value(data)


class ByTag(EventSerializer):
    # Put before a record's serializer, it swaps ids for tags and names, and drops what is only read.

    def get_fields(self) -> dict[str, Any]:
        model = self.Meta.model
        own = {name: field for name, field in super().get_fields().items() if not field.read_only}
        own = {name: field for name, field in own.items() if name not in (*ADDRESSING, "instrument", "device")}
        where = "The instrument's tag." if model is Failure else "The tag of a SIF, or of one of its instruments."
        fields = {
            "type": Choice([model.record_type]),
            "plant": serializers.CharField(help_text="The plant's code."),
            "tag": serializers.CharField(required=model is Failure, help_text=where),
            "idempotency_key": serializers.CharField(required=False, max_length=MAX_KEY),
            "reason": reason_field(),
        }
        if model is not Failure:
            fields["sif"] = serializers.CharField(
                required=False, help_text="Its tag, if the instrument serves several."
            )
        if model in (ProofTest, Bypass):
            fields["instruments"] = serializers.ListField(
                child=serializers.CharField(),
                required=False,
                max_length=MAX_NAMED,
                help_text="The tags of the instruments, where it was not the whole SIF.",
            )
        if "procedure" in own:
            own["procedure"] = serializers.CharField(required=False, allow_null=True, help_text="Its name.")
        if "response_time" in own:
            own["response_time"] = TimeWithUnit(
                dimension=Dimension.DURATION, positive=True, required=False, allow_null=True, help_text="Such as 4.5 s."
            )
        return fields | own

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        return attrs


class ProofTestEventSerializer(ByTag, ProofTestSerializer):
    pass


class DemandEventSerializer(ByTag, DemandSerializer):
    pass


class FailureEventSerializer(ByTag, FailureSerializer):
    pass


class BypassEventSerializer(ByTag, BypassSerializer):
    pass


SHAPES: dict[str, Any] = {
    shape.Meta.model.record_type: shape
    for shape in (ProofTestEventSerializer, DemandEventSerializer, FailureEventSerializer, BypassEventSerializer)
}


class EventReceiptSerializer(serializers.Serializer[Any]):
    """It holds only what never changes, so that a retry gets the very same."""

    type = serializers.ChoiceField(list(SHAPES), source="record_type")
    id = serializers.IntegerField()
    url = serializers.SerializerMethodField(help_text="The whole record.")
    plant = serializers.CharField(source="plant.code")
    sif = serializers.IntegerField(source="sif_id", allow_null=True, help_text="Null for a failure.")
    time = Moment(help_text="When it happened, with the plant's offset.")
    recorded_at = Moment()
    idempotency_key = serializers.CharField()

    def get_url(self, event: Event) -> str:
        return self.context["request"].build_absolute_uri(reverse(f"api:{ROUTES[type(event)]}-detail", args=[event.pk]))
