"""The stored result that a study starts from."""

from copy import deepcopy
from typing import Any

from core.api.errors import Conflict
from sif_registry.design.concerns import why_out_of_date
from sif_registry.models import DeviceModel, Sif
from sifcalc.errors import Problem
from verification.models import Result, Status, current_result


def studied_result(sif: Sif) -> Result:
    """Raises Conflict while the SIF is out of date or incomplete."""
    result = current_result(sif)
    if result is None:
        raise Conflict([Problem(**(why_out_of_date(sif.archived)))])
    if result.status == Status.INCOMPLETE:
        raise Conflict([Problem(item["path"], item["message"]) for item in result.missing])
    return result


def with_stroke_coverage(result: Result) -> dict[str, Any]:
    """The result's document, with the library's partial stroke coverage on devices that are not stroked yet.

    A coverage without an interval changes no figure, but tells a sweep which elements a stroke would test.
    """
    document: dict[str, Any] = deepcopy(result.document)
    devices = DeviceModel.objects.filter(plant=result.plant_id, partial_test_coverage__isnull=False)
    coverages = {(device.name, device.lambda_du): device.partial_test_coverage for device in devices}
    for group in (group for subsystem in document["subsystems"] for group in subsystem.get("groups", ())):
        for element in (item for channel in group.get("channels") or [group["channel"]] for item in channel):
            if coverage := coverages.get((element.get("name"), element.get("lambda_du"))):
                element.setdefault("partial_test_coverage", coverage)
    return document
