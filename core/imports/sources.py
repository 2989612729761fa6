"""A file, the choices of how to read it, and the plan that follows."""

from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import Any

from core.imports.catalogue import importers
from core.imports.plans import Plan
from core.imports.registry import AnyImporter, FileImporter, Importer
from core.models import Plant
from core.tabular import (
    CellProblem,
    Mapping,
    Question,
    Reading,
    Sheet,
    Table,
    find_table,
    propose_mapping,
    read_rows,
    read_sheets,
)
from core.tabular.cells import refusal
from sifcalc.errors import DocumentError, quoted

SETTINGS = {"unit": "unit", "date_order": "order of dates", "decimal": "decimal mark", "split": "splitting of tags"}
ROWS_TO_RECOGNISE = 60
LARGE_ROWS, LARGE_BYTES = 500, 300_000


@dataclass
class Choices:
    """What is left blank is worked out from the file. `columns` and `answers` correct the mapping."""

    kind: str = ""
    sheet: str = ""
    encoding: str = ""
    header_rows: list[int] = field(default_factory=list)
    mapping: Mapping | None = None
    options: dict[str, str] = field(default_factory=dict)
    columns: dict[str, str] = field(default_factory=dict)  # target key -> header, or "" to leave it unread
    answers: dict[str, str] = field(default_factory=dict)  # "lambda_du.unit" -> "FIT"


class Source:
    """Any attribute may raise DocumentError, when the file cannot be read as chosen."""

    def __init__(self, data: bytes, name: str, choices: Choices, *, preferred: str = "") -> None:
        self.data, self.name, self.choices, self.preferred = data, name, choices, preferred
        self.doubt = ""  # why the kind is only a proposal

    @cached_property
    def sheets(self) -> list[Sheet]:
        return read_sheets(self.data, self.name, encoding=self.choices.encoding or None)

    @cached_property
    def _recognised(self) -> tuple[AnyImporter, Sheet | None]:
        known = importers()
        if (kind := self.choices.kind) and kind not in known:
            raise refusal(f"{quoted(kind)} is not a kind of import. Use one of: {', '.join(known)}.")
        candidates = [known[kind]] if kind else list(known.values())
        for each in candidates:
            if isinstance(each, FileImporter) and (kind or each.recognises(self.data, self.name)):
                return each, None
        tabular = [each for each in candidates if isinstance(each, Importer)]
        fits = [(self._fit(each, sheet), each, sheet) for sheet in self._candidate_sheets() for each in tabular]
        best, importer, sheet = max(fits, key=lambda fit: fit[0])
        # Of the sheets that fit about as well, the longest is the data, and the others are samples or workings.
        close = [other for fit, each, other in fits if each is importer and fit[0] >= 0.7 * best[0] > 0]
        sheet = max(close, key=lambda other: (not other.hidden, sum(map(any, other.rows))), default=sheet)
        rivals = list(dict.fromkeys(each.key for fit, each, _ in fits if fit == best))
        if not kind and self._reads_little(best[1], importer, sheet):
            self.doubt = f"The columns do not show what this file holds. Choose its kind: {', '.join(known)}."
            importer = next((each for each in tabular if each.key == self.preferred), importer)
        elif not kind and len(rivals) > 1:
            self.doubt = f"The columns suit {' and '.join(rivals)} alike. Choose the kind."
        return importer, sheet

    def _reads_little(self, matched: int, importer: Importer, sheet: Sheet) -> bool:
        """Two or three familiar headers among many others are a coincidence."""
        if not 2 <= matched <= 3:
            return matched < 2
        columns = find_table(sheet, importer.targets, self.choices.header_rows).columns
        return 2 * matched < sum(bool(column.parts) for column in columns)

    def _candidate_sheets(self) -> list[Sheet]:
        if not (wanted := self.choices.sheet):
            return [sheet for sheet in self.sheets if any(any(row) for row in sheet.rows)] or self.sheets
        named = [sheet for sheet in self.sheets if sheet.name == wanted] or [
            sheet for sheet in self.sheets if sheet.name.strip().casefold() == wanted.strip().casefold()
        ]
        if not named:
            names = ", ".join(quoted(sheet.name) for sheet in self.sheets)
            raise refusal(f"There is no sheet {quoted(wanted)}. The file has {names}.")
        return named

    def _fit(self, importer: Importer, sheet: Sheet) -> tuple[float, int, bool, bool]:
        """Greater is better. The columns read count for less where one that is needed is missing."""
        header_rows = self.choices.header_rows
        top = replace(sheet, rows=sheet.rows[: max(header_rows, default=0) + ROWS_TO_RECOGNISE])
        try:
            matched = propose_mapping(find_table(top, importer.targets, header_rows), importer.targets)
        except DocumentError:
            matched = {}
        missing = sum(target.required and target.key not in matched for target in importer.targets)
        unnamed = bool(importer.targets) and importer.record_key not in matched
        score = len(matched) / (1 + max(missing, unnamed))
        return score, len(matched), len(matched) == len(importer.targets), importer.key == self.preferred

    @property
    def importer(self) -> AnyImporter:
        return self._recognised[0]

    @property
    def targets(self) -> Any:
        return getattr(self.importer, "targets", ())

    @cached_property
    def table(self) -> Table | None:
        sheet = self._recognised[1]
        return find_table(sheet, self.targets, self.choices.header_rows) if sheet else None

    @cached_property
    def mapping(self) -> Mapping:
        """Holds a setting only where someone chose it: the reader takes a header's unit by itself."""
        if self.table is None:
            return {}
        if self.choices.mapping is None:
            proposed = propose_mapping(self.table, self.targets)
            mapping = {key: {"column": entry["column"]} for key, entry in proposed.items()}
        else:
            mapping = {key: dict(entry) for key, entry in self.choices.mapping.items()}
        mapping |= {key: {"column": header} for key, header in self.choices.columns.items()}
        for name, value in self.choices.answers.items():
            key, _, setting = name.rpartition(".")
            if key not in mapping or setting not in SETTINGS:
                raise refusal(f"{quoted(name)} names no question. An answer looks like lambda_du.unit=FIT.")
            mapping[key][setting] = value
        keys = [target.key for target in self.targets]
        if unknown := [key for key in mapping if key not in keys]:
            raise refusal(f"{self.importer.label} have no field {quoted(unknown[0])}. Use: {', '.join(keys)}.")
        return {key: entry for key, entry in mapping.items() if entry.get("column")}

    @cached_property
    def options(self) -> dict[str, str]:
        declared = {option.key: option for option in self.importer.options}
        for key, value in self.choices.options.items():
            if key not in declared:
                raise refusal(f"This import has no option {quoted(key)}. It has: {', '.join(declared) or 'none'}.")
            if (allowed := declared[key].choices) and value not in allowed:
                raise refusal(f"The option {key} must be one of: {', '.join(map(quoted, allowed))}.")
        return {key: self.choices.options.get(key, option.default) for key, option in declared.items()}

    @cached_property
    def reading(self) -> Reading:
        return read_rows(self.table, self.targets, self.mapping) if self.table else Reading()

    @property
    def is_large(self) -> bool:
        return len(self.table.rows) > LARGE_ROWS if self.table else len(self.data) > LARGE_BYTES

    def settled(self) -> Choices:
        """The choices with nothing left to work out, so that the file is always read the same way."""
        sheet, header_rows = (self.table.sheet.name, self.table.header_rows) if self.table else ("", [])
        return Choices(self.importer.key, sheet, self.choices.encoding, header_rows, self.mapping, self.options)

    def plan(self, plant: Plant) -> Plan:
        """Never raises DocumentError: whatever is wrong with the file is in the plan's errors."""
        try:
            if isinstance(importer := self.importer, FileImporter):
                return importer.plan(plant, self.data, self.options)
            if self.doubt:
                raise refusal(self.doubt)
            return self._plan_table(importer, plant)
        except DocumentError as error:
            return Plan(errors=[CellProblem(problem.message, problem.path) for problem in error.problems])

    def _plan_table(self, importer: Importer, plant: Plant) -> Plan:
        assert self.table is not None
        reading, sheet = self.reading, self.table.sheet.name
        spoilt = {problem.row for problem in reading.problems}
        if reading.questions or None in spoilt:
            plan = Plan()
        else:
            rows = []
            for row in reading.rows:
                if row.number not in spoilt:
                    rows.append(row)
                elif leading := {key: row.values[key] for key in importer.leading_keys if key in row.values}:
                    rows.append(replace(row, values=leading))
            plan = importer.plan(plant, replace(reading, rows=rows, problems=[]), self.options)
        if not reading.rows and not spoilt:
            plan.error("There are no rows under the header.")
        plan.errors += [replace(each, sheet=sheet) for each in reading.problems]
        plan.errors += [CellProblem(_asked(each), sheet, None, reading.letters[each.key]) for each in reading.questions]
        plan.warnings[:0] = map(CellProblem, [*self._notes(self.table), *reading.assumptions])
        for problems in (plan.errors, plan.warnings):
            placed = dict.fromkeys(replace(problem, sheet=problem.sheet or sheet) for problem in problems)
            problems[:] = sorted(placed, key=lambda problem: problem.row or 0)
        plan.counts["rows"] = len(reading.rows)
        return plan

    def _notes(self, table: Table) -> list[str]:
        notes = []
        if not self.choices.sheet and (others := [s.name for s in self.sheets if s is not table.sheet and s.rows]):
            notes.append(f"Only this sheet was read, and not {', '.join(map(quoted, others))}.")
        read = set(self.reading.letters.values())
        unread = [column for column in table.columns if column.letter not in read]
        if unread := [column for column in unread if any(row.cells[column.index] is not None for row in table.rows)]:
            notes.append(f"Columns not read: {', '.join(f'{each.letter} {quoted(each.header)}' for each in unread)}.")
        return notes + [
            f"{target.label}: the {words} is {quoted(value)}, as chosen."
            for target in self.targets
            for setting, words in SETTINGS.items()
            if (value := self.mapping.get(target.key, {}).get(setting))
        ]

    def report(self, plan: Plan) -> dict[str, Any]:
        """The plan as JSON."""
        try:
            kind, questions = self.importer.key, self.reading.questions
        except DocumentError:
            kind, questions = "", []
        return {
            "rows": plan.counts.get("rows", len(plan.steps)),
            "sifs": plan.counts.get("sifs", 0),
            "kind": kind,
            "totals": plan.totals,
            "errors": [asdict(problem) | {"path": problem.place} for problem in plan.errors],
            "warnings": [asdict(problem) | {"path": problem.place} for problem in plan.warnings],
            "questions": [
                {"id": f"{each.key}.{each.setting}", "message": each.message, "answers": dict(each.answers)}
                for each in questions
            ],
        }


def _asked(question: Question) -> str:
    values = ", ".join(quoted(value) for value, _ in question.answers)
    return f"{question.message} Answer {question.key}.{question.setting} with one of {values}."
