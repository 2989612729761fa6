"""Where a layer's PFD and a cause's frequency come from. Another source of either joins here and nowhere else."""

from typing import Any

from core.concerns import Concern
from lopa.models.scenarios import Layer, Scenario
from lopa.schemas import Cause
from sif_registry.models import Mode, Sif
from sifcalc.trees.findings import MISSION_IN_DOUBT
from verification.models import FaultTree, Result, TreeResult, TreeStanding


class NoFigure(Exception):
    """The figure cannot be had yet. The message is for the user."""


def cause_frequency(cause: Cause, tree: FaultTree | None) -> dict[str, Any]:
    """The keys of a `lopa` cause that give its frequency. `tree` is the one that it names. Raises NoFigure."""
    cells = cause.frequency_cells()
    if "fault_tree" not in cells:
        return cells
    if len(cells) > 1:
        raise NoFigure("Give a fault tree or a figure, not both.")
    if tree is None:
        raise NoFigure("Choose a fault tree.")
    if (frequency := _top_event(tree)["frequency"]) is None:
        raise NoFigure(f"The fault tree {tree} gives a probability. Give its initiating events a frequency.")
    return {"frequency": frequency}


def _top_event(tree: FaultTree) -> dict[str, Any]:
    """From the last result. While a newer one is awaited, the scenario is out of date."""
    if tree.archived:
        raise NoFigure(f"The fault tree {tree} is archived.")
    result = TreeResult.objects.filter(pk__in=TreeStanding.objects.filter(tree=tree).values("result")).first()
    if result is None or result.output is None:
        raise NoFigure(
            f"The fault tree {tree} is not solved. {result.problems[0]['message'] if result else ''}".strip()
        )
    if short := [each["message"] for each in result.output["findings"] if each["code"] in MISSION_IN_DOUBT]:
        raise NoFigure(f"The fault tree {tree} cannot be relied on yet. {short[0]}")
    top, *others = result.output["top_events"].values()
    if others:
        raise NoFigure(f"The fault tree {tree} has several top events. Name one as its top.")
    return top


def layer_figure(layer: Layer, scenario: Scenario) -> dict[str, Any]:
    """The keys of a `lopa` layer that give its PFD. Raises NoFigure."""
    if layer.archived:
        raise NoFigure(f"The layer {layer} is archived.")
    if layer.sif:
        return _verified_figure(layer.sif, scenario)
    if layer.fault_tree:
        if (mean := _top_event(layer.fault_tree)["mean"]) is None:
            raise NoFigure(f"The fault tree {layer.fault_tree} gives a frequency, and a layer needs a probability.")
        return {"pfd": mean}
    if layer.pfd is not None:
        return {"pfd": layer.pfd}
    if layer.pfh is not None:
        return {"pfh": layer.pfh, "exposure": layer.exposure}
    if not all(layer.tests.values()):
        return {"pfd": 1}  # it earns no credit, whatever its figure
    raise NoFigure(f"The layer {layer} has no PFD.")


def equipment_of(sif: Sif) -> list[str]:
    tags = sif.parts.exclude(instrument=None).values_list("instrument__tag", flat=True)
    return [sif.tag, *sorted(tags)]


def _verified_figure(sif: Sif, scenario: Scenario) -> dict[str, Any]:
    if sif.pk == scenario.sif_id:
        raise NoFigure(f"{sif} is the SIF being sized, so it cannot be one of the layers too.")
    if scenario.sif_id and scenario.sif_id in _relied_on_by(sif):
        raise NoFigure(f"{sif} and {scenario.sif} each take credit for the other. Give one of their layers a PFD.")
    result = Result.objects.filter(pk__in=Sif.objects.filter(pk=sif.pk).values("standing__result")).first()
    if result is None:
        raise NoFigure(f"{sif} has no verified PFD yet.")
    return {"pfd": pfd_of_result(sif, result), "sil": result.sil}


def pfd_of_result(sif: Sif, result: Result) -> float:
    """The PFD of the whole function. Raises NoFigure."""
    if result.pfd_avg is None:
        raise NoFigure(f"{sif} has no verified PFD yet.")
    if result.output["mode"] != Mode.LOW_DEMAND:
        raise NoFigure(f"{sif} is not in low demand. Only a layer can take its PFH, with an exposure.")
    if (result.output.get("budget") or {}).get("reserved"):
        raise NoFigure(f"The PFD of {sif} leaves out its operator. Give the operator an error probability.")
    if acts_too_late(result):
        raise NoFigure(f"{sif} does not act in time, so its PFD earns no credit. Mend its response time first.")
    return result.pfd_avg


def doubts_about_figure(result: Result) -> list[Concern]:
    """A SIF's errors, less those about what is asked of it, which have no bearing on its PFD or PFH."""
    return [each for each in result.as_designed.errors if not each.path.startswith(("target", "requirement"))]


def acts_too_late(result: Result) -> bool:
    return ((result.output or {}).get("response_time") or {}).get("status") == "fail"


def _relied_on_by(sif: Sif) -> set[int]:
    """The SIFs whose PFD the requirement of `sif` rests on, at any remove. A circle of them would never settle."""
    sif_of = dict(Layer.objects.filter(plant=sif.plant_id).exclude(sif=None).values_list("pk", "sif"))
    found: set[int] = set()
    frontier = {sif.pk}
    while frontier:
        scenarios = Scenario.objects.filter(sif__in=frontier, archived=False)
        frontier = {sif_of[pk] for scenario in scenarios for pk in scenario.layer_ids if pk in sif_of} - found
        found |= frontier
    return found
