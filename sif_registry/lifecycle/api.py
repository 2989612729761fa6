"""Phases, checklists, evidence, assessments and change requests."""

from typing import Any

from django.http import FileResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.exceptions import ValidationError
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from core import attachments
from core.access import roles_in
from core.api.parsers import StrictJSONParser
from core.api.serializers import (
    Choice,
    PlantCode,
    RecordSerializer,
    RelatedId,
    StrictSerializer,
    reason_field,
    valid_body,
)
from core.api.viewsets import ReadOnlyViewSet, RecordViewSet, require_version
from core.roles import Role
from core.services.records import archive_record, require_writable
from sif_registry.lifecycle import phases, requests
from sif_registry.models import DeviceModel, Instrument, Sif
from sif_registry.models.lifecycle import Assessment, AssessmentFinding, ChangeRequest, Evidence, Lifecycle, Phase
from sif_registry.schemas.checklists import STATES


class LifecycleSerializer(RecordSerializer):
    leading_fields = ("plant",)  # type: ignore[assignment]
    trailing_fields = ("version",)  # type: ignore[assignment]
    checklist = serializers.SerializerMethodField()

    class Meta:
        model = Lifecycle
        fields = ("sif", "phase", "entered_service_on", "left_service_on", "checklist")

    @extend_schema_field({"type": "array", "items": {"type": "object"}})
    def get_checklist(self, life: Lifecycle) -> list[dict[str, Any]]:
        return phases.checklist(life)


class PhaseSerializer(StrictSerializer):
    phase = Choice(Phase.choices)
    on = serializers.DateField(required=False, help_text="The day of entering or leaving service.")
    reason = reason_field()


class ChecklistAnswerSerializer(StrictSerializer):
    state = Choice(list(STATES))
    note = serializers.CharField(required=False, allow_blank=True)


class ChecklistSerializer(StrictSerializer):
    checks = serializers.DictField(child=ChecklistAnswerSerializer())


class LifecycleViewSet(ReadOnlyViewSet):
    """The phase and checklists of each SIF, by the SIF's id."""

    queryset = Sif.objects.select_related("lifecycle__plant")
    serializer_class = LifecycleSerializer
    search_fields = ("tag",)

    def paginate_queryset(self, queryset: Any) -> list[Any]:
        sifs = super().paginate_queryset(queryset) or []
        return [getattr(sif, "lifecycle", None) or Lifecycle(plant=sif.plant, sif=sif) for sif in sifs]

    def retrieve(self, request: Request, *_: Any, **__: Any) -> Response:
        return self.respond(phases.lifecycle_of(self.get_object()))

    def seen_version(self, sif: Sif) -> int:
        require_version(self.request, life := phases.lifecycle_of(sif))
        return life.version

    @extend_schema(request=PhaseSerializer)
    @action(detail=True, methods=["post"])
    def phase(self, request: Request, **_: Any) -> Response:
        """Move to another phase. Leaving operation takes an approver and a reason."""
        phases.require_phase_role(self.user, sif := self.get_object())
        version = self.seen_version(sif)
        return self.respond(
            phases.set_phase(sif, by=self.user, version=version, **valid_body(request, PhaseSerializer))
        )

    @extend_schema(request=ChecklistSerializer)
    @action(detail=True, methods=["post"])
    def checks(self, request: Request, **_: Any) -> Response:
        """Answer checklist items, by key."""
        sif = self.get_object()
        require_writable(self.user, Role.ENGINEER, sif.plant)
        version, answers = self.seen_version(sif), valid_body(request, ChecklistSerializer)["checks"]
        return self.respond(phases.set_checks(sif, answers, by=self.user, version=version))


class EvidenceSerializer(RecordSerializer):
    class Meta:
        model = Evidence
        fields = ("sif", "phase", "title", "file_name", "size", "sha256", "added_by")


class EvidenceUploadSerializer(StrictSerializer):
    plant = PlantCode()
    sif = RelatedId(queryset=Sif.objects.all())
    phase = Choice(Phase.choices)
    title = serializers.CharField(required=False, allow_blank=True, max_length=200)
    file = serializers.FileField()


class EvidenceViewSet(ReadOnlyViewSet):
    queryset = Evidence.objects.all()
    serializer_class = EvidenceSerializer
    parser_classes = [MultiPartParser, StrictJSONParser]
    filterset_fields = ("sif", "phase", "sha256")
    search_fields = ("title", "file_name")

    @extend_schema(request={"multipart/form-data": EvidenceUploadSerializer})
    def create(self, request: Request, **_: Any) -> Response:
        """Attach a file of up to 25 MB."""
        plant = self.target_plant(Role.ENGINEER)
        values = valid_body(request, EvidenceUploadSerializer)
        if values["sif"].plant != plant:
            raise ValidationError({"sif": "This plant has no such SIF."})
        described = {"phase": values["phase"], "title": values.get("title", "")}
        evidence = phases.attach_evidence(values["sif"], values["file"], by=self.user, **described)
        return self.respond(evidence, status.HTTP_201_CREATED)

    def destroy(self, request: Request, **_: Any) -> Response:
        """Archive the evidence. Its file stays readable."""
        evidence = self.get_object()
        require_writable(self.user, Role.ENGINEER, evidence.plant)
        require_version(request, evidence)
        archive_record(evidence, by=self.user, reason=self.reason())
        return Response(status=status.HTTP_204_NO_CONTENT)

    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    @action(detail=True)
    def download(self, request: Request, **_: Any) -> FileResponse:
        """The file, once it is found to match its hash."""
        evidence = self.get_object()
        return attachments.download(evidence.sha256, evidence.file_name)


class AssessmentSerializer(RecordSerializer):
    class Meta:
        model = Assessment
        fields = ("sif", "stage", "held_on", "assessors", "conclusion", "summary")


class AssessmentViewSet(RecordViewSet):
    queryset = Assessment.objects.all()
    serializer_class = AssessmentSerializer
    filterset_fields = ("sif", "stage", "conclusion")
    search_fields = ("assessors", "summary")


class AssessmentFindingSerializer(RecordSerializer):
    class Meta:
        model = AssessmentFinding
        fields = ("assessment", "title", "severity", "owner", "due_date", "closed", "resolution")


class AssessmentFindingViewSet(RecordViewSet):
    queryset = AssessmentFinding.objects.all()
    serializer_class = AssessmentFindingSerializer
    filterset_fields = ("assessment", "severity", "closed")
    search_fields = ("title", "owner", "resolution")


class ChangeRequestSerializer(RecordSerializer):
    requested_by = serializers.CharField(read_only=True, allow_null=True, source="requested_by.username")
    decided_by = serializers.CharField(read_only=True, allow_null=True, source="decided_by.username")

    class Meta:
        model = ChangeRequest
        fields = (
            *("reference", "title", "reason", *requests.SUBJECTS, "changes", "replaces", "impact", "status"),
            *("requested_by", "requested_at", "decided_by", "decided_at", "decision_comment"),
            *("applied_at", "closed_at", "closing_note"),
        )


class ChangeProposalSerializer(StrictSerializer):
    plant = PlantCode()
    title = serializers.CharField()
    reason = serializers.CharField()
    sif = RelatedId(queryset=Sif.objects.all(), required=False)
    device = RelatedId(queryset=DeviceModel.objects.all(), required=False)
    instrument = RelatedId(queryset=Instrument.objects.all(), required=False)
    changes = serializers.DictField(help_text="The proposed value of each field.")


class ChangeStepSerializer(StrictSerializer):
    step = Choice(list(requests.STEPS))
    comment = serializers.CharField(default="", allow_blank=True)


class ChangeRequestViewSet(ReadOnlyViewSet):
    queryset = ChangeRequest.objects.select_related("requested_by", "decided_by")
    serializer_class = ChangeRequestSerializer
    filterset_fields = ("reference", "status", *requests.SUBJECTS)
    search_fields = ("reference", "title", "reason")

    @extend_schema(request=ChangeProposalSerializer)
    def create(self, request: Request, **_: Any) -> Response:
        """Raise a request for one SIF, device model or instrument. The answer holds its impact."""
        self.target_plant(Role.ENGINEER)
        values = valid_body(request, ChangeProposalSerializer)
        named = [values.pop(kind) for kind in requests.SUBJECTS if kind in values]
        if len(named) != 1:
            raise ValidationError("Give exactly one of sif, device and instrument.")
        raised = requests.raise_change_request(by=self.user, record=named[0], **values)
        return self.respond(raised, status.HTTP_201_CREATED)

    @extend_schema(request=ChangeStepSerializer)
    @action(detail=True, methods=["post"])
    def step(self, request: Request, **_: Any) -> Response:
        """Approve, reject, withdraw, apply or close the request, or `review` it: compute its impact again."""
        record = self.get_object()
        role = Role.APPROVER if Role.APPROVER in roles_in(self.user, record.plant) else Role.ENGINEER
        require_writable(self.user, role, record.plant)
        require_version(request, record)
        values = valid_body(request, ChangeStepSerializer)
        requests.STEPS[values["step"]](record, by=self.user, comment=values["comment"])
        return self.respond(record)


routes = [
    ("lifecycles", LifecycleViewSet),
    ("evidence", EvidenceViewSet),
    ("assessments", AssessmentViewSet),
    ("assessment-findings", AssessmentFindingViewSet),
    ("change-requests", ChangeRequestViewSet),
]
