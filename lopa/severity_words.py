"""Reads a severity from a study's words. Words count only if all are understood: "1 fatality" is not level 1."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from operator import attrgetter

from lopa.models.criteria import Severity

NO_HARM = ("none", "no consequence", "keine", "없음")
_LEVEL = re.compile(
    r"(?<![\w.])(?:(?:severity|level|category|cat|class|등급|[sc]) ?)?([0-9]{1,2})(?: ?등급)?(?!\w|\.\d)"
)
_FILLING = re.compile(r"\b(?:and|or|to|severity)\b|[\s:=/&()\[\].~–—-]")
_BY_LEVEL = attrgetter("level")


def plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def wordings(severity: Severity) -> set[str]:
    return {plain(severity.name), plain(severity.description).rstrip(".")} - {""}


def severity_in(words: str, scale: Sequence[Severity]) -> Severity | None:
    """The worst that the words name in one category's scale, by level, name or description.

    None if any of the words is not understood, or if a level is not on the scale.
    """
    rest, found = plain(words), []
    # Longest first, so that "very high" is not read as "high".
    for wording in sorted({each for severity in scale for each in wordings(severity)}, key=len, reverse=True):
        rest, count = re.subn(rf"(?<![\w.]){re.escape(wording)}(?!\w|\.\d)", " ", rest)
        found += [severity for severity in scale if count and wording in wordings(severity)]
    levels = {int(digits) for digits in _LEVEL.findall(rest)}
    if _FILLING.sub("", _LEVEL.sub(" ", rest)) or not levels <= {severity.level for severity in scale}:
        return None
    return max([*found, *(each for each in scale if each.level in levels)], key=_BY_LEVEL, default=None)


def scales_of(severities: Iterable[Severity]) -> dict[int, list[Severity]]:
    scales: dict[int, list[Severity]] = {}
    for severity in severities:
        scales.setdefault(severity.category_id, []).append(severity)
    return scales


@dataclass
class SeverityReading:
    """By category id: the severities given with the category's name, and those given without any."""

    named: dict[int, Severity] = field(default_factory=dict)
    general: dict[int, Severity] = field(default_factory=dict)
    unread: set[int] = field(default_factory=set)  # the categories that words which were not understood may be about

    @classmethod
    def of(cls, text: str, known: Sequence[Severity]) -> "SeverityReading":
        reading, scales = cls(), scales_of(known)
        ids = {plain(each.category.name): each.category_id for each in known}
        if not ids:
            return reading
        names = "|".join(map(re.escape, sorted(ids, key=len, reverse=True)))
        category = re.compile(rf"(?<![^\W\d])(?:{names})(?![^\W\d])")
        whole = any(severity_in(text, scale) for scale in scales.values())  # a description may hold a comma
        for phrase in [text] if whole else re.split(r"[,;\n]", text):
            for words in _by_category(plain(phrase), category):
                mentioned = [ids[name] for name in category.findall(words)]
                reading._add(category.sub(" ", words), {pk: scales[pk] for pk in mentioned or scales}, bool(mentioned))
        return reading

    def _add(self, words: str, scales: dict[int, list[Severity]], is_named: bool) -> None:
        if _FILLING.sub("", words) in ("0", *(each.replace(" ", "") for each in NO_HARM)):
            return
        if not (is_named or _FILLING.sub("", words)):
            return
        found = {pk: severity for pk, scale in scales.items() if (severity := severity_in(words, scale))}
        chosen = self.named if is_named else self.general
        for pk, severity in found.items():
            chosen[pk] = max(severity, chosen.get(pk, severity), key=_BY_LEVEL)
        if is_named or not found:
            self.unread |= scales.keys() - found.keys()

    @property
    def severities(self) -> dict[int, Severity]:
        return {pk: each for pk, each in (self.general | self.named).items() if pk not in self.unread}


def _by_category(phrase: str, category: re.Pattern[str]) -> list[str]:
    """Divide "safety 2 asset 4", but not "safety and asset 4" or "4 safety 2 asset", which are read as a whole."""
    starts = [match.start() for match in category.finditer(phrase)]
    pieces = [phrase[start:end] for start, end in zip(starts, [*starts[1:], None], strict=False)]
    rests = (_FILLING.sub("", category.sub("", piece)) for piece in pieces)
    return pieces if starts and not phrase[: starts[0]].strip() and all(rests) else [phrase]
