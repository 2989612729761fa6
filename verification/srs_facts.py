"""What the time budget adds to a SIF's SRS."""

from collections.abc import Iterator

from sif_registry.models import Sif
from verification.timing.review import Review
from verification.timing.wording import limit_rows, step_rows


def time_budget(sif: Sif) -> Iterator[tuple[str, str]]:
    response = Review(sif).result
    if response["status"] == "no_budget":
        return
    yield "Time budget" if response["steps"] else "Hydraulics", response["verdict"]
    for step in step_rows(response):
        yield f"Step: {step['name']}", f"{step['time']}, after {step['after']}. {step['basis']}".strip()
    for limit in limit_rows(response):
        if limit["kind"]:
            yield (
                f"Limit: {limit['name']}",
                f"At most {limit['limit']}. {limit['state'][1]} ({limit['takes'].lower()}).",
            )
