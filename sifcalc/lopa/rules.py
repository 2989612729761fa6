"""Reading a document, with the rules between its keys."""

import unicodedata
from collections.abc import Iterator, Mapping
from typing import Any

from pydantic import ValidationError

from sifcalc.errors import DocumentError, Problem, problems_from, quoted
from sifcalc.lopa.document import Cause, Layer, LopaDocument, Modifier
from sifcalc.lopa.problem_texts import PROBLEMS

_DASHES = str.maketrans("−–—‐‑", "-----")


def folded(name: str) -> str:
    """A tag or name as it is compared.

    >>> folded(" DCS–1") == folded("dcs-1")
    True
    """
    return "".join(unicodedata.normalize("NFKC", name).translate(_DASHES).casefold().split())


def applies(claim: Layer | Modifier, category: str) -> bool:
    return not claim.categories or folded(category) in map(folded, claim.categories)


def read(data: Mapping[str, Any]) -> LopaDocument:
    try:
        document = LopaDocument.model_validate(data)
    except ValidationError as error:
        raise DocumentError(problems_from(error)) from None
    if problems := list(_problems(document)):
        raise DocumentError(problems)
    return document


def _problems(document: LopaDocument) -> Iterator[Problem]:
    if document.tolerable_frequency is None and not document.categories:
        yield Problem("tolerable_frequency", PROBLEMS.message("needed.tolerable_frequency"))
    if document.tolerable_frequency is not None and document.categories:
        yield Problem("tolerable_frequency", PROBLEMS.message("one_of.tolerable_frequency"))
    known: set[str] = set()
    for number, category in enumerate(document.categories):
        if folded(category.name) in known:
            yield Problem(
                f"categories.{number}.name", PROBLEMS.message("duplicate.category", name=quoted(category.name))
            )
        known.add(folded(category.name))
    known |= set(map(folded, [*document.no_consequence, *document.not_assessed]))
    needed, other = ("pfd", "pfh") if document.low_demand else ("pfh", "pfd")
    if getattr(document.sif, other) is not None and getattr(document.sif, needed) is None:
        yield Problem(f"sif.{other}", PROBLEMS.message("mismatch.sif_figure", needed=needed))
    for number, cause in enumerate(document.causes):
        path = f"causes.{number}"
        yield from _frequency_problems(cause, path)
        for index, layer in enumerate(cause.layers):
            yield from _layer_problems(layer, f"{path}.layers.{index}")
        for key in ("modifiers", "layers"):
            for index, claim in enumerate(getattr(cause, key)):
                for name in claim.categories:
                    if folded(name) not in known:
                        yield Problem(
                            f"{path}.{key}.{index}.categories",
                            PROBLEMS.message("unknown_name.category", name=quoted(name)),
                        )


def _frequency_problems(cause: Cause, path: str) -> Iterator[Problem]:
    by_error = cause.opportunities is not None or cause.error_probability is not None
    ways = (cause.frequency is not None) + by_error + (cause.sources is not None)
    if ways != 1:
        yield Problem(f"{path}.frequency", PROBLEMS.message("one_of.frequency"))
    elif by_error and cause.opportunities is None:
        yield Problem(f"{path}.opportunities", PROBLEMS.message("needed.opportunities"))
    elif by_error and cause.error_probability is None:
        yield Problem(f"{path}.error_probability", PROBLEMS.message("needed.error_probability"))
    elif cause.sources and not any(source.weight for source in cause.sources):
        yield Problem(f"{path}.sources.0.weight", PROBLEMS.message("too_small.weights"))


def _layer_problems(layer: Layer, path: str) -> Iterator[Problem]:
    if (layer.pfd is None) == (layer.pfh is None):
        yield Problem(f"{path}.pfd", PROBLEMS.message("one_of.layer_figure"))
    elif layer.pfh is not None and layer.exposure is None:
        yield Problem(f"{path}.exposure", PROBLEMS.message("needed.exposure"))
    elif layer.pfd is not None and layer.exposure is not None:
        yield Problem(f"{path}.exposure", PROBLEMS.message("not_allowed.exposure"))
