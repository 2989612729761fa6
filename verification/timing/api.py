from dataclasses import asdict

from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from core.access import visible
from core.api.filters import check_parameters
from sif_registry.models import Sif
from verification.timing.review import Review


class ResponseTimeView(APIView):
    @extend_schema(responses=OpenApiTypes.OBJECT)
    def get(self, request: Request, pk: int) -> Response:
        """The SIF's `time_budget` against its limits, simulations and measured times, all in seconds."""
        sif = get_object_or_404(visible(request.user, Sif.objects.select_related("plant")), pk=pk)
        check_parameters(request, ())
        review = Review(sif)
        return Response(
            {
                "sif_version": sif.version,
                **review.result,
                "findings": [finding.as_json() for finding in review.findings],
                "simulations": [
                    {"source": item.source, "url": item.url, "outdated": item.outdated, "steps": list(item.times)}
                    for item in review.sources
                ],
                "measured": [asdict(item.measurement) | {"exceeds": item.exceeds or None} for item in review.measured],
                "warnings": review.warnings,
            }
        )


urlpatterns = [path("sifs/<int:pk>/response-time/", ResponseTimeView.as_view(), name="sifs-response-time")]
