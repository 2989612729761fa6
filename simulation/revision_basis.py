"""The cross-check that a revision carries. It is evidence, so a later run is no change unless it moves the verdict."""

from typing import Any

from sif_registry.models import Sif
from sif_registry.revisions.basis import Part, add_part
from sif_registry.revisions.independence import add_shared_records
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


add_part(Part("simulation", "Cross-check", 80, _freeze))
add_shared_records(lambda sif: [*HydraulicSequence.objects.filter(sif=sif), *Sizing.objects.filter(sif=sif)])
