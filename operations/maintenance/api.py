"""What a maintenance system needs: it pulls the tests that are due, and posts what happened."""

from typing import Any

from django.db.models import QuerySet
from django.urls import path
from drf_spectacular.utils import OpenApiExample, PolymorphicProxySerializer, extend_schema
from rest_framework import mixins, status
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView
from rest_framework.viewsets import GenericViewSet

from core.access import visible
from core.api.filters import check_parameters
from core.api.parsers import StrictJSONParser
from operations.maintenance.due import DueTestFilters, DueTestSerializer, add_parts
from operations.maintenance.events import Delivery
from operations.maintenance.serializers import SHAPES, EventReceiptSerializer
from operations.models import DueTest
from operations.records.idempotency import KEY_PARAMETER, REPLAYED

EXAMPLE_EVENT = {
    "type": "proof_test",
    "plant": "P1",
    "tag": "XV-1",
    "performed_at": "2025-03-01T14:30",
    "performed_by": "Day shift",
    "as_found": "pass",
    "as_left": "pass",
    "response_time": "4.5 s",
    "idempotency_key": "WO-4711",
}


class ObjectOrListParser(StrictJSONParser):
    takes_lists = True


def _any_event(*, many: bool = False) -> PolymorphicProxySerializer:
    return PolymorphicProxySerializer(
        component_name="Event", serializers=SHAPES, resource_type_field_name="type", many=many or None
    )


def _one_or_many(name: str, one: Any, many: Any) -> PolymorphicProxySerializer:
    return PolymorphicProxySerializer(name, [one, many], resource_type_field_name=None, many=False)


class EventsView(APIView):
    parser_classes = [ObjectOrListParser]

    @extend_schema(
        request=_one_or_many("Events", _any_event(), _any_event(many=True)),
        responses={201: _one_or_many("EventReceipts", EventReceiptSerializer, EventReceiptSerializer(many=True))},
        parameters=[KEY_PARAMETER],
        examples=[OpenApiExample("A test of one valve", EXAMPLE_EVENT, request_only=True)],
    )
    def post(self, request: Request) -> Response:
        """Record one test, demand, failure or bypass by tag, or a list of up to 500: all of them, or none."""
        check_parameters(request, ())
        delivery = Delivery(request)
        events = delivery.record()
        receipts = EventReceiptSerializer(events, many=True, context={"request": request}).data
        headers = REPLAYED if events and delivery.replayed == len(events) else None
        return Response(receipts if delivery.is_list else receipts[0], status.HTTP_201_CREATED, headers=headers)


class DueTestViewSet(mixins.ListModelMixin, GenericViewSet[DueTest]):
    """One row for each SIF in use, kind of test and interval: unknown dates first, then by deadline."""

    queryset = DueTest.objects.select_related("plant", "sif")
    serializer_class = DueTestSerializer
    filterset_class = DueTestFilters
    filterset_fields = ("sif", "kind")
    search_fields = ("sif__tag", "covers")
    extra_ordering = {"tag": "sif__tag"}

    def get_queryset(self) -> QuerySet[DueTest]:
        return visible(self.request.user, super().get_queryset())

    def paginate_queryset(self, queryset: Any) -> list[Any]:
        add_parts(rows := list(super().paginate_queryset(queryset) or ()))
        return rows


urlpatterns = [path("events/", EventsView.as_view(), name="events")]
routes = [("due-tests", DueTestViewSet)]
