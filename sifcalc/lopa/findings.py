"""What a reviewer should know about a scenario, beside its figures."""

from collections import Counter
from collections.abc import Iterator
from math import prod

from sifcalc.bands import denoise, pfd_limit, pfh_limit
from sifcalc.lopa.assumptions import assumptions_of
from sifcalc.lopa.credit import Claim, Finding, claimed_frequency, credited_frequency, shared_with_sif
from sifcalc.lopa.document import Cause, LopaDocument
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
        message = f"{name} has no severity, so it is not evaluated and could need more."
        found.append(Finding("category_not_assessed", "warning", message, "categories"))
    return list(dict.fromkeys([*found, *assumptions_of(document, risks)]))


def _about_claim(claim: Claim) -> Iterator[Finding]:
    layer = claim.layer
    if layer.type == "alarm" and claim.credited < USUAL_ALARM_PFD:
        message = f"{claim.name} is credited above RRF 10, which needs an analysis of the operator's response."
        yield Finding("alarm_credit_high", "warning", message, claim.path)
    if not layer.instrumented and claim.credited < USUAL_BEST_FACTOR:
        message = f"{claim.name} is credited above RRF {1 / USUAL_BEST_FACTOR:,.0f}, which needs data of its own."
        yield Finding("layer_credit_high", "warning", message, claim.path)
    if layer.exposure is not None and layer.exposure < SHORTEST_USUAL_EXPOSURE and claim.credited < 1:
        message = f"{claim.name} has an exposure of {layer.exposure:g} h. Check its unit, or give the layer a PFD."
        yield Finding("exposure_very_short", "error", message, claim.path)
    if layer.independent_of_bpcs and layer.type == "bpcs":
        message = f"{claim.name} is a BPCS layer and counts as one. Only an alarm can be independent of the BPCS."
        yield Finding("independence_ignored", "warning", message, claim.path)


def _about_repeats(document: LopaDocument, risk: Risk, number: int) -> Iterator[Finding]:
    cause = document.causes[number]
    factors = [*cause.enabling_conditions, *(each for each in cause.modifiers if applies(each, risk.category.name))]
    names = [each.name for each in factors if each.probability < 1]
    names += [claim.layer.name for claim in risk.rows[number].claims if claim.credited < 1]
    counts = Counter(map(folded, names))
    for name in {folded(name): name for name in names if folded(name) and counts[folded(name)] > 1}.values():
        message = f"{name} is credited more than once against {cause.name or f'Cause {number + 1}'}."
        yield Finding("credit_repeated", "warning", message, f"causes.{number}")


def _about_total_credit(document: LopaDocument, risks: list[Risk], number: int) -> Iterator[Finding]:
    path, name = f"causes.{number}", document.causes[number].name or f"Cause {number + 1}"
    together = max(_instrumented_rrf(risk, risk.rows[number]) for risk in risks)
    if together > INSTRUMENTED_RRF_LIMIT:
        message = (
            f"Against {name}, the instrumented layers and the SIF together claim RRF {format_required_rrf(together)}. "
            f"Above {INSTRUMENTED_RRF_LIMIT:,}, reconsider the process, and assess what they have in common."
        )
        yield Finding("instrumented_total_high", "warning", message, path)
    factor = denoise(min(risk.rows[number].enabling * risk.rows[number].modifiers for risk in risks))
    if 0 < factor < USUAL_BEST_FACTOR and not document.sif_initiates:
        message = (
            f"The enabling conditions and modifiers of {name} multiply to {format_scientific(factor)}. "
            "Check that each is justified, and independent of the others."
        )
        yield Finding("modifier_credit_high", "warning", message, path)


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
        need = "more than SIL 4, which no SIF can give" if past else "more than SIL 3"
        message = f"This needs {need}. Reconsider the process: make it inherently safer, or add independent layers."
        yield Finding("beyond_sil_3", "error", message)
    demands = max(risk.demand_rate for risk in risks)
    if document.low_demand and demands > LOW_DEMAND_LIMIT:
        message = f"The SIF sees {demands:.3g} demands a year. Above one a year it works in high demand, not low."
        yield Finding("demand_rate_too_high", "warning", message, "mode")
    elif document.low_demand and (demands := max(map(_demands_before_mitigation, risks))) > LOW_DEMAND_LIMIT:
        message = (
            "Low demand rests on relief devices or passive layers acting before the SIF. "
            f"If they act after it, the SIF sees {demands:.3g} demands a year."
        )
        yield Finding("demand_rate_rests_on_order", "warning", message, "mode")
    strict = min(risk.pfh_over_later_layers for risk in risks)
    if pfh is not None and pfh > strict:
        message = f"Taking the SIF's failure as the initiating event would require PFH {format_scientific(strict)} /h."
        yield Finding("pfh_rule_less_strict", "info", message, "pfh_rule")
    elif pfh is not None and pfh > (strict := min(risk.pfh_over_one_year for risk in risks)):
        message = f"Taking the required PFD over one year would require PFH {format_scientific(strict)} /h."
        yield Finding("pfh_rule_less_strict", "info", message, "pfh_rule")
    if not document.sum_causes and len(document.causes) > 1:
        rrf = max(sum(row.mitigated for row in risk.rows) / risk.category.tolerable_frequency for risk in risks)
        message = f"Each cause is judged alone. Summed, they would require RRF {rrf:,.4g}."
        yield Finding("causes_not_summed", "info", message, "sum_causes")


def _about_cause(document: LopaDocument, cause: Cause, number: int) -> Iterator[Finding]:
    path, name = f"causes.{number}", cause.name or f"Cause {number + 1}"
    claimed, credited = claimed_frequency(cause), credited_frequency(cause)
    if credited > claimed:
        message = (
            f"{name} claims {format_scientific(claimed)} a year, but a BPCS cause is no rarer than 1E-5 per hour: "
            f"{credited:g} a year is used."
        )
        yield Finding("bpcs_cause_frequency", "warning", message, f"{path}.frequency")
    if not credited or not all(each.probability for each in (*cause.enabling_conditions, *cause.modifiers)):
        yield Finding("zero_claimed", "warning", f"{name} is ruled out by a frequency or probability of zero.", path)
    if cause.sources and (total := denoise(sum(source.weight for source in cause.sources))) != 1:
        message = f"The weights of {name} add up to {total:g}, and are scaled to add up to 1."
        yield Finding("weights_scaled", "warning", message, f"{path}.sources")
    if shared := shared_with_sif(cause, document.sif):
        message = f"{name} shares {', '.join(shared[:5])} with the SIF, which may fail with it and not protect."
        yield Finding("cause_defeats_sif", "error", message, f"{path}.equipment")
