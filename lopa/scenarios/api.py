from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django_filters import rest_framework as filters
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiExample, extend_schema, extend_schema_field, extend_schema_serializer
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.filters import PAGING, RecordFilters, check_parameters
from core.api.serializers import PlantCode, RecordSerializer, RelatedId, StrictSerializer, reason_field, valid_body
from core.api.viewsets import RecordViewSet
from core.errors import Refused
from lopa.models.scenarios import Layer, Scenario, ScenarioResult
from lopa.scenarios.doubts import doubts_about_risk
from lopa.scenarios.example_criteria import caution_on, example_categories
from lopa.scenarios.results import (
    AwaitedFigures,
    achieved_document,
    current_result,
    output_with_residual,
    status_of,
    with_results,
)
from lopa.scenarios.services import save_scenario, scenario_from_hazard
from sif_registry.models import Hazard
from sifcalc.lopa.document import TESTS

EXAMPLE = {
    "plant": "P1",
    "reference": "S-1",
    "title": "Tank overfills",
    "sif": 1,
    "severities": {"1": 4, "2": "none"},
    "worksheet": {"causes": [{"name": "Level loop fails", "type": "bpcs", "frequency": 0.1, "layers": [{"layer": 1}]}]},
}


class LayerSerializer(RecordSerializer):
    class Meta:
        model = Layer
        fields = (
            "name",
            "type",
            "description",
            "pfd",
            "pfh",
            "exposure",
            "sif",
            "fault_tree",
            "equipment",
            *TESTS,
            "independent_of_bpcs",
            "justification",
        )


class ScenarioResultSerializer(RecordSerializer):
    class Meta:
        model = ScenarioResult
        fields = (
            *("scenario", "scenario_version", "created_at", "cause", "engine_version"),
            *("document", "document_hash", "output", "missing"),
        )


class ProblemsSerializer(serializers.Serializer[Any]):
    path = serializers.CharField()
    message = serializers.CharField()


@extend_schema_serializer(examples=[OpenApiExample("A scenario", EXAMPLE, request_only=True)])
class ScenarioSerializer(RecordSerializer):
    status = serializers.SerializerMethodField(help_text="complete, incomplete, outdated or archived.")
    missing = serializers.SerializerMethodField(help_text="The cells that keep it incomplete.")
    caution = serializers.SerializerMethodField(help_text="Blank unless it rests on example risk criteria.")
    result = serializers.SerializerMethodField(help_text="With the residual risk at the figure that the SIF achieves.")
    doubts = serializers.SerializerMethodField(help_text="The errors that put a tolerable risk in doubt.")

    class Meta:
        model = Scenario
        fields = (
            *("reference", "title", "consequence", "notes", "unit", "hazard", "sif", "mode", "pfh_rule", "budget"),
            *("severities", "worksheet", "status", "missing", "caution", "result", "doubts"),
        )

    @cached_property
    def awaited(self) -> AwaitedFigures:
        """Read once for all the rows of a list."""
        return AwaitedFigures.matching()

    @cached_property
    def examples(self) -> dict[str, str]:
        return example_categories()

    def to_representation(self, instance: Scenario) -> dict[str, Any]:
        self.standing = current_result(instance, self.awaited)
        return super().to_representation(instance)

    def get_status(self, scenario: Scenario) -> str:
        return status_of(scenario, self.standing)

    @extend_schema_field(ProblemsSerializer(many=True))
    def get_missing(self, _: Scenario) -> list[dict[str, str]]:
        return self.standing.missing if self.standing else []

    def get_caution(self, scenario: Scenario) -> str:
        said = caution_on(scenario, self.examples)
        return said and f"This scenario {said}"

    def get_result(self, _: Scenario) -> dict[str, Any] | None:
        return output_with_residual(self.standing) if self.standing else None

    def get_doubts(self, scenario: Scenario) -> list[str]:
        output = self.standing.output if self.standing else None
        return doubts_about_risk(scenario, output) if output else []


class FromHazardSerializer(StrictSerializer):
    plant = PlantCode()
    hazard = RelatedId(queryset=Hazard.objects.all())
    reason = reason_field()

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if attrs["hazard"].plant != attrs["plant"]:
            raise serializers.ValidationError({"hazard": "This plant has no such hazard."})
        return attrs


class ScenarioFilters(RecordFilters):
    status = filters.ChoiceFilter(
        choices=[(each, each) for each in ("complete", "incomplete", "outdated")], method="by_status"
    )

    def by_status(self, rows: QuerySet[Any], _: str, wanted: str) -> QuerySet[Any]:
        awaited = AwaitedFigures.matching()
        return rows.filter(pk__in=[row.pk for row in rows if status_of(row, current_result(row, awaited)) == wanted])


class LayerViewSet(RecordViewSet):
    """The register of protection layers. A change recalculates every scenario that claims the layer."""

    queryset = Layer.objects.all()
    serializer_class = LayerSerializer
    filterset_fields = ("name", "type", "sif", "fault_tree")
    search_fields = ("name", "description", "equipment")


class ScenarioViewSet(RecordViewSet):
    """LOPA scenarios, each whole in one request. Saving one sets the requirement of its SIF."""

    queryset = Scenario.objects.all()
    serializer_class = ScenarioSerializer
    filterset_fields = ("reference", "unit", "hazard", "sif", "mode")
    filterset_class = ScenarioFilters
    search_fields = ("reference", "title", "consequence")

    def get_queryset(self) -> QuerySet[Any]:
        rows = super().get_queryset()
        return with_results(rows) if self.action == "list" else rows

    def save(self, record: Scenario, options: dict[str, Any]) -> None:
        save_scenario(record, by=self.user, **options)

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(detail=True)
    def document(self, request: Request, **_: Any) -> Response:
        """The `lopa` document that gives the scenario's `result`; 409 while there is none."""
        result = current_result(self.get_object())
        check_parameters(request, ())
        if result is None:
            raise Refused("This scenario is archived or out of date, so it has no current document.")
        if not result.complete:
            raise Refused(f"This scenario is incomplete. {result.verdict}")
        return Response(achieved_document(result))

    @extend_schema(responses=ScenarioResultSerializer(many=True), filters=False)
    @action(detail=True)
    def results(self, request: Request, **_: Any) -> Response:
        """Every stored result, newest first."""
        scenario = self.get_object()
        check_parameters(request, PAGING)
        page = self.paginate_queryset(scenario.results.select_related("plant"))
        return self.get_paginated_response(ScenarioResultSerializer(page, many=True, context={"request": request}).data)

    @extend_schema(request=FromHazardSerializer, responses={201: ScenarioSerializer})
    @action(detail=False, methods=["post"], url_path="from-hazard", url_name="from-hazard")
    def from_hazard(self, request: Request, **_: Any) -> Response:
        """Make a scenario from a hazard's causes, consequence, safeguards and severity."""
        self.authorise(None)
        body = valid_body(request, FromHazardSerializer)
        scenario = scenario_from_hazard(body["hazard"], by=self.user, reason=body.get("reason", ""))
        response = self.respond(scenario, status.HTTP_201_CREATED)
        response["Location"] = request.build_absolute_uri(f"../{scenario.pk}/")
        return response


routes = [("layers", LayerViewSet), ("scenarios", ScenarioViewSet)]
