"""The equipment that a fault tree's events stand for, as tags by which the credit rules find what is shared."""

import re
import unicodedata
from collections.abc import Iterable

from sifcalc.lopa.rules import folded
from sifcalc.sif.limits import MAX_NAME_LENGTH
from verification.models import FaultTree

_SEPARATORS = r"[\s_−–—‐‑-]"
_TAG_SHAPED = re.compile(r"(?<![a-z0-9])(?:[0-9]+-)?[a-z]{1,6}-[0-9]+[a-z]?(?:-[0-9]+)*(?![a-z0-9])")


def tree_tags(tree: FaultTree, beside: Iterable[FaultTree], tags: Iterable[str]) -> list[str]:
    """What the tree shares with the scenario's other trees, and those of `tags` that its events name."""
    own, text = _event_keys(tree), "\n".join(_event_texts(tree))
    shared = {min(common) for other in beside if other.pk != tree.pk and (common := _common(own, _event_keys(other)))}
    marks = [f"fault tree {tree}", *(f"event {name}" for name in sorted(shared))]
    return [*(mark[:MAX_NAME_LENGTH] for mark in marks), *sorted({tag for tag in tags if names_tag(text, tag)})]


def names_tag(text: str, tag: str) -> bool:
    """Whether a line of the text is the tag, or holds it. A tag that could be a plain word must be the whole line.

    >>> [names_tag(text, "XV-101") for text in ("xv_101 stuck", "CCF(XV101, XV102)", "XV-1010", "XV-101A")]
    [True, True, False, False]
    """
    runs = re.findall(r"[0-9]+|[^\W\d_]+|[^\w\s−–—‐‑-]", _plain(tag))
    pattern = f"{_SEPARATORS}?".join(map(re.escape, runs))
    if len(runs) > 1 and any(run.isdecimal() for run in runs):
        return bool(re.search(rf"(?<![a-z0-9]){pattern}(?![a-z0-9]|-[0-9])", _plain(text)))
    return bool(runs and re.search(rf"^{pattern}(?: d[ud]\b.*| pfd)?$", _plain(text), re.MULTILINE))


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold()


def _failures(tree: FaultTree) -> list[dict[str, object]]:
    return [event for event in tree.document["events"] if event.get("type") != "house"]


def _event_texts(tree: FaultTree) -> list[str]:
    return [str(event.get(key) or "").strip() for event in _failures(tree) for key in ("name", "label")]


def _event_keys(tree: FaultTree) -> tuple[dict[str, str], set[str]]:
    """The events' names by the form in which they are compared, and whatever in them looks like a tag."""
    names = {folded(name := str(event["name"])): name for event in _failures(tree)}
    text = re.sub(r"[_−–—‐‑]", "-", _plain("\n".join(_event_texts(tree))))
    return names, set(_TAG_SHAPED.findall(text))


def _common(one: tuple[dict[str, str], set[str]], other: tuple[dict[str, str], set[str]]) -> set[str]:
    names = {min(name, other[0][key]) for key, name in one[0].items() if key in other[0]}
    return names or {tag.upper() for tag in one[1] & other[1]}
