from django.db.models import Exists, OuterRef, QuerySet
from rest_framework import serializers

from core.api.concerns import ConcernSerializer, VerdictSerializer
from core.api.filters import MomentFilter, PlantFilters, YesNoFilter
from core.api.schema import ProblemSerializer
from core.api.serializers import RecordSerializer
from core.api.viewsets import ReadOnlyViewSet
from sif_registry.models import Sif
from verification.models import Result, is_current


class ResultSerializer(RecordSerializer):
    current = serializers.BooleanField(read_only=True, help_text="Whether this result stands for its SIF now.")
    as_designed = VerdictSerializer(read_only=True)
    concerns = ConcernSerializer(many=True, read_only=True, source="as_designed.concerns")
    missing = ProblemSerializer(many=True, read_only=True)

    class Meta:
        model = Result
        fields = (
            *("sif", "sif_version", "current", "created_at", "cause", "status", "pfd_avg", "pfh", "sil", "missing"),
            *("engine_version", "document_hash", "document", "output", "as_designed", "concerns", "pfh_conditional"),
        )


class ResultFilters(PlantFilters):
    current = YesNoFilter()
    since = MomentFilter("created_at", "gte", help_text="From this ISO 8601 date or time on.")


class ResultViewSet(ReadOnlyViewSet):
    """Every verification, newest first. None ever changes: POST its `document` to `calculate/` to check `output`."""

    queryset = Result.objects.all()
    serializer_class = ResultSerializer
    filterset_class = ResultFilters
    filterset_fields = ("sif", "status", "document_hash", "engine_version")

    def narrow(self, rows: QuerySet[Result]) -> QuerySet[Result]:
        stands = Exists(Sif.objects.filter(is_current(), standing__result=OuterRef("pk")))
        return super().narrow(rows).annotate(current=stands)
