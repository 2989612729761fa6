"""The errors of a SIF's hydraulic models in their own words, for the API. The verdict has them as findings."""

from collections import defaultdict

from sif_registry.design.simulations import Sifs, linked_to

NO_RESULT = {
    "sequence": "It has not been run as it is now, so it may fail.",
    "sizing": "It has no current result, so the bank may be too small.",
}


def hydraulic_shortfalls(sifs: Sifs) -> dict[int, list[str]]:
    """In queries that do not grow with the number of SIFs. A SIF without any gives an empty list."""
    found: dict[int, list[str]] = defaultdict(list)
    for pk, models in linked_to(sifs).items():
        for model in models:
            messages = [NO_RESULT[model.kind]] if model.outdated else [error.message for error in model.errors]
            found[pk] += [f"{model}: {message}" for message in messages]
        found[pk].sort()
    return found
