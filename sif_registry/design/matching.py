"""Pairing the items of a new list with those of an old one, by evidence of falling strength."""

from collections import defaultdict
from collections.abc import Callable, Container, Hashable, Iterable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any


@dataclass(frozen=True)
class Clue:
    """Two items are candidates for each other if they have one of their `keys` in common, and `fits` them."""

    keys: Callable[[Any], Iterable[Hashable]]
    fits: Callable[[Any, Any], bool] = lambda new, old: True
    in_order: bool = False  # items that nothing tells apart pair by position, if none has come or gone


def distinct(name: str, taken: Container[str]) -> str:
    """A name that is not taken, so that programs can refer to a part by it.

    >>> distinct("Valve", {"Valve", "Valve (2)"})
    'Valve (3)'
    """
    return next(each for n in count(1) if (each := name if n == 1 else f"{name} ({n})") not in taken)


def pair_up(new: Sequence[Any], old: Sequence[Any], clues: Iterable[Clue]) -> dict[int, int]:
    """For each index of `new` that has one, its index in `old`. A clue that leaves a choice pairs nothing.

    >>> pair_up(["b", "ax", "ay"], ["a", "b"], [Clue(lambda word: word[0])])
    {0: 1}
    """
    pairs: dict[int, int] = {}
    for clue in clues:
        taken = set(pairs.values())
        holders: dict[Hashable, set[int]] = defaultdict(set)
        for o, item in enumerate(old):
            for key in () if o in taken else clue.keys(item):
                holders[key].add(o)
        suitors: dict[tuple[int, ...], list[int]] = defaultdict(list)  # by the old items that they could be
        for n, item in enumerate(new):
            found = {o for key in (() if n in pairs else clue.keys(item)) for o in holders[key]}
            suitors[tuple(sorted(o for o in found if clue.fits(item, old[o])))].append(n)
        wanted = [o for candidates in suitors for o in candidates]
        for candidates, own in suitors.items():
            certain = len(own) == len(candidates) and (clue.in_order or len(own) == 1)
            if certain and all(wanted.count(o) == 1 for o in candidates):
                pairs.update(zip(own, candidates, strict=True))
    return pairs
