"""What this engine changes in a result that another engine made. Later engines add keys and reword messages."""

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


def _changes(stored: Any, found: Any, place: tuple[str, ...]) -> Iterator[tuple[int, str]]:
    """Each with its depth in the result."""
    if isinstance(stored, dict) and isinstance(found, dict):
        for key in (key for key in stored if key not in _WORDS):
            yield from _changes(stored[key], found.get(key), (*place, key))
    elif isinstance(stored, list) and isinstance(found, list | tuple) and len(stored) == len(found):
        for index, item in enumerate(stored):
            yield from _changes(item, found[index], (*place, str(index)))
    elif place == ("meets_target",) and stored != found:
        yield 0, f"THE VERDICT was {_VERDICTS.get(stored, _shown(stored))} and is now {_VERDICTS[found]}"
    elif first_difference(stored, found):
        yield len(place), f"{'.'.join(place)} was {_shown(stored)} and is now {_shown(found)}"


def _new_findings(stored: Json, found: Json, severity: str) -> list[str]:
    def codes(output: Json) -> dict[str, None]:
        return {item["code"]: None for item in output.get("findings", ()) if item["severity"] == severity}

    return [code for code in codes(found) if code not in codes(stored)]


def changed_figures(stored: Json, found: Json) -> str:
    """The verdict first, and then the figures of the whole before those of its parts. Empty if all still hold."""
    changes = list(_changes(stored, found, ()))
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
    if warnings := _new_findings(stored, found, "warning"):
        return f"The figures agree. This engine also warns of {', '.join(warnings)}."
    return "The figures agree." + " Messages and added keys were not compared." * bool(first_difference(stored, found))
