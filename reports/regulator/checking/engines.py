"""What this engine changes in a result that another engine made. Later engines add keys and reword messages."""

import math
from collections.abc import Iterator
from typing import Any

from reports.regulator.checking.recomputing import first_difference
from sifcalc.documents import Json
from sifcalc.sif.model import pfhs_differ

MOST_LISTED = 8
_WORDS = {"engine_version", "findings", "verdict", "message", "notes", "reason", "not_applicable"}
_VERDICTS = {True: "a pass", False: "a fail", None: "no verdict"}


def _shown(value: Any) -> str:
    return f"{value:.6g}" if isinstance(value, float) else f"{value!r:.40}"


def _became_conditional(stored: Json, place: tuple[str, ...]) -> bool:
    """Whether engine 1.0.0 took this figure from the mean PFH, so that it has moved a little in every result."""
    if stored.get("engine_version") != "1.0.0" or stored.get("mode") in (None, "low_demand"):
        return False
    return stored.get("kind") == "as_operated" or place[-1] == "share" or place[0] == "budget"


def _changes(whole: Json, stored: Any, found: Any, place: tuple[str, ...]) -> Iterator[tuple[int, str]]:
    """Each with its depth in the result."""
    if isinstance(stored, dict) and isinstance(found, dict):
        for key in (key for key in stored if key not in _WORDS):
            yield from _changes(whole, stored[key], found.get(key), (*place, key))
    elif isinstance(stored, list) and isinstance(found, list | tuple) and len(stored) == len(found):
        for index, item in enumerate(stored):
            yield from _changes(whole, item, found[index], (*place, str(index)))
    elif place == ("meets_target",) and stored != found:
        yield 0, f"THE VERDICT was {_VERDICTS.get(stored, _shown(stored))} and is now {_VERDICTS[found]}"
    elif first_difference(stored, found):
        close = isinstance(stored, float) and isinstance(found, float) and math.isclose(stored, found, rel_tol=0.01)
        if not (close and _became_conditional(whole, place)):
            yield len(place), f"{'.'.join(place)} was {_shown(stored)} and is now {_shown(found)}"


def _new_findings(stored: Json, found: Json, severity: str) -> list[str]:
    def codes(output: Json) -> dict[str, None]:
        return {item["code"]: None for item in output.get("findings", ()) if item["severity"] == severity}

    return [code for code in codes(found) if code not in codes(stored)]


def changed_figures(stored: Json, found: Json) -> str:
    """The verdict first, and then the figures of the whole before those of its parts. Empty if all still hold."""
    changes = list(_changes(stored, stored, found, ()))
    if stored.get("mode") != "low_demand" and "pfh_conditional" not in stored:
        before, now = stored.get("pfh"), found.get("pfh_conditional")
        if pfhs_differ(before, now):
            changes.append((1, f"the PFH that is judged was {_shown(before)} and is now {_shown(now)} (conditional)"))
    changes += [(1, f"the error {code} is now found") for code in _new_findings(stored, found, "error")]
    texts = [text for _, text in sorted(changes, key=lambda change: change[0])]
    more = len(texts) - MOST_LISTED
    return "; ".join(texts[:MOST_LISTED]) + (f"; and {more:,} more in its parts" if more > 0 else "")


def agreement(stored: Json, found: Json) -> str:
    """For a result with no `changed_figures`."""
    sentences = ["The figures agree."]
    if _became_conditional(stored, ("share",)):
        sentences.append("Those that now follow the conditional PFH are within 1 %.")
    if warnings := _new_findings(stored, found, "warning"):
        sentences.append(f"This engine also warns of {', '.join(warnings)}.")
    if first_difference(stored, found):
        sentences.append("Messages and added keys were not compared.")
    return " ".join(sentences)
