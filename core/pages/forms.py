"""Forms that edit a record: choices kept inside the plant, a reason, and the version that was opened."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django import forms
from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db.models import QuerySet

from core.differences import label_of
from core.models import Membership, Plant, PlantRecord, User
from core.pages.conflicts import fingerprints
from core.slips import Slip, agreement_to, new_slips

MAX_REASON = 2000
SLIPS_SHOWN = 5


@dataclass(frozen=True)
class Fieldset:
    """A titled group of fields. With `when=(field, value)` it shows, and is sent, only for that value."""

    title: str
    fields: Sequence[str]
    columns: int = 2
    help: str = ""
    when: tuple[str, str] | None = None


def reason_field(*, required: bool = False) -> forms.CharField:
    return forms.CharField(
        label="Reason", required=required, max_length=MAX_REASON, help_text="Kept in the history with this change."
    )


def in_plant(rows: QuerySet[Any], plant: Plant, *, live: bool = True) -> QuerySet[Any]:
    """Only what belongs to the plant; of users, its members."""
    if issubclass(rows.model, User):
        return rows.filter(pk__in=Membership.objects.filter(plant=plant).values("user_id"))
    rows = rows.filter(**{getattr(rows.model, "plant_path", "plant"): plant.pk})
    return rows.filter(archived=False) if live and issubclass(rows.model, PlantRecord) else rows


def narrow_choices(form: forms.BaseForm, plant: Plant, *, live: bool = True) -> None:
    for field in form.fields.values():
        if isinstance(field, forms.ModelChoiceField) and field.queryset is not None:
            field.queryset = in_plant(field.queryset, plant, live=live)


class ConfirmForm(forms.Form):
    version = forms.IntegerField(widget=forms.HiddenInput)
    reason = reason_field()


class StopsSlips(forms.BaseForm):
    agreement = ""  # the value of the box that says "this is right", where the errors are only questions

    def stop(self, slips: list[Slip]) -> bool:
        """Whether the slips became errors, which they do unless all may be right and the user has said so."""
        if not slips or (agreement_to(slips) and self.data.get("agreed") == agreement_to(slips)):
            return False
        self.agreement = agreement_to(slips)
        shown = slips if self.agreement else [slip for slip in slips if not slip.may_be_right]
        for slip in shown[:SLIPS_SHOWN]:
            self.add_error(slip.field if slip.field in self.fields else None, slip.message)
        if len(shown) > SLIPS_SHOWN:
            self.add_error(None, f"There are {len(shown) - SLIPS_SHOWN:,} more like those shown.")
        return True


class RecordForm(StopsSlips, forms.ModelForm[Any]):
    """Fills in `instance` and never stores it: hand `form.instance` to a service."""

    fieldsets: Sequence[Fieldset] = ()

    reason = reason_field()
    version = forms.IntegerField(widget=forms.HiddenInput, required=False)
    opened = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, *args: Any, plant: Plant | None = None, **options: Any) -> None:
        super().__init__(*args, **options)
        self.plant = plant
        if isinstance(self.instance, PlantRecord):
            if plant is not None and self.instance.pk is None:
                self.instance.plant = plant
            self.plant = self.instance.plant
        if self.plant is not None:
            narrow_choices(self, self.plant)
        for model_field in self.instance._meta.fields:
            field, label = self.fields.get(model_field.name), label_of(model_field)
            if field and str(field.label).casefold() == label.casefold():
                field.label = label  # Django turns λ into Λ
        self.initial["version"] = self.instance.version
        if self.instance.pk:
            self.initial["opened"] = lambda: fingerprints(self)

    def clean(self) -> dict[str, Any]:
        for name, value in self.cleaned_data.items():
            if isinstance(value, str):
                self.cleaned_data[name] = value.replace("\r\n", "\n")  # a browser's line ends are not a change
        return self.cleaned_data

    def full_clean(self) -> None:
        super().full_clean()
        if self.is_bound and not self.errors:
            self.stop(list(new_slips(self.instance)))

    def add_error(self, field: str | None, error: Any) -> None:
        """Takes a record's errors too: one about a field that is not on the form goes to the top of it."""
        if field is not None or not hasattr(error, "error_dict"):
            super().add_error(field, error)
            return
        for name, problems in error.error_dict.items():
            if name not in self.fields:
                super().add_error(NON_FIELD_ERRORS, ValidationError(problems))
            elif name not in self.errors:  # what could not be read is not also reported as missing
                super().add_error(name, ValidationError(problems))
