"""The records of operation as JSON. Times are read and given in the plant's zone."""

from datetime import datetime
from typing import Any

from django.db import models
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from core.api.serializers import MAX_REASON, Choice, RecordSerializer, StrictSerializer
from operations.models import Bypass, Demand, Event, Failure, Procedure, ProofTest
from operations.models.planning import MAX_STEP_LENGTH, MAX_STEPS
from operations.records.checks import MAX_NAMED

TIME_FORMAT = "Write it like 2026-03-01T14:30 for the plant's time, or 2026-03-01T14:30+09:00."
EVENT_FIELDS = (
    *("notes", "current", "corrects", "corrected_by", "withdrawn", "correction_reason"),
    *("recorded_by", "recorded_at", "idempotency_key"),
)
SET_BY_SERVICES = ("corrects", "withdrawn", "correction_reason", "recorded_by", "recorded_at", "idempotency_key")


@extend_schema_field(OpenApiTypes.DATETIME)
class Moment(serializers.Field[datetime, str, str, Any]):
    """A time without an offset stays so, for the service to place in the plant's zone."""

    def to_internal_value(self, data: Any) -> datetime:
        try:
            return datetime.fromisoformat(data.strip())
        except (AttributeError, ValueError):
            raise serializers.ValidationError(TIME_FORMAT) from None

    def get_attribute(self, instance: Any) -> Any:
        moment = super().get_attribute(instance)
        return moment and moment.astimezone(instance.plant.zone)

    def to_representation(self, value: datetime) -> str:
        return value.isoformat()


@extend_schema_field({"oneOf": [{"type": "integer"}, {"type": "string"}]})
class IdOrTag(serializers.Field[Any, Any, Any, Any]):
    def to_internal_value(self, data: Any) -> int | str:
        if isinstance(data, str) or (type(data) is int and 0 < data < 2**63):
            return data
        raise serializers.ValidationError("Expected an instrument's id or tag.")

    def to_representation(self, value: int) -> int:
        return value


def instruments_field(help_text: str) -> serializers.ListField:
    return serializers.ListField(child=IdOrTag(), required=False, max_length=MAX_NAMED, help_text=help_text)


class OperationSerializer(RecordSerializer):
    serializer_field_mapping = {**RecordSerializer.serializer_field_mapping, models.DateTimeField: Moment}


class ProcedureSerializer(OperationSerializer):
    class Meta:
        model = Procedure
        fields = ("name", "sif", "kind", "precautions", "steps")


class EventSerializer(OperationSerializer):
    trailing_fields = ("external_id", "version", "updated_at")  # type: ignore[assignment]
    current = serializers.BooleanField(source="is_current", read_only=True, help_text="Not corrected or withdrawn.")
    corrected_by = serializers.SerializerMethodField(help_text="The record that took its place.")

    def get_corrected_by(self, event: Event) -> int | None:
        return event.correction.pk if hasattr(event, "correction") else None

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        # Read-only keys are otherwise ignored, and the wrong record would stand beside the new one.
        if self.instance is None and hasattr(self, "initial_data"):
            advice = {
                "corrects": "POST to the wrong record's correct/.",
                "withdrawn": "POST to the record's withdraw/.",
            }
            advice["idempotency_key"] = "Send it as the Idempotency-Key header."
            given = {key: text for key, text in advice.items() if self.initial_data.get(key)}
            if errors := {key: text for key, text in given.items() if self.fields[key].read_only}:
                raise serializers.ValidationError(errors)
        return super().validate(attrs)


class TestStepSerializer(StrictSerializer):
    section = serializers.CharField(required=False, allow_blank=True, max_length=MAX_STEP_LENGTH)
    text = serializers.CharField(max_length=MAX_STEP_LENGTH)
    done = serializers.BooleanField()


class ProofTestSerializer(EventSerializer):
    instruments = instruments_field("Those tested. With neither these nor `groups`, the test covers the whole SIF.")
    groups = serializers.ListField(
        child=serializers.CharField(),
        required=False,
        max_length=MAX_NAMED,
        help_text="Groups tested as a whole, by name or id. They are stored under the names that they have then.",
    )
    group_ids = serializers.ListField(
        child=serializers.CharField(allow_null=True), read_only=True, help_text="For each of `groups`; null if unknown."
    )
    steps = serializers.ListField(child=TestStepSerializer(), required=False, max_length=MAX_STEPS)

    class Meta:
        model = ProofTest
        fields: tuple[str, ...] = (
            *("sif", "kind", "performed_at", "performed_by", "procedure", "steps", "instruments", "groups"),
            *("group_ids", "as_found", "as_left", "faults", "response_time", *EVENT_FIELDS),
        )
        read_only_fields = SET_BY_SERVICES


class DemandSerializer(EventSerializer):
    class Meta:
        model = Demand
        fields: tuple[str, ...] = ("sif", "kind", "occurred_at", "cause", "outcome", "response_time", *EVENT_FIELDS)
        read_only_fields = SET_BY_SERVICES


class FailureSerializer(EventSerializer):
    class Meta:
        model = Failure
        fields: tuple[str, ...] = (
            *("instrument", "device", "effect", "detection", "nature", "found_by", "found_at", "description"),
            *("repaired_at", "remedy", "test", *EVENT_FIELDS),
        )
        read_only_fields = SET_BY_SERVICES


class BypassSerializer(EventSerializer):
    instruments = instruments_field("Those bypassed. With none, the whole function is.")
    overdue = serializers.SerializerMethodField(help_text="Still in place after its time limit.")

    class Meta:
        model = Bypass
        fields: tuple[str, ...] = (
            *("sif", "instruments", "reason", "compensating_measures", "authorised_by"),
            *("started_at", "expires_at", "ended_at", "overdue", *EVENT_FIELDS),
        )
        read_only_fields = SET_BY_SERVICES

    def get_overdue(self, bypass: Bypass) -> bool:
        return bypass.is_current and bypass.is_overdue


class EventWithdrawalSerializer(StrictSerializer):
    correction_reason = serializers.CharField(max_length=MAX_REASON, help_text="What was wrong with the record.")


def correction_of(shape: type[EventSerializer]) -> type[EventSerializer]:
    """The same keys, with a reason. Those left out keep the wrong record's values."""

    def get_fields(self: Any) -> dict[str, Any]:
        fields = shape.get_fields(self)
        for field in fields.values():
            field.required = False
        return fields | dict(EventWithdrawalSerializer().get_fields())

    return type(f"{shape.Meta.model.__name__}CorrectionSerializer", (shape,), {"get_fields": get_fields})


class BypassEndSerializer(StrictSerializer):
    ended_at = Moment(required=False, help_text="Now, unless given.")


class FailureRepairSerializer(StrictSerializer):
    repaired_at = Moment(required=False, help_text="Now, unless given.")
    remedy = Choice(Failure.Remedy.choices, default=Failure.Remedy.REPAIR.value)
