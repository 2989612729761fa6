"""What a page or an API client may ask of a study. The engine checks ranges and units; a blank means its default."""

from collections.abc import Callable
from itertools import groupby

from django import forms

from core.number_entry import entry_advice
from sifcalc.documents import Json
from sifcalc.errors import DocumentError
from sifcalc.sensitivity import sampling, sweeps, swings
from sifcalc.sensitivity.parameter import SETTINGS
from sifcalc.units import Dimension


def _text(label: str, help_text: str, placeholder: object = "") -> forms.CharField:
    widget = forms.TextInput({"placeholder": placeholder})
    return forms.CharField(label=label, help_text=help_text, required=False, max_length=80, widget=widget)


class StudyForm(forms.Form):
    def options(self) -> Json:
        return {name: value for name, value in self.cleaned_data.items() if value not in (None, "")}

    def dimensions(self) -> dict[str, Dimension]:
        return dict.fromkeys(self.fields.keys() & {"factor", "assumed_error_factor"}, Dimension.NUMBER)

    def run(self, study: Callable[..., Json], document: Json) -> Json | None:
        """For a page, where numbers are typed: the study's result, or None with the reasons on the form."""
        if not self.is_valid():
            return None
        for name, dimension in self.dimensions().items():
            if advice := entry_advice(self.cleaned_data[name], dimension):
                self.add_error(name, advice)
        if self.errors:
            return None
        try:
            return study(document, **self.options())
        except DocumentError as error:
            for problem in error.problems:
                self.add_error(problem.path if problem.path in self.fields else None, problem.message)
            return None


class TornadoForm(StudyForm):
    factor = _text("Factor", "Each parameter is divided and multiplied by this.", swings.DEFAULT_FACTOR)
    groups = forms.BooleanField(label="Also move each group on its own", required=False)


class SweepForm(StudyForm):
    parameter = forms.CharField(max_length=200)
    start = _text("From", "With its unit: 3 months, 5 %, 500 FIT.", "Automatic")
    stop = _text("To", "With its unit.", "Automatic")
    points = forms.IntegerField(
        required=False,
        help_text=f"2 to {sweeps.MAX_POINTS}.",
        widget=forms.NumberInput({"placeholder": sweeps.DEFAULT_POINTS}),
    )
    partial_test_coverage = _text("Assumed stroke coverage", "Where the design gives none, such as 60 %.")
    partial_test_interval = _text("Assumed stroke interval", "Where the design gives none, such as 6 months.")

    def dimensions(self) -> dict[str, Dimension]:
        swept = SETTINGS.get(self.cleaned_data["parameter"].rpartition(".")[2].removesuffix("_across_groups"))
        assumed = {"partial_test_coverage": Dimension.FRACTION, "partial_test_interval": Dimension.DURATION}
        return assumed | (dict.fromkeys(("start", "stop"), swept.dimension) if swept else {})

    def offer(self, parameters: list[Json]) -> None:
        choices = [
            (owner, [(item["key"], f"{item['label']} ({item['text']})") for item in items])
            for owner, items in groupby(
                parameters, lambda item: "Devices" if item["level"] == "device" else item["owner"]
            )
        ]
        self.fields["parameter"].widget = forms.Select({"data-searchable": ""}, choices)


class UncertaintyForm(StudyForm):
    assumed_error_factor = _text("Assumed error factor", "For devices that state no uncertainty; 1 to 100.", "None")
    samples = forms.TypedChoiceField(
        choices=[("", "Automatic"), *((count, f"{count:,}") for count in sampling.SAMPLE_COUNTS)],
        coerce=int,
        required=False,
        help_text="More take longer and err less.",
        error_messages={"invalid_choice": f"Use one of {', '.join(map(str, sampling.SAMPLE_COUNTS))}."},
    )
    seed = forms.IntegerField(
        required=False,
        help_text="The same seed gives the same figures.",
        widget=forms.NumberInput({"placeholder": sampling.DEFAULT_SEED}),
    )
