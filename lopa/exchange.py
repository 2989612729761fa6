"""Criteria, scenarios, determinations, event trees and cost studies in a plant file."""

from typing import Any

from core.exchange.formats import IdOrKey, Kind, PlantFileRecord, RecordFormat, Translate, plain_format
from lopa.event_trees.services import save_event_tree
from lopa.models.costs import CostOption, CostStudy
from lopa.models.criteria import Category, RiskPolicy, Severity
from lopa.models.determinations import Calibration, Determination
from lopa.models.event_trees import EventTree
from lopa.models.scenarios import NO_CONSEQUENCE, Layer, Scenario
from lopa.scenarios.services import save_scenario
from sif_registry.models import Sif
from verification.models import FaultTree


class ScenarioFormat(RecordFormat):
    model = Scenario
    service = staticmethod(save_scenario)
    references = {
        "budget": {},
        "severities": {},
        "worksheet": {"layer": Layer, "categories": Category, "fault_tree": FaultTree},
    }

    def needs(self) -> set[Kind]:
        return super().needs() | {Severity}

    def translated(self, field: str, value: Any, translate: Translate) -> Any:
        if field != "severities" or not isinstance(value, dict):
            return super().translated(field, value, translate)
        translated = {}
        for category, chosen in value.items():
            severity = chosen if chosen == NO_CONSEQUENCE else translate(Severity, chosen)
            translated[str(translate(Category, IdOrKey(category)))] = severity
        return translated


RECORDS: list[PlantFileRecord] = [
    *map(plain_format, (Category, Layer, CostStudy)),
    plain_format(Severity, key_fields=("category", "level"), archived_at_once=True),
    plain_format(RiskPolicy, key_fields=(), references={"frequency_bands": {}, "cell_colours": {}}),
    plain_format(Calibration, references={"table": {}}),
    plain_format(Determination, references={"choices": {}, "justifications": {}}),
    plain_format(EventTree, save_event_tree, references={"structure": {"sif": Sif, "fault_tree": FaultTree}}),
    plain_format(CostOption, key_fields=("study", "name"), archived_at_once=True),
    ScenarioFormat(),
]
