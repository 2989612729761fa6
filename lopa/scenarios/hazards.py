"""What a scenario takes from its hazard, and where it has come to claim less than the hazard does."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from lopa.models.criteria import Severity
from lopa.models.scenarios import Scenario
from lopa.severity_words import SeverityReading, scales_of
from sif_registry.models import Hazard


class Shortfall(NamedTuple):
    words: str  # the rest of a sentence that begins with the scenario's name
    severity_is_worse: bool


def _live_severities(plants: Iterable[int]) -> list[Severity]:
    return list(Severity.objects.filter(plant__in=plants, archived=False).select_related("category"))


def severities_of(hazard: Hazard) -> dict[str, int]:
    """Read words such as "Safety 3, Asset Major". A category is left open unless its severity is beyond doubt."""
    known = _live_severities([hazard.plant_id])
    reading, rank = SeverityReading.of(hazard.severity, known), hazard.severity_level or 0
    chosen = reading.severities
    if rank > max((each.level for each in chosen.values()), default=0):
        # The rank says worse than the words. It stands for them, unless it is unclear which category it is of.
        unclear = reading.named or reading.unread
        chosen = {} if unclear else {each.category_id: each for each in known if each.level == rank}
    return {str(pk): each.pk for pk, each in chosen.items()}


def _shortfalls(hazard: Hazard, scenarios: list[Scenario], known: list[Severity]) -> Iterator[tuple[str, bool]]:
    """What the hazard has, and whether that is a severity known to be worse."""
    causes = [cause for each in scenarios for cause in each.worksheet["causes"]]
    covered, listed = sum(len(cause.get("sources", ())) or 1 for cause in causes), len(hazard.cause_lines)
    if covered < listed:
        yield f"{listed} causes where the LOPA has {covered}", False
    chosen = {pk for each in scenarios for pk in each.severity_ids}
    taken = _highest_levels(each for each in known if each.pk in chosen)
    reading, highest = SeverityReading.of(hazard.severity, known), _highest_levels(known)
    rank = min(hazard.severity_level or 0, max(highest.values(), default=0))
    # A severity for no category in particular is met by any one of them.
    if (
        any(each.level > taken.get(pk, 0) for pk, each in reading.named.items())
        or (reading.general and not any(taken.get(pk, 0) >= each.level for pk, each in reading.general.items()))
        or rank > max(taken.values(), default=0)
    ):
        yield f"a worse severity ({hazard.severity or f'level {hazard.severity_level}'})", True
    elif not rank and any(taken.get(pk, 0) < highest[pk] for pk in reading.unread):
        yield (
            f"a severity ({hazard.severity}) that is not in the words of the risk criteria, and no level to compare",
            False,
        )


def _highest_levels(severities: Iterable[Severity]) -> dict[int, int]:
    return {pk: max(each.level for each in scale) for pk, scale in scales_of(severities).items()}


def short_of_their_hazards(scenarios: Collection[Scenario]) -> dict[int, Shortfall]:
    """For each scenario whose hazard says more than all of that hazard's scenarios together."""
    if not (hazard_ids := {each.hazard_id for each in scenarios if each.hazard_id}):
        return {}
    by_hazard = defaultdict(list)
    for each in Scenario.objects.filter(hazard__in=hazard_ids, archived=False).select_related("hazard"):
        by_hazard[each.hazard].append(each)
    known = _live_severities({each.plant_id for each in scenarios})
    said: dict[int, Shortfall] = {}
    for hazard, own in by_hazard.items():
        if hazard and (more := list(_shortfalls(hazard, own, [s for s in known if s.plant_id == hazard.plant_id]))):
            sentence = f"may understate the risk: its hazard {hazard} has {', and '.join(words for words, _ in more)}."
            said |= {each.pk: Shortfall(sentence, any(worse for _, worse in more)) for each in own}
    return said
