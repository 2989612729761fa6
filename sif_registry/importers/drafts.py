"""Records that a study's rows build up together, and that refer to one another before any of them is saved."""

import hashlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from django.core.exceptions import ValidationError

from core.changes import Actor
from core.differences import differences, label_of, without_bookkeeping
from core.imports import CHANGE, CREATE, UNCHANGED, Plan, Step
from core.models import Plant, Unit
from core.services.records import save_record
from core.tabular.cells import clean_text
from sifcalc.errors import quoted

LISTED = 10


def listed(items: Iterable[object]) -> str:
    names = list(dict.fromkeys(map(str, items)))
    return ", ".join(names[:LISTED]) + (f" and {len(names) - LISTED} more" if len(names) > LISTED else "")


def digest(*parts: object) -> str:
    """A name that depends on the words alone, so that moving a row does not make a new record."""
    words = "\0".join(" ".join(str(part).casefold().split()) for part in parts)
    return hashlib.sha256(words.encode()).hexdigest()[:10].upper()


def shortened(text: str, length: int = 200) -> str:
    line = " ".join(text.split())
    return line if len(line) <= length else line[: length - 1].rstrip() + "…"


@dataclass(eq=False)
class Draft:
    record: Any
    before: dict[str, str] | None  # None for a new record
    rows: dict[int, None] = field(default_factory=dict)
    given: dict[str, tuple[Any, int | None, str]] = field(default_factory=dict)  # field -> value, row, column
    # For a record whose fields hold the ids of other drafts: how it will read, and how to save it.
    reads: dict[str, str] | None = None
    write: Callable[[Actor], object] | None = None

    @property
    def row(self) -> int | None:
        return next(iter(self.rows), None)

    def put(self, **values: Any) -> None:
        for name, value in values.items():
            stored = getattr(self.record, name, None)
            # A spreadsheet changes line endings and outer spaces, which is no change to the record.
            if not (isinstance(stored, str) and (clean_text(stored) or "") == value):
                setattr(self.record, name, value)


class Drafts:
    """`letters` holds each target's column, for messages."""

    def __init__(self, plant: Plant, letters: Mapping[str, str] | None = None) -> None:
        self.plant, self.letters, self.plan = plant, letters or {}, Plan()
        self._stored: dict[type, dict[str, Any]] = {}
        self._drafts: dict[type, dict[str, Draft]] = {}

    def error(self, message: str, row: int | None = None, key: str = "") -> None:
        self.plan.error(message, row, self.letters.get(key, ""))

    def warn(self, message: str, row: int | None = None, key: str = "") -> None:
        self.plan.warn(message, row, self.letters.get(key, ""))

    def stored(self, model: Any) -> dict[str, Any]:
        """The plant's records, archived ones too, by their names in lower case."""
        if model not in self._stored:
            related = [each.name for each in model._meta.fields if each.is_relation]
            records = model.objects.filter(plant=self.plant).select_related(*related)
            self._stored[model] = {str(record).casefold(): record for record in records}
        return self._stored[model]

    def of(self, model: Any) -> dict[str, Draft]:
        return self._drafts.setdefault(model, {})

    def existing(self, model: Any, name: str | None, row: int | None, key: str) -> Any:
        """A record that the file may name but cannot make."""
        record = self.stored(model).get(name.casefold()) if name else None
        if name and record is None:
            self.error(
                f"This plant has no {model._meta.verbose_name} {quoted(name)}. Add or import it first.", row, key
            )
        return record

    def draft(self, model: Any, name: str, row: int | None = None, key: str = "") -> Draft:
        drafts, folded = self.of(model), name.casefold()
        if folded not in drafts:
            self.add(folded, self.stored(model).get(folded) or model(plant=self.plant, **{model.identifier: name}))
            drafts[folded].given[model.identifier] = name, row, key
        if row:
            drafts[folded].rows[row] = None
        return drafts[folded]

    def add(self, key: str, record: Any) -> Draft:
        draft = self.of(type(record))[key] = Draft(record, record.readable() if record.pk else None)
        return draft

    def give(self, draft: Draft, name: str, value: Any, row: int, key: str = "") -> None:
        """Set a field from a cell. A blank says nothing, and rows that speak of one record must agree."""
        if value is None:
            return
        first, first_row, _ = draft.given.setdefault(name, (value, row, key or name))
        if first is value or first == value:
            draft.put(**{name: value})
        else:
            what = f"The {draft.record._meta.verbose_name} {draft.record}"
            message = f"{what} has {quoted(str(first))} in row {first_row}, and {quoted(str(value))} here."
            self.error(f"{message} Make them agree, or give each its own name.", row, key or name)

    def clear_blanks(self, draft: Draft, fields: Mapping[str, str]) -> None:
        """Empty each field whose column is in the file and blank in all the record's rows. Keyed by target."""
        for key, name in fields.items():
            if key in self.letters and name not in draft.given:
                draft.put(**{name: draft.record._meta.get_field(name).get_default()})

    def unit(self, code: str | None, row: int, key: str = "unit") -> Any:
        if not code:
            return None
        draft = self.draft(Unit, code, row, key)
        draft.record.name = draft.record.name or code
        return draft.record

    def finish(self, *models: Any) -> Plan:
        """Check every draft and plan its write, in the order of these models."""
        for model in models:
            for draft in self.of(model).values():
                self._plan(draft)
        self.plan.errors.sort(key=lambda problem: problem.row or 0)
        return self.plan

    def _plan(self, draft: Draft) -> None:
        record = draft.record
        links = {each: getattr(record, each.name) for each in record._meta.fields if each.is_relation}
        reads = draft.reads or record.readable()
        reads |= {label_of(each): str(target) for each, target in links.items() if target and not target.pk}
        lines = without_bookkeeping(differences(draft.before or {}, reads), record)
        action = CREATE if draft.before is None else CHANGE if lines else UNCHANGED
        if action != UNCHANGED:
            self._check(draft, links)
        step = Step(action, str(record._meta.verbose_name), str(record), list(draft.rows), lines)
        self.plan.add(step, partial(_write, draft, links))

    def _check(self, draft: Draft, links: Mapping[Any, Any]) -> None:
        record = draft.record
        for each in (record, *links.values()):
            if each and each.archived:
                self.error(f"The {each._meta.verbose_name} {each} is archived. Restore it first.", draft.row)
        try:
            record.clean_fields(exclude=[each.name for each in links])
        except ValidationError as error:
            for name, messages in error.message_dict.items():
                _, row, key = draft.given.get(name, (None, draft.row, name))
                what = f"{label_of(record._meta.get_field(name))} of {shortened(str(record), 60)}"
                self.error(f"{what}: {' '.join(messages)}", row, key)


def _write(draft: Draft, links: Mapping[Any, Any], by: Actor) -> None:
    for each, target in links.items():
        setattr(draft.record, each.name, target)  # it has its id by now
    if draft.write:
        draft.write(by)
    else:
        save_record(draft.record, by=by)
