"""Why the target may not be one to rely on."""

from core.concerns import Concern
from sif_registry.design.cautions import concerns_on
from sif_registry.design.needs import needs_of
from verification.concerns.checks import Subject


def cautions(subject: Subject) -> list[Concern]:
    sources = needs_of(subject.sif).sources
    for source in sources:
        source.plant = subject.sif.plant
    return concerns_on(sources)
