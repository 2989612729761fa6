from typing import Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiExample, extend_schema, extend_schema_serializer
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.filters import check_parameters
from core.api.serializers import RecordSerializer
from core.api.viewsets import RecordViewSet
from simulation.models.sizing import Sizing
from simulation.sizing.services import KIND, current_output, save_sizing

VALVE = {
    "kind": KIND,
    "method": "A",
    "bottle_volume": "10 L",
    "supply_pressure": "200 barg",
    "temperature": "15 degC",
    "actuators": [
        {"name": "Valve", "close_volume": "0 L", "open_volume": "2 L", "openings": 3, "operating_pressure": "120 bar"}
    ],
}
EXAMPLE = {"plant": "P1", "name": "Shutdown valve", "document": VALVE}


@extend_schema_serializer(examples=[OpenApiExample("A spring-return valve", EXAMPLE, request_only=True)])
class SizingSerializer(RecordSerializer):
    class Meta:
        model = Sizing
        fields = ("name", "description", "sif", "document")


class SizingViewSet(RecordViewSet):
    """Hydraulic sizings. `document` is a `hydraulic_sizing` document, and is calculated whenever it is saved."""

    queryset = Sizing.objects.all()
    serializer_class = SizingSerializer
    filterset_fields = ("name", "sif")
    search_fields = ("name", "description")

    def save(self, record: Sizing, options: dict[str, Any]) -> None:
        save_sizing(record, by=self.user, **options)

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(detail=True)
    def result(self, request: Request, **_: Any) -> Response:
        """The document's result, in SI base units with absolute pressures."""
        sizing = self.get_object()
        check_parameters(request, ())
        return Response(current_output(sizing))


routes = [("sizings", SizingViewSet)]
