"""The equipment that a tree's events or a typed text stand for, as tags by which the credit rules find sharing."""

import re
import unicodedata
from collections.abc import Iterable

from core.tabular.tags import split_tags
from sifcalc.lopa.rules import folded
from sifcalc.sif.limits import MAX_NAME_LENGTH
from verification.models import FaultTree

_SEPARATORS = r"[\s_.−–—‐‑-]"
_SEVERAL = re.compile(r"[A-Za-z0-9-]{1,40}(?: ?[/&~] ?[A-Za-z0-9-]{1,40}){1,20}")
_TAG_SHAPED = re.compile(r"(?<![a-z0-9])(?:[0-9]+-)?[a-z]{1,6}-[0-9]+[a-z]?(?:-[0-9]+)*(?![a-z0-9])")


def tree_tags(tree: FaultTree, beside: Iterable[FaultTree], tags: Iterable[str]) -> list[str]:
    """What the tree shares with the scenario's other trees, and those of `tags` that its events name."""
    own, text = _event_keys(tree), "\n".join(_event_texts(tree))
    shared = {min(common) for other in beside if other.pk != tree.pk and (common := _common(own, _event_keys(other)))}
    marks = [f"fault tree {tree}", *(f"event {name}" for name in sorted(shared))]
    return [*(mark[:MAX_NAME_LENGTH] for mark in marks), *sorted({tag for tag in tags if names_tag(text, tag)})]


def with_named_tags(written: list[str], tags: Iterable[str]) -> list[str]:
    """Equipment as it was typed, and those of `tags` that it names in other words.

    >>> with_named_tags(["XV-1A/B", "root valve of PT-7"], ["XV-1B", "PT-7", "PT-8"])
    ['XV-1A/B', 'root valve of PT-7', 'PT-7', 'XV-1B']
    """
    text, own = "\n".join(spelled_out(written)), set(map(folded, written))
    return [*written, *sorted({tag for tag in tags if folded(tag) not in own and names_tag(text, tag)})]


def spelled_out(texts: Iterable[str]) -> list[str]:
    """The texts, and each tag of a short form in them, such as "XV-101A/B"."""
    given = list(texts)
    short_forms = (each for text in given for each in _SEVERAL.findall(text))
    return given + [tag for each in short_forms if len(tags := split_tags(each)) > 1 for tag in tags]


def names_tag(text: str, tag: str) -> bool:
    """Whether a line of the text is the tag, or holds it. A tag that could be a plain word must be the whole line.

    >>> [names_tag(text, "XV-101") for text in ("xv_101 stuck", "CCF(XV101, XV102)", "XV-1010", "XV-101A")]
    [True, True, False, False]
    >>> [names_tag(text, "XV-101") for text in ("XV-101FTC", "XV.0101", "XV-1101")]
    [True, True, False]
    """
    runs = re.findall(r"[0-9]+|[^\W\d_]+|[^\w\s−–—‐‑-]", _plain(tag))
    pattern = f"{_SEPARATORS}?".join(f"0*{run.lstrip('0') or 0}" if run.isdecimal() else re.escape(run) for run in runs)
    if len(runs) > 1 and any(run.isdecimal() for run in runs):
        # One more letter makes another tag, and several are a failure mode.
        return bool(re.search(rf"(?<![a-z0-9]){pattern}(?![0-9]|[a-z](?![a-z])|-[0-9])", _plain(text)))
    return bool(runs and re.search(rf"^{pattern}(?: d[ud]\b.*| pfd)?$", _plain(text), re.MULTILINE))


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold()


def _failures(tree: FaultTree) -> list[dict[str, object]]:
    return [event for event in tree.document["events"] if event.get("type") != "house"]


def _event_texts(tree: FaultTree) -> list[str]:
    return spelled_out(str(event.get(key) or "").strip() for event in _failures(tree) for key in ("name", "label"))


def _event_keys(tree: FaultTree) -> tuple[dict[str, str], set[str]]:
    """The events' names by the form in which they are compared, and whatever in them looks like a tag."""
    names = {folded(name := str(event["name"])): name for event in _failures(tree)}
    text = re.sub(r"[_−–—‐‑]", "-", _plain("\n".join(_event_texts(tree))))
    return names, set(_TAG_SHAPED.findall(text))


def _common(one: tuple[dict[str, str], set[str]], other: tuple[dict[str, str], set[str]]) -> set[str]:
    names = {min(name, other[0][key]) for key, name in one[0].items() if key in other[0]}
    return names or {tag.upper() for tag in one[1] & other[1]}
