"""`failure_rate` documents: what failures in service say about a rate."""

from collections.abc import Iterator, Mapping
from typing import Any

from pydantic import ValidationError

from sifcalc.documents import ENGINE_VERSION, Json
from sifcalc.errors import DocumentError, problems_from
from sifcalc.failure_rate import estimates
from sifcalc.failure_rate.document import Experience, Prior
from sifcalc.failure_rate.finding_texts import TEXTS
from sifcalc.findings import ERROR, INFO, WARNING, Finding
from sifcalc.units import format_scientific

__all__ = ["calculate", "schema", "summary"]

USUAL_CONFIDENCES = {"70": 0.7, "90": 0.9}
SIGNIFICANCE = 0.1  # more failures than the assumed rate gives once in ten times are not put down to chance


def schema() -> Json:
    return Experience.model_json_schema()


def calculate(document: Mapping[str, Any]) -> Json:
    try:
        seen = Experience.model_validate(document)
    except ValidationError as error:
        raise DocumentError(problems_from(error)) from None
    data = seen.failures, seen.exposure
    assumed = seen.prior.mean if seen.prior and seen.assumed is None else seen.assumed
    result = {
        "kind": "failure_rate",
        "name": seen.name,
        "engine_version": ENGINE_VERSION,
        "failures": seen.failures,
        "exposure": seen.exposure,
        "confidence": seen.confidence,
        "estimate": seen.failures / seen.exposure if seen.failures else None,
        "lower_bound": estimates.lower_bound(*data, seen.confidence),
        "upper_bound": estimates.upper_bound(*data, seen.confidence),
        "upper_bounds": {key: estimates.upper_bound(*data, level) for key, level in USUAL_CONFIDENCES.items()},
        "posterior": _posterior(seen, seen.prior) if seen.prior else None,
        "comparison": None if assumed is None else _comparison(seen, assumed),
    }
    return result | {"findings": [each.as_json() for each in _findings(result)]}


def summary(result: Mapping[str, Any]) -> str:
    bound = f"{result['confidence'] * 100:g} % upper bound"
    rates = {"Failures over hours": result["estimate"], bound: result["upper_bound"]}
    if posterior := result["posterior"]:
        rates |= {"Updated mean": posterior["mean"], f"Updated {bound}": posterior["upper_bound"]}
    return "\n".join(
        [
            result["name"] or "Failure rate",
            f"{_counted(result['failures'])} in {result['exposure']:,.0f} h",
            *(f"  {label:<32}{_rate(rate):>12}" for label, rate in rates.items() if rate is not None),
            *(f"{each['severity']}: {each['message']}" for each in result["findings"]),
        ]
    )


def _posterior(seen: Experience, prior: Prior) -> Json:
    update = estimates.gamma_posterior if prior.shape else estimates.lognormal_posterior
    spread = prior.shape or prior.error_factor or 1
    mean, bound = update(seen.failures, seen.exposure, seen.confidence, prior.mean, spread)
    return {"mean": mean, "upper_bound": bound}


def _comparison(seen: Experience, assumed: float) -> Json:
    expected = assumed * seen.exposure
    chance = estimates.chance_of_at_least(seen.failures, expected)
    if chance <= SIGNIFICANCE:
        verdict = "worse"
    elif seen.failures > expected:
        verdict = "above"
    elif estimates.upper_bound(seen.failures, seen.exposure, seen.confidence) <= assumed:
        verdict = "confirmed"
    else:
        verdict = "unproven"
    return {"assumed": assumed, "expected_failures": expected, "probability": chance, "verdict": verdict}


def _rate(rate: float) -> str:
    return f"{format_scientific(rate)} /h"


def _counted(failures: int) -> str:
    return f"{failures:,} failure{'' if failures == 1 else 's'}"


def _findings(result: Json) -> Iterator[Finding]:
    if compared := result["comparison"]:
        assumed, chance = _rate(compared["assumed"]), compared["probability"]
        odds = "under 0.1 %" if chance < 0.001 else f"{chance * 100:.2g} %"
        match compared["verdict"]:
            case "worse":
                yield TEXTS.finding(
                    "worse_than_assumed",
                    ERROR,
                    failures=_counted(result["failures"]),
                    assumed=assumed,
                    expected=f"{compared['expected_failures']:.3g}",
                    odds=odds,
                )
            case "above":
                yield TEXTS.finding(
                    "above_assumed",
                    WARNING,
                    failures=_counted(result["failures"]),
                    assumed=assumed,
                    expected=f"{compared['expected_failures']:.3g}",
                    odds=odds,
                )
            case "unproven":
                yield TEXTS.finding("too_little_experience", INFO, assumed=assumed)
    floor = estimates.lower_bound(result["failures"], result["exposure"], 1 - SIGNIFICANCE)
    if result["posterior"] and result["posterior"]["mean"] < floor:
        yield TEXTS.finding("prior_outweighs_field", WARNING, floor=_rate(floor))
