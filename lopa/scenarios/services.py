"""Checking, previewing and saving scenarios. `reactions` recalculates whatever is saved."""

from copy import copy
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from pydantic import ValidationError as SchemaError

from core.changes import Actor, change
from core.services.records import require_writable, save_record
from lopa.models.criteria import Category, Severity
from lopa.models.scenarios import NO_CONSEQUENCE, Layer, Scenario, ScenarioResult
from lopa.scenarios.document import evaluate
from lopa.scenarios.hazards import severities_of
from lopa.scenarios.results import current_result, output_with_residual
from lopa.schemas import Worksheet
from sif_registry.models import Hazard
from sifcalc.errors import DocumentError, Problem, problems_from, quoted
from sifcalc.lopa.document import MAX_CAUSES, MAX_ITEMS
from sifcalc.sif.document import BudgetDocument
from sifcalc.sif.limits import MAX_NAME_LENGTH, MAX_TEXT_LENGTH
from verification.models import FaultTree

__all__ = [
    "current_result",
    "free_reference",
    "output_with_residual",
    "preview",
    "save_scenario",
    "scenario_from_hazard",
    "severities_of",
]

FROM_HAZARD = "A safeguard of the hazard. Check that it acts on this cause."
STRUCTURES = ("worksheet", "severities", "budget")


def preview(scenario: Scenario) -> ScenarioResult:
    """The result that saving would give, unsaved. Blank and wrong cells are in its `missing`."""
    trial = copy(scenario)
    _check(trial, unchecked=("reference", "title"))
    return evaluate(trial)


def save_scenario(scenario: Scenario, *, by: Actor, reason: str = "") -> Scenario:
    """Save a whole scenario, finished or not, with its result and its SIF's requirement.

    What cannot be stored raises DocumentError, whose paths start at the scenario's fields.
    """
    require_writable(by, scenario.write_role, scenario.plant)
    with change(by, reason=reason):
        _check(scenario)
        return save_record(scenario, by=by)


def scenario_from_hazard(hazard: Hazard, *, by: Actor, reason: str = "") -> Scenario:
    """Save a scenario with the hazard's causes, consequence and severity, and its safeguards as layers.

    A safeguard that is not in the register joins it, and earns no credit until its four tests are answered.
    """
    require_writable(by, Scenario.write_role, hazard.plant)
    with change(by, reason=reason or f"From hazard {hazard}"):
        if len(hazard.cause_lines) > MAX_CAUSES or len(hazard.safeguard_lines) > MAX_ITEMS:
            message = f"A scenario takes at most {MAX_CAUSES} causes and {MAX_ITEMS} safeguards. Split the hazard."
            raise DocumentError([Problem("hazard", message)])
        layers = dict.fromkeys(_layer_for(hazard, safeguard, by).pk for safeguard in hazard.safeguard_lines)
        causes = [
            {
                "name": line[:MAX_NAME_LENGTH],
                "note": line[:MAX_TEXT_LENGTH] if len(line) > MAX_NAME_LENGTH else "",
                "layers": [{"layer": pk, "note": FROM_HAZARD} for pk in layers],
            }
            for line in hazard.cause_lines or [""]
        ]
        sifs = list(hazard.sifs.filter(archived=False))
        scenario = Scenario(
            plant=hazard.plant,
            reference=free_reference(hazard),
            title=hazard.title,
            consequence=hazard.consequence,
            unit=hazard.unit,
            hazard=hazard,
            severities=severities_of(hazard),
            worksheet={"causes": causes},
        )
        if len(sifs) == 1:
            scenario.sif, scenario.mode = sifs[0], sifs[0].mode
        return save_scenario(scenario, by=by)


def _layer_for(hazard: Hazard, safeguard: str, by: Actor) -> Layer:
    name = safeguard.removesuffix(".")[:MAX_NAME_LENGTH].strip() or safeguard
    known = Layer.objects.filter(plant=hazard.plant, name__iexact=name).first()
    return known or save_record(Layer(plant=hazard.plant, name=name, description=safeguard), by=by)


def free_reference(hazard: Hazard) -> str:
    taken = {
        name.casefold() for name in Scenario.objects.filter(plant=hazard.plant).values_list("reference", flat=True)
    }
    stem = f"S-{hazard.reference.removeprefix('H-')}"[:54]
    candidates = (stem, *(f"{stem}-{number}" for number in range(2, len(taken) + 2)))
    return next(name for name in candidates if name.casefold() not in taken)


def _check(scenario: Scenario, unchecked: tuple[str, ...] = ()) -> None:
    """Report every problem at once, or else put the structures in their stored form."""
    problems: list[Problem] = []
    try:
        scenario.full_clean(exclude=[*STRUCTURES, *unchecked], validate_constraints=False)
    except ValidationError as error:
        for name, messages in error.message_dict.items():
            if name not in unchecked:
                problems += [Problem("" if name == NON_FIELD_ERRORS else name, message) for message in messages]
    stored = {}
    for name, read in zip(STRUCTURES, (_worksheet, _severities, _budget), strict=True):
        try:
            stored[name] = read(scenario)
        except DocumentError as error:
            problems += error.problems
    if problems:
        raise DocumentError(problems)
    for name, value in stored.items():
        setattr(scenario, name, value)


def _worksheet(scenario: Scenario) -> dict[str, Any]:
    sheet = Worksheet.read(scenario.worksheet)
    layers = set(Layer.objects.filter(plant=scenario.plant_id, pk__in=sheet.layer_ids()).values_list("pk", flat=True))
    categories = set(Category.objects.filter(plant=scenario.plant_id).values_list("pk", flat=True))
    problems = [
        Problem(path, f"This plant has no layer {claim.layer}.")
        for path, claim in sheet.claims()
        if claim.layer and claim.layer not in layers
    ]
    problems += [
        Problem(f"worksheet.causes.{number}.{key}.{index}.categories", f"This plant has no category {pk}.")
        for number, cause in enumerate(sheet.causes)
        for key in ("modifiers", "layers")
        for index, item in enumerate(getattr(cause, key))
        for pk in set(item.categories) - categories
    ]
    trees = set(FaultTree.objects.filter(plant=scenario.plant_id).values_list("pk", flat=True))
    problems += [
        Problem(f"worksheet.causes.{number}.fault_tree", f"This plant has no fault tree {cause.fault_tree}.")
        for number, cause in enumerate(sheet.causes)
        if cause.fault_tree and cause.fault_tree not in trees
    ]
    if problems:
        raise DocumentError(problems)
    return sheet.as_json()


def _severities(scenario: Scenario) -> dict[str, int | str]:
    if not isinstance(scenario.severities, dict):
        raise DocumentError([Problem("severities", "Give a severity's id for each category's id.")])
    categories = Category.objects.filter(plant=scenario.plant_id).values_list("pk", flat=True)
    choices: dict[str, dict[str, int | str]] = {str(pk): {NO_CONSEQUENCE: NO_CONSEQUENCE} for pk in categories}
    for pk, category in Severity.objects.filter(plant=scenario.plant_id).values_list("pk", "category"):
        choices[str(category)][str(pk)] = pk
    given = {str(key): str(value) for key, value in scenario.severities.items() if value not in (None, "")}
    problems = [
        Problem(f"severities.{key}", f"This category has no severity {quoted(value)}.")
        if key in choices
        else Problem("severities", f"This plant has no category with the id {quoted(key)}.")
        for key, value in given.items()
        if value not in choices.get(key, ())
    ]
    if problems:
        raise DocumentError(problems)
    return {key: choices[key][given[key]] for key in choices if key in given}


def _budget(scenario: Scenario) -> dict[str, float]:
    shares = scenario.budget or {}
    if isinstance(shares, dict):
        shares = {role: share for role, share in shares.items() if share not in (None, "")}
    try:
        return BudgetDocument.model_validate(shares).model_dump(exclude_none=True)
    except SchemaError as error:
        raise DocumentError(Problem(f"budget.{p.path}".rstrip("."), p.message) for p in problems_from(error)) from None
