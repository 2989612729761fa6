"""What a reviewer should know about a scenario, beside its figures."""

from collections import Counter
from collections.abc import Iterator
from math import prod

from sifcalc.bands import denoise, pfd_limit, pfh_limit
from sifcalc.findings import ERROR, INFO, WARNING, Finding
from sifcalc.lopa.assumptions import assumptions_of
from sifcalc.lopa.credit import Claim, claimed_frequency, credited_frequency, shared_with_sif
from sifcalc.lopa.document import Cause, LopaDocument
from sifcalc.lopa.finding_texts import TEXTS
from sifcalc.lopa.risk import Risk, Row
from sifcalc.lopa.rules import applies, folded
from sifcalc.units import HOURS_PER_YEAR, format_required_rrf, format_scientific

LOW_DEMAND_LIMIT = 1.0  # a year
USUAL_ALARM_PFD = 0.1
USUAL_BEST_FACTOR = 1e-3  # of a layer that is not instrumented, and of a cause's conditions and modifiers together
SHORTEST_USUAL_EXPOSURE = 100.0  # hours, which a bare number of years is read as
INSTRUMENTED_RRF_LIMIT = 10_000


def findings_of(document: LopaDocument, risks: list[Risk], worst: Risk) -> list[Finding]:
    found = list(_about_requirement(document, risks, worst))
    for number, cause in enumerate(document.causes):
        found += _about_cause(document, cause, number)
        for risk in risks:
            for claim in risk.rows[number].claims:
                found += [*claim.findings, *_about_claim(claim)]
            found += _about_repeats(document, risk, number)
        found += _about_total_credit(document, risks, number)
    for name in document.not_assessed:
        found.append(TEXTS.finding("category_not_assessed", WARNING, "categories", name=name))
    return list(dict.fromkeys([*found, *assumptions_of(document, risks)]))


def _about_claim(claim: Claim) -> Iterator[Finding]:
    layer = claim.layer
    if layer.type == "alarm" and claim.credited < USUAL_ALARM_PFD:
        yield TEXTS.finding("alarm_credit_high", WARNING, claim.path, name=claim.name)
    if not layer.instrumented and claim.credited < USUAL_BEST_FACTOR:
        yield TEXTS.finding(
            "layer_credit_high", WARNING, claim.path, name=claim.name, rrf=f"{1 / USUAL_BEST_FACTOR:,.0f}"
        )
    if layer.exposure is not None and layer.exposure < SHORTEST_USUAL_EXPOSURE and claim.credited < 1:
        yield TEXTS.finding("exposure_very_short", ERROR, claim.path, name=claim.name, exposure=f"{layer.exposure:g}")
    if layer.independent_of_bpcs and layer.type == "bpcs":
        yield TEXTS.finding("independence_ignored", WARNING, claim.path, name=claim.name)


def _about_repeats(document: LopaDocument, risk: Risk, number: int) -> Iterator[Finding]:
    cause = document.causes[number]
    factors = [*cause.enabling_conditions, *(each for each in cause.modifiers if applies(each, risk.category.name))]
    names = [each.name for each in factors if each.probability < 1]
    names += [claim.layer.name for claim in risk.rows[number].claims if claim.credited < 1]
    counts = Counter(map(folded, names))
    for name in {folded(name): name for name in names if folded(name) and counts[folded(name)] > 1}.values():
        yield TEXTS.finding(
            "credit_repeated", WARNING, f"causes.{number}", name=name, cause=cause.name or f"Cause {number + 1}"
        )


def _about_total_credit(document: LopaDocument, risks: list[Risk], number: int) -> Iterator[Finding]:
    path, name = f"causes.{number}", document.causes[number].name or f"Cause {number + 1}"
    together = max(_instrumented_rrf(risk, risk.rows[number]) for risk in risks)
    if together > INSTRUMENTED_RRF_LIMIT:
        yield TEXTS.finding(
            "instrumented_total_high",
            WARNING,
            path,
            name=name,
            rrf=format_required_rrf(together),
            limit=f"{INSTRUMENTED_RRF_LIMIT:,}",
        )
    factor = denoise(min(risk.rows[number].enabling * risk.rows[number].modifiers for risk in risks))
    if 0 < factor < USUAL_BEST_FACTOR and not document.sif_initiates:
        yield TEXTS.finding("modifier_credit_high", WARNING, path, name=name, factor=format_scientific(factor))


def _instrumented_rrf(risk: Risk, row: Row) -> float:
    """Of the layers that the requirement rests on, times the SIF's. 0 without such a layer."""
    counted = (claim for claim in row.claims if claim.layer.after_sif or not risk.document.sif_initiates)
    pfd = prod(claim.credited for claim in counted if claim.layer.instrumented)
    sif = risk.required_pfd if risk.required_pfh is None else min(risk.required_pfh * HOURS_PER_YEAR, 1.0)
    return denoise(1 / pfd / sif) if pfd < 1 else 0.0


def _demands_before_mitigation(risk: Risk) -> float:
    """The demand rate if every relief device and passive layer acts after the SIF, as they usually do."""

    def demands(row: Row) -> float:
        earlier = (
            each for each in row.claims if not (each.layer.after_sif or each.layer.type in ("relief", "passive"))
        )
        return row.frequency * row.enabling * prod(claim.credited for claim in earlier)

    return denoise(sum(map(demands, risk.rows)))


def _about_requirement(document: LopaDocument, risks: list[Risk], worst: Risk) -> Iterator[Finding]:
    pfh = worst.required_pfh
    if worst.required_sil > 3:
        past = worst.required_pfd < pfd_limit(5) if pfh is None else pfh < pfh_limit(5)
        yield TEXTS.finding("beyond_sil_3.beyond_sil_4" if past else "beyond_sil_3", ERROR)
    demands = max(risk.demand_rate for risk in risks)
    if document.low_demand and demands > LOW_DEMAND_LIMIT:
        yield TEXTS.finding("demand_rate_too_high", WARNING, "mode", demands=f"{demands:.3g}")
    elif document.low_demand and (demands := max(map(_demands_before_mitigation, risks))) > LOW_DEMAND_LIMIT:
        yield TEXTS.finding("demand_rate_rests_on_order", WARNING, "mode", demands=f"{demands:.3g}")
    strict = min(risk.pfh_over_later_layers for risk in risks)
    if pfh is not None and pfh > strict:
        yield TEXTS.finding("pfh_rule_less_strict.initiating_event", INFO, "pfh_rule", pfh=format_scientific(strict))
    elif pfh is not None and pfh > (strict := min(risk.pfh_over_one_year for risk in risks)):
        yield TEXTS.finding("pfh_rule_less_strict.one_year", INFO, "pfh_rule", pfh=format_scientific(strict))
    if not document.sum_causes and len(document.causes) > 1:
        rrf = max(sum(row.mitigated for row in risk.rows) / risk.category.tolerable_frequency for risk in risks)
        yield TEXTS.finding("causes_not_summed", INFO, "sum_causes", rrf=f"{rrf:,.4g}")


def _about_cause(document: LopaDocument, cause: Cause, number: int) -> Iterator[Finding]:
    path, name = f"causes.{number}", cause.name or f"Cause {number + 1}"
    claimed, credited = claimed_frequency(cause), credited_frequency(cause)
    if credited > claimed:
        yield TEXTS.finding(
            "bpcs_cause_frequency",
            WARNING,
            f"{path}.frequency",
            name=name,
            claimed=format_scientific(claimed),
            credited=f"{credited:g}",
        )
    if not credited or not all(each.probability for each in (*cause.enabling_conditions, *cause.modifiers)):
        yield TEXTS.finding("zero_claimed", WARNING, path, name=name)
    if cause.sources and (total := denoise(sum(source.weight for source in cause.sources))) != 1:
        yield TEXTS.finding("weights_scaled", WARNING, f"{path}.sources", name=name, total=f"{total:g}")
    if shared := shared_with_sif(cause, document.sif):
        yield TEXTS.finding("cause_defeats_sif", ERROR, f"{path}.equipment", name=name, tags=", ".join(shared[:5]))
