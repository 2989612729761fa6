"""The SIF's own fields, and those of a device added in place."""

from decimal import Decimal
from typing import Any

from django import forms

from core.models import Plant, Unit
from core.quantities import QuantityFormField
from sif_registry.models import DeviceModel, Hazard, Sif
from sif_registry.models.sifs import BUDGET_FIELDS
from sifcalc.units import Dimension, format_quantity

SIF_SECTIONS = {
    "identity": ("tag", "name", "unit", "hazard", "description"),
    "requirement": ("mode", "target_sil", "target_rrf", "target_pfh", "demand_rate", "mission_time", "route"),
    "trips": ("max_spurious_trip_rate", "restart_time"),
    "budget": tuple(BUDGET_FIELDS.values()),
}
COMMON_DEVICE_FIELDS = (
    *("name", "category", "lambda_du", "lambda_dd", "lambda_su", "lambda_sd"),
    *("type", "systematic_capability", "proof_test_coverage", "partial_test_coverage"),
    *("pfd_avg", "pfh", "certified_sil", "certified_interval", "certified_hft", "data_pending", "source"),
)


def sif_fields(plant: Plant) -> dict[str, forms.Field]:
    fields = forms.fields_for_model(Sif, [name for names in SIF_SECTIONS.values() for name in names])
    units, hazards = (model.objects.filter(plant=plant, archived=False) for model in (Unit, Hazard))
    fields["unit"] = _RecordChoice(units, label="Unit", required=False, empty_label="None")
    fields["hazard"] = _RecordChoice(hazards, label="Hazard", required=False, empty_label="None")
    fields["target_rrf"] = QuantityFormField(dimension=Dimension.NUMBER, label="Required RRF", required=False)
    return fields


class _RecordChoice(forms.ModelChoiceField[Any]):
    def label_from_instance(self, record: Any) -> str:
        return f"{record} · {record.title if isinstance(record, Hazard) else record.name}"


def as_typed(value: Any, field: forms.Field) -> str:
    if value is None:
        return ""
    if isinstance(field, QuantityFormField) and field.dimension is Dimension.RATE:
        return f"{Decimal(repr(value)).normalize():E} /h"  # a required PFH, which nobody writes in FIT
    return format_quantity(value, field.dimension) if isinstance(field, QuantityFormField) else str(value)


class DeviceForm(forms.ModelForm[DeviceModel]):
    field_order = COMMON_DEVICE_FIELDS

    class Meta:
        model = DeviceModel
        fields = (
            *COMMON_DEVICE_FIELDS,
            *("manufacturer", "model_number", "lambda_total", "useful_life", "diagnostic_interval", "is_example"),
        )
