"""Every code that a finding in a `sif` result can have. docs/documents.md says what each means."""

from sifcalc.timing.report import REMARK_CODES

_BY_SUBJECT = {
    "target": (
        *("target_missed", "architecture_short", "systematic_capability_short", "target_does_not_suit_mode"),
        *("demand_rate_too_high", "often_unavailable"),
    ),
    "what a pass rests on": (
        *("pass_rests_on_short_mission", "pass_rests_on_common_cause", "pass_rests_on_harmless_failures"),
        "optimistic_default",
    ),
    "method": ("method_not_applicable", "formula_out_of_range", "formula_optimistic"),
    "structure": (
        *("no_common_cause", "low_common_cause", "common_cause_understated", "shared_instrument"),
        *("missing_subsystem", "route_2h_not_available"),
    ),
    "diagnostics": (
        *("diagnostics_not_credited", "no_diagnostic_interval", "detected_fault_must_trip"),
        *("slow_diagnostics_in_vote", "low_diagnostic_coverage"),
    ),
    "certificates": (
        *("certificate_in_vote", "no_certified_sil", "no_certified_interval", "no_certified_hft"),
        *("certificate_terms_differ", "certificate_term_unused"),
    ),
    "tests": (
        *("perfect_proof_test", "very_frequent_tests", "tests_too_rare", "no_test_in_mission"),
        *("mission_ends_between_tests", "partial_test_overclaimed", "partial_test_not_credited"),
        *("partial_test_too_rare", "repair_longer_than_interval", "bypass_not_in_pfh"),
    ),
    "failure data": (
        *("zero_failure_rate", "low_failure_rate", "high_failure_rate", "beyond_useful_life", "no_source"),
        *("no_systematic_capability", "no_safe_failure_rate"),
    ),
    "operator and budget": ("operator_reserved", "operator_claim_unsupported", "over_budget"),
    "spurious trips": ("spurious_trip_limit_exceeded", "spurious_trip_limit_unproven"),
    "response time": REMARK_CODES,
}
FINDING_CODES = frozenset(code for codes in _BY_SUBJECT.values() for code in codes)
