"""A sizing's document as a form. The document's own checks decide, and each problem goes to its input."""

from typing import Any, cast

from django import forms

import sifcalc
from core.pages import Fieldset, RecordForm
from core.quantities import QuantityText
from sifcalc.errors import DocumentError, Problem
from sifcalc.hydraulics import sizing
from sifcalc.hydraulics.sizing.document import usual_system
from simulation.models.sizing import Sizing
from simulation.sizing.rows import ActuatorsField, ActuatorsWidget, as_number
from simulation.sizing.services import KIND

METHODS = [("B", "Method B: real nitrogen"), ("A", "Method A: ideal gas")]
SYSTEMS = [("us", "US units"), ("si", "SI units")]
BANK = ["method", "bottle_volume", "installed_bottles", "supply_pressure", "temperature", "pressure_margin"]
BANK += ["precharge_pressure", "precharge_temperature", "volume_design_factor"]
DEPTH = ["water_depth", "air_gap", "seawater_density", "control_fluid_density"]
KEYS = ["units", *BANK, *DEPTH, "strokes_at_larger_volume", "actuators", "assumptions"]


def _quantity(help_text: str, *, required: bool = False) -> forms.CharField:
    return QuantityText(max_length=80, required=required, help_text=help_text)


def _is_given(value: Any) -> bool:
    return value is not False and value not in (None, "")


class SizingForm(RecordForm):
    fieldsets = [
        Fieldset("Sizing", ["name", "sif", "units", "description"], columns=3),
        Fieldset("", ["actuators", "strokes_at_larger_volume"], columns=1),
        Fieldset("Accumulator bank", BANK, columns=3),
        Fieldset("Under water", DEPTH, columns=4, help="Leave these blank for a bank on land or on deck."),
        Fieldset("Assumptions", ["assumptions"]),
    ]

    units = forms.ChoiceField(label="Show results in", choices=SYSTEMS)
    actuators = ActuatorsField()
    strokes_at_larger_volume = forms.BooleanField(
        label="Count every stroke at the larger of its actuator's two volumes", required=False
    )
    method = forms.ChoiceField(label="API 16D method", choices=METHODS, help_text="Method A only up to 5,015 psia.")
    bottle_volume = _quantity("The gas that one holds: 13.8 gal, 50 L.", required=True)
    installed_bottles = forms.IntegerField(required=False, help_text="To check a bank that exists.")
    supply_pressure = _quantity("Gauge or absolute: 5000 psig, 208 bara.", required=True)
    temperature = _quantity("Of the gas in service: 34 °F, 1 °C.", required=True)
    pressure_margin = _quantity("For losses on the way: 200 psi, 10 bar.")
    precharge_pressure = _quantity("Gauge or absolute. Blank takes the best.")
    precharge_temperature = _quantity("Where it is set, if that differs.")
    volume_design_factor = _quantity("Blank is 1.5 in Method A and 1.4 in B.")
    water_depth = _quantity("10000 ft, 3048 m.")
    air_gap = _quantity("The pumps above the sea.")
    seawater_density = _quantity("Blank is 1025 kg/m3.")
    control_fluid_density = _quantity("1000 kg/m3, 0.433 psi/ft.")
    assumptions = forms.CharField(
        label="Assumed and inferred inputs",
        required=False,
        widget=forms.Textarea(attrs={"rows": 4}),
        help_text="One a line. They are shown with the result.",
    )

    class Meta:
        model = Sizing
        fields = ("name", "sif", "description")
        widgets = {"description": forms.Textarea(attrs={"rows": 2})}

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if document := self.initial.get("document") or self.instance.document:  # the first is a clone's
            shown = {"units": usual_system(document).value, "strokes_at_larger_volume": False} | document
            shown["assumptions"] = "\n".join(document.get("assumptions", ()))
            self.initial = {key: shown[key] for key in KEYS if shown.get(key) is not None} | dict(self.initial)

    def clean(self) -> dict[str, Any]:
        values = super().clean()
        document = {"kind": KIND} | {key: values[key] for key in KEYS if _is_given(values.get(key))}
        if lines := document.get("assumptions"):
            document["assumptions"] = [line.strip() for line in lines.splitlines() if line.strip()]
        if factor := document.get("volume_design_factor"):
            document["volume_design_factor"] = as_number(factor)
        if title := (self.instance.document or {}).get("name"):
            document["name"] = title
        try:
            sizing.validate(document)
            if not self.errors:
                sifcalc.calculate(document)
        except DocumentError as error:
            self._place(error.problems)
        if not self.errors:
            self.instance.document = document
        return values

    def _place(self, problems: list[Problem]) -> None:
        in_rows, refused = {}, set(self.errors)
        for problem in problems:
            key, _, rest = problem.path.partition(".")
            message = "This field is required." if problem.code == "required" else problem.message
            if key == "actuators" and rest:
                in_rows[rest] = message
            elif key not in refused:
                self.add_error(key if key in KEYS else None, message)
        if in_rows:
            cast(ActuatorsWidget, self.fields["actuators"].widget).problems = in_rows
            self.add_error("actuators", "Correct the marked inputs above.")
