"""The forms that record an event. Each is about one SIF or instrument, which is chosen before it opens."""

from datetime import datetime
from typing import Any
from uuid import uuid4

from django import forms
from django.core.exceptions import ValidationError
from django.utils.dateparse import parse_datetime

from core.models import Plant
from core.pages import Fieldset, RecordForm
from operations.models import Bypass, Demand, Failure, ProofTest
from operations.records.parts import parts_of
from operations.records.scope import group_choices
from operations.records.times import in_plant_zone
from sif_registry.models import Instrument


class LocalTimeField(forms.Field):
    """A picker in the plant's zone. It turns into a text box for the hour that comes twice, which needs an offset."""

    def __init__(self, plant: Plant, *, label: Any, **options: Any) -> None:
        widget = forms.TextInput({"type": "datetime-local"})
        super().__init__(label=f"{label} ({plant.time_zone})", widget=widget, **options)
        self.plant = plant

    def prepare_value(self, value: Any) -> Any:
        if isinstance(value, datetime):
            local = value.astimezone(self.plant.zone)
            shown = local if self._twice(local) else local.replace(tzinfo=None)
            value = shown.isoformat(timespec="seconds" if local.second else "minutes")
        moment = self._parse(value)
        if value and (moment is None or moment.tzinfo or self._twice(moment)):
            self.widget.input_type = "text"
        return value

    def to_python(self, value: Any) -> datetime | None:
        if not value:
            return None
        if (moment := self._parse(value)) is None:
            raise ValidationError("Give a date and a time, such as 2025-03-01 14:30.")
        return in_plant_zone(moment, self.plant)

    def _twice(self, moment: datetime) -> bool:
        return len({moment.replace(tzinfo=self.plant.zone, fold=fold).utcoffset() for fold in (0, 1)}) > 1

    @staticmethod
    def _parse(text: Any) -> datetime | None:
        try:
            return parse_datetime(text.strip()) if text and ":" in text else None
        except ValueError:
            return None


def ticks(label: str, choices: list[tuple[Any, str]], coerce: Any = str, style: str = "choices") -> forms.Field:
    widget = forms.CheckboxSelectMultiple({"class": style})
    return forms.TypedMultipleChoiceField(label=label, choices=choices, coerce=coerce, required=False, widget=widget)


class EventForm(RecordForm):
    """Its `instance` is unsaved: a new event, or a correction's copy of the wrong one."""

    reason = None  # type: ignore[assignment]
    idempotency_key = forms.CharField(widget=forms.HiddenInput, required=False, max_length=200)
    plant: Plant

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.initial["idempotency_key"] = f"form-{uuid4()}"  # so that a second tap on Save records nothing twice
        for name, field in list(self.fields.items()):
            if isinstance(field, forms.DateTimeField):
                kept = {key: getattr(field, key) for key in ("label", "required", "help_text")}
                self.fields[name] = LocalTimeField(self.plant, **kept)
            elif isinstance(field, forms.TypedChoiceField) and isinstance(field.widget, forms.RadioSelect):
                field.choices = [choice for choice in field.widget.choices if choice[0]]
        if self.instance.corrects_id:
            self.fields["correction_reason"] = forms.CharField(label="What was wrong with the record", max_length=2000)

    def filled(self) -> Any:
        """The event, with what the form holds beyond the model's own fields."""
        for name in ("idempotency_key", "correction_reason", "instruments", "groups"):
            if name in self.cleaned_data:
                setattr(self.instance, name, self.cleaned_data[name])
        return self.instance

    def offer_instruments(self, label: str) -> None:
        ids = {part.instrument for part in parts_of(self.instance.sif)} | set(self.instance.instruments)
        if choices := list(Instrument.objects.filter(pk__in=ids - {None}).values_list("pk", "tag")):
            self.fields["instruments"] = ticks(label, choices, int)
            self.initial["instruments"] = self.instance.instruments


def radios(*names: str) -> dict[str, Any]:
    return dict.fromkeys(names, forms.RadioSelect)


class ProofTestForm(EventForm):
    fieldsets = [
        Fieldset("Test", ["kind", "performed_at", "performed_by"]),
        Fieldset(
            "What was tested",
            ["instruments", "groups"],
            help="With nothing ticked, the test counts for the whole SIF. Otherwise it counts only for what is ticked.",
        ),
        Fieldset("Procedure", ["steps"]),
        Fieldset(
            "Result",
            ["as_found", "as_left", "faults", "response_time", "notes"],
            help="A test left failed does not count, so the SIF stays due.",
        ),
    ]

    class Meta:
        model = ProofTest
        fields = ["kind", "performed_at", "performed_by", "as_found", "as_left", "faults", "response_time", "notes"]
        widgets = radios("kind", "as_found", "as_left") | {"response_time": forms.TextInput({"placeholder": "4.5 s"})}

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        test = self.instance
        self.offer_instruments("Instruments")
        self.fields["groups"] = ticks("Whole groups", list(group_choices(test, parts_of(test.sif)).items()))
        self.initial["groups"] = test.group_keys
        if test.procedure or not test.corrects_id:
            del self.fields["kind"]  # chosen above the form
        if test.steps:
            sections: list[tuple[str, Any]] = []
            for number, step in enumerate(test.steps):
                if not sections or sections[-1][0] != step.get("section", ""):
                    sections.append((step.get("section", ""), []))
                sections[-1][1].append((number, f"{number + 1}. {step['text']}"))
            choices = [(title or "Steps", steps) for title, steps in sections]
            self.fields["steps"] = ticks("Tick each step when it is done", choices, int, "steps-done")
            self.initial["steps"] = [number for number, step in enumerate(test.steps) if step["done"]]
        if test.procedure and not test.corrects_id:
            self.fields["procedure_version"] = forms.IntegerField(widget=forms.HiddenInput, required=False)
            self.initial["procedure_version"] = test.procedure.version

    def clean(self) -> dict[str, Any]:
        cleaned = super().clean()
        if "procedure_version" in cleaned and cleaned["procedure_version"] != self.instance.procedure.version:
            self.data = data = self.data.copy()  # type: ignore[attr-defined]
            data["procedure_version"] = self.instance.procedure.version
            data.setlist("steps", [])
            self.add_error("steps", "The procedure was changed after you opened it. Tick its steps as they read now.")
        return cleaned

    def filled(self) -> Any:
        test, done = super().filled(), set(self.cleaned_data.get("steps", ()))
        test.steps = [step | {"done": number in done} for number, step in enumerate(test.steps)]
        return test


class DemandForm(EventForm):
    fieldsets = [Fieldset("", ["kind", "occurred_at", "cause", "outcome", "response_time", "notes"])]

    class Meta:
        model = Demand
        fields = ["kind", "occurred_at", "cause", "outcome", "response_time", "notes"]
        widgets = radios("kind", "outcome") | {"response_time": forms.TextInput({"placeholder": "4.5 s"})}


class FailureForm(EventForm):
    fieldsets = [
        Fieldset("Failure", ["found_at", "found_by", "description", "device"]),
        Fieldset("Class", ["effect", "detection", "nature"]),
        Fieldset("Repair", ["repaired_at", "remedy", "notes"], help="Leave this blank until the instrument works."),
    ]

    class Meta:
        model = Failure
        fields = [
            *("found_at", "found_by", "description", "device", "effect", "detection", "nature"),
            *("repaired_at", "remedy", "notes"),
        ]
        widgets = radios("effect", "detection", "nature")
        help_texts = {"nature": "Systematic: from design, installation, settings or procedure. If in doubt, random."}

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if self.instance.device_id:  # it may have been archived since
            field: Any = self.fields["device"]
            field.queryset |= field.queryset.model.objects.filter(pk=self.instance.device_id)


class BypassForm(EventForm):
    fieldsets = [
        Fieldset("What is bypassed", ["instruments"], help="With nothing ticked, the whole function is bypassed."),
        Fieldset("Why", ["reason", "compensating_measures", "authorised_by"]),
        Fieldset("When", ["started_at", "expires_at", "ended_at", "notes"]),
    ]

    class Meta:
        model = Bypass
        fields = ["reason", "compensating_measures", "authorised_by", "started_at", "expires_at", "ended_at", "notes"]
        help_texts = {"ended_at": "Blank while the bypass is in place."}

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.offer_instruments("Instruments")
