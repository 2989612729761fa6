"""The response times measured in tests and demands, for a SIF's time budget and its concerns as operated."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from core.concerns import Concern, Severity, Source, sif_concern
from operations.models import Demand, ProofTest
from operations.models.planning import Kind
from sif_registry.models import Sif
from sif_registry.models.srs import Srs
from sifcalc.bands import denoise
from verification.models import Standing
from verification.timing.measured import Measurement, TimeLimits

BY_EXCESS = {
    "requirement": sif_concern("measured_too_slow", Severity.ERROR, Source.OPERATION),
    "budget": sif_concern("measured_over_budget", Severity.WARNING, Source.OPERATION),
}


def measured_times(sif: Sif) -> list[Measurement]:
    return _measured([sif.pk])[sif.pk]


def slow_responses(sifs: Mapping[int, Sif]) -> Iterator[tuple[int, Concern]]:
    """In service or not, in a constant number of queries."""
    if not (measured := _measured(sifs)):
        return
    limits = Srs.objects.filter(sif__in=list(measured)).values_list("sif", "response_time", "process_safety_time")
    allowed = {pk: denoise(3600 * min(filter(None, hours))) for pk, *hours in limits if any(hours)}
    outputs = dict(Standing.objects.filter(sif__in=list(measured)).values_list("sif", "result__output"))
    for pk, measurements in measured.items():
        budget = (outputs.get(pk) or {}).get("response_time", {}).get("seconds")
        if slow := TimeLimits(allowed.get(pk), budget, sifs[pk].plant.zone).standing_excess(measurements):
            yield pk, BY_EXCESS[slow.exceeds](slow.warning, url=slow.measurement.url)


def _measured(sifs: Collection[int]) -> dict[int, list[Measurement]]:
    found: dict[int, list[Measurement]] = defaultdict(list)

    def timed(model: Any) -> Any:
        return model.objects.current().filter(sif__in=list(sifs), response_time__isnull=False).select_related("plant")

    def add(event: Any, whole: bool) -> None:
        seconds, label = denoise(event.response_time * 3600), event.get_kind_display()
        found[event.sif_id].append(Measurement(seconds, event.time, label, event.get_absolute_url(), whole))

    for test in timed(ProofTest):
        add(test, test.kind == Kind.PROOF and test.gives_credit and not (test.instruments or test.groups))
    for demand in timed(Demand):
        add(demand, demand.kind == Demand.Kind.DEMAND and demand.outcome != Demand.Outcome.FAILURE)
    return found
