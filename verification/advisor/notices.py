"""Points from a SIF that fails to its advisor."""

from collections.abc import Iterator

from django.http import HttpRequest
from django.urls import reverse

from core.panels import Notice
from sif_registry.models import Sif
from verification.models import Status, current_result


def advice_on_failure(request: HttpRequest, sif: Sif) -> Iterator[Notice]:
    result = current_result(sif)
    if result and result.status == Status.FAIL and not sif.archived:
        url = reverse("sif-advisor", args=[sif.plant.code, sif.pk])
        yield Notice("Look for the smallest changes that meet the target.", "info", url, "Open the advisor")
