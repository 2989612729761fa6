import json
from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from core.models import Plant
from core.number_entry import entry_problems, spelled_out
from core.pages import RecordForm
from core.quantities import QuantityText
from sif_registry.models import DeviceModel
from sifcalc import xml_files
from sifcalc.documents import Json
from sifcalc.errors import DocumentError, Problem
from sifcalc.trees.limits import MAX_FILES
from sifcalc.units import Dimension
from verification.models import FaultTree, Retrofit

PROBLEMS_SHOWN = 20
DIMENSIONS = {
    **dict.fromkeys(("mission_time", "interval", "first_test", "repair_time"), Dimension.DURATION),
    **dict.fromkeys(("coverage", "factors"), Dimension.FRACTION),
    **dict.fromkeys(("error_factor", "gamma_shape", "rrf"), Dimension.NUMBER),
    "rate": Dimension.RATE,
    "frequency": Dimension.FREQUENCY,
}
LABELS = {
    "interval": "Test interval: ",
    "first_test": "First test: ",
    "repair_time": "Repair time: ",
    "rate": "Failure rate: ",
    "coverage": "Test coverage: ",
}
EMPTY_GATE = "Every gate needs an event or a gate under it."
EMPTY_TREE = {"kind": "fault_tree", "gates": [{"name": "Top event", "type": "or", "inputs": []}], "events": []}


def as_form_error(error: DocumentError) -> ValidationError:
    said = (EMPTY_GATE if _is_empty_gate(each) else each.message for each in error.problems[:PROBLEMS_SHOWN])
    return ValidationError(list(dict.fromkeys(said)))


def _is_empty_gate(problem: Problem) -> bool:
    return problem.path.endswith(".inputs") and problem.code == "too_few"


def read_json(text: str | bytes) -> Json:
    """Raises ValueError for anything but an object that can be stored."""
    try:
        value = json.loads(text)
        json.dumps(value, ensure_ascii=False, allow_nan=False).encode()
    except RecursionError:
        raise ValueError("Too deeply nested.") from None
    if not isinstance(value, dict):
        raise ValueError("Not an object.")
    return value


def require_units(document: Json) -> None:
    """The engine reads a bare number as hours, and a test interval of "1" meant as a year would flatter the tree."""
    problems = [
        Problem(each.path, LABELS.get(each.path.rpartition(".")[2], "") + each.message)
        for each in entry_problems(document, DIMENSIONS)
    ]
    if problems:
        raise DocumentError(problems)


class TreeField(forms.CharField):
    """The editor's document, as JSON."""

    widget = forms.Textarea

    def prepare_value(self, value: Any) -> Any:
        return json.dumps(spelled_out(value, DIMENSIONS), ensure_ascii=False) if isinstance(value, dict) else value

    def to_python(self, value: Any) -> Any:
        try:
            return read_json(value or "")
        except ValueError:
            raise ValidationError("The tree could not be read. Reload the editor.") from None


class TreeForm(RecordForm):
    document = TreeField(label="Tree")

    class Meta:
        model = FaultTree
        fields = ("name", "sif", "description", "document")
        widgets = {"description": forms.Textarea(attrs={"rows": 1})}

    def clean_document(self) -> Json:
        document = self.cleaned_data["document"]
        if self.instance.pk and document == spelled_out(self.instance.document, DIMENSIONS):
            return dict(self.instance.document)  # as it was written, so that its result stays current
        if document.get("events") == []:
            raise ValidationError("The tree has no events yet. Add at least one.")
        try:
            require_units(document)
        except DocumentError as error:
            raise as_form_error(error) from None
        return document


class FilesInput(forms.FileInput):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    def clean(self, data: Any, initial: Any = None) -> list[tuple[str, bytes]]:
        if not 1 <= len(data or ()) <= MAX_FILES:
            raise ValidationError(f"Choose 1 to {MAX_FILES} files.")
        return [(file.name, file.read(xml_files.MAX_BYTES + 1)) for file in data]


class ImportForm(forms.Form):
    model_files = FilesField(
        label="Files",
        widget=FilesInput(attrs={"accept": ".xml"}),
        help_text="Open-PSA XML. Choose all the files of one model together.",
    )
    name = forms.CharField(required=False, max_length=200, help_text="The first file's name, if left blank.")


class RetrofitForm(RecordForm):
    class Meta:
        model = Retrofit
        fields = ("tree", "name", "target_sil", "top")


class StepForm(forms.Form):
    """Quantities stay as typed: the engine reads their units and words what is wrong."""

    DATA = ("probability", "rate", "interval", "repair_time", "frequency")

    event = forms.ChoiceField(help_text="The members of a common-cause group are replaced together.")
    device = forms.ModelChoiceField(DeviceModel.objects.none(), required=False, label="Another device")
    probability = forms.CharField(required=False, max_length=40, label="Or a new probability")
    rate = QuantityText(
        dimension=Dimension.RATE,
        required=False,
        max_length=40,
        label="Or a new failure rate",
        help_text="2e-6 /h, 500 FIT",
    )
    frequency = QuantityText(
        dimension=Dimension.FREQUENCY, required=False, max_length=40, label="Or a new frequency", help_text="A year."
    )
    interval = QuantityText(
        dimension=Dimension.DURATION,
        required=False,
        max_length=40,
        label="Test interval",
        help_text="If it changes: 6 months",
    )
    repair_time = QuantityText(
        dimension=Dimension.DURATION, required=False, max_length=40, help_text="If it changes: 8 h"
    )
    note = forms.CharField(required=False, max_length=200, help_text="What is fitted, and the source of its data.")

    def __init__(self, data: Any, plant: Plant, events: list[Json], **options: Any) -> None:
        super().__init__(data, **options)
        fields: dict[str, Any] = self.fields
        fields["event"].choices = [(e["name"], f"{e['name']} {e.get('label', '')}".strip()) for e in events]
        fields["device"].queryset = DeviceModel.objects.filter(plant=plant, archived=False)
        if not any("frequency" in event for event in events):
            del fields["frequency"]

    def step(self) -> Json:
        values = self.cleaned_data
        data = {key: values[key] for key in self.DATA if values.get(key)}
        data |= {"device": values["device"].pk} if values["device"] else {}
        return {"event": values["event"], "data": data, "note": values["note"]}
