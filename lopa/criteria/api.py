from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from core.access import visible
from core.api.filters import check_parameters
from core.api.serializers import RecordSerializer, StrictSerializer
from core.api.viewsets import RecordViewSet
from core.errors import Refused
from core.models import Plant
from core.roles import Role
from lopa.criteria.examples import add_example_criteria
from lopa.criteria.matrix import place_scenarios
from lopa.criteria.ratings import column_of, rating_of
from lopa.models.criteria import Category, RiskPolicy, Severity, policy_of


class PlantChoiceSerializer(StrictSerializer):
    plant = serializers.CharField(help_text="The plant's code.")


class RiskCategorySerializer(RecordSerializer):
    class Meta:
        model = Category
        fields = ("name", "is_example")


class CategoryViewSet(RecordViewSet):
    """Categories of consequence, such as safety."""

    queryset = Category.objects.all()
    serializer_class = RiskCategorySerializer
    filterset_fields = ("name", "is_example")
    search_fields = ("name",)

    @extend_schema(request=PlantChoiceSerializer, responses={201: OpenApiTypes.OBJECT})
    @action(detail=False, methods=["post"])
    def examples(self, request: Request) -> Response:
        """Give a plant that has no criteria the example categories and severities."""
        plant = self.target_plant(Role.ENGINEER)
        PlantChoiceSerializer(data=request.data).is_valid(raise_exception=True)
        add_example_criteria(plant, by=self.user)
        return Response({"results": self.get_serializer(self.get_queryset().filter(plant=plant), many=True).data}, 201)


class RiskSeveritySerializer(RecordSerializer):
    class Meta:
        model = Severity
        fields = ("category", "level", "name", "description", "tolerable_frequency")


class SeverityViewSet(RecordViewSet):
    """Severities, each with its tolerable frequency per year."""

    queryset = Severity.objects.all()
    serializer_class = RiskSeveritySerializer
    filterset_fields = ("category", "level")
    search_fields = ("name", "description")


class RiskPolicySerializer(RecordSerializer):
    class Meta:
        model = RiskPolicy
        fields = ("sum_causes", "frequency_bands", "cell_colours")


class RiskPolicyViewSet(RecordViewSet):
    """At most one for each plant. A plant without one sums causes and has the default matrix."""

    queryset = RiskPolicy.objects.all()
    serializer_class = RiskPolicySerializer

    def set_archived(self, record: RiskPolicy, archived: bool, reason: str) -> None:
        raise Refused("A risk policy is always in force. Change it instead.")


class RiskMatrixView(APIView):
    @extend_schema(responses=OpenApiTypes.OBJECT)
    def get(self, request: Request, plant: str) -> Response:
        """Each scenario by category, with its frequencies per year and its rating before and after protection."""
        found = get_object_or_404(visible(request.user, Plant.objects.all()), code=plant)
        check_parameters(request, ())
        policy, (placed, left_out) = policy_of(found), place_scenarios(found)
        edges = policy.frequency_bands
        rows = [
            {
                "scenario": item.scenario.pk,
                "category": item.severity.category_id,
                "severity": item.severity.pk,
                "unmitigated_frequency": item.unmitigated,
                "mitigated_frequency": item.mitigated,
                "residual_frequency": item.residual,
                "rating_before": rating_of(item.severity, column_of(item.unmitigated, edges), policy),
                "rating_after": rating_of(item.severity, column_of(item.after, edges), policy),
                "tolerable": item.tolerable,
                "doubts": item.doubts,
            }
            for item in placed
        ]
        missing = [{"scenario": scenario.pk, "reason": why} for scenario, why in left_out]
        return Response({"frequency_bands": edges, "placed": rows, "left_out": missing})


urlpatterns = [path("plants/<str:plant>/risk-matrix/", RiskMatrixView.as_view(), name="risk-matrix")]
routes = [("risk-categories", CategoryViewSet), ("severities", SeverityViewSet), ("risk-policies", RiskPolicyViewSet)]
