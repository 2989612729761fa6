"""Findings on what a document leaves unsaid, wherever saying it could only have raised the requirement."""

import re
from collections.abc import Iterable, Iterator
from math import prod

from sifcalc.bands import denoise, pfd_limit
from sifcalc.findings import INFO, WARNING, Finding
from sifcalc.lopa.credit import Claim, credit_layers, credited_frequency, tags_of
from sifcalc.lopa.document import Cause, Layer, LopaDocument
from sifcalc.lopa.finding_texts import TEXTS
from sifcalc.lopa.risk import Risk

ASSUMPTION_CODES = (
    *("type_not_given", "equipment_not_given", "layer_tests_assumed"),
    *("layer_sil_not_given", "credited_in_all_categories"),
)
NAMES_TOLD = 5
# Only raises a note to a warning: no credit rests on a name.
_SOUNDS_LIKE_BPCS = re.compile(
    r"alarm|bpcs|\bdcs\b|interlock|control|\bloop\b|(?<![a-z])[flpt]d?(?:i?a[hl]{1,2}|ic)(?![a-z])|경보|알람|제어|인터록",
    re.IGNORECASE,
)


def assumptions_of(document: LopaDocument, risks: list[Risk]) -> Iterator[Finding]:
    credited: list[Claim] = []
    for number in range(len(document.causes)):
        claims = [claim for risk in risks for claim in risk.rows[number].claims if claim.credited < 1]
        yield from _types(document, risks, number, claims)
        credited += claims
    if names := _listed(_untagged(document, risks, credited)):
        yield TEXTS.finding("equipment_not_given", INFO, names=names)
    if names := _listed(claim.name for claim in credited if claim.layer.tests is None):
        yield TEXTS.finding("layer_tests_assumed", INFO, names=names)
    for claim in credited:
        if claim.layer.type == "sif" and claim.layer.sil is None and claim.credited < pfd_limit(1):
            yield TEXTS.finding("layer_sil_not_given", INFO, claim.path, name=claim.name)
    if len(risks) > 1:
        modifiers = (each for cause in document.causes for each in cause.modifiers if each.probability < 1)
        general = [each.name or "a modifier" for each in modifiers if not each.categories]
        if names := _listed([*general, *(claim.name for claim in credited if not claim.layer.categories)]):
            yield TEXTS.finding("credited_in_all_categories", INFO, names=names)


def _listed(names: Iterable[str]) -> str:
    unique = list(dict.fromkeys(names))
    more = len(unique[NAMES_TOLD:])
    return ", ".join(unique[:NAMES_TOLD]) + (f" and {more} more" if more else "")


def _untagged(document: LopaDocument, risks: list[Risk], credited: list[Claim]) -> Iterator[str]:
    """Only where there is something else to share equipment with."""
    has_sif = "sif" in document.model_fields_set
    for number, cause in enumerate(document.causes):
        if not tags_of(cause.equipment) and (has_sif or cause.layers):
            yield cause.name or f"Cause {number + 1}"
    for number in range(len(document.causes)):
        # A layer that earns nothing may still be what joins two that do.
        yield from (claim.name for claim in risks[0].rows[number].claims if not tags_of(claim.layer.equipment))
    if not tags_of(document.sif.equipment) and (has_sif or credited):
        yield "the SIF"


def _is_untyped(part: Cause | Layer) -> bool:
    return part.type == "other" and ("type" not in part.model_fields_set or getattr(part, "sil", None) is None)


def _types(document: LopaDocument, risks: list[Risk], number: int, credited: list[Claim]) -> Iterator[Finding]:
    """Works the cause out again as if all that has no type were in the BPCS."""
    cause, path = document.causes[number], f"causes.{number}"

    def in_bpcs(part: Cause | Layer) -> dict[str, str]:
        return {"type": "bpcs"} if _is_untyped(part) else {}

    def figures(variant: Cause) -> list[float]:
        found = []
        for risk in risks:
            claims = credit_layers(variant, path, document, risk.category.name)
            found.append(denoise(credited_frequency(variant) * prod(claim.credited for claim in claims)))
            found.append(denoise(prod(claim.credited for claim in claims if claim.layer.after_sif)))
        return found

    untyped: dict[str, Cause | Layer] = {claim.name: claim.layer for claim in credited if _is_untyped(claim.layer)}
    if not untyped and not _is_untyped(cause):
        return
    layers = [layer.model_copy(update=in_bpcs(layer)) for layer in cause.layers]
    with_layers = cause.model_copy(update={"layers": layers})
    given, strict_layers, strict = map(figures, (cause, with_layers, with_layers.model_copy(update=in_bpcs(cause))))
    if strict == given:
        return
    if strict != strict_layers:
        untyped, place = {cause.name or f"Cause {number + 1}": cause} | untyped, f"{path}.type"
    else:
        place = next((claim.path for claim in credited if claim.name in untyped), path)
    doubtful = any(
        "type" not in part.model_fields_set or _SOUNDS_LIKE_BPCS.search(part.name) for part in untyped.values()
    )
    yield TEXTS.finding("type_not_given", WARNING if doubtful else INFO, place, names=_listed(untyped))
