"""Reads a LOPA worksheet: a row for each cause, or for each cause and layer."""

import math
import re
from dataclasses import dataclass, field
from typing import Any

from pydantic import ValidationError

from core.imports import Plan
from core.models import Plant, Unit
from core.tabular import Reading
from lopa.importers.columns import CATEGORIES, MORE_LAYERS, MORE_MODIFIERS, ROLES
from lopa.importers.layers import read_layer, settle_layers
from lopa.importers.scenarios import set_worksheet
from lopa.models.criteria import Category, Severity
from lopa.models.scenarios import Layer, Scenario
from lopa.severity_words import NO_HARM, scales_of, severity_in
from sif_registry.importers.drafts import Draft, Drafts, digest, listed, shortened
from sif_registry.models import Hazard, Sif
from sifcalc.errors import problems_from, quoted
from sifcalc.sif.document import BudgetDocument
from verification.models import FaultTree

TEXTS = ("consequence", "notes")
CAUSE = {"cause": "name", "cause_type": "type"} | {
    key: key for key in ("basis", "frequency", "opportunities", "error_probability", "fault_tree", "equipment", "note")
}
# The list of a cause that each group of columns adds to, and the endings of the group's keys.
ITEMS = {
    "source": ("sources", ("frequency", "weight")),
    "condition": ("enabling_conditions", ("probability",)),
    **dict.fromkeys(("modifier", *MORE_MODIFIERS), ("modifiers", ("probability", "categories"))),
    **dict.fromkeys(("layer", *MORE_LAYERS), ("layers", ("after_sif", "categories", "note"))),
}
LABELLED_LEVEL = re.compile(r"[SC]?\s*\d{1,2}\s*[:–-]\s+[^\d;,]*", re.IGNORECASE)
ASSUMPTIONS = {
    "scenario": "Rows that name no scenario were added to the scenario above",
    "reference": "Scenarios without a reference were given one made from their title and consequence",
    "repeat": "A factor or layer that is repeated for one cause counts once",
    "severity": "A severity without a category was taken for every category that has it",
    "type": "Causes without a type were taken as “other”, so the limits on BPCS causes do not act",
}


@dataclass
class _Cause:
    row: int
    cells: dict[str, Any] = field(default_factory=dict)
    seen: list[Any] = field(default_factory=list)


@dataclass
class _Scenario:
    causes: dict[Any, _Cause] = field(default_factory=dict)
    last: _Cause | None = None
    severities: dict[Any, Any] = field(default_factory=dict)
    severity_in_doubt: bool = False
    budget: dict[str, float] = field(default_factory=dict)


class WorksheetReader:
    def __init__(self, plant: Plant, reading: Reading) -> None:
        self.drafts, self.reading = Drafts(plant, reading.letters), reading
        self.scenarios: dict[Draft, _Scenario] = {}
        self.current: Draft | None = None
        self.assumed: dict[str, list[int]] = {}
        self.categories = self.drafts.stored(Category)
        self.severities = list(Severity.objects.filter(plant=plant).select_related("category").order_by("archived"))

    def plan(self) -> Plan:
        drafts = self.drafts
        if drafts.letters.keys().isdisjoint(("cause", "cause_number")):
            drafts.error("No column is chosen for Cause, which is required.")
            return drafts.plan
        for row in self.reading.rows:
            if draft := self.scenario(row.number, row.values):
                state = self.scenarios.setdefault(draft, _Scenario())
                self.heading(draft, state, row.number, row.values)
                self.severity(state, row.number, row.values)
                self.cause(state, row.number, row.values)
        settle_layers(drafts)
        for draft, state in self.scenarios.items():
            self.settle(draft, state)
        for topic, rows in self.assumed.items():
            drafts.warn(f"{ASSUMPTIONS[topic]}. Rows: {listed(rows)}.")
        drafts.plan.counts = {"scenarios": len(self.scenarios), "layers": len(drafts.of(Layer))}
        return drafts.finish(Unit, Layer, Scenario)

    def assume(self, topic: str, row: int) -> None:
        self.assumed.setdefault(topic, []).append(row)

    def scenario(self, row: int, cells: dict[str, Any]) -> Draft | None:
        words = {key: cells[key] for key in ("title", "consequence") if key in cells}
        given = self.current.given if self.current else {}
        if "reference" in cells:
            self.current = self.drafts.draft(Scenario, cells["reference"], row, "reference")
        elif self.current and all(key in given and given[key][0] == text for key, text in words.items()):
            self.current.rows[row] = None
            self.assume("scenario", row)
        elif words:
            self.current = self.drafts.draft(Scenario, f"S-{digest(*words.values())}", row, "reference")
            self.assume("reference", row)
        else:
            self.drafts.error("Give the scenario a reference, a title or a consequence.", row, "reference")
        return self.current

    def heading(self, draft: Draft, state: _Scenario, row: int, cells: dict[str, Any]) -> None:
        drafts = self.drafts
        values = {key: cells.get(key) for key in ("title", *TEXTS, "mode", "pfh_rule")} | {
            "unit": drafts.unit(cells.get("unit"), row),
            "hazard": drafts.existing(Hazard, cells.get("hazard"), row, "hazard"),
            "sif": drafts.existing(Sif, cells.get("sif"), row, "sif"),
        }
        for key, value in values.items():
            drafts.give(draft, key, value, row)
        for role in ROLES:
            if (key := f"budget_{role}") in cells:
                self.agree(state.budget, role, cells[key], row, key)

    def agree(self, known: dict[Any, Any], name: Any, value: Any, row: int, key: str) -> None:
        if known.setdefault(name, value) != value:
            message = f"An earlier row has {quoted(str(known[name]))} for this, and this row has {quoted(str(value))}."
            self.drafts.error(f"{message} Make them agree, or name the scenario or cause differently.", row, key)

    def severity(self, state: _Scenario, row: int, cells: dict[str, Any]) -> None:
        entries = [(name, cells[key], key) for name in CATEGORIES if (key := f"severity_{name}") in cells]
        for line in cells.get("severity", "").splitlines():
            whole = line.rpartition(":")[0].casefold() in self.categories or self.matching(line)
            for part in filter(None, map(str.strip, [line] if whole else re.split("[;,]", line))):
                named = max((name for name in self.categories if part.casefold().startswith(name)), key=len, default="")
                entries.append((named or cells.get("category", ""), part[len(named) :].strip(" :="), "severity"))
        chosen: list[Any] = []
        for name, words, key in entries:
            kinds = (
                self.categories_in(name, row, key) if name else [c for c in self.categories.values() if not c.archived]
            )
            fitting = self.matching(words)
            found = {kind: fitting.get(kind) for kind in kinds if kind in fitting or words.casefold() in NO_HARM}
            if not found and kinds and LABELLED_LEVEL.fullmatch(words):
                message = f"{quoted(words)} is not the plant's wording for that level, so the scales may differ."
                self.leave_open(state, message, row, key)
            elif not found and (kinds or not name):
                self.drafts.error(f"The plant's risk criteria have no severity {quoted(words)}.", row, key)
            elif not name and len(kinds) > 1:
                self.assume("severity", row)
            for kind, each in found.items():
                self.agree(state.severities, kind, each, row, key)
            chosen += found.values()
        ours = [each.tolerable_frequency for each in chosen or state.severities.values() if each]
        theirs = cells.get("tolerable_frequency")
        if theirs is not None and any(ours) and not math.isclose(theirs, strictest := min(filter(None, ours))):
            said, key = f"The file tolerates {theirs:.3G} a year.", "tolerable_frequency"
            if theirs < strictest:
                self.leave_open(state, f"{said} The plant's criterion, {strictest:.3G}, is milder.", row, key)
            else:
                self.drafts.warn(f"{said} The plant's criterion, {strictest:.3G}, is used.", row, key)

    def leave_open(self, state: _Scenario, why: str, row: int, key: str) -> None:
        state.severity_in_doubt = True
        self.drafts.warn(f"{why} Choose the scenario's severity after the import.", row, key)

    def matching(self, words: str) -> dict[Any, Severity]:
        """By category. An archived severity is found only where no live one fits."""
        found = {}
        for scale in scales_of(self.severities).values():
            live = [each for each in scale if not each.archived]
            if severity := severity_in(words, live) or severity_in(words, scale):
                found[severity.category] = severity
        return found

    def categories_in(self, text: str, row: int, key: str) -> list[Any]:
        names = [
            name.strip()
            for line in text.splitlines()
            for name in ([line] if line.casefold() in self.categories else re.split("[;,]", line))
        ]
        found = (self.drafts.existing(Category, name, row, key) for name in names)
        return [category for category in found if category]

    def cause(self, state: _Scenario, row: int, cells: dict[str, Any]) -> None:
        items = self.items(row, cells)
        own = {key: cells[key] for key in CAUSE if key in cells}
        if "fault_tree" in own:
            own["fault_tree"] = self.drafts.existing(FaultTree, own["fault_tree"], row, "fault_tree")
        name = cells.get("cause_number", cells.get("cause", "").casefold())
        if name == "" and not own and not items:
            return
        cause = state.last if name == "" and state.last else state.causes.setdefault(name, _Cause(row))
        state.last = cause
        for key, value in own.items():
            self.agree(cause.cells, CAUSE[key], value, row, key)
        before = len(cause.seen)
        for key, item in items:
            mark = (cells.get("item_number"), key if "modifier" in key else ITEMS[key][0], item)
            if mark in cause.seen:
                self.assume("repeat", row)
            else:
                cause.seen.append(mark)
                cause.cells.setdefault(ITEMS[key][0], []).append(item)
        if cells.get("category") not in (None, *cause.seen):  # some worksheets repeat a cause for each category
            cause.seen.append(cells["category"])
        # Taking two like causes for one would halve the risk.
        if cause.row != row and "frequency" in own and len(cause.seen) == before:
            message = f"This repeats the cause in row {cause.row}. Remove it, or give it a name of its own."
            self.drafts.error(message, row, "cause")

    def items(self, row: int, cells: dict[str, Any]) -> list[tuple[str, dict[str, Any]]]:
        found = []
        for key, (kind, endings) in ITEMS.items():
            item = {name: cells[f"{key}_{name}"] for name in endings if f"{key}_{name}" in cells}
            if "categories" in item:
                item["categories"] = self.categories_in(item["categories"], row, f"{key}_categories")
            if key in cells:
                item |= (
                    {"layer": read_layer(self.drafts, row, cells, key)} if kind == "layers" else {"name": cells[key]}
                )
            elif kind == "layers" and cells.get(f"{key}_pfd", 1) != 1:
                self.drafts.error("Name the layer that has this PFD.", row, f"{key}_pfd")
            if item and (kind != "layers" or key in cells or "item_number" in cells):
                found.append((key, item))
        return found

    def settle(self, draft: Draft, state: _Scenario) -> None:
        drafts, scenario = self.drafts, draft.record
        drafts.clear_blanks(draft, {key: key for key in (*TEXTS, "unit", "hazard", "sif")})
        scenario.title = scenario.title or shortened(scenario.consequence or scenario.reference)
        if scenario.sif and not scenario.pk and "mode" not in draft.given:
            scenario.mode = scenario.sif.mode
        if any(f"budget_{role}" in drafts.letters for role in ROLES):
            try:
                scenario.budget = BudgetDocument.model_validate(state.budget).model_dump(exclude_none=True)
            except ValidationError as error:
                drafts.error(problems_from(error)[0].message, draft.row, "budget_sensor")
        assessed = any(key.startswith("severity") for key in drafts.letters)
        if state.severity_in_doubt:
            state.severities, assessed = {}, True
        if not any(state.severities.values()) and (assessed or not scenario.severity_ids):
            drafts.warn(f"Scenario {scenario} has no severity, so it will be incomplete.", draft.row, "severity")
        if not state.causes:
            drafts.warn(f"Scenario {scenario} has no cause, so it will be incomplete.", draft.row, "cause")
        for cause in state.causes.values():
            if blank := _blank_in(cause.cells):
                message = (
                    f"{BLANKS[blank]} is blank and is never taken as zero, so scenario {scenario} will be incomplete."
                )
                drafts.warn(message, cause.row, "frequency" if blank == "frequency" else "")
            if "type" not in cause.cells:
                self.assume("type", cause.row)
        causes = [cause.cells for cause in state.causes.values()]
        set_worksheet(drafts, draft, causes, list(state.severities.items()) if assessed else None)


BLANKS = {"frequency": "The frequency", "probability": "A probability"}


def _blank_in(cause: dict[str, Any]) -> str:
    counted = {"opportunities", "error_probability"} <= cause.keys()
    if not counted and cause.keys().isdisjoint(("frequency", "sources", "fault_tree")):
        return "frequency"
    factors = (*cause.get("enabling_conditions", ()), *cause.get("modifiers", ()))
    return "probability" if any("probability" not in each for each in factors) else ""
