"""The credit rules: what each cause and layer counts for, whatever was claimed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial

from sifcalc.bands import denoise, pfd_limit
from sifcalc.findings import WARNING, Finding
from sifcalc.lopa.document import SMALLEST, TESTS, Cause, Layer, LopaDocument, SizedSif
from sifcalc.lopa.finding_texts import TEXTS
from sifcalc.lopa.rules import applies, folded
from sifcalc.units import HOURS_PER_YEAR, format_scientific

BPCS_BEST_PFD = 0.1
BPCS_LAYERS = 2
INSTRUMENTED_BEST_PFD = pfd_limit(5)  # the far edge of SIL 4
BPCS_RAREST_CAUSE = denoise(1e-5 * HOURS_PER_YEAR)

Worth = tuple[float, float]  # the RRF that sets the requirement, then the RRF that only breaks a tie
NO_WORTH: Worth = (1.0, 1.0)


@dataclass
class Claim:
    """One layer against one cause, in one category. A credited PFD of 1 is no credit."""

    layer: Layer
    path: str
    name: str
    claimed: float
    credited: float
    applies: bool = True
    findings: list[Finding] = field(default_factory=list)

    def limit(self, pfd: float, key: str, /, **parameters: object) -> None:
        self.credited = pfd
        self.findings.append(TEXTS.finding(key, WARNING, self.path, name=self.name, **parameters))


def claimed_frequency(cause: Cause) -> float:
    """Per year. A pool is the weighted mean of its sources."""
    if cause.sources:
        return denoise(sum(s.weight * s.frequency for s in cause.sources) / sum(s.weight for s in cause.sources))
    if cause.opportunities is not None and cause.error_probability is not None:
        return denoise(cause.opportunities * cause.error_probability)
    assert cause.frequency is not None
    return cause.frequency


def credited_frequency(cause: Cause) -> float:
    return max(claimed_frequency(cause), BPCS_RAREST_CAUSE if cause.type == "bpcs" else 0.0)


def tags_of(equipment: Sequence[str]) -> dict[str, str]:
    """Each tag as it was written, by the form in which it is compared."""
    return {folded(tag): tag for tag in equipment if folded(tag)}


def shared_with_sif(cause: Cause, sif: SizedSif) -> list[str]:
    in_sif = tags_of(sif.equipment)
    return [tag for key, tag in tags_of(cause.equipment).items() if key in in_sif]


def credit_layers(cause: Cause, path: str, document: LopaDocument, category: str) -> list[Claim]:
    """The largest credit that breaks no rule: one layer from each set that shares equipment, and few BPCS layers."""
    claims = [_on_its_own(layer, f"{path}.layers.{n}", n, category) for n, layer in enumerate(cause.layers)]
    groups = []
    for group in _sharing_equipment([claim for claim in claims if claim.applies]):
        valid = [claim for claim in group if claim.credited < 1]
        if dependence := _dependence(group, cause, document.sif):
            key, parameters = dependence
            for claim in valid:
                claim.limit(1.0, key, **parameters)
        elif valid:
            groups.append(valid)
    allowed = BPCS_LAYERS - (cause.type == "bpcs")
    worth = partial(_worth, later_first=document.sif_initiates)
    gain = partial(_bpcs_gain, worth=worth)
    counted = sorted((group for group in groups if gain(group) > NO_WORTH), key=gain, reverse=True)[:allowed]
    for group in groups:
        kept = _best(group, worth, bpcs=any(group is other for other in counted))
        for claim in group:
            if claim is kept:
                continue
            if kept is None or worth(claim) > worth(kept):
                rule = "bpcs_layer_count.one" if allowed == 1 else "bpcs_layer_count.two"
                alarms = any(each.layer.type == "alarm" and each.layer.in_bpcs for each in claims if each.applies)
                claim.limit(1.0, f"{rule}_with_alarm" if alarms else rule)
            if kept is not None:
                claim.limit(1.0, "shared_equipment.layer", other=kept.name)
    return claims


def _on_its_own(layer: Layer, path: str, number: int, category: str) -> Claim:
    # λt rather than 1 − exp(−λt): the usual LOPA figure, and the larger of the two.
    pfd = layer.pfd or max(denoise((layer.pfh or 0.0) * (layer.exposure or 0.0)), SMALLEST)
    claim = Claim(layer, path, layer.name or f"Layer {number + 1}", pfd, pfd)
    if not applies(layer, category):
        claim.applies, claim.credited = False, 1.0
        return claim
    if pfd > 1:
        claim.limit(1.0, "exposure_too_long")
    if layer.type == "bpcs" and pfd < BPCS_BEST_PFD:
        claim.limit(BPCS_BEST_PFD, "bpcs_credit_limit", claimed=format_scientific(pfd))
    if layer.sil is not None and claim.credited < (edge := pfd_limit(layer.sil + 1)):
        claim.limit(edge, "sil_credit_limit", claimed=format_scientific(pfd), sil=layer.sil, rrf=f"{1 / edge:,.0f}")
    if layer.instrumented and claim.credited < INSTRUMENTED_BEST_PFD:
        rrf = f"{1 / INSTRUMENTED_BEST_PFD:,.0f}"
        claim.limit(INSTRUMENTED_BEST_PFD, "instrumented_credit_limit", claimed=format_scientific(pfd), rrf=rrf)
    if layer.tests:
        if failed := [test for test in TESTS if getattr(layer.tests, test) is False]:
            claim.limit(1.0, "layer_test_failed", tests=" or ".join(failed))
        if unanswered := [test for test in TESTS if getattr(layer.tests, test) is None]:
            claim.limit(1.0, "layer_test_unanswered", tests=", ".join(unanswered))
    return claim


def _sharing_equipment(claims: list[Claim]) -> list[list[Claim]]:
    """Sets of claims that are joined by equipment, directly or through one another, in the order written."""
    joined: list[tuple[set[str | int | None], list[int]]] = []
    for index, claim in enumerate(claims):
        tags: set[str | int | None] = {*tags_of(claim.layer.equipment), claim.layer.id} - {None}
        members = [index]
        for entry in [entry for entry in joined if entry[0] & tags]:
            joined.remove(entry)
            tags, members = tags | entry[0], members + entry[1]
        joined.append((tags, members))
    return [[claims[index] for index in members] for members in sorted(sorted(entry[1]) for entry in joined)]


def _dependence(group: list[Claim], cause: Cause, sif: SizedSif) -> tuple[str, dict[str, str]] | None:
    """Why the set's one credit is already spent, on the cause or on the SIF, as a text's key and parameters."""
    for owner, equipment in (("cause", cause.equipment), ("sif", sif.equipment)):
        theirs = tags_of(equipment)
        for claim in group:
            if shared := [tag for key, tag in tags_of(claim.layer.equipment).items() if key in theirs]:
                variant = owner if len(group) == 1 else f"set_with_{owner}"
                return f"shared_equipment.{variant}", {"other": claim.name, "tags": ", ".join(shared[:5])}
    return None


def _worth(claim: Claim | None, *, later_first: bool) -> Worth:
    """Where the SIF's failure is the initiating event, a layer before it must not take the credit of one after it."""
    if claim is None:
        return NO_WORTH
    rrf = 1 / claim.credited
    return (1.0, rrf) if later_first and not claim.layer.after_sif else (rrf, 1.0)


def _best(group: list[Claim], worth: Callable[[Claim | None], Worth], *, bpcs: bool) -> Claim | None:
    return max((claim for claim in group if claim.layer.in_bpcs == bpcs), key=worth, default=None)


def _bpcs_gain(group: list[Claim], worth: Callable[[Claim | None], Worth]) -> Worth:
    """How much more the set earns if it may use one of the BPCS credits."""
    with_bpcs, without = (worth(_best(group, worth, bpcs=bpcs)) for bpcs in (True, False))
    return with_bpcs[0] / without[0], with_bpcs[1] / without[1]
