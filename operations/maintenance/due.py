"""The schedule, with what each row asks to have tested."""

from collections.abc import Sequence
from typing import Any

from django.db.models import Q, QuerySet
from django.utils import timezone
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from core.api.filters import PlantFilters
from operations.models import DueTest, Kind
from operations.records.api_filters import ConditionFilter, in_each_zone
from operations.records.parts import parts_of
from operations.records.schedule import state_conditions
from operations.records.serializers import OperationSerializer
from operations.records.times import today_in
from sif_registry.models import DeviceModel, Instrument, SifPart
from sif_registry.models.library import Library


def _in_state(state: str) -> Q:
    now = timezone.now()
    return in_each_zone(lambda zone: state_conditions(now.astimezone(zone).date())[state])


class DueTestFilters(PlantFilters):
    tag = filters.CharFilter("sif__tag", "iexact", help_text="The SIF's tag.")
    state = filters.ChoiceFilter(choices=DueTest.State.choices, method="by_state")
    overdue = ConditionFilter(lambda: _in_state(DueTest.State.OVERDUE), help_text="Its deadline has passed.")
    due_before = filters.DateFilter(
        method="by_deadline",
        input_formats=["%Y-%m-%d"],
        help_text="Its deadline is before this day, or is unknown and so may be.",
    )

    def by_state(self, rows: QuerySet[DueTest], _: str, state: str) -> QuerySet[DueTest]:
        return rows.filter(_in_state(state))

    def by_deadline(self, rows: QuerySet[DueTest], _: str, day: Any) -> QuerySet[DueTest]:
        return rows.filter(Q(deadline__lt=day) | Q(deadline=None))


class InstrumentToTestSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    tag = serializers.CharField()
    external_id = serializers.CharField()


class DueTestSerializer(OperationSerializer):
    leading_fields = ("plant",)  # type: ignore[assignment]  # no id: rows are made anew with every change
    tag = serializers.CharField(source="sif.tag", help_text="The SIF's tag.")
    state = serializers.SerializerMethodField()
    instruments = InstrumentToTestSerializer(many=True, help_text="Those that have this interval.")
    groups = serializers.ListField(
        child=serializers.CharField(),
        help_text="Groups in which a part with this interval has no tag. Only a test of the group or SIF credits it.",
    )
    group_ids = serializers.ListField(child=serializers.CharField(), help_text="The id of each of `groups`.")

    class Meta:
        model = DueTest
        fields = (
            *("sif", "tag", "kind", "interval", "state", "last_test_at", "due_on", "deferred_until", "deadline"),
            *("instruments", "groups", "group_ids", "note"),
        )

    @extend_schema_field(serializers.ChoiceField(DueTest.State.values))
    def get_state(self, row: DueTest) -> str:
        return row.state(today_in(row.plant)).value


def add_parts(rows: Sequence[Any]) -> None:
    """Gives each row its `instruments` and `groups`, in two queries for all."""
    used = SifPart.objects.filter(sif__in={row.sif_id for row in rows})
    instruments = Instrument.objects.select_related("device").filter(pk__in=used.values("instrument")).in_bulk()
    library = Library(DeviceModel.objects.filter(pk__in=used.values("device")).in_bulk(), instruments)
    for row in rows:
        row.sif.plant = row.plant
        parts = [
            part
            for part in parts_of(row.sif, library)
            if row.interval == (part.proof_interval if row.kind == Kind.PROOF else part.partial_interval)
        ]
        row.instruments = list(dict.fromkeys(instruments[part.instrument] for part in parts if part.instrument))
        groups = {part.group_id: part.group for part in parts if not part.instrument}
        row.groups, row.group_ids = list(groups.values()), list(groups)
