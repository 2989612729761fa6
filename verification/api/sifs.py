from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django_filters import rest_framework as filters
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiExample, extend_schema, extend_schema_field, extend_schema_serializer
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.concerns import ConcernSerializer, VerdictSerializer
from core.api.errors import Conflict
from core.api.filters import IdFilter, RecordFilters, YesNoFilter
from core.api.schema import ProblemSerializer
from core.api.serializers import RecordSerializer
from core.api.viewsets import RecordViewSet
from core.concerns import Severity, Source
from sif_registry.design.cautions import cautions_on
from sif_registry.design.concerns import why_out_of_date
from sif_registry.design.document import draft_document
from sif_registry.design.identity import with_ids
from sif_registry.design.needs import needs_of
from sif_registry.models import Sif
from sif_registry.models.sifs import BUDGET_FIELDS
from sif_registry.schemas.design import Design
from sif_registry.schemas.timing import TimeBudget
from sif_registry.services import save_sif
from sif_registry.verdicts import Verdicts, verdicts_of
from verification.api.requirements import EFFECTIVE_SCHEMA, effective_requirement, rows_of
from verification.models import Status, current_result
from verification.pages.queries import in_status, ranked
from verification.services import concerns_now
from verification.timing.shortfalls import hydraulic_shortfalls

EXAMPLE = {
    "plant": "P1",
    "tag": "SIF-1",
    "name": "High-pressure trip",
    "target_rrf": 200,
    "update_instruments": True,
    "design": {
        "subsystems": [
            {
                "role": "sensor",
                "groups": [
                    {
                        "voting": "1oo2",
                        "beta": "5 %",
                        "channel": [{"device": "Switch", "instruments": ["PS-1", "PS-2"]}],
                    }
                ],
            },
            {"role": "final_element", "groups": [{"proof_test_interval": "1 y", "channel": [{"device": "Valve"}]}]},
        ]
    },
}
VERIFICATION_SCHEMA = {
    "type": ["object", "null"],
    "description": "The current result, as `calculate/` gives it. Null unless `status` is pass or fail.",
    "properties": {
        "result_id": {"type": "integer"},
        "document_hash": {"type": "string"},
        "engine_version": {"type": "string"},
        "pfd_avg": {"type": ["number", "null"]},
        "pfh": {"type": ["number", "null"]},
        "pfh_conditional": {"type": ["number", "null"], "description": "What the SIL and the verdict go by."},
        "rrf": {"type": ["number", "string", "null"], "description": 'A number, or "inf".'},
        "meets_target": {"type": "boolean"},
        "verdict": {"type": "string"},
        "spurious_trips": {"type": "object", "description": "Rates per hour, times in hours."},
        "budget": {"type": ["object", "null"], "description": "Each role's allowance against what it achieves."},
        "response_time": {"type": "object", "description": "The time budget against its limits, in seconds."},
        "sil": {"type": "object", "additionalProperties": {"type": ["integer", "null"]}},
    },
    "additionalProperties": True,
}


class PartsField(serializers.JSONField):
    def to_representation(self, value: Any) -> Any:
        return with_ids(value)


@extend_schema_field(Design)  # type: ignore[arg-type]
class DesignField(PartsField):
    """`save_sif` checks it, and names the place of each problem."""


@extend_schema_field(TimeBudget)  # type: ignore[arg-type]
class TimeBudgetField(PartsField):
    """`save_sif` checks it too."""


@extend_schema_serializer(examples=[OpenApiExample("A whole SIF", EXAMPLE, request_only=True)])
class SifSerializer(RecordSerializer):
    design = DesignField(required=False)
    time_budget = TimeBudgetField(required=False)
    status = serializers.ChoiceField(Status.choices, read_only=True)
    doubtful = serializers.BooleanField(read_only=True, help_text="It passes as designed, but a concern is an error.")
    as_designed = serializers.SerializerMethodField()
    as_operated = serializers.SerializerMethodField()
    concerns = serializers.SerializerMethodField(help_text="Of both axes, the gravest first.")
    hydraulic_shortfalls = serializers.SerializerMethodField(
        help_text="A bank too small, a slow recharge or a model without a current result. `status` may still be pass."
    )
    requirement = serializers.SerializerMethodField()
    verification = serializers.SerializerMethodField()
    missing = serializers.SerializerMethodField(help_text="Why `verification` is null.")
    update_instruments = serializers.BooleanField(
        write_only=True,
        required=False,
        help_text="Create the design's unknown tags, and record each instrument as the device that the design names.",
    )

    class Meta:
        model = Sif
        fields = (
            *("tag", "name", "description", "unit", "hazard", "mode", "mission_time", "route"),
            *("target_sil", "target_rrf", "target_pfh", "demand_rate", "design", "update_instruments"),
            *("max_spurious_trip_rate", "restart_time", "time_budget", *BUDGET_FIELDS.values()),
            *("status", "doubtful", "hydraulic_shortfalls", "missing", "requirement", "verification"),
            *("as_designed", "as_operated", "concerns"),
        )

    @cached_property
    def cautions(self) -> dict[int, str]:
        return cautions_on(source for sif in rows_of(self) for source in needs_of(sif).sources)

    @cached_property
    def shortfalls(self) -> dict[int, list[str]]:
        return hydraulic_shortfalls([sif.pk for sif in rows_of(self)])

    @cached_property
    def verdicts(self) -> dict[int, Verdicts]:
        return verdicts_of(rows_of(self))

    @extend_schema_field(VerdictSerializer)
    def get_as_designed(self, sif: Sif) -> Any:
        return VerdictSerializer(self.verdicts[sif.pk].as_designed).data

    @extend_schema_field(VerdictSerializer)
    def get_as_operated(self, sif: Sif) -> Any:
        return VerdictSerializer(self.verdicts[sif.pk].as_operated).data

    @extend_schema_field(ConcernSerializer(many=True))
    def get_concerns(self, sif: Sif) -> Any:
        return ConcernSerializer(self.verdicts[sif.pk].concerns, many=True).data

    def get_hydraulic_shortfalls(self, sif: Sif) -> list[str]:
        return self.shortfalls[sif.pk]

    @extend_schema_field(EFFECTIVE_SCHEMA)
    def get_requirement(self, sif: Sif) -> dict[str, Any]:
        return effective_requirement(sif, self.cautions)

    @extend_schema_field(VERIFICATION_SCHEMA)
    def get_verification(self, sif: Sif) -> dict[str, Any] | None:
        result = current_result(sif)
        if result is None or result.status == Status.INCOMPLETE:
            return None
        origin = {
            "result_id": result.pk,
            "document_hash": result.document_hash,
            "engine_version": result.engine_version,
        }
        return {**result.output, **origin}

    @extend_schema_field(ProblemSerializer(many=True))
    def get_missing(self, sif: Sif) -> list[dict[str, str]]:
        result = current_result(sif)
        return result.missing if result else [why_out_of_date(sif.archived)]


class SifFilters(RecordFilters):
    status = filters.ChoiceFilter(choices=Status.choices, method=in_status)
    doubtful = YesNoFilter(help_text="SIFs that pass as designed although a concern is an error.")
    device = IdFilter(method="by_part", help_text="SIFs that use this device model, directly or by an instrument.")
    instrument = IdFilter(method="by_part", help_text="SIFs that use this instrument.")

    def by_part(self, sifs: QuerySet[Sif], kind: str, pk: int) -> QuerySet[Sif]:
        return sifs.filter(pk__in=Sif.including(**{f"{kind}s": [pk]}))


class SifViewSet(RecordViewSet):
    """A whole SIF in one request. Saving verifies it; an unfinished one is saved as incomplete."""

    queryset = Sif.objects.all()
    serializer_class = SifSerializer
    filterset_class = SifFilters
    filterset_fields = ("tag", "unit", "hazard", "mode", "target_sil")
    search_fields = ("tag", "name", "description")
    extra_ordering = {name: name for name in ("status", "pfd_avg", "pfh", "pfh_conditional", "sil")}

    def narrow(self, rows: QuerySet[Sif]) -> QuerySet[Sif]:
        return ranked(super().narrow(rows)).prefetch_related("requirements")

    def save(self, record: Sif, options: dict[str, Any]) -> None:
        save_sif(record, by=self.user, **options)

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(detail=True)
    def document(self, request: Request, **_: Any) -> Response:
        """The SIF as it is now, as a self-contained document for `calculate/` or `sifline calc`."""
        draft = draft_document(self.get_object())
        if draft.missing:
            raise Conflict(draft.missing)
        return Response(draft.document)

    @extend_schema(responses=ProblemSerializer(many=True))
    @action(detail=True, url_path="inputs-to-check", pagination_class=None, filter_backends=())
    def inputs_to_check(self, request: Request, **_: Any) -> Response:
        """Those of the SIF's `concerns` that are likely slips in its inputs, such as two spellings of one tag."""
        found = concerns_now(self.get_object())
        slips = [each for each in found if each.source == Source.INPUTS and each.severity != Severity.INFO]
        return Response(ProblemSerializer(slips, many=True).data)
