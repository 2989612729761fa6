"""Plans the saving of a scenario whose layers and criteria may not be saved yet."""

from contextlib import suppress
from typing import Any

from core.changes import Actor
from core.tabular.cells import clean_text
from lopa.models.scenarios import NO_CONSEQUENCE, Scenario
from lopa.scenarios.services import save_scenario
from lopa.schemas import Worksheet
from sif_registry.importers.drafts import Draft, Drafts
from sifcalc.errors import DocumentError
from sifcalc.units import Dimension, parse_quantity
from verification.models import FaultTree

DIMENSIONS = {
    "frequency": Dimension.FREQUENCY,
    "opportunities": Dimension.FREQUENCY,
    "error_probability": Dimension.PROBABILITY,
    "probability": Dimension.PROBABILITY,
    "weight": Dimension.FRACTION,
}
Causes = list[dict[str, Any]]  # as in a worksheet, with records in place of ids
Severities = list[tuple[Any, Any]]  # a category with its severity, or with None for no consequence


def figure(cell: Any, key: str) -> float | None:
    """A worksheet's cell in base units; None where it is blank or wrong, which both leave a scenario incomplete."""
    with suppress(ValueError):
        number = parse_quantity(cell, DIMENSIONS[key])
        if number >= 0 and (number <= 1 or DIMENSIONS[key] != Dimension.PROBABILITY):
            return number
    return None


def _with_ids(value: Any, identify: Any) -> Any:
    if isinstance(value, dict):
        return {key: _with_ids(item, identify) for key, item in value.items()}
    if isinstance(value, list):
        return [_with_ids(item, identify) for item in value]
    return identify(value) if hasattr(value, "pk") else value


def _meaning(value: Any, key: str = "") -> Any:
    """Equal for worksheets that differ only in how their cells were typed."""
    if isinstance(value, dict):
        return {name: _meaning(item, name) for name, item in value.items()}
    if isinstance(value, list):
        return [_meaning(item) for item in value]
    if key in DIMENSIONS:
        return None if (number := figure(value, key)) is None else f"{number:.12g}"
    return clean_text(value) if isinstance(value, str) else value


def set_worksheet(drafts: Drafts, draft: Draft, causes: Causes, severities: Severities | None) -> None:
    """Call it once the scenario's other fields are set. Without `severities`, the stored ones stay."""
    scenario = draft.record
    names: dict[str, dict[int, str]] = {}

    def identify(record: Any) -> int:
        pk = record.pk or id(record)  # stands in until the record is saved
        names.setdefault(record.record_type, {})[pk] = str(record)
        return pk

    try:
        sheet = Worksheet.read({"causes": _with_ids(causes, identify)})
    except DocumentError as error:
        for problem in error.problems:
            drafts.error(f"Scenario {scenario}, {problem.path}: {problem.message}", draft.row)
        return
    same = _meaning(sheet.model_dump()) == _meaning(Worksheet.read(scenario.worksheet).model_dump())
    reads: dict[str, str] = {}
    for field in Scenario.audited_fields():
        if field.name == "worksheet" and not same:
            trees = names.get(FaultTree.record_type, {})
            reads |= sheet.describe(names.get("layer", {}), names.get("risk-category", {}), trees)
        elif field.name == "severities" and severities is not None:
            for category, each in severities:
                reads[f"Severity › {category}"] = f"{each.level}: {each.name}" if each else "No consequence"
        else:
            reads |= scenario.readable_field(field)
    draft.reads = reads | ({"External id": scenario.external_id} if scenario.external_id else {})

    def write(by: Actor) -> None:
        if not same:
            scenario.worksheet = {"causes": _with_ids(causes, lambda record: record.pk)}
        if severities is not None:
            scenario.severities = {str(kind.pk): each.pk if each else NO_CONSEQUENCE for kind, each in severities}
        save_scenario(scenario, by=by)

    draft.write = write
