from typing import Any

from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from core.access import visible
from core.api.errors import Conflict
from core.api.filters import check_parameters
from sif_registry.design.concerns import why_out_of_date
from sif_registry.models import DeviceModel, Sif
from sifcalc import sif as engine
from sifcalc.bands import SILS
from sifcalc.errors import DocumentError, Problem
from sifcalc.sif.comparison import compare_methods
from verification.methods.devices import redundancy_of
from verification.models import Result, current_result


def _standing_result(request: Request, pk: int) -> Result:
    check_parameters(request, ())
    sif = get_object_or_404(visible(request.user, Sif.objects.select_related("standing__result")), pk=pk)
    result = current_result(sif)
    if result is None:
        raise Conflict([Problem(**why_out_of_date(sif.archived))])
    if result.output is None:
        raise Conflict([Problem(item["path"], item["message"]) for item in result.missing])
    return result


def _answer(result: Result, content: dict[str, Any]) -> Response:
    origin = {name: getattr(result, name) for name in ("document_hash", "engine_version", "status", "missing")}
    return Response({"result_id": result.pk, **origin, **content})


class MethodsView(APIView):
    @extend_schema(responses=OpenApiTypes.OBJECT)
    def get(self, request: Request, pk: int) -> Response:
        """The current result by all five methods, with each difference from `exact` and the reasons for large ones."""
        result = _standing_result(request, pk)
        content = compare_methods(result.document)
        if result.missing:  # an incomplete SIF has no verdict by any method
            content |= {"decisions": None, "verdicts_agree": None}
        return _answer(result, content)


class CurveView(APIView):
    @extend_schema(responses=OpenApiTypes.OBJECT)
    def get(self, request: Request, pk: int) -> Response:
        """PFD(t) by the exact method, its peak, and the share of the mission in each SIL band."""
        result = _standing_result(request, pk)
        try:
            return _answer(result, engine.pfd_curve(result.document))
        except DocumentError as error:  # the request is sound; it is this SIF that has no curve
            raise Conflict(error.problems) from None


class WorkingView(APIView):
    @extend_schema(responses=OpenApiTypes.OBJECT)
    def get(self, request: Request, pk: int) -> Response:
        """Every figure of the current result, with its formulas and their inputs."""
        result = _standing_result(request, pk)
        return _answer(result, {"working": engine.explain(result.document)})


class RedundancyQuery(serializers.Serializer[Any]):
    sil = serializers.IntegerField(min_value=1, max_value=4, required=False, help_text="Without it, all four.")


class RedundancyView(APIView):
    @extend_schema(parameters=[RedundancyQuery], responses=OpenApiTypes.OBJECT)
    def get(self, request: Request, pk: int) -> Response:
        """The least hardware fault tolerance that each route demands of this device, by mode."""
        device = get_object_or_404(visible(request.user, DeviceModel.objects.all()), pk=pk)
        check_parameters(request, ("sil",))
        query = RedundancyQuery(data=request.query_params)
        query.is_valid(raise_exception=True)
        sil = query.validated_data.get("sil")
        return Response(redundancy_of(device, [sil] if sil else SILS))


urlpatterns = [
    path("sifs/<int:pk>/methods/", MethodsView.as_view(), name="sifs-methods"),
    path("sifs/<int:pk>/curve/", CurveView.as_view(), name="sifs-curve"),
    path("sifs/<int:pk>/working/", WorkingView.as_view(), name="sifs-working"),
    path("devices/<int:pk>/redundancy/", RedundancyView.as_view(), name="devices-redundancy"),
]
