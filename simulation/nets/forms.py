from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from core.pages import RecordForm
from core.quantities import QuantityFormField
from sifcalc import xml_files
from sifcalc.errors import DocumentError
from sifcalc.petri.pnml import Imported, read_net
from sifcalc.units import Dimension
from simulation.models import PetriNet
from simulation.nets.text import as_yaml

PROBLEMS_SHOWN = 20


def _as_field_errors(error: DocumentError) -> ValidationError:
    return ValidationError([str(problem) for problem in error.problems[:PROBLEMS_SHOWN]])


class NetField(forms.CharField):
    """Shown as YAML, and cleaned to a valid `petri` document."""

    widget = forms.Textarea

    def prepare_value(self, value: Any) -> Any:
        return as_yaml(value) if isinstance(value, dict) else value

    def to_python(self, value: Any) -> Any:
        try:
            return read_net(value or "").document
        except DocumentError as error:
            raise _as_field_errors(error) from None


class NetForm(RecordForm):
    document = NetField(label="Net")

    class Meta:
        model = PetriNet
        fields = ("name", "sif", "description", "document")
        widgets = {"description": forms.Textarea(attrs={"rows": 2})}


class ImportForm(forms.Form):
    file = forms.FileField(
        help_text="PNML (ISO place/transition nets, or PIPE's), or a petri document in JSON or YAML.",
        widget=forms.FileInput(attrs={"accept": ".pnml,.xml,.json,.yaml,.yml"}),
    )
    name = forms.CharField(required=False, max_length=200, help_text="The file's name, if left blank.")
    mission_time = QuantityFormField(
        dimension=Dimension.DURATION,
        positive=True,
        required=False,
        help_text="Replaces the file's own. Other tools' PNML has none, and gets 1000 h if this is blank.",
    )
    untimed_rate = QuantityFormField(
        dimension=Dimension.RATE,
        any_size=True,
        label="Rate for untimed transitions",
        required=False,
        help_text="Plain PNML has no timing, and is refused unless you give a rate to start from.",
    )

    imported: Imported

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        if not self.errors:
            data = values["file"].read(xml_files.MAX_BYTES + 1)
            try:
                self.imported = read_net(data, mission_time=values["mission_time"], untimed_rate=values["untimed_rate"])
            except DocumentError as error:
                self.add_error("file", _as_field_errors(error))
        return values
