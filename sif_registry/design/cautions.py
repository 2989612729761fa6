"""Why a requirement may not be one to rely on, as told by the app that owns its source."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping

from core.concerns import Concern, Kind
from core.hooking import Hooks
from sif_registry.models import Requirement

# A kind of concern, and the rest of a sentence that begins with the source's name.
Caution = tuple[Kind, str]
# Takes the ids of sources, and answers for those in doubt.
CautionFinder = Callable[[list[int]], Mapping[int, list[Caution]]]

caution_finders: Hooks[str, CautionFinder] = Hooks()  # by the type of source


def _found(requirements: Iterable[Requirement]) -> Iterator[tuple[Requirement, list[Caution]]]:
    """The queries do not grow with the number of requirements."""
    items = sorted(requirements, key=lambda item: item.pk)
    said: dict[tuple[str, int], list[Caution]] = defaultdict(list)
    for source_type in dict.fromkeys(item.source_type for item in items):
        ids = [item.source_id for item in items if item.source_type == source_type]
        for finder in caution_finders[source_type]:
            for pk, cautions in finder(ids).items():
                said[source_type, pk] += cautions
    return ((item, found) for item in items if (found := said.get((item.source_type, item.source_id))))


def concerns_on(requirements: Iterable[Requirement]) -> list[Concern]:
    return [
        kind(f"The {item} {words}", path="requirement", url=item.source_url)
        for item, cautions in _found(requirements)
        for kind, words in cautions
    ]


def cautions_on(requirements: Iterable[Requirement]) -> dict[int, str]:
    """The same concerns as one text for each requirement in doubt, by its id, to print beside that requirement."""
    return {item.pk: f"The {item} {' It '.join(words for _, words in said)}" for item, said in _found(requirements)}
