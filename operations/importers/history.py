"""What the imports of history share: a row is a record that is stored, one that it completes, or a new one."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime, time
from typing import Any

from django.core.exceptions import ValidationError

from core.api.errors import explain
from core.changes import SYSTEM
from core.differences import differences
from core.imports import CHANGE, CREATE, UNCHANGED, Importer, Plan, Step
from core.imports.records import same_cell
from core.models import Plant
from core.tabular import Reading, ReadRow
from core.tabular.dates import date_readings
from operations.importers.columns import CLOCK
from operations.importers.words import CORRECTED, CURRENT, WITHDRAWN
from operations.maintenance.tags import Tags
from operations.records import checks, services
from operations.records.times import in_plant_zone
from sif_registry.models import Instrument
from sifcalc.errors import quoted

MAX_ROWS = 5000  # other saves wait while an import writes
ROWS_NAMED = 10


@dataclass
class Line:
    """A row in the record's terms. `values` holds only what the row says: a blank cell never clears a field."""

    number: int
    values: dict[str, Any]
    standing: str
    correction_reason: str
    assumed: list[str] = field(default_factory=list)

    def assume(self, name: str, value: Any, words: str) -> None:
        if name not in self.values:
            self.values[name] = value
            self.assumed.append(words)


class HistoryImporter(Importer):
    flat = keeps_order = True
    identity: tuple[str, ...]  # the fields that tell one event from another
    tag_column = "instruments"

    def interpret(self, values: dict[str, Any], plant: Plant) -> None:
        """Turn cells that are not the record's own values into those."""

    def fill_blanks(self, line: Line) -> None:
        """For a new record only."""

    def completion(self, stored: Any, changes: Mapping[str, Any]) -> Any:
        """The write, where `changes` only fill in the record's end. Otherwise None."""

    def plan(self, plant: Plant, reading: Reading, options: Mapping[str, str]) -> Plan:
        if len(reading.rows) > MAX_ROWS:
            plan = Plan()
            plan.error(f"One file may hold {MAX_ROWS:,} rows of history. Split it, such as by year.")
            return plan
        return Planning(self, plant, reading).run()

    def records(self, plant: Plant) -> Any:
        named = [each.name for each in self.model._meta.fields if each.is_relation and each.name != "corrects"]
        return self.model.objects.filter(plant=plant).select_related(*named, "correction")

    def export_rows(self, plant: Plant) -> Iterable[Mapping[str, Any]]:
        return self.export_records(plant, self.records(plant).current())

    def export_records(self, plant: Plant, records: Iterable[Any]) -> Iterable[Mapping[str, Any]]:
        stored = self.records(plant).in_bulk()
        tags = dict(Instrument.objects.filter(plant=plant).values_list("pk", "tag"))
        return [self.export_row(stored[each.pk], tags) for each in records]

    def export_row(self, event: Any, tags: Mapping[int, str]) -> dict[str, Any]:
        row: dict[str, Any] = {"standing": standing_of(event)}
        for each in event._meta.fields:
            # The reason is left out, or a cell edited in an export would correct the record under an old reason.
            if each.name in ("corrects", "correction_reason", "test") or (value := getattr(event, each.name)) is None:
                continue
            if isinstance(value, datetime):
                day, _, clock = value.astimezone(event.plant.zone).isoformat().partition("T")
                row |= {each.name: day, each.name + CLOCK: clock}
            elif each.choices:
                row[each.name] = dict(each.flatchoices).get(value, "")
            else:
                row[each.name] = str(value) if each.is_relation else value
        if "instruments" in row:
            row["instruments"] = sorted(tags[pk] for pk in event.instruments)
        if "response_time" in row:
            row["response_time"] = float(f"{event.response_time * 3600:.12g}")
        return row


def standing_of(event: Any) -> str:
    if event.withdrawn or (hasattr(event, "correction") and event.correction.withdrawn):
        return WITHDRAWN
    return CURRENT if event.is_current else CORRECTED


class Planning:
    """Each stored record answers for one row, so two trips on one day stay two."""

    def __init__(self, importer: HistoryImporter, plant: Plant, reading: Reading) -> None:
        self.importer, self.plant, self.reading = importer, plant, reading
        self.plan, self.tags = Plan(), Tags(plant)
        self.noun = str(importer.model._meta.verbose_name)
        self.labels = {target.key: target.label for target in importer.targets}
        self.notes: dict[str, list[int]] = defaultdict(list)
        stored = list(importer.records(plant).order_by("pk"))
        self.by_id = {event.pk: event for event in stored}
        self.by_external_id = {event.external_id: event for event in stored if event.external_id}
        self.alike: dict[tuple[Any, ...], list[Any]] = defaultdict(list)
        for event in stored:
            self.alike[self._identity(event)].append(event)
        self.taken: set[int] = set()
        self.first_rows: dict[Any, int] = {}

    def run(self) -> Plan:
        others = []
        for row in self.reading.rows:
            with self._reporting(row.number):
                line = self._line(row)
                if not self._is_stored(line):
                    others.append(line)
        for line in others:
            with self._reporting(line.number):
                self._plan_line(line)
        for words, rows in self.notes.items():
            more = f" and {len(rows) - ROWS_NAMED:,} more" if len(rows) > ROWS_NAMED else ""
            self.plan.warn(f"{words} Row{'s' * (len(rows) > 1)} {', '.join(map(str, rows[:ROWS_NAMED]))}{more}.")
        self.plan.steps.sort(key=lambda step: step.rows[0])
        return self.plan

    @contextmanager
    def _reporting(self, number: int) -> Iterator[None]:
        try:
            yield
        except ValidationError as error:
            for problem in explain(error)[1]:
                label = f"{self.labels[problem.path]}: " if problem.path in self.labels else ""
                self.plan.error(label + problem.message, number, self.reading.letters.get(problem.path, ""))

    def _line(self, row: ReadRow) -> Line:
        values, errors = dict(row.values), {}
        line = Line(row.number, values, values.pop("standing", CURRENT), values.pop("correction_reason", ""))
        for name in (target.key for target in self.importer.targets if target.kind == "datetime"):
            try:
                if moment := _joined(values.get(name), values.pop(name + CLOCK, "")):
                    if moment.tzinfo is None and name == self.importer.model.time_field:
                        line.assumed.append(f"Times without an offset are the plant's ({self.plant.time_zone}).")
                    values[name] = in_plant_zone(moment, self.plant)
            except ValidationError as error:
                errors[name] = error.messages
        column = self.importer.tag_column
        tags = values.pop(column, [])
        try:
            listed = tags if isinstance(tags, list) else [tags]
            values |= self.tags.locate(self.importer.model, listed, values.pop("sif", ""), column)
            self.importer.interpret(values, self.plant)
        except ValidationError as error:
            errors |= error.message_dict
        if errors:
            raise ValidationError(errors)
        external_id = values.get("external_id")
        if external_id and (first := self.first_rows.setdefault(external_id, row.number)) != row.number:
            raise ValidationError({"external_id": f"Row {first} has {quoted(external_id)} too."})
        return line

    def _identity(self, event: Any) -> tuple[Any, ...]:
        parts = (getattr(event, name) for name in self.importer.identity)
        return tuple(frozenset(part) if isinstance(part, list) else part for part in parts)

    def _candidates(self, line: Line) -> list[Any]:
        """The stored records that the row may be, those with its standing first."""
        if first := self.by_external_id.get(line.values.get("external_id")):
            found = self._with_corrections(first)
        else:
            found = self.alike[self._identity(self.importer.model(**line.values))]
            if "external_id" in line.values:
                found = [event for event in found if not event.external_id]
        free = (event for event in found if event.pk not in self.taken)
        return sorted(free, key=lambda event: standing_of(event) != line.standing)

    def _with_corrections(self, event: Any) -> list[Any]:
        chain = [event]
        while hasattr(chain[-1], "correction"):
            chain.append(self.by_id[chain[-1].correction.pk])
        return chain

    def _is_stored(self, line: Line) -> bool:
        stored = next((event for event in self._candidates(line) if not _changes(event, line)), None)
        if stored:
            self.taken.add(stored.pk)
            self.plan.add(Step(UNCHANGED, self.noun, str(stored), [line.number]))
            if line.standing == CURRENT and not stored.is_current:
                self.notes["The record has since been corrected or withdrawn, and stays so."].append(line.number)
        return bool(stored)

    def _plan_line(self, line: Line) -> None:
        candidates = self._candidates(line)
        if line.standing != CURRENT:
            self.notes["Corrected and withdrawn records are not imported."].append(line.number)
        elif stored := next((event for event in candidates if event.is_current), None):
            self.taken.add(stored.pk)
            self._plan_change(line, stored)
        elif line.values.get("external_id") in self.by_external_id:
            raise ValidationError({"external_id": "Its record has been withdrawn, or is another row of this file."})
        elif line.correction_reason:
            message = f"No stored {self.noun} has this tag and time, or this external id. Correct it on its page."
            raise ValidationError({"correction_reason": message})
        else:
            self._plan_new(line)

    def _plan_new(self, line: Line) -> None:
        self.importer.fill_blanks(line)
        event = self.importer.model(plant=self.plant, **line.values)
        if (sif := line.values.get("sif")) and sif.archived:
            raise ValidationError({"sif": f"{sif} is archived."})
        checks.check_event(event, SYSTEM)
        identity = self._identity(event)
        if self.first_rows.setdefault(identity, line.number) != line.number or self.alike[identity]:
            line.assumed.append(f"Another {self.noun} has the same tag and time. This one is recorded as well.")
        for words in line.assumed:
            self.notes[words].append(line.number)
        step = Step(CREATE, self.noun, str(event), [line.number], differences({}, self._shown(event)))
        self.plan.add(step, lambda by: services.record_event(event, by=by))

    def _plan_change(self, line: Line, stored: Any) -> None:
        changes = _changes(stored, line)
        draft = services.draft_correction(stored, **changes, correction_reason=line.correction_reason)
        if "instrument" in changes and "device" not in line.values:
            draft.device = None
        write = self.importer.completion(stored, changes)
        if not write and not line.correction_reason:
            advice = "A record is never overwritten: correct it on its page, or give a Reason for the correction."
            raise ValidationError(
                dict.fromkeys(list(changes)[:1], f"This differs from the stored “{stored}”. {advice}")
            )
        checks.check_event(draft, SYSTEM)
        label = str(stored) if write else f"{stored}, corrected by a new record"
        step = Step(CHANGE, self.noun, label, [line.number], differences(self._shown(stored), self._shown(draft)))
        self.plan.add(step, write or (lambda by: services.record_event(draft, by=by)))

    def _shown(self, event: Any) -> dict[str, str]:
        """Without the time of recording, which would make every preview differ from the last."""
        lines: dict[str, str] = {}
        for each in event._meta.fields:
            if each.name in self.labels and each.name != "external_id":
                lines |= event.readable_field(each)
        if getattr(event, "response_time", None):
            lines["Measured response time"] = f"{event.response_time * 3600:.6g} s"
        return lines


def _joined(day: datetime | None, clock: str) -> datetime | None:
    if not clock:
        return day
    if day is None or day.time() != time.min:
        raise ValidationError(f"The time of day {quoted(clock)} needs a date that has no time of its own.")
    try:
        return date_readings(f"{day:%Y-%m-%d} {clock}")[""]
    except ValueError:
        raise ValidationError(f"{quoted(clock)} is not a time of day. Write it like 14:30.") from None


def _changes(stored: Any, line: Line) -> dict[str, Any]:
    """An external id finds a record, and is never a change to it."""
    given = {name: value for name, value in line.values.items() if name != "external_id"}
    return {name: value for name, value in given.items() if not _same(getattr(stored, name), value)}


def _same(stored: Any, read: Any) -> bool:
    if isinstance(stored, list):
        return set(stored) == set(read)
    if isinstance(stored, float):
        return math.isclose(stored, read, rel_tol=1e-9)
    return same_cell(stored, read)
