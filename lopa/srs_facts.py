"""What LOPA adds to a SIF's SRS."""

from collections.abc import Iterator

from lopa.models.scenarios import Scenario
from lopa.schemas import Worksheet
from sif_registry.models import Sif


def initiating_causes(sif: Sif) -> Iterator[tuple[str, str]]:
    for scenario in Scenario.objects.filter(sif=sif, archived=False).order_by("reference"):
        if names := [cause.name for cause in Worksheet.read(scenario.worksheet).causes if cause.name]:
            yield f"Causes in LOPA scenario {scenario}", "; ".join(names)
