"""Why a requirement may not be one to rely on, as told by the app that owns its source."""

from collections.abc import Callable, Iterable, Iterator, Mapping

from core.concerns import Concern, Kind
from sif_registry.models import Requirement

# A kind of concern, and the rest of a sentence that begins with the source's name.
Caution = tuple[Kind, str]
# Takes the ids of sources, and answers for those in doubt.
CautionFinder = Callable[[list[int]], Mapping[int, list[Caution]]]

_finders: dict[str, CautionFinder] = {}


def add_cautions(source_type: str, finder: CautionFinder) -> None:
    _finders[source_type] = finder


def _found(requirements: Iterable[Requirement]) -> Iterator[tuple[Requirement, list[Caution]]]:
    """The queries do not grow with the number of requirements."""
    items = sorted(requirements, key=lambda item: item.pk)
    said = {
        source_type: finder(ids)
        for source_type, finder in _finders.items()
        if (ids := [item.source_id for item in items if item.source_type == source_type])
    }
    return ((item, cautions) for item in items if (cautions := said.get(item.source_type, {}).get(item.source_id)))


def concerns_on(requirements: Iterable[Requirement]) -> list[Concern]:
    return [
        kind(f"The {item} {words}", path="requirement", url=item.source_url)
        for item, cautions in _found(requirements)
        for kind, words in cautions
    ]


def cautions_on(requirements: Iterable[Requirement]) -> dict[int, str]:
    """The same concerns as one text for each requirement in doubt, by its id, to print beside that requirement."""
    return {item.pk: f"The {item} {' It '.join(words for _, words in said)}" for item, said in _found(requirements)}
