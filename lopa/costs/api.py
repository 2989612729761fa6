from dataclasses import asdict
from typing import Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.filters import check_parameters
from core.api.serializers import RecordSerializer
from core.api.viewsets import RecordViewSet
from lopa.costs.evaluation import evaluate
from lopa.costs.pages import PRICES, TERMS
from lopa.models.costs import CostOption, CostStudy


class CostStudySerializer(RecordSerializer):
    class Meta:
        model = CostStudy
        fields = ("name", "description", "event_tree", *TERMS)


class CostOptionSerializer(RecordSerializer):
    class Meta:
        model = CostOption
        fields = ("study", "name", "sif", *PRICES, "notes")


class CostStudyViewSet(RecordViewSet):
    """Cost-benefit studies. Their options are under `cost-options/`."""

    queryset = CostStudy.objects.all()
    serializer_class = CostStudySerializer
    filterset_fields = ("name", "event_tree")
    search_fields = ("name", "description")

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(detail=True)
    def result(self, request: Request, **_: Any) -> Response:
        """`status`, `missing`, the ids of the `options` in order, and the `result`, which is null while incomplete."""
        study = self.get_object()
        check_parameters(request, ())
        found = evaluate(study)
        return Response(
            {
                "status": "complete" if found.output else "incomplete",
                "missing": [asdict(problem) for problem in found.missing],
                "options": [option.pk for option in found.options],
                "result": found.output,
            }
        )

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(detail=True)
    def document(self, request: Request, **_: Any) -> Response:
        """The `cost_benefit` document that gives the result; 409 while the study is incomplete."""
        study = self.get_object()
        check_parameters(request, ())
        return Response(evaluate(study).complete_document())


class CostOptionViewSet(RecordViewSet):
    """The options of cost-benefit studies, each a SIF with its costs."""

    queryset = CostOption.objects.all()
    serializer_class = CostOptionSerializer
    filterset_fields = ("study", "sif")
    search_fields = ("name", "notes")


routes = [("cost-studies", CostStudyViewSet), ("cost-options", CostOptionViewSet)]
