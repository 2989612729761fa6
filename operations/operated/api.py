from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

import sifcalc
from core.access import visible
from core.api.concerns import ConcernSerializer
from core.api.filters import check_parameters
from core.errors import Refused
from operations.operated.assessment import Assessment, assess
from operations.operated.contradictions import Contradiction, contradictions
from operations.operated.listing import PlantAsOperatedView
from operations.operated.verdicts import verdict_now
from sif_registry.models import Sif
from sifcalc.documents import Json

WITHOUT_FIGURES: Json = dict.fromkeys(
    (
        "meets_target",
        "misses_at",
        "in_service_since",
        "calculated_at",
        "result_id",
        "document_hash",
        "document",
        "output",
    )
)


def _figures(assessment: Assessment) -> Json:
    basis, output, misses_at = assessment.basis, assessment.output, assessment.misses_at
    return {
        "status": assessment.status,
        "verdict": assessment.verdict,
        "notes": basis.notes,
        "meets_target": assessment.meets_target,
        "misses_at": misses_at and misses_at.isoformat(),
        "in_service_since": basis.moment(0).isoformat(),
        "calculated_at": basis.moment(output["now"]).isoformat(),
        "result_id": basis.result.pk,
        "document_hash": sifcalc.document_hash(basis.document),
        "document": basis.document,
        "output": output,
    }


def _warning(found: Contradiction) -> Json:
    concern = found.concern
    level = "danger" if concern.is_error else concern.severity
    return {"code": concern.code, "level": level, "evidence": found.evidence, "message": concern.message}


class AsOperatedView(APIView):
    @extend_schema(responses=OpenApiTypes.OBJECT)
    def get(self, request: Request, pk: int) -> Response:
        """The SIF by its recorded history, and warnings. With `status` "unavailable", `verdict` is the reason."""
        sif = get_object_or_404(visible(request.user, Sif.objects.select_related("plant")), pk=pk)
        check_parameters(request, ())
        assessment = None
        try:
            figures = _figures(assessment := assess(sif))
        except Refused as refusal:  # the warnings hold without a figure
            figures = {"status": "unavailable", "verdict": str(refusal), "notes": [], **WITHOUT_FIGURES}
        verdict = verdict_now(sif, assessment)
        said = {
            "label": verdict.label,
            "doubtful": verdict.doubtful,
            "concerns": ConcernSerializer(verdict.concerns, many=True).data,
            "warnings": [_warning(each) for each in contradictions(Sif.objects.filter(pk=sif.pk))],
        }
        return Response({"sif": sif.pk, **said, **figures})


urlpatterns = [
    path("sifs/<int:pk>/as-operated/", AsOperatedView.as_view(), name="sifs-as-operated"),
    path("plants/<str:code>/as-operated/", PlantAsOperatedView.as_view(), name="plants-as-operated"),
]
