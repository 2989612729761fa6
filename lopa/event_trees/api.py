from typing import Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiExample, extend_schema, extend_schema_serializer
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.errors import Conflict
from core.api.serializers import RecordSerializer
from core.api.viewsets import RecordViewSet
from lopa.event_trees.services import document_of, evaluate, save_event_tree
from lopa.models.event_trees import EventTree

BRANCHES = [
    {"name": "Ignites", "probability": 0.1, "outcome": "Fire", "cost": 500_000},
    {"name": "Does not", "outcome": "Spill", "cost": 2_000},
]
STRUCTURE = {
    "initiator": {"name": "Leak", "frequency": 0.01},
    "barriers": ["Ignition"],
    "tree": {"barrier": "Ignition", "branches": BRANCHES},
}
EXAMPLE = {"plant": "P1", "name": "Pump seal leak", "structure": STRUCTURE}


@extend_schema_serializer(examples=[OpenApiExample("An event tree", EXAMPLE, request_only=True)])
class EventTreeSerializer(RecordSerializer):
    class Meta:
        model = EventTree
        fields = ("name", "description", "hazard", "structure")


class EventTreeViewSet(RecordViewSet):
    """Event trees. A branch of `structure` gives the id of a `sif` or a `fault_tree` to take its failure."""

    queryset = EventTree.objects.all()
    serializer_class = EventTreeSerializer
    filterset_fields = ("name", "hazard")
    search_fields = ("name", "description")

    def save(self, record: EventTree, options: dict[str, Any]) -> None:
        save_event_tree(record, by=self.user, **options)

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(detail=True)
    def result(self, request: Request, **_: Any) -> Response:
        """Calculated from the present data; 409 while a SIF or fault tree that it names is incomplete."""
        evaluation = evaluate(self.get_object())
        if evaluation.missing:
            raise Conflict(evaluation.missing)
        return Response((evaluation.output or {}) | {"findings": evaluation.findings})

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(detail=True)
    def document(self, request: Request, **_: Any) -> Response:
        """The self-contained document behind the result, for `calculate/` or `sifline calc`."""
        return Response(document_of(self.get_object()))


routes = [("event-trees", EventTreeViewSet)]
