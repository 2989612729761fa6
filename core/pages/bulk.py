"""Edit, archive or restore many records at once: all of them, or none."""

import re
from collections.abc import Sequence
from copy import copy
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponseBase, QueryDict
from django.shortcuts import redirect

from core.changes import change
from core.differences import label_of
from core.errors import Refused
from core.models import Plant, PlantRecord
from core.pages.forms import StopsSlips, narrow_choices, reason_field
from core.pages.lists import FilteredView
from core.pages.wording import counted
from core.services.records import name_some, require_writable
from core.slips import Slip, new_slips

MAX_SELECTED = 500  # other writers wait for the one transaction, so it has to stay short
DONE = {"edit": "Changed", "archive": "Archived", "restore": "Restored"}
SELECTION = re.compile(r"([0-9]{1,18}):([0-9]{1,18})")  # id:version


class BulkForm(StopsSlips, forms.Form):
    """A field left blank stays as it is in each record. One that may be empty has a box to clear it."""

    reason = reason_field()

    def __init__(self, data: QueryDict | None, model: Any, names: Sequence[str], plant: Plant) -> None:
        super().__init__(data)
        self.edited = [model._meta.get_field(name) for name in names]
        for model_field in self.edited:
            label = label_of(model_field)
            self.fields[model_field.name] = self._optional_field(model_field, label)
            if model_field.blank:
                clear = forms.BooleanField(label=f"Clear {model_field.verbose_name}", required=False)
                self.fields[f"clear_{model_field.name}"] = clear
        narrow_choices(self, plant)

    @staticmethod
    def _optional_field(model_field: Any, label: str) -> forms.Field:
        if model_field.get_internal_type() == "BooleanField":
            options = [("unknown", "Leave as it is"), ("true", "Yes"), ("false", "No")]
            return forms.NullBooleanField(label=label, widget=forms.Select(choices=options))
        field = model_field.formfield(label=label, required=False, initial=None, show_hidden_initial=False)
        field.help_text = re.sub(r"\bBlank\b", "Cleared, it", str(field.help_text))  # here a blank changes nothing
        if isinstance(field, forms.ModelChoiceField):
            field.empty_label = "Leave as it is"
        elif model_field.choices:
            field.choices = [("", "Leave as it is"), *model_field.choices]
        return field

    def rows(self) -> list[tuple[forms.BoundField, forms.BoundField | None]]:
        return [(self[field.name], self[f"clear_{field.name}"] if field.blank else None) for field in self.edited]

    def clean(self) -> dict[str, Any]:
        self.values: dict[str, Any] = {}
        for field in self.edited:
            value, clear = self.cleaned_data.get(field.name), self.cleaned_data.get(f"clear_{field.name}")
            given = value is not None and value != ""
            if given and clear:
                self.add_error(field.name, "Give a value or clear the field, not both.")
            elif given or clear:
                self.values[field.name] = value if given else (None if field.null else "")
        if self.edited and not self.values and not self.errors:
            raise ValidationError("Fill in at least one field to change.")
        return self.cleaned_data

    def slips_in(self, records: Sequence[PlantRecord]) -> list[Slip]:
        slips: list[Slip] = []
        for record in map(copy, records if self.values else ()):
            for name, value in self.values.items():
                setattr(record, name, value)
            slips += new_slips(record)
        return list(dict.fromkeys(slips))


class BulkView(FilteredView):
    """The list posts `action` and `selected` here. This page asks for the rest, and posts them again with `apply`."""

    template_name = "core/bulk.html"
    writes = True

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return redirect(self.fallback_url())

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        require_writable(self.user, self.model.write_role, self.plant)
        action, applying = request.POST.get("action", ""), "apply" in request.POST
        if action not in DONE or (action == "edit" and not self.pages.bulk_fields):
            raise Refused("Choose what to do with the selected records.")
        records, changed = self.selection()
        names = self.pages.bulk_fields if action == "edit" else ()
        form = BulkForm(request.POST if applying else None, self.model, names, self.plant)
        if changed:
            messages.warning(
                request,
                f"Nothing was saved: someone else changed {name_some(changed)} after you opened the list. "
                "Check what they did, then confirm.",
            )
        elif applying and form.is_valid() and not form.stop(form.slips_in(records)):
            try:
                count = self.apply(action, records, form)
            except Refused as refusal:
                form.add_error(None, f"Nothing was saved. {refusal}")
                records, _ = self.selection()
            else:
                messages.success(request, f"{DONE[action]} {counted(count, self.model)}.")
                return redirect(self.fallback_url())
        return self.show(
            409 if changed else 200,
            form=form,
            action=action,
            records=records,
            counted=counted(len(records), self.model),
            selected=" ".join(f"{record.pk}:{record.version}" for record in records),
            back_url=self.fallback_url(),
        )

    def fallback_url(self) -> str:
        query = self.request.GET.urlencode()
        return self.route("list") + (f"?{query}" if query else "")

    def selection(self) -> tuple[list[PlantRecord], list[PlantRecord]]:
        """The selected records, and those of them that have changed since they were selected."""
        if "all" in self.request.POST and "apply" not in self.request.POST:
            versions = dict(self.matching().values_list("pk", "version")[: MAX_SELECTED + 1])
        else:
            pairs = [SELECTION.fullmatch(word) for word in " ".join(self.request.POST.getlist("selected")).split()]
            if not all(pairs):
                raise Refused("The selection could not be read. Select the records again.")
            versions = {int(pair[1]): int(pair[2]) for pair in pairs if pair}
        if not versions:
            raise Refused("Select at least one record first.")
        if len(versions) > MAX_SELECTED:
            raise Refused(f"At most {MAX_SELECTED:,} records can be changed at once. Narrow the list first.")
        records = list(self.get_queryset().filter(pk__in=versions))
        if len(records) != len(versions):
            raise Refused("Some of the selected records are not in this plant. Nothing was saved.")
        return records, [record for record in records if record.version != versions[record.pk]]

    def apply(self, action: str, records: list[PlantRecord], form: BulkForm) -> int:
        """How many records changed."""
        act = {"edit": self.pages.save, "archive": self.pages.archive, "restore": self.pages.restore}[action]
        reason, count = form.cleaned_data["reason"], 0
        with change(self.user, reason=reason):
            for record in records:
                version = record.version
                for name, value in form.values.items():
                    setattr(record, name, value)
                try:
                    act(record, by=self.user, reason=reason)
                except ValidationError as error:
                    raise Refused(f"{record}: {' '.join(error.messages)}") from None
                count += record.version != version
        return count
