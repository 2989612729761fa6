"""A scenario's own fields on the worksheet, and the forms of a layer."""

from typing import Any

from django import forms
from django.db.models import Q

from core.models import Plant
from core.pages import Fieldset, RecordForm
from core.pages.forms import narrow_choices
from lopa.models.scenarios import Layer, Scenario
from sifcalc.lopa.document import TESTS
from sifcalc.sif.budget import ROLES
from sifcalc.units import Dimension

DIMENSIONS = {
    "frequency": Dimension.FREQUENCY,
    "opportunities": Dimension.NUMBER,
    **dict.fromkeys(ROLES, Dimension.FRACTION),
}
SCENARIO_FIELDS = ("reference", "title", "sif", "mode", "consequence", "hazard", "unit", "pfh_rule", "notes")
LAYER_IDENTITY = ["name", "type", "equipment", "independent_of_bpcs"]
LAYER_FIGURE = ["pfd", "sif", "pfh", "exposure", "fault_tree"]
LAYER_FIELDS = [*LAYER_IDENTITY, *LAYER_FIGURE, *TESTS, "justification"]


class ScenarioFields(forms.Form):
    """Reads the cells only: the scenario's services judge them."""

    def __init__(self, scenario: Scenario, data: dict[str, str] | None = None) -> None:
        super().__init__(data, initial={name: scenario.serializable_value(name) for name in SCENARIO_FIELDS})
        self.fields = forms.fields_for_model(Scenario, SCENARIO_FIELDS)
        for name, field in self.fields.items():
            if isinstance(field, forms.ModelChoiceField) and field.queryset is not None:
                offered = Q(archived=False) | Q(pk=self.initial[name])
                field.queryset, field.empty_label = field.queryset.filter(offered, plant=scenario.plant), "None"
            elif isinstance(field, forms.CharField):
                field.required = False


class LayerInPlaceForm(forms.ModelForm[Any]):
    class Meta:
        model = Layer
        fields = LAYER_FIELDS
        widgets = {name: forms.Select({"class": "form-select"}) for name in ("sif", "fault_tree")}

    def __init__(self, plant: Plant, data: dict[str, str] | None = None) -> None:
        super().__init__(data, instance=Layer(plant=plant), auto_id="layer_%s")
        narrow_choices(self, plant)
        for field in self.fields.values():
            if isinstance(field, forms.ModelChoiceField):
                field.empty_label = "None"


class LayerForm(RecordForm):
    fieldsets = [
        Fieldset("Layer", [*LAYER_IDENTITY, "description"]),
        Fieldset("Figure", LAYER_FIGURE),
        Fieldset("The four tests", [*TESTS, "justification"], help="A layer earns credit only with four times Yes."),
    ]

    class Meta:
        model = Layer
        fields = [*LAYER_FIELDS, "description"]
