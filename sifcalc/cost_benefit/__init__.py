"""`cost_benefit` documents: whether a SIF that stops an initiating event is worth what it costs."""

from collections.abc import Iterator, Mapping
from typing import Any

from pydantic import ValidationError

from sifcalc.cost_benefit.advice import findings, recommend
from sifcalc.cost_benefit.appraisal import annuity_factor, appraise, money
from sifcalc.cost_benefit.document import Study
from sifcalc.cost_benefit.problem_texts import PROBLEMS
from sifcalc.documents import ENGINE_VERSION
from sifcalc.errors import DocumentError, Problem, problems_from, quoted
from sifcalc.units import HOURS_PER_YEAR

__all__ = ["annuity_factor", "calculate", "money", "schema", "summary"]


def schema() -> dict[str, Any]:
    return Study.model_json_schema()


def calculate(document: Mapping[str, Any]) -> dict[str, Any]:
    try:
        study = Study.model_validate(document)
    except ValidationError as error:
        raise DocumentError(problems_from(error)) from None
    if problems := list(_problems(study)):
        raise DocumentError(problems)
    options = [appraise(study, option) for option in study.options]
    found = list(findings(study, options))
    recommended, verdict = recommend(study, options, found)
    return {
        "kind": "cost_benefit",
        "name": study.name,
        "engine_version": ENGINE_VERSION,
        "currency": study.currency,
        "baseline": study.baseline.model_dump(),
        "annuity_factor": annuity_factor(study.discount_rate, study.lifetime / HOURS_PER_YEAR),
        "options": options,
        "recommended": recommended,
        "verdict": verdict,
        "findings": [each.as_json() for each in found],
    }


def summary(result: Mapping[str, Any]) -> str:
    lines = [result["name"] or "Cost-benefit study", result["verdict"]]
    for option in result["options"]:
        lines += ["", option["name"], *(f"  {step['label']:<36}{step['value']:>16}" for step in option["working"])]
    return "\n".join([*lines, "", *(f"{each['severity']}: {each['message']}" for each in result["findings"])])


def _problems(study: Study) -> Iterator[Problem]:
    base = study.baseline
    if base.expected_fatalities * base.value_of_fatality > base.expected_loss * (1 + 1e-9):
        yield Problem("baseline.expected_loss", PROBLEMS.message("too_small.loss"))
    if study.lifetime < HOURS_PER_YEAR:
        yield Problem("lifetime", PROBLEMS.message("too_small.lifetime"))
    if study.trip_downtime and "downtime_cost_per_day" not in study.model_fields_set:
        yield Problem("downtime_cost_per_day", PROBLEMS.message("needed.downtime_cost"))
    if study.count_spurious_trips and not study.trip_downtime:
        yield Problem("trip_downtime", PROBLEMS.message("needed.trip_downtime"))
    names = [option.name for option in study.options]
    for number, option in enumerate(study.options):
        if option.name in names[:number]:
            yield Problem(f"options.{number}.name", PROBLEMS.message("duplicate.option", name=quoted(option.name)))
        if study.count_spurious_trips and option.spurious_trip_rate is None:
            yield Problem(f"options.{number}.spurious_trip_rate", PROBLEMS.message("needed.for_spurious_trips"))
