from typing import Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiExample, extend_schema, extend_schema_field, extend_schema_serializer
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.filters import check_parameters
from core.api.serializers import RecordSerializer
from core.api.viewsets import ReadOnlyViewSet, RecordViewSet
from core.jobs.api import JobSerializer
from sifcalc import document_hash
from sifcalc.hydraulics.sequence.starters import shutdown_valve
from simulation.models.sequences import HydraulicSequence, SequenceResult
from simulation.sequences import queries, services

EXAMPLE = {"plant": "P1", "name": "Fuel gas valve", "document": shutdown_valve()}


@extend_schema_serializer(examples=[OpenApiExample("A shutdown valve", EXAMPLE, request_only=True)])
class HydraulicSequenceSerializer(RecordSerializer):
    standing = serializers.SerializerMethodField()
    total_time = serializers.SerializerMethodField(help_text="In seconds; null unless every step has a current time.")
    result = serializers.SerializerMethodField(help_text="The id of the current result, under `hydraulic-results/`.")

    class Meta:
        model = HydraulicSequence
        fields = ("name", "description", "sif", "document", "standing", "total_time", "result")

    @extend_schema_field(serializers.ChoiceField(list(queries.STANDINGS)))
    def get_standing(self, sequence: HydraulicSequence) -> str:
        return queries.standing(sequence)

    def get_total_time(self, sequence: HydraulicSequence) -> float | None:
        return queries.current_time(sequence)

    def get_result(self, sequence: Any) -> int | None:
        return None if queries.standing(sequence) == "outdated" else sequence.last_id


class HydraulicResultSerializer(RecordSerializer):
    outdated = serializers.SerializerMethodField(help_text="The sequence or the engine has changed since.")
    output = serializers.SerializerMethodField(help_text="The document's result, without what `curves/` gives.")

    class Meta:
        model = SequenceResult
        fields = (
            *("sequence", "status", "total_time", "outdated", "engine_version", "document_hash", "started_by"),
            *("created_at", "document", "output"),
        )

    def get_output(self, result: SequenceResult) -> dict[str, Any]:
        return {key: value for key, value in result.output.items() if key != "curves"}

    def get_outdated(self, result: SequenceResult) -> bool:
        return not result.is_current_for(document_hash(result.sequence.document))


class HydraulicSequenceViewSet(RecordViewSet):
    """`document` is a `hydraulic_sequence` document. Changing it puts the result out of date until the next `run/`."""

    queryset = queries.all_sequences()
    serializer_class = HydraulicSequenceSerializer
    filterset_fields = ("name", "sif")
    search_fields = ("name", "description")

    def save(self, record: HydraulicSequence, options: dict[str, Any]) -> None:
        services.save_sequence(record, by=self.user, **options)

    @extend_schema(request=None, responses={202: JobSerializer})
    @action(detail=True, methods=["post"])
    def run(self, request: Request, **_: Any) -> Response:
        """Queue a simulation. Poll or cancel the job under `jobs/`; its `outcome` names the result."""
        sequence = self.get_object()
        self.authorise(sequence)
        check_parameters(request, ())
        job = services.start_run(sequence, by=self.user)
        job.refresh_from_db()
        return Response(JobSerializer(job, context=self.get_serializer_context()).data, status.HTTP_202_ACCEPTED)


class HydraulicResultViewSet(ReadOnlyViewSet):
    """Stored results of hydraulic sequences, newest first, each with the document that gave it."""

    queryset = SequenceResult.objects.select_related("sequence")
    serializer_class = HydraulicResultSerializer
    filterset_fields = ("sequence", "status")
    search_fields = ("sequence__name",)

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(detail=True)
    def curves(self, request: Request, **_: Any) -> Response:
        """Stroke, pressure above ambient and flow in time, in SI base units."""
        result = self.get_object()
        check_parameters(request, ())
        return Response(result.output["curves"])


routes = [("hydraulic-sequences", HydraulicSequenceViewSet), ("hydraulic-results", HydraulicResultViewSet)]
