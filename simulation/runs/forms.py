"""The settings of a run, as a page or an API client gives them. A blank means the default."""

import re
from typing import Any

from django import forms

from core.number_entry import grouping_advice
from core.quantities import QuantityFormField
from sifcalc.units import Dimension

DEFAULT_HISTORIES = 1_000_000
HISTORIES_FOR_A_PRECISION = 100_000_000
MIN_HISTORIES = 100
MAX_HISTORIES = 1_000_000_000
MAX_SEED = 2**53 - 1  # the largest that every JSON reader keeps
FINEST_PRECISION, COARSEST_PRECISION = 1e-4, 0.5
BEYOND_EXACT = ("repair_crews", "weibull_shape", "test_duration")


class CountField(forms.IntegerField):
    """Takes 1000000, 1,000,000 and 1E6."""

    widget = forms.TextInput

    def to_python(self, value: Any) -> int | None:
        text = str(value).strip()
        if advice := grouping_advice(text):
            raise forms.ValidationError(advice)
        if re.fullmatch(r"\d{1,3}(,\d{3})+", text):
            value = text.replace(",", "")
        elif re.fullmatch(r"\d{1,3}(\.\d{1,9})?[eE]\+?\d{1,2}", text) and float(text).is_integer():
            value = int(float(text))
        return super().to_python(value)


class RunForm(forms.Form):
    histories = CountField(
        required=False,
        min_value=MIN_HISTORIES,
        max_value=MAX_HISTORIES,
        widget=forms.TextInput({"placeholder": f"{DEFAULT_HISTORIES:,}"}),
        help_text="Missions to simulate. With a precision, the most to run.",
        error_messages=dict.fromkeys(("min_value", "max_value"), f"Use {MIN_HISTORIES} to {MAX_HISTORIES:,}."),
    )
    precision = QuantityFormField(
        dimension=Dimension.FRACTION,
        positive=True,
        required=False,
        widget=forms.TextInput({"placeholder": "None"}),
        help_text="Stop once the intervals are this narrow, such as 1 % for ±1 %.",
    )
    seed = forms.IntegerField(
        required=False,
        min_value=0,
        max_value=MAX_SEED,
        widget=forms.NumberInput({"placeholder": "Random"}),
        help_text="The same seed gives the same figures.",
    )
    plain = forms.BooleanField(
        label="Plain sampling", required=False, help_text="No variance reduction: far slower for rare failures."
    )

    def clean_precision(self) -> float | None:
        precision: float | None = self.cleaned_data["precision"]
        if precision is not None and not FINEST_PRECISION <= precision <= COARSEST_PRECISION:
            raise forms.ValidationError(f"Use {FINEST_PRECISION * 100:g} % to {COARSEST_PRECISION * 100:g} %.")
        return precision


class SifRunForm(RunForm):
    repair_crews = forms.IntegerField(
        required=False,
        min_value=1,
        max_value=100,
        widget=forms.NumberInput({"placeholder": "No limit"}),
        help_text="Repairs that can go on at once.",
    )
    weibull_shape = forms.FloatField(
        label="Wear-out (Weibull shape)",
        min_value=0.5,
        max_value=10,
        required=False,
        widget=forms.NumberInput({"placeholder": "1"}),
        help_text="Above 1, as likely to fail in the mission, but later in it.",
    )
    test_duration = QuantityFormField(
        dimension=Dimension.DURATION,
        required=False,
        widget=forms.TextInput({"placeholder": "0 h"}),
        help_text="How long a proof test takes a channel out of service.",
    )
