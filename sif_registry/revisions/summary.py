"""A comparison in one sentence, such as "XV-1: Ball valve → Gate valve; RRF 322 → 543"."""

from collections.abc import Sequence

from sif_registry.revisions.differences import Difference

INPUTS_IN_FULL = 5
LONGEST_VALUE = 70


def only_awaited(changes: Sequence[Difference]) -> bool:
    """Nothing is known to differ, but a result that could differ is still being worked out."""
    return bool(changes) and all(each["kind"] == "pending" for each in changes)


def in_words(change: Difference) -> str:
    label, before, after = change["label"], change["before"], change["after"]
    if change["kind"] != "input" and not before:
        return f"{label}: {after.rstrip('.')}"
    if max(len(before), len(after)) > LONGEST_VALUE:
        return f"{label} {'changed' if before and after else 'added' if after else 'removed'}"
    colon = "" if change["kind"] == "figure" and before[:1].isdigit() else ":"
    return f"{label}{colon} {before or 'none'} → {after or 'none'}"


def in_one_sentence(changes: Sequence[Difference]) -> str:
    """Every cause is named, the first few with their values, and then what became of the verdict and the figures."""
    main = [each for each in changes if not each["minor"]] or list(changes)
    inputs = [each for each in main if each["kind"] == "input"]
    rest: dict[str, list[str]] = {}
    for each in inputs[INPUTS_IN_FULL:]:
        subject, _, field = each["label"].partition(" › ")
        rest.setdefault(subject, []).extend([field] if field else [])
    named = (f"{subject} ({', '.join(fields)})" if fields else subject for subject, fields in rest.items())
    also = [f"also {', '.join(named)}"] if rest else []
    effects = (each for each in main if each["kind"] != "input")
    return "; ".join([*map(in_words, inputs[:INPUTS_IN_FULL]), *also, *map(in_words, effects)])
