"""The words of every finding on a `lopa` result."""

from sifcalc.determination.finding_texts import RECONSIDER
from sifcalc.findings import FindingTexts

TEXTS = FindingTexts(
    {
        "shared_equipment.cause": "{name} earns no credit: it shares {tags} with the cause.",
        "shared_equipment.sif": "{name} earns no credit: it shares {tags} with the SIF being sized.",
        "shared_equipment.set_with_cause": (
            "{name} earns no credit: it is one of a set with common equipment, in which {other} shares {tags} with "
            "the cause."
        ),
        "shared_equipment.set_with_sif": (
            "{name} earns no credit: it is one of a set with common equipment, in which {other} shares {tags} with "
            "the SIF being sized."
        ),
        "shared_equipment.layer": (
            "{name} earns no credit: it depends on the same equipment as {other}, and they earn one credit."
        ),
        "bpcs_layer_count.one": "{name} earns no credit: only one BPCS layer counts where the BPCS is the cause.",
        "bpcs_layer_count.one_with_alarm": (
            "{name} earns no credit: only one BPCS layer counts where the BPCS is the cause. An alarm is a BPCS layer "
            "unless it is marked as independent of the BPCS."
        ),
        "bpcs_layer_count.two": "{name} earns no credit: only two BPCS layers count.",
        "bpcs_layer_count.two_with_alarm": (
            "{name} earns no credit: only two BPCS layers count. An alarm is a BPCS layer unless it is marked as "
            "independent of the BPCS."
        ),
        "exposure_too_long": "{name} earns no credit: it is expected to fail within its exposure.",
        "bpcs_credit_limit": "{name} claims PFD {claimed}, but a BPCS layer earns at most RRF 10.",
        "sil_credit_limit": "{name} claims PFD {claimed}, but SIL {sil} earns at most RRF {rrf}.",
        "instrumented_credit_limit": (
            "{name} claims PFD {claimed}, but no instrumented layer earns more than RRF {rrf}."
        ),
        "layer_test_failed": "{name} earns no credit: it is not {tests}.",
        "layer_test_unanswered": "{name} earns no credit until shown to be {tests}.",
        "beyond_sil_3": f"This needs more than SIL 3. {RECONSIDER}",
        "beyond_sil_3.beyond_sil_4": f"This needs more than SIL 4, which no SIF can give. {RECONSIDER}",
        "category_not_assessed": "{name} has no severity, so it is not evaluated and could need more.",
        "alarm_credit_high": "{name} is credited above RRF 10, which needs an analysis of the operator's response.",
        "layer_credit_high": "{name} is credited above RRF {rrf}, which needs data of its own.",
        "exposure_very_short": "{name} has an exposure of {exposure} h. Check its unit, or give the layer a PFD.",
        "independence_ignored": (
            "{name} is a BPCS layer and counts as one. Only an alarm can be independent of the BPCS."
        ),
        "credit_repeated": "{name} is credited more than once against {cause}.",
        "instrumented_total_high": (
            "Against {name}, the instrumented layers and the SIF together claim RRF {rrf}. Above {limit}, reconsider "
            "the process, and assess what they have in common."
        ),
        "modifier_credit_high": (
            "The enabling conditions and modifiers of {name} multiply to {factor}. Check that each is justified, and "
            "independent of the others."
        ),
        "demand_rate_too_high": (
            "The SIF sees {demands} demands a year. Above one a year it works in high demand, not low."
        ),
        "demand_rate_rests_on_order": (
            "Low demand rests on relief devices or passive layers acting before the SIF. If they act after it, the "
            "SIF sees {demands} demands a year."
        ),
        "pfh_rule_less_strict.initiating_event": (
            "Taking the SIF's failure as the initiating event would require PFH {pfh} /h."
        ),
        "pfh_rule_less_strict.one_year": "Taking the required PFD over one year would require PFH {pfh} /h.",
        "causes_not_summed": "Each cause is judged alone. Summed, they would require RRF {rrf}.",
        "bpcs_cause_frequency": (
            "{name} claims {claimed} a year, but a BPCS cause is no rarer than 1E-5 per hour: {credited} a year is "
            "used."
        ),
        "zero_claimed": "{name} is ruled out by a frequency or probability of zero.",
        "weights_scaled": "The weights of {name} add up to {total}, and are scaled to add up to 1.",
        "cause_defeats_sif": "{name} shares {tags} with the SIF, which may fail with it and not protect.",
        "equipment_not_given": "Shared equipment is found by tag, and none is given for {names}.",
        "layer_tests_assumed": "The four tests of a layer are taken as passed for {names}.",
        "layer_sil_not_given": "{name} is credited at its PFD, with no verified SIL to limit it.",
        "credited_in_all_categories": "Credited in every category: {names}.",
        "type_not_given": (
            "With no type but “other” for {names}, the limits on the BPCS and its alarms are not applied. With them, "
            "more would be required."
        ),
    }
)
