from collections.abc import Mapping
from functools import cached_property
from typing import Any

from rest_framework import serializers

from core.api.filters import RecordFilters
from core.api.serializers import RecordSerializer
from core.api.viewsets import ReadOnlyViewSet
from sif_registry.design.cautions import cautions_on
from sif_registry.models import Requirement, Sif
from verification.requirement.summary import summary_of


def _number(help_text: str = "") -> dict[str, Any]:
    return {"type": ["number", "null"], "description": help_text}


def _object(help_text: str, **properties: Any) -> dict[str, Any]:
    return {"type": ["object", "null"], "description": help_text, "properties": properties}


MET = {"type": ["boolean", "null"], "description": "Null while the SIF is incomplete or out of date."}
EFFECTIVE_SCHEMA = _object(
    "What the SIF is verified against: its sources (see `requirements/`) and its own minimum together.",
    sources={"type": "array", "items": {"type": "integer"}, "description": "Ids in `requirements/`."},
    complete={"type": "boolean", "description": "False while a source is incomplete or in a mode that conflicts."},
    cautions={"type": "array", "items": {"type": "string"}, "description": "Each source's `caution`, if it has one."},
    strictest=_object(
        "The strictest of each figure.",
        sil={"type": ["integer", "null"]},
        rrf=_number(),
        pfh=_number("Per hour."),
        source={"type": ["integer", "null"], "description": "The governing source; null for the own minimum."},
        met=MET,
    ),
    binding=_object(
        "What the design must reach: a number is raised to the edge of the SIL's band, and a SIL to the number's band.",
        sil={"type": ["integer", "null"]},
        rrf=_number(),
        pfh=_number("Per hour."),
        text={"type": "string", "description": "In words, with the source of each figure."},
    ),
    origins={
        "type": "array",
        "description": "The figures of `strictest`, by the source that asks for them.",
        "items": _object(
            "",
            source={"type": ["integer", "null"], "description": "An id in `requirements/`; null for the own minimum."},
            sil={"type": ["integer", "null"]},
            rrf=_number(),
            pfh=_number("Per hour."),
            binds={"type": "boolean", "description": "False where another figure asks more."},
        ),
    },
    sum=_object("All sources together; null while one is incomplete.", rrf=_number(), pfh=_number(), met=MET),
    demand_rate=_number("Per year."),
    budget={"type": "object", "additionalProperties": {"type": "number"}, "description": "Empty for the default."},
)


def rows_of(serializer: Any) -> list[Any]:
    """The one record or the whole page that is being serialized, so that all can be asked about at once."""
    return list(serializer.parent.instance) if serializer.parent else [serializer.instance]


def effective_requirement(sif: Sif, cautions: Mapping[int, str]) -> dict[str, Any]:
    summary = summary_of(sif)
    needs, total = summary.needs, summary.total
    strictest = binding = None
    blank = dict.fromkeys(("sil", "rrf", "pfh"))
    if governing := needs.strictest:
        strictest = {**blank, **needs.target, "source": governing.pk, "met": summary.meets_strictest}
        binding = {**blank, **needs.binding.limits, "text": summary.origin_text}
    return {
        "sources": [item.pk for item in needs.sources],
        "complete": not needs.problems,
        "cautions": [cautions[item.pk] for item in needs.sources if item.pk in cautions],
        "strictest": strictest,
        "binding": binding,
        "origins": [{"source": each.source.pk, **blank, **each.figures, "binds": each.binds} for each in needs.origins],
        "sum": {"rrf": None, "pfh": None, **total, "met": summary.meets_sum} if total else None,
        "demand_rate": needs.demand_rate,
        "budget": needs.budget,
    }


class RequirementSerializer(RecordSerializer):
    budget = serializers.DictField(child=serializers.FloatField(), read_only=True)
    caution = serializers.SerializerMethodField(help_text="If the source rests on examples, or leaves a category out.")

    class Meta:
        model = Requirement
        fields = (
            *("sif", "source_type", "source_id", "source_label"),
            *("mode", "sil", "rrf", "pfh", "demand_rate", "budget", "incomplete", "caution"),
        )

    @cached_property
    def cautions(self) -> dict[int, str]:
        return cautions_on(rows_of(self))

    def get_caution(self, requirement: Requirement) -> str:
        return self.cautions.get(requirement.pk, "")


class RequirementViewSet(ReadOnlyViewSet):
    """What each source, such as a LOPA scenario, asks of a SIF. Change the source to change it."""

    queryset = Requirement.objects.all()
    serializer_class = RequirementSerializer
    filterset_class = RecordFilters
    filterset_fields = ("sif", "source_type", "source_id", "mode")
    search_fields = ("source_label",)
