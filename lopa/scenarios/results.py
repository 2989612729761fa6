"""Storing a scenario's result, passing its requirement to the SIF, and reading the result that stands."""

from dataclasses import dataclass
from typing import Any

from django.db.models import Prefetch, Q, QuerySet

import sifcalc
from core.changes import SYSTEM, Actor, CauseCode, change
from core.results.kinds import ENGINE_UPDATED, ResultKind
from lopa.models.scenarios import Layer, Scenario, ScenarioResult
from lopa.scenarios.document import evaluate
from lopa.scenarios.figures import acts_too_late
from sif_registry.models import Mode, Sif
from sif_registry.requirements import set_requirement, withdraw_requirement
from sifcalc.bands import pfd_limit, pfh_limit
from sifcalc.units import format_required_rrf, format_scientific
from verification.figures import PFH
from verification.models import FaultTree, Result, is_current
from verification.models import current_result as current_verification
from verification.models.trees import is_solved


def recalculate(scenario: Scenario, *, by: Actor, reason: str) -> None:
    """Bring the result and the requirement up to date. It is arithmetic only, so it joins the caller's transaction."""
    if scenario.archived:
        withdraw_requirement(scenario, by=by, reason=reason)
        return
    with change(by, reason=reason) as own:
        new = evaluate(scenario)
        new.cause = reason
        SCENARIO_RESULTS.store(own, scenario, new)
        if scenario.sif is None:
            withdraw_requirement(scenario, by=by, reason=reason)
        else:
            set_requirement(scenario.sif, source=scenario, by=by, reason=reason, mode=scenario.mode, **_asked(new))


@dataclass(frozen=True)
class AwaitedFigures:
    """The layers and fault trees whose figures are being worked out again."""

    layers: frozenset[int]
    trees: frozenset[int]

    @classmethod
    def in_plant(cls, plant_id: int) -> "AwaitedFigures":
        return cls.matching(plant=plant_id)

    @classmethod
    def matching(cls, **narrowing: Any) -> "AwaitedFigures":
        outdated = Sif.objects.filter(**narrowing).exclude(is_current())
        solved = FaultTree.objects.filter(is_solved(), **narrowing)
        unsolved = FaultTree.objects.filter(archived=False, **narrowing).exclude(pk__in=solved)
        layers = Layer.objects.filter(Q(sif__in=outdated) | Q(fault_tree__in=unsolved))
        return cls(*(frozenset(rows.values_list("pk", flat=True)) for rows in (layers, unsolved)))

    def __bool__(self) -> bool:
        return bool(self.layers or self.trees)

    def by(self, scenario: Scenario) -> bool:
        return bool(self.layers & scenario.layer_ids or self.trees & scenario.tree_ids)


def with_results(scenarios: QuerySet[Any]) -> QuerySet[Any]:
    """For lists: what is read of each row then costs no query. `newest` holds its last result."""
    newest = Prefetch("results", ScenarioResult.objects.all()[:1], to_attr="newest")
    return scenarios.select_related("plant", "sif__plant", "sif__standing__result").prefetch_related(newest)


def current_result(scenario: Scenario, awaited: AwaitedFigures | None = None) -> ScenarioResult | None:
    """The result that stands. None for an archived scenario, or while a figure that it takes is being worked out."""
    result = next(iter(scenario.newest), None) if hasattr(scenario, "newest") else scenario.results.first()
    if scenario.archived or result is None or not result.is_of_this_engine:
        return None
    return None if (AwaitedFigures.in_plant(scenario.plant_id) if awaited is None else awaited).by(scenario) else result


def status_of(scenario: Scenario, result: ScenarioResult | None) -> str:
    if result is None:
        return "archived" if scenario.archived else "outdated"
    return "complete" if result.complete else "incomplete"


def verification_of(scenario: Scenario) -> Result | None:
    """The current result of the scenario's SIF."""
    fresh = Sif.objects.select_related("standing__result").filter(pk=scenario.sif_id or 0)
    sif = scenario.sif if hasattr(scenario, "newest") else fresh.first()
    return current_verification(sif) if sif else None


def achieved_document(result: ScenarioResult) -> dict[str, Any]:
    """The result's document, with the figure that the SIF now achieves if it has one."""
    verified = verification_of(result.scenario)
    if not (verified and verified.output and "sif" in result.document):
        return result.document
    low_demand = result.document["mode"] == Mode.LOW_DEMAND
    figure = verified.pfd_avg if low_demand else PFH.judged(verified.output)
    if figure is None or low_demand != (verified.output["mode"] == Mode.LOW_DEMAND):
        return result.document
    if acts_too_late(verified):
        figure = 1.0
    elif result.output and (sil := verified.sil or 0) < result.output["required_sil"]:
        # Its architecture or its systematic capability may hold it to a lower band than its figure lies in.
        figure = max(figure, (pfd_limit if low_demand else pfh_limit)(sil + 1))
    # A share that is reserved for the operator is taken as spent.
    figure = min(figure + ((verified.output.get("budget") or {}).get("reserved") or 0.0), 1.0)
    return result.document | {"sif": result.document["sif"] | {"pfd" if low_demand else "pfh": figure}}


def output_with_residual(result: ScenarioResult) -> dict[str, Any] | None:
    """The output, with `residual_frequency`, `tolerable` and the SIF's step in `waterfall` once it is verified."""
    return sifcalc.calculate(achieved_document(result)) if result.complete else None


def _asked(result: ScenarioResult) -> dict[str, Any]:
    output = result.output
    if output is None:
        return {"incomplete": result.verdict}
    if defeated := [each["message"] for each in output["findings"] if each["code"] == "cause_defeats_sif"]:
        return {"incomplete": defeated[0]}  # no PFD of the SIF would meet this need
    number = {"rrf": output["required_rrf"]} if output["required_pfh"] is None else {"pfh": output["required_pfh"]}
    shares = {"budget": result.document.get("budget")}
    return {"sil": output["required_sil"], "demand_rate": output["demand_rate"], **number, **shares}


def headline(result: ScenarioResult | None) -> dict[str, str]:
    if result is None or result.output is None:
        return {"Still needed": result.verdict} if result else {}
    output = result.output
    lines = {
        "Mitigated frequency": f"{format_scientific(output['mitigated_frequency'])} /y",
        "Governing category": output["governing_category"],
        "Required SIL": f"SIL {output['required_sil']}" if output["required_sil"] else "None",
    }
    if output["required_pfh"] is not None:
        return lines | {"Required PFH": f"{format_scientific(output['required_pfh'])} /h"}
    return lines | {"Required RRF": format_required_rrf(max(output["required_rrf"], 1))}


def _renew(pk: int) -> None:
    with change(SYSTEM, cause_code=CauseCode.UPGRADE):
        recalculate(Scenario.objects.get(pk=pk), by=SYSTEM, reason=ENGINE_UPDATED)


SCENARIO_RESULTS = ResultKind(
    name="lopa",
    owner=Scenario,
    model=ScenarioResult,
    verb="calculated",
    headline=headline,
    hashed=("output", "missing"),
    compared=("missing",),
    renew=lambda pk, _: _renew(pk),
    sets_target=True,
)
