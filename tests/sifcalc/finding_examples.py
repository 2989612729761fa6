"""A `sif` document that raises each finding code, but for those of the response time."""

from tests.sifcalc.designs import YEAR, element, group, sif, subsystem

CONTINUOUS = {"mode": "continuous"}
DIAGNOSED = element(1e-7, lambda_dd=1e-5)
CERTIFIED = {"pfd_avg": 1e-3, "pfh": 1e-7}


def _one(*elements, document=(), **keys):
    return sif(group("1oo1", *elements, **keys), **dict(document))


def _pair(*elements, document=(), **keys):
    return sif(group("1oo2", *elements, **{"beta": 0.05} | keys), **dict(document))


def _with_operator(**keys):
    return sif(group(), {"role": "operator", "groups": [], **keys}, target={"sil": 1})


EXAMPLES = {
    "target_missed": sif(group(), target={"rrf": 900}),
    "architecture_short": _one(element(1e-8), document={"target": {"sil": 3}}),
    "systematic_capability_short": _one(element(systematic_capability=1), document={"target": {"sil": 2}}),
    "target_does_not_suit_mode": sif(group(), target={"pfh": 1e-5}),
    "demand_rate_too_high": sif(group(), demand_rate=2),
    "often_unavailable": _one(element(1e-4), document=CONTINUOUS),
    "pass_rests_on_short_mission": sif(group(), mission_time=100, target={"rrf": 500}),
    "pass_rests_on_common_cause": sif(group("7oo8", element(5e-5), beta=0.9), target={"pfd": 0.3}),
    "pass_rests_on_harmless_failures": _one(DIAGNOSED, mttr=8, document={"route": "1H", "target": {"sil": 2}}),
    "optimistic_default": _one(DIAGNOSED, mttr=8, document={"target": {"sil": 2}}),
    "method_not_applicable": sif(group(), method="isa", **CONTINUOUS),
    "formula_out_of_range": _one(element(1e-4)),
    "formula_optimistic": _one(DIAGNOSED, mttr=100),
    "no_common_cause": _pair(beta=0),
    "low_common_cause": _pair(beta=0.001),
    "common_cause_understated": _pair(channels=[[element()], [element(proof_test_coverage=0.3)]]),
    "shared_instrument": _pair(element(tag="PT-1")),
    "missing_subsystem": _one(),
    "route_2h_not_available": sif(group(), route="2H"),
    "diagnostics_not_credited": _one(DIAGNOSED, mttr=8, diagnostic_interval=24, document=CONTINUOUS),
    "no_diagnostic_interval": _one(DIAGNOSED, mttr=8, document=CONTINUOUS),
    "detected_fault_must_trip": _one(DIAGNOSED, mttr=8, diagnostic_interval=0, document=CONTINUOUS),
    "slow_diagnostics_in_vote": _pair(DIAGNOSED, mttr=8, diagnostic_interval=24, document=CONTINUOUS),
    "low_diagnostic_coverage": _one(),
    "certificate_in_vote": _pair(CERTIFIED),
    "no_certified_sil": _one(CERTIFIED),
    "no_certified_interval": _one(CERTIFIED),
    "no_certified_hft": _one(CERTIFIED | {"certified_sil": 2}),
    "certificate_terms_differ": _one(CERTIFIED | {"certified_interval": YEAR / 2}, document=CONTINUOUS),
    "certificate_term_unused": _one(element(certified_interval=YEAR)),
    "perfect_proof_test": _one(),
    "very_frequent_tests": _one(proof_test_interval=24),
    "tests_too_rare": sif(group(), demand_rate=0.9),
    "no_test_in_mission": _one(proof_test_interval=20 * YEAR),
    "mission_ends_between_tests": _one(proof_test_interval=3 * YEAR),
    "partial_test_overclaimed": _one(partial_test_interval=730, partial_test_coverage=0.95),
    "partial_test_not_credited": _one(partial_test_interval=730),
    "partial_test_too_rare": _one(partial_test_interval=YEAR, partial_test_coverage=0.5),
    "repair_longer_than_interval": _one(mrt=YEAR),
    "bypass_not_in_pfh": _one(bypass_duration=4, document=CONTINUOUS),
    "zero_failure_rate": _one(element(0)),
    "low_failure_rate": _one(element(1e-13)),
    "high_failure_rate": _one(element(2e-3)),
    "beyond_useful_life": _one(element(useful_life=YEAR)),
    "no_source": _one(),
    "no_systematic_capability": _one(),
    "no_safe_failure_rate": _one(),
    "operator_reserved": _with_operator(reserved=True),
    "operator_claim_unsupported": _with_operator(error_probability=0.01),
    "over_budget": sif(subsystem(group()), target={"sil": 2}, budget={"sensor": 0.1}),
    "spurious_trip_limit_exceeded": _one(element(lambda_su=1e-4), document={"max_spurious_trip_rate": 0.1}),
    "spurious_trip_limit_unproven": sif(group(), max_spurious_trip_rate=0.1),
}
