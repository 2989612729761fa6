"""The scenarios and determinations that a revision rests on."""

from collections.abc import Iterator
from typing import Any

import sifcalc
from core.audit.sources import Present
from core.differences import differences, label_of
from core.models import Record
from lopa.models.criteria import Category, RiskPolicy, Severity
from lopa.models.determinations import Calibration, Determination, DeterminationResult
from lopa.models.scenarios import Layer, Scenario, ScenarioResult
from lopa.scenarios import results
from sif_registry.models import Sif
from sif_registry.revisions.basis import Lines, Part, lines_of, listed_by, within
from sif_registry.revisions.differences import Difference, below, difference, in_records, same_figure
from sif_registry.revisions.held import Held
from sifcalc.units import format_scientific

Frozen = dict[str, Any]
OF_RESULT = ("document", "document_hash", "output", "engine_version")
JUDGED = ("mitigated_frequency", "required_sil", "required_rrf", "required_pfh")


def _scenarios(sif: Sif) -> list[Frozen]:
    scenarios = list(Scenario.objects.filter(sif=sif, archived=False))
    awaited = results.AwaitedFigures.in_plant(sif.plant_id) if scenarios else None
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


def _lines(items: list[Frozen]) -> Lines:
    return listed_by("reference")([each | {"lines": each["figures"] | each["lines"]} for each in items])


def _awaited(scenarios: list[Frozen]) -> list[str]:
    return [f"Scenario {each['reference']} is being calculated." for each in scenarios if each["status"] == "outdated"]


def records_behind(sif: Sif) -> list[Record]:
    scenarios = list(Scenario.objects.filter(sif=sif))
    layers = Layer.objects.filter(pk__in={pk for each in scenarios for pk in each.layer_ids})
    return [*scenarios, *layers, *Determination.objects.filter(sif=sif)]


def _scenario_records(sif: Sif, source: Present) -> list[Record]:
    if not (scenarios := source.live(Scenario, "sif", sif.pk)):
        return []
    layers = source.by_id(Layer, (pk for each in scenarios for pk in each.layer_ids))
    severities = source.by_id(Severity, (pk for each in scenarios for pk in each.severity_ids))
    return [*scenarios, *layers.values(), *severities.values(), *source.live(Category, "plant", sif.plant_id)]


def _determination_records(sif: Sif, source: Present) -> list[Record]:
    determinations = source.live(Determination, "sif", sif.pk)
    return [*determinations, *source.by_id(Calibration, (each.calibration_id for each in determinations)).values()]


def _on_both_sides(old: Held, new: Held, model: Any, key: str) -> Iterator[tuple[Any, Frozen, Frozen]]:
    """Each record that both hold, as it is now, with what each side froze of it."""
    frozen = [{each["reference"]: each for each in side.content[key]} for side in (old, new)]
    for pk, record in new.all(model).items():
        if was := old.all(model).get(pk):
            yield record, frozen[0][was.reference], frozen[1][record.reference]


def _borrowed(scenario: Scenario, side: Held, frozen: Frozen) -> dict[tuple[str, Any], tuple[str, Any]]:
    """The label and value of each figure that comes from a fault tree or another SIF."""
    found: dict[tuple[str, Any], tuple[str, Any]] = {}
    for row, cause in zip(scenario.worksheet["causes"], frozen["document"]["causes"], strict=False):
        if tree := row.get("fault_tree"):
            found["fault_tree", tree] = f"Frequency of {cause['name']}", cause.get("frequency")
        for claim, credited in zip(row.get("layers", ()), cause["layers"], strict=False):
            if (layer := side.all(Layer).get(claim.get("layer"))) and (layer.sif_id or layer.fault_tree_id):
                found["layer", layer.pk] = f"PFD of {layer}", credited.get("pfd")
    return found


def _compare_scenarios(old: Held, new: Held) -> Iterator[Difference]:
    yield from in_records(old.all(Scenario), new.all(Scenario), implied=False)
    yield from in_records(old.all(Layer), new.all(Layer))
    yield from in_records(old.all(Severity), new.all(Severity))
    if old.all(Scenario) and new.all(Scenario):
        yield from in_records(old.all(Category), new.all(Category), implied=False)
    for scenario, was, now in _on_both_sides(old, new, Scenario, "scenarios"):
        path, name = f"scenario.{scenario.pk}", str(scenario)
        if any(awaited := [side["status"] == "outdated" for side in (was, now)]):
            first, second = ("Being calculated" if each else "Calculated" for each in awaited)
            yield from [difference(f"{path}.result", name, first, second, "pending")] if first != second else []
            continue
        if (summed := now["document"]["sum_causes"]) != was["document"]["sum_causes"]:
            label = below(name, label_of(RiskPolicy._meta.get_field("sum_causes")))
            yield difference(f"{path}.sum_causes", label, "No" if summed else "Yes", "Yes" if summed else "No")
        earlier = _borrowed(old.all(Scenario)[scenario.pk], old, was)
        for (kind, pk), (label, value) in _borrowed(scenario, new, now).items():
            if (kind, pk) in earlier and not same_figure(then := earlier[kind, pk][1], value):
                first, second = (format_scientific(each) if isinstance(each, float) else "" for each in (then, value))
                yield difference(f"{path}.{kind}.{pk}", below(name, label), first, second, "figure")
        if not all(same_figure(*((side["output"] or {}).get(key) for side in (was, now))) for key in JUDGED):
            worded = (results.headline(ScenarioResult(output=x["output"], missing=x["missing"])) for x in (was, now))
            for line in differences(*worded):
                texts = below(name, line["label"]), line["before"], line["after"]
                yield difference(f"{path}.result", *texts, "figure", minor=True)


def _compare_determinations(old: Held, new: Held) -> Iterator[Difference]:
    yield from in_records(old.all(Determination), new.all(Determination), implied=False)
    yield from in_records(old.all(Calibration), new.all(Calibration))
    for record, was, now in _on_both_sides(old, new, Determination, "determinations"):
        if (was["output"] or {}).get("outcome") != (now["output"] or {}).get("outcome"):
            first, second = (str(DeterminationResult(output=side["output"] or {})) for side in (was, now))
            path, label = f"determination.{record.pk}.result", below(str(record), "Outcome")
            yield difference(path, label, first, second, "figure", minor=True)


SCENARIOS_PART = Part(
    "scenarios",
    "LOPA scenarios",
    _scenarios,
    enrich=_with_residual,
    lines=_lines,
    records=_scenario_records,
    compare=_compare_scenarios,
    outdated=_awaited,
)
DETERMINATIONS_PART = Part(
    "determinations",
    "SIL determinations",
    _determinations,
    lines=_lines,
    records=_determination_records,
    compare=_compare_determinations,
)
