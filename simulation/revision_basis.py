"""The cross-check that a revision carries. It is evidence, so a later run is no change unless it moves the verdict."""

from typing import Any

from core.models import Record
from sif_registry.models import Sif
from sif_registry.revisions.basis import Part
from simulation.models.sequences import HydraulicSequence
from simulation.models.sizing import Sizing
from simulation.runs.queries import latest_cross_check

OF_RUN = ("histories", "precision", "seed", "plain", "engine_version", "source_hash")


def _freeze(sif: Sif) -> dict[str, Any] | None:
    run = latest_cross_check(sif)
    if run is None or run.outdated:
        return None
    found = {name: getattr(run.result, name) for name in ("output", "comparison", "convergence")}
    return {"id": run.pk, **{name: getattr(run, name) for name in OF_RUN}, **found}


def records_behind(sif: Sif) -> list[Record]:
    return [*HydraulicSequence.objects.filter(sif=sif), *Sizing.objects.filter(sif=sif)]


SIMULATION_PART = Part("simulation", "Cross-check", _freeze)
