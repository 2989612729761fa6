"""Failure data that are only there to learn the product with."""

from collections.abc import Iterator

from core.concerns import Concern, Severity, Source, sif_concern
from verification.concerns.checks import Subject

EXAMPLE_DATA = sif_concern("example_data", Severity.WARNING, Source.INPUTS)


def example_data(subject: Subject) -> Iterator[Concern]:
    severity = Severity.INFO if subject.sif.plant.is_example else Severity.WARNING  # such a plant says so on every page
    for device in subject.library.used_devices:
        if device.is_example:
            device.plant = subject.sif.plant
            message = f"{device} has example failure data, not fit for a real verification."
            yield EXAMPLE_DATA(message, path="design", url=device.get_absolute_url(), severity=severity)
