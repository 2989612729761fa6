"""Quantities in records, and the form fields that hold typed numbers to the rule in `number_entry`."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db import models

from core.number_entry import entry_advice, grouping_advice, size_advice, unit_advice
from sifcalc.units import Dimension, format_quantity, parse_quantity

EXAMPLES = {
    Dimension.DURATION: "with a unit: 8 h, 6 months, 4 y",
    Dimension.RATE: "with a unit: 500 FIT, 5E-7 /h",
    Dimension.FREQUENCY: "0.1 /y",
    Dimension.FRACTION: "5 %, or 0.05",
    Dimension.PROBABILITY: "0.1, or 2.5E-4",
}


def parse_typed(value: Any, dimension: Dimension, *, positive: bool = False) -> float:
    """What a record takes from the API or a file. A bare number is in the base unit, but not a duration as text."""
    number = parse_quantity(value, dimension)
    if number < 0:
        raise ValueError("Cannot be negative.")
    if positive and number == 0:
        raise ValueError("Must be more than zero.")
    if dimension is Dimension.DURATION and (advice := unit_advice(value, dimension)):
        raise ValueError(advice)
    if dimension is Dimension.FRACTION and number > 1:
        raise ValueError("Must be between 0 and 100 %. For five per cent write 5 % or 0.05.")
    if dimension is Dimension.PROBABILITY and number > 1:
        raise ValueError("A probability is at most 1.")
    if dimension is Dimension.RATE and number >= 1:
        raise ValueError("Must be less than 1 per hour. Add the unit, such as FIT or /y.")
    return number


class KeepsWhatIsShown(forms.Field):
    """Knows the value that its form opened with, so that an old doubtful one does not block other changes."""

    _bound: forms.BoundField | None = None

    def get_bound_field(self, form: forms.BaseForm, field_name: str) -> forms.BoundField:
        self._bound = super().get_bound_field(form, field_name)
        return self._bound

    @property
    def shown(self) -> Any:
        return None if self._bound is None else self._bound.initial


class QuantityFormField(KeepsWhatIsShown):
    """Gives a number in the base unit. A rate is one of equipment failing, unless `any_size`."""

    def __init__(self, *, dimension: Dimension, positive: bool = False, any_size: bool = False, **options: Any) -> None:
        super().__init__(**options)
        self.dimension, self.positive, self.any_size = dimension, positive, any_size
        self.widget.attrs.setdefault("placeholder", EXAMPLES.get(dimension, ""))

    def prepare_value(self, value: Any) -> Any:
        return format_quantity(value, self.dimension) if isinstance(value, int | float) else value

    def to_python(self, value: Any) -> float | None:
        if value is None or not str(value).strip():
            return None
        if advice := entry_advice(value, self.dimension):
            raise ValidationError(advice, code="invalid")
        try:
            number = parse_typed(value, self.dimension, positive=self.positive)
        except ValueError as error:
            raise ValidationError(str(error), code="invalid") from None
        if not self.any_size and number != self.shown and (advice := size_advice(number, self.dimension)):
            raise ValidationError(advice, code="invalid")
        return number


class QuantityText(KeepsWhatIsShown, forms.CharField):
    """Gives the text as typed, for a document to read. Without a `dimension`, the document asks for the unit."""

    def __init__(self, *, dimension: Dimension | None = None, **options: Any) -> None:
        super().__init__(**options)
        self.dimension = dimension

    def validate(self, value: str) -> None:
        super().validate(value)
        advice = entry_advice(value, self.dimension) if self.dimension else grouping_advice(value)
        if advice and value != str(self.shown).strip():
            raise ValidationError(advice, code="invalid")


class QuantityField(models.FloatField):
    """A number stored in its dimension's base unit, and typed and shown with any unit."""

    def __init__(self, *args: Any, dimension: Dimension | str, positive: bool = False, **options: Any) -> None:
        self.dimension, self.positive = Dimension(dimension), positive
        super().__init__(*args, **options)

    def deconstruct(self) -> Any:
        name, path, args, options = super().deconstruct()
        return name, path, args, options | {"dimension": self.dimension.value, "positive": self.positive}

    def to_python(self, value: Any) -> float | None:
        try:
            return None if value is None else parse_typed(value, self.dimension, positive=self.positive)
        except ValueError as error:
            raise ValidationError(str(error), code="invalid") from None

    def formfield(self, **options: Any) -> Any:  # type: ignore[override]
        own: dict[str, Any] = {"form_class": QuantityFormField, "dimension": self.dimension, "positive": self.positive}
        return super().formfield(**own | options)
