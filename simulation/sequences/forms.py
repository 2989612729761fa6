"""The form of a sequence. A field's name is its path in the document, so that errors and conflicts find their place."""

import re
from contextlib import suppress
from copy import copy
from typing import Any

from django import forms
from django.http import QueryDict

from core.pages import RecordForm
from core.quantities import QuantityText
from sifcalc.documents import Json
from sifcalc.errors import DocumentError, Problem
from sifcalc.hydraulics.sequence import validate
from simulation.models.sequences import HydraulicSequence
from simulation.sequences.budget import in_service
from simulation.sequences.inputs import SECTIONS, Group, Input, Rows, load_points, load_text, put, value_at

NEW_ROW = "NEW"  # in the pattern that the page's script copies
ALL_ROWS = [section for section in SECTIONS if isinstance(section, Rows)]
SWITCHES = {
    "has_bank": ("bank", "Supply", "Constant pressure", "Accumulator bank"),
    "has_recharge": ("recharge", "Check the recharge", "No", "Yes, by pumps"),
}


class SequenceForm(RecordForm):
    class Meta:
        model = HydraulicSequence
        fields = ["name", "sif", "description"]

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.data = copy(self.data)
        self.source: Json = self.initial.get("document") or self.instance.document or {}
        self.stored_steps = [step.name for step in validate(self.source).steps] if self.source else []
        self.added_meanwhile: set[str] = set()
        self.row_keys = {rows.key: self._keys_of(rows) for rows in ALL_ROWS}
        for name, (part, label, no, yes) in SWITCHES.items():
            self.fields[name] = forms.ChoiceField(label=label, choices=[("no", no), ("yes", yes)], required=False)
            self.initial[name] = "yes" if self.source.get(part) else "no"
        for section in SECTIONS:
            if isinstance(section, Group):
                for each in section.inputs:
                    self._add(each.key, each, value_at(self.source, each.key))
                continue
            stored = dict(enumerate(value_at(self.source, section.key) or []))
            for key in self.row_keys[section.key]:
                for each in section.inputs:
                    name = f"{section.key}.{key}.{each.key}"
                    self._add(name, each, value_at(stored.get(key), each.key), f"{section.noun.title()} {key + 1}: ")
        self._keep_their_rows()
        if sifs := in_service(self.instance.sif_id):
            self.fields["reason"].help_text = f"Needed, because {sifs[0]} is in service. It goes into its history too."

    def _keys_of(self, rows: Rows) -> list[int]:
        stored = list(range(len(value_at(self.source, rows.key) or [])))
        if not self.is_bound:
            return stored or [0]
        pattern = re.compile(rf"{re.escape(rows.key)}\.([0-9]{{1,4}})\.")
        posted = {int(match[1]) for name in self.data if (match := pattern.match(name))}
        if self.instance.pk and self.data.get("version") != str(self.instance.version):
            opened = self.data.get("opened", "")
            theirs = [key for key in stored if key not in posted and f'"{rows.key}.{key}.' not in opened]
            self.added_meanwhile.update(f"{rows.key}.{key}." for key in theirs)
            posted.update(theirs)
        return sorted(posted)[: 2 * rows.most] or [0]

    def _keep_their_rows(self) -> None:
        """A stale form gains the rows that someone else has added, or saving it would remove them."""
        if isinstance(self.data, QueryDict):
            for name in [name for name in self.fields if name.startswith(tuple(self.added_meanwhile))]:
                value = self.initial[name]
                self.data.setlist(name, value if isinstance(value, list) else [value])

    def _step_choices(self) -> list[tuple[str, str]]:
        names = dict(enumerate(self.stored_steps))
        return [
            (str(key), str(self.data.get(f"steps.{key}.name") or names.get(key) or "Unnamed step"))
            for key in self.row_keys["steps"]
        ]

    def _field(self, each: Input, name: str) -> forms.Field:
        common: Json = {"label": each.label, "required": False, "help_text": each.help}
        hint = {"placeholder": each.blank or (f"Such as {each.like}" if each.like else "")}
        if each.kind == "steps":
            others = [choice for choice in self._step_choices() if name != f"steps.{choice[0]}.after"]
            return forms.MultipleChoiceField(choices=others, widget=forms.CheckboxSelectMultiple, **common)
        if each.kind == "step" or each.choices:
            return forms.ChoiceField(choices=each.choices or [("", "Choose…"), *self._step_choices()], **common)
        widget = forms.Textarea(hint | {"rows": 3}) if each.kind == "load" else forms.TextInput(hint)
        kind = forms.CharField if each.key == "name" else QuantityText
        return kind(max_length=2000 if each.kind == "load" else 200, widget=widget, **common)

    def _add(self, name: str, each: Input, value: Any, row: str = "") -> None:
        field = self.fields[name] = self._field(each, name)
        field.label = row + each.label  # as a conflict names it; `layout` shows it without the row
        if each.kind in ("step", "steps"):
            names = (value or []) if each.kind == "steps" else [value] if value else []
            keys = sorted({self.stored_steps.index(" ".join(step.split())) for step in names})
            self.initial[name] = [*map(str, keys)] if each.kind == "steps" else "".join(map(str, keys))
        elif each.choices:
            self.initial[name] = str(value or each.choices[0][0]).strip().lower()
        else:
            self.initial[name] = load_text(value or []) if each.kind == "load" else "" if value is None else str(value)

    def clean(self) -> dict[str, Any]:
        cleaned = super().clean()
        inputs = [name for name in self.fields if name not in self.base_fields]
        if self.instance.pk and all(cleaned.get(name) == self.initial[name] for name in inputs) and self._same_rows():
            return cleaned  # the document stays as it was written, and its result current
        self.places: dict[str, str] = {}  # a row's path in the document, and its name in the form
        document = self._document()
        try:
            validate(document)
        except DocumentError as error:
            for problem in error.problems:
                self._place(problem)
        else:
            self.instance.document = document
        return cleaned

    def _same_rows(self) -> bool:
        stored = {rows.key: len(value_at(self.source, rows.key) or []) for rows in ALL_ROWS}
        return all(self.row_keys[key] == list(range(count or 1)) for key, count in stored.items())

    def _document(self) -> Json:
        document: Json = {"kind": "hydraulic_sequence", "fluid": {}}
        if "name" in self.source:
            document["name"] = self.source["name"]
        for section in SECTIONS:
            if section.switch and self.cleaned_data.get(section.switch) != "yes":
                continue
            if isinstance(section, Group):
                self._fill(document, "", section.inputs)
                continue
            items: list[Json] = []
            for key in self.row_keys[section.key]:
                prefix = f"{section.key}.{key}."
                if any(self[prefix + each.key].data for each in section.inputs if not each.choices):
                    self.places[f"{section.key}.{len(items)}."] = prefix
                    items.append(self._fill({}, prefix, section.inputs))
            put(document, section.key, items)
        return document

    def _fill(self, part: Json, prefix: str, inputs: Any) -> Json:
        for each in inputs:
            if value := self.cleaned_data.get(prefix + each.key):
                try:
                    put(part, each.key, self._read(each, value))
                except ValueError as error:
                    self.add_error(prefix + each.key, str(error))
        return part

    def _read(self, each: Input, value: Any) -> Any:
        if each.kind == "step":
            return self.cleaned_data.get(f"steps.{value}.name", "")
        if each.kind == "steps":
            return [self.cleaned_data.get(f"steps.{key}.name", "") for key in value]
        if each.kind == "number" and re.fullmatch(r"[0-9]{1,9}(\.[0-9]{1,9})?", value):
            with suppress(ValueError):
                return int(value)
            return float(value)
        return load_points(value) if each.kind == "load" else value

    def _place(self, problem: Problem) -> None:
        path, message = f"{problem.path}.", problem.message
        for inside, shown in self.places.items():
            if path.startswith(inside):
                path = shown + path.removeprefix(inside)
                break
        if point := re.search(r"\.load\.([0-9]+)\.", path):
            message = f"Line {int(point[1]) + 1}: {message}"
        if problem.code == "required":
            message = "Give the valve's Cv or its orifice." if path.endswith(".valve.") else "This field is required."
        fitting = (name for name in self.fields if path.startswith(f"{name}.") or f"{name}.".startswith(path))
        name = next(fitting, None) if problem.path else None
        if name not in self.errors:
            self.add_error(name, message)

    def layout(self) -> list[Json]:
        """The sections in order, for the template."""
        sections: list[Json] = []
        switches = set(SWITCHES)
        for section in SECTIONS:
            shown: Json = {"section": section, "switch": self[section.switch] if section.switch in switches else None}
            switches.discard(section.switch)
            if isinstance(section, Group):
                shown["fields"] = [self[each.key] for each in section.inputs]
            else:
                shown["rows"] = [self._row(section, key) for key in self.row_keys[section.key]]
                shown["pattern"] = self._row(section, NEW_ROW)
            sections.append(shown)
        return sections

    def _row(self, rows: Rows, key: int | str) -> Json:
        groups = []
        for group in rows.groups:
            fields = []
            for each in group.inputs:
                name = f"{rows.key}.{key}.{each.key}"
                bound = (self.fields.get(name) or self._field(each, name)).get_bound_field(self, name)
                bound.label = each.label
                fields.append(bound)
            in_use = any(bound.value() or bound.errors for bound in fields)
            groups.append({"group": group, "fields": fields, "open": in_use})
        return {"key": key, "groups": groups}
