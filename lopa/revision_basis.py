"""The scenarios and determinations that a revision rests on."""

from collections.abc import Callable
from typing import Any

import sifcalc
from core.audit.differences import flatten
from core.models import Record
from lopa.models.determinations import Determination
from lopa.models.scenarios import Layer, Scenario, ScenarioResult
from lopa.scenarios import results
from sif_registry.models import Sif
from sif_registry.revisions.basis import Lines, Part, add_part, lines_of, listed_by, within
from sif_registry.revisions.independence import add_shared_records

Frozen = dict[str, Any]
OF_RESULT = ("document", "document_hash", "output", "engine_version")


def _scenarios(sif: Sif) -> list[Frozen]:
    scenarios = list(Scenario.objects.filter(sif=sif, archived=False))
    awaited = results.Awaited.in_plant(sif.plant_id) if scenarios else None
    return [_scenario(each, results.current_result(each, awaited)) for each in scenarios]


def _scenario(scenario: Scenario, result: ScenarioResult | None) -> Frozen:
    lines = lines_of(scenario)
    for layer in Layer.objects.filter(pk__in=scenario.layer_ids):
        lines |= within(f"Layer {layer}", lines_of(layer))
    return {
        **{name: getattr(scenario, name) for name in ("reference", "title", "consequence", "notes")},
        **{name: getattr(result, name, None) for name in OF_RESULT},
        "status": results.status_of(scenario, result),
        "missing": result.missing if result else [],
        "lines": lines,
        "figures": results.headline(result),
    }


def _with_residual(sif: Sif, scenarios: list[Frozen]) -> list[Frozen]:
    """`achieved` is the scenario once more, with the figure that the SIF reaches."""

    def achieved(frozen: Frozen) -> Frozen | None:
        if not frozen["output"]:
            return None
        result = ScenarioResult(scenario=Scenario(sif=sif), document=frozen["document"], output=frozen["output"])
        document = results.achieved_document(result)
        return {"document": document, "output": sifcalc.calculate(document)}

    return [each | {"achieved": achieved(each)} for each in scenarios]


def _determinations(sif: Sif) -> list[Frozen]:
    return [
        {
            **{name: getattr(each, name) for name in ("reference", "title", "method")},
            **{name: getattr(each.result, name) for name in OF_RESULT},
            "lines": lines_of(each),
            "figures": {"Outcome": str(each.result)},
        }
        for each in Determination.objects.filter(sif=sif, archived=False).prefetch_related("results")
    ]


def _flattened(key: str) -> Callable[[list[Frozen]], Lines]:
    return lambda items: {
        label: text for item in items for label, text in flatten(item[key] or {}, item["reference"]).items()
    }


def _awaited(scenarios: list[Frozen]) -> list[str]:
    return [f"Scenario {each['reference']} is being calculated." for each in scenarios if each["status"] == "outdated"]


def _records(sif: Sif) -> list[Record]:
    scenarios = list(Scenario.objects.filter(sif=sif))
    layers = Layer.objects.filter(pk__in={pk for each in scenarios for pk in each.layer_ids})
    return [*scenarios, *layers, *Determination.objects.filter(sif=sif)]


READING: dict[str, Any] = {
    "inputs": listed_by("reference"),
    "figures": _flattened("figures"),
    "details": _flattened("document"),
}
add_part(Part("scenarios", "LOPA scenarios", 50, _scenarios, enrich=_with_residual, outdated=_awaited, **READING))
add_part(Part("determinations", "SIL determinations", 60, _determinations, **READING))
add_shared_records(_records)
