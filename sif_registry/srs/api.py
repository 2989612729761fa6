from typing import Any

from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from core.access import visible
from core.api.filters import check_parameters
from core.api.serializers import RecordSerializer
from core.api.viewsets import EditableViewSet, RecordViewSet
from core.models import Unit
from sif_registry.models import Sif
from sif_registry.models.srs import PlantClause, Srs
from sif_registry.schemas.srs import READERS
from sif_registry.srs.compose import compose
from sif_registry.srs.matrix import cause_and_effect
from sif_registry.srs.points import points_of, under_present_names
from sif_registry.srs.services import require_editable, save_srs


class SrsSerializer(RecordSerializer):
    leading_fields = ()  # type: ignore[assignment]
    trailing_fields = ("version", "updated_at")  # type: ignore[assignment]

    updated_at = serializers.DateTimeField(read_only=True, allow_null=True, help_text="Null until it is first saved.")
    groups = serializers.SerializerMethodField(help_text="The names that `measurements` and `outputs` take.")
    group_ids = serializers.SerializerMethodField(help_text="By field and name. An id may stand for a name as a key.")
    specification = serializers.SerializerMethodField(help_text="Every clause as it stands, and what is missing.")

    class Meta:
        model = Srs
        fields = (
            *("sif", "process_safety_time", "response_time", "trip_principle"),
            *("clauses", "measurements", "outputs", "groups", "group_ids", "specification", "version", "updated_at"),
        )
        read_only_fields = ("sif",)

    def get_groups(self, srs: Srs) -> dict[str, list[str]]:
        return {part: [point.name for point in points] for part, points in points_of(srs.sif, srs).items()}

    def get_group_ids(self, srs: Srs) -> dict[str, dict[str, str]]:
        return {part: {point.name: point.id for point in points} for part, points in points_of(srs.sif, srs).items()}

    @extend_schema_field(OpenApiTypes.OBJECT)
    def get_specification(self, srs: Srs) -> dict[str, Any]:
        return compose(srs.sif)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        for part in READERS if self.partial else ():
            if isinstance(attrs.get(part), dict):
                srs: Any = self.instance
                named = {srs.group_of(part, key) or key for key in attrs[part]}
                kept = {key: row for key, row in getattr(srs, part).items() if srs.group_of(part, key) not in named}
                merged = kept | attrs[part]
                attrs[part] = {key: row for key, row in merged.items() if row is not None}
        return attrs


class SrsViewSet(EditableViewSet):
    """A SIF's SRS, of version 0 until first saved. PATCH replaces only the rows that it names; null removes one."""

    queryset = Sif.objects.all()
    serializer_class = SrsSerializer

    def get_object(self) -> Srs:
        return under_present_names(Srs.of(super().get_object()))

    def authorise(self, record: Any) -> None:
        require_editable(record.sif, self.user)

    def save(self, record: Any, options: dict[str, Any]) -> None:
        save_srs(record, by=self.user, **options)

    def reread(self, record: Any) -> Any:
        return record


class PlantClauseSerializer(RecordSerializer):
    class Meta:
        model = PlantClause
        fields = ("key", "text", "not_applicable")


class PlantClauseViewSet(RecordViewSet):
    """Wording that every SRS in a plant inherits unless it has its own."""

    queryset = PlantClause.objects.all()
    serializer_class = PlantClauseSerializer
    filterset_fields = ("key",)
    search_fields = ("key", "text")


class CauseAndEffectView(APIView):
    @extend_schema(responses=OpenApiTypes.OBJECT)
    def get(self, request: Request, pk: int) -> Response:
        """The unit's cause-and-effect matrix. Each cause has one entry in `actions` for each of `effects`."""
        unit = get_object_or_404(visible(request.user, Unit.objects.all()), pk=pk)
        check_parameters(request, ())
        return Response(cause_and_effect(unit))


SRS_ACTIONS: dict[str, Any] = {"get": "retrieve", "put": "update", "patch": "partial_update"}

routes = [("plant-clauses", PlantClauseViewSet)]
urlpatterns = [
    path("sifs/<int:pk>/srs/", SrsViewSet.as_view(SRS_ACTIONS, detail=True), name="sifs-srs"),
    path("units/<int:pk>/cause-and-effect/", CauseAndEffectView.as_view(), name="units-cause-and-effect"),
]
