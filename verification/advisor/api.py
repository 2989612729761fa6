from dataclasses import asdict
from typing import Any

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
from core.api.concerns import ConcernSerializer, VerdictSerializer
from core.api.errors import Conflict
from core.api.filters import check_parameters
from core.api.serializers import ReasonSerializer, RecordSerializer, valid_body
from core.api.viewsets import RecordViewSet
from sif_registry.models import Sif
from sifcalc.errors import Problem
from verification.advisor.advice import Proposal, advice_for
from verification.advisor.comparison import Comparison, Option, replacements
from verification.advisor.services import apply_alternative, save_alternative
from verification.api.sifs import DesignField
from verification.models import Alternative, Status

FIGURES = ("pfd_avg", "pfh", "pfh_conditional", "rrf", "sil", "meets_target", "spurious_trip_rate", "verdict")


def _figures(option: Option) -> dict[str, Any]:
    return {
        "status": option.status,
        "as_designed": VerdictSerializer(option.verdict).data,
        "concerns": ConcernSerializer(option.verdict.concerns, many=True).data,
        **{key: option.output.get(key) for key in FIGURES},
        "within_spurious_trip_limit": option.within_trip_limit,
        "missing_safe_rates": option.missing_safe_rates,
        "document_hash": option.result.document_hash if option.result else None,
        "cost": asdict(option.cost) if option.cost else None,
        "new_findings": option.new_findings,
        "problems": option.problems,
    }


def _proposal(proposal: Proposal) -> dict[str, Any]:
    return {
        "changes": proposal.changes,
        "assumptions": proposal.assumptions,
        **_figures(proposal.option),
        "edits": [asdict(edit) for edit in proposal.edits],
        "design": proposal.option.design,
    }


class AdviceView(APIView):
    throttle_scope = "calculate"

    @extend_schema(responses=OpenApiTypes.OBJECT)
    def get(self, request: Request, pk: int) -> Response:
        """The smallest changes that meet the target or, for a passing SIF, the longest proof-test intervals."""
        sif = get_object_or_404(visible(request.user, Sif.objects.select_related("plant")), pk=pk)
        check_parameters(request, ())
        advice = advice_for(sif)
        if advice.present.status == Status.INCOMPLETE:
            raise Conflict([Problem("", message) for message in advice.present.problems])
        intervals = [
            {key: getattr(item, key) for key in ("subsystem", "name", "present", "hours", "limited_by")}
            | _proposal(proposal)
            for item, proposal in advice.longest_intervals
        ]
        return Response(
            {
                "sif_version": sif.version,
                "currency": sif.plant.currency,
                "present": _figures(advice.present),
                "suggestions": [_proposal(item) for item in advice.suggestions],
                "near_misses": [_proposal(item) for item in advice.near_misses],
                "testing_alone": advice.testing_alone,
                "diagnostics": advice.diagnostics,
                "longest_intervals": intervals,
                "trials": advice.trials,
                "cut_short": advice.cut_short,
            }
        )


class AlternativeSerializer(RecordSerializer):
    design = DesignField(required=False, help_text="By default the SIF's present design.")
    sif_has_changed = serializers.BooleanField(read_only=True)

    class Meta:
        model = Alternative
        fields = ("sif", "name", "notes", "design", "sif_version", "sif_has_changed")


class ApplyAlternativeSerializer(ReasonSerializer):
    sif_version = serializers.IntegerField(help_text="The SIF's present version, as `comparison/` gives it.")
    document_hash = serializers.CharField(required=False, help_text="From `comparison/`: refuse if the data changed.")


class AlternativeViewSet(RecordViewSet):
    """Named designs kept for a SIF."""

    queryset = Alternative.objects.select_related("sif")
    serializer_class = AlternativeSerializer
    filterset_fields = ("sif", "name")
    search_fields = ("name", "notes")

    def save(self, record: Alternative, options: dict[str, Any]) -> None:
        save_alternative(record, by=self.user, **options)

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(detail=True)
    def comparison(self, request: Request, **_: Any) -> Response:
        """Its figures from today's data beside the present design's, and what applying it would change."""
        kept = self.get_object()
        comparison = Comparison(kept.sif)
        option = comparison.option(kept.design)
        lines = comparison.differences([option])
        return Response(
            {
                "sif_version": kept.sif.version,
                "sif_has_changed": kept.sif_has_changed,
                "currency": kept.plant.currency,
                "present": _figures(comparison.present),
                "alternative": _figures(option),
                "differences": [{"label": label, "before": old, "after": new} for label, (old, new) in lines],
                "replacements": [
                    {
                        "instrument": item.instrument.pk,
                        "tag": item.instrument.tag,
                        "device": item.device.pk,
                        "other_sifs": [sif.pk for sif in item.other_sifs],
                    }
                    for item in replacements(kept.sif, kept.design)
                ],
            }
        )

    @extend_schema(request=ApplyAlternativeSerializer, responses=OpenApiTypes.OBJECT)
    @action(detail=True, methods=["post"])
    def apply(self, request: Request, **_: Any) -> Response:
        """Make it the SIF's design, in one audited change."""
        kept = self.record_to_change()
        options = valid_body(request, ApplyAlternativeSerializer)
        sif = apply_alternative(kept, by=self.user, version=options.pop("sif_version"), **options)
        return Response({"sif": sif.pk, "sif_version": sif.version})


routes = [("alternatives", AlternativeViewSet)]
urlpatterns = [path("sifs/<int:pk>/advice/", AdviceView.as_view(), name="sifs-advice")]
