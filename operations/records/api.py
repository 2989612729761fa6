"""Procedures, tests, demands, failures and bypasses."""

from datetime import datetime
from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.serializers import valid_body
from core.api.viewsets import EditableViewSet, ReadOnlyViewSet, RecordViewSet
from core.changes import change
from core.roles import Role
from core.services.records import require_writable
from operations.models import Bypass, Demand, Failure, Procedure, ProofTest
from operations.records import serializers, services
from operations.records.api_filters import BypassFilters, EventFilters, FailureFilters
from operations.records.idempotency import KEY_PARAMETER, REPLAYED, Claim, digest_of, header_key
from operations.records.times import in_plant_zone


class ProcedureViewSet(RecordViewSet):
    queryset = Procedure.objects.all()
    serializer_class = serializers.ProcedureSerializer
    filterset_fields = ("name", "sif", "kind")
    search_fields = ("name", "sif__tag")


class ActionsViewSet(ReadOnlyViewSet):
    # Its records change only by steps that each state allows once, so they need no If-Match.
    history = EditableViewSet.history

    def record_for(self, role: Role) -> Any:
        record = self.get_object()
        require_writable(self.user, role, record.plant)
        return record


class EventViewSet(ActionsViewSet):
    filterset_class: Any = EventFilters
    serializer_class: Any

    def narrow(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        return super().narrow(rows.select_related("correction"))

    @extend_schema(parameters=[KEY_PARAMETER])
    def create(self, request: Request, **_: Any) -> Response:
        """Record it. A time without an offset is the plant's."""
        model = self.serializer_class.Meta.model
        plant, key = self.target_plant(model.write_role), header_key(request)
        claim = Claim(key, digest_of([model.record_type, request.data]))
        with change(self.user):
            earlier = claim.earlier(plant) if key else None
            if earlier is None:
                values = valid_body(request, self.serializer_class)
                reason = self._audit_reason(values)
                event = model(**values)
                if key:
                    claim.mark(event)
                services.record_event(event, by=self.user, reason=reason)
        response = self.respond(self.reread(earlier or event), status.HTTP_201_CREATED)
        for name, value in REPLAYED.items() if earlier else ():
            response[name] = value
        return response

    @action(detail=True, methods=["post"])
    def correct(self, request: Request, **_: Any) -> Response:
        """Make a new record that takes this one's place. Keys that are left out keep their values."""
        wrong = self.record_for(Role.TECHNICIAN)
        changes = valid_body(request, CORRECTIONS[type(wrong)], wrong)
        reason = self._audit_reason(changes)
        if changes.get("external_id") == wrong.external_id:  # it stays with the first record
            del changes["external_id"]
        if "instrument" in changes and changes["instrument"] != wrong.instrument:
            changes.setdefault("device", None)
        return self._successor(
            services.record_event(services.draft_correction(wrong, **changes), by=self.user, reason=reason)
        )

    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, **_: Any) -> Response:
        """Make a new record which says that this one never happened, or was recorded twice."""
        wrong = self.record_for(Role.TECHNICIAN)
        reason = valid_body(request, serializers.EventWithdrawalSerializer)["correction_reason"]
        return self._successor(services.withdraw_event(wrong, by=self.user, reason=reason))

    def _audit_reason(self, values: dict[str, Any]) -> str:
        """A bypass's reason is its own field."""
        return "" if self.serializer_class.Meta.model is Bypass else values.pop("reason", "")

    def _successor(self, event: Any) -> Response:
        response = self.respond(self.reread(event), status.HTTP_201_CREATED)
        response["Location"] = self.request.build_absolute_uri(f"../../{event.pk}/")
        return response


CORRECTIONS: dict[Any, Any] = {}


def described(view: type[EventViewSet]) -> type[EventViewSet]:
    shape = view.serializer_class
    correction = CORRECTIONS[shape.Meta.model] = serializers.correction_of(shape)
    return extend_schema_view(
        correct=extend_schema(request=correction, responses={201: shape}),
        withdraw=extend_schema(request=serializers.EventWithdrawalSerializer, responses={201: shape}),
    )(view)


def _is_already(event: Any, stored: datetime | None, given: datetime | None) -> bool:
    """Whether the request repeats one that was carried out, as a retry does."""
    return bool(stored and given and event.is_current and in_plant_zone(given, event.plant) == stored)


@described
class ProofTestViewSet(EventViewSet):
    """Proof and partial stroke tests."""

    queryset = ProofTest.objects.all()
    serializer_class = serializers.ProofTestSerializer
    filterset_fields = ("sif", "kind", "procedure", "as_found", "as_left", "idempotency_key")
    search_fields = ("sif__tag", "performed_by", "faults", "notes")


@described
class DemandViewSet(EventViewSet):
    """Real demands and spurious trips."""

    queryset = Demand.objects.all()
    serializer_class = serializers.DemandSerializer
    filterset_fields = ("sif", "kind", "outcome", "idempotency_key")
    search_fields = ("sif__tag", "cause", "notes")


@described
class FailureViewSet(EventViewSet):
    """Failures of instruments."""

    queryset = Failure.objects.all()
    serializer_class = serializers.FailureSerializer
    filterset_class = FailureFilters
    filterset_fields = ("instrument", "device", "effect", "detection", "nature", "found_by", "test", "idempotency_key")
    search_fields = ("instrument__tag", "description", "notes")

    @extend_schema(request=serializers.FailureRepairSerializer)
    @action(detail=True, methods=["post"])
    def repair(self, request: Request, **_: Any) -> Response:
        """Fill in the repair or replacement. Sending the same again changes nothing."""
        failure, given = self.record_for(Role.TECHNICIAN), valid_body(request, serializers.FailureRepairSerializer)
        at, remedy = given.get("repaired_at"), given["remedy"]
        if not (_is_already(failure, failure.repaired_at, at) and remedy == failure.remedy):
            services.repair_failure(failure, by=self.user, at=at, remedy=remedy)
        return self.respond(self.reread(failure))


@described
class BypassViewSet(EventViewSet):
    """Bypasses of a SIF or of some of its instruments."""

    queryset = Bypass.objects.all()
    serializer_class = serializers.BypassSerializer
    filterset_class = BypassFilters
    filterset_fields = ("sif", "idempotency_key")
    search_fields = ("sif__tag", "reason", "authorised_by", "notes")

    @extend_schema(request=serializers.BypassEndSerializer)
    @action(detail=True, methods=["post"])
    def end(self, request: Request, **_: Any) -> Response:
        """Fill in the end. Sending the same time again changes nothing."""
        bypass = self.record_for(Role.TECHNICIAN)
        at = valid_body(request, serializers.BypassEndSerializer).get("ended_at")
        if not _is_already(bypass, bypass.ended_at, at):
            services.end_bypass(bypass, by=self.user, at=at)
        return self.respond(self.reread(bypass))


routes = [
    ("procedures", ProcedureViewSet),
    ("proof-tests", ProofTestViewSet),
    ("demands", DemandViewSet),
    ("failures", FailureViewSet),
    ("bypasses", BypassViewSet),
]
