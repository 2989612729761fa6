"""Targets, architectural constraints and findings. Expected SILs are from the tables of IEC 61508-2 and IEC 61511-1."""

import json

import pytest

from sifcalc import calculate
from tests.sifcalc.designs import YEAR, element, findings, group, sif, subsystem


def certified(pfd=1e-4, sil=3, **keys):
    return group("1oo1", {"pfd_avg": pfd, "certified_sil": sil, **keys})


@pytest.mark.parametrize(
    ("pfd", "target", "meets"),
    [
        (5e-3, {"sil": 2}, True),
        (5e-3, {"rrf": 400}, False),
        (2.5e-3, {"rrf": 400}, True),
        (1e-2, {"sil": 2}, False),
        (1e-2, {"rrf": 100}, True),
        (2e-3, {"rrf": 400, "pfd": 1e-3}, False),
        (2e-3, {"rrf": 400, "sil": 3}, False),
        (1e-6, {"rrf": 20_000}, False),  # SIL 4, above the certificate
        (5e-3, None, None),
    ],
)
def test_target_needs_the_number_and_the_sil(pfd, target, meets):
    assert calculate(sif(certified(pfd), target=target))["meets_target"] is meets


def test_target_is_resolved_to_its_strictest():
    result = calculate(sif(certified(), target={"rrf": 400, "pfd": 0.01, "sil": 1}))
    assert result["target"] == {"sil": 2, "pfd": 0.0025, "rrf": 400, "pfh": None}


def test_a_near_miss_never_reads_as_the_target():
    assert (
        "RRF 399 is short of the required 400" in calculate(sif(certified(1 / 399.9), target={"rrf": 400}))["verdict"]
    )
    result = calculate(sif(certified(pfh=1.0004e-7), mode="high_demand", target={"pfh": 1e-7}))
    assert "PFH 1.0004E-7 /h exceeds the allowed 1.0000E-7 /h" in result["verdict"]


def test_pfd_target_in_high_demand_also_needs_its_sil_by_pfh():
    document = sif(certified(1e-4, pfh=5e-6), mode="high_demand", target={"rrf": 400})
    result = calculate(document)
    assert result["meets_target"] is False
    assert "target_does_not_suit_mode" in json.dumps(result["findings"])


@pytest.mark.parametrize(
    ("kind", "sff", "sils"),
    [
        ("A", 0.59, [1, 2, 3]),
        ("A", 0.6, [2, 3, 4]),
        ("A", 0.9, [3, 4, 4]),
        ("A", 0.99, [3, 4, 4]),
        ("B", 0.59, [0, 1, 2]),
        ("B", 0.6, [1, 2, 3]),
        (None, 0.9, [2, 3, 4]),
        ("B", 0.99, [3, 4, 4]),
    ],
)
def test_route_1h(kind, sff, sils):
    device = element((1 - sff) * 1e-6, lambda_su=sff * 1e-6, type=kind)
    results = [calculate(sif(group(f"1oo{n}", device, beta=0.02), route="1H")) for n in (1, 2, 3)]
    assert [result["sil"]["architecture"] for result in results] == sils


@pytest.mark.parametrize("route", [61511, "2H"])
@pytest.mark.parametrize(("mode", "sils"), [("low_demand", [2, 3, 4, 4]), ("continuous", [1, 3, 4, 4])])
def test_routes_by_fault_tolerance_alone(route, mode, sils):
    results = [
        calculate(sif(group(f"1oo{n}", element(type="A"), beta=0.02), route=route, mode=mode)) for n in (1, 2, 3, 4)
    ]
    assert [result["sil"]["architecture"] for result in results] == sils


def test_redundancy_across_groups_adds_to_hft_but_never_twice_for_one_instrument():
    def hft(part):
        return calculate(sif(part))["subsystems"][0]["hft"]

    def vote(voting, tags):
        return group(voting, channels=[[element(tag=tag)] for tag in tags], beta=0.02)

    assert hft(subsystem(vote("1oo2", "AB"), vote("1oo2", "CD"), voting="1oo2")) == 2
    assert hft(subsystem(vote("1oo2", "AB"), vote("1oo2", "AB"), voting="1oo2")) == 1
    assert hft(subsystem(vote("1oo1", "A"), vote("1oo1", "A"), voting="1oo2")) == 0
    assert hft(vote("2oo3", "AAB")) == 0
    assert hft(group("1oo2", element(tag="A"), beta=0.02)) == 0


def test_systematic_capability_limits_the_sil_and_is_named():
    weak = element(1e-9, name="Relay", systematic_capability=1)
    result = calculate(sif(group("1oo2", weak, beta=0.02), target={"sil": 2}))
    assert result["sil"] == {"probabilistic": 4, "architecture": 3, "systematic": 1, "achieved": 1}
    assert "the systematic capability of Relay allows SIL 1" in result["verdict"]


def test_zero_rates_give_json_without_infinity():
    result = calculate(sif(group("1oo2", element(0), beta=0.1), target={"rrf": 100}))
    assert json.loads(json.dumps(result, allow_nan=False))["rrf"] == "inf"


def test_method_that_cannot_express_the_design_yields_to_exact():
    result = calculate(sif(subsystem(group(), group(), voting="1oo2"), method="iec61508"))
    assert (result["method"], result["pfd_avg"]) == ("exact", result["methods"]["exact"]["pfd_avg"])
    assert "across groups" in result["methods"]["iec61508"]["not_applicable"]


STROKED = {"partial_test_interval": 730, "partial_test_coverage": 0.9}


@pytest.mark.parametrize(
    ("code", "severity", "part", "keys"),
    [
        ("no_common_cause", "warning", group("1oo2", beta=0), {}),
        ("no_common_cause", "warning", subsystem(group(), group(), voting="1oo2"), {}),
        ("perfect_proof_test", "warning", group(), {}),
        ("formula_out_of_range", "warning", group("1oo1", element(2e-5)), {"method": "pds"}),
        ("formula_optimistic", "warning", group(mrt=500), {"method": "simplified"}),
        ("formula_optimistic", "error", group(bypass_duration=72), {"method": "iec61508", "target": {"sil": 2}}),
        ("method_not_applicable", "warning", group(), {"method": "isa", "mode": "continuous"}),
        ("demand_rate_too_high", "error", group(), {"demand_rate": 1.25}),
        ("tests_too_rare", "warning", group(), {"demand_rate": "0.6 /y"}),
        ("beyond_useful_life", "warning", group("1oo1", element(useful_life="8 y")), {}),
        ("no_source", "info", group(), {}),
        ("low_diagnostic_coverage", "warning", group("1oo1", element(lambda_dd=1e-6), mttr=8), {}),
        ("missing_subsystem", "warning", group(), {}),
        ("no_systematic_capability", "warning", group(), {}),
        ("partial_test_not_credited", "warning", group(partial_test_interval=730), {}),
        ("partial_test_too_rare", "warning", group(partial_test_interval=YEAR, partial_test_coverage=0.5), {}),
        ("no_test_in_mission", "warning", group(), {"mission_time": 100}),
        # λ t / 2 is 5e-5 over 100 h, and 4.4e-3 over the year's interval.
        ("pass_rests_on_short_mission", "error", group(), {"mission_time": 100, "target": {"rrf": 400}}),
        ("low_failure_rate", "error", group("1oo1", element("2E-6 FIT")), {}),
        ("very_frequent_tests", "error", group(proof_test_interval=12), {}),
        ("very_frequent_tests", "warning", group(proof_test_interval=12), {"mode": "high_demand"}),
        ("very_frequent_tests", "warning", group(partial_test_interval=3, partial_test_coverage=0.6), {}),
        ("partial_test_overclaimed", "warning", group(partial_test_interval=730, partial_test_coverage=1), {}),
        ("low_common_cause", "error", group("1oo2", beta="0.05 %"), {}),
        ("low_common_cause", "error", subsystem(group(), group(), voting="1oo2", beta="0.1 %"), {}),
        ("mission_ends_between_tests", "info", group(), {"mission_time": "1.5 y"}),
        ("repair_longer_than_interval", "warning", group(mrt="2 y"), {}),
        ("zero_failure_rate", "warning", group("1oo1", element(0)), {}),
        ("high_failure_rate", "warning", group("1oo1", element(0.004)), {}),
        ("often_unavailable", "warning", group("1oo1", element(1e-4)), {"mode": "high_demand"}),
        ("bypass_not_in_pfh", "warning", group(bypass_duration=2), {"mode": "high_demand"}),
        ("certificate_in_vote", "warning", group("1oo2", {"pfd_avg": 1e-3}, beta=0.1), {}),
        ("no_certified_sil", "warning", group("1oo1", {"pfd_avg": 1e-3}), {}),
        ("shared_instrument", "warning", group("1oo2", element(tag="A"), beta=0.1), {}),
        (
            "common_cause_understated",
            "warning",
            group("1oo2", channels=[[element()], [element(**STROKED)]], beta=0.1),
            {},
        ),
        ("target_missed", "error", group(), {"target": {"rrf": 400}}),
        ("architecture_short", "error", group("1oo1", element(1e-9)), {"target": {"sil": 3}}),
    ],
)
def test_finding(code, severity, part, keys):
    assert findings(part, **keys)[code] == severity


def test_a_well_described_function_has_no_warning():
    data = {
        "lambda_dd": 2e-6,
        "lambda_su": 1e-6,
        "systematic_capability": 3,
        "source": "Example",
        "useful_life": "10 y",
    }
    voted = group("1oo2", element(1e-7, **data), beta=0.05, mttr=8, proof_test_coverage=0.95)
    parts = [subsystem(voted, role=role) for role in ("sensor", "logic_solver", "final_element")]
    assert set(findings(*parts, demand_rate=0.5, target={"sil": 2}).values()) <= {"info"}


def test_a_repeated_finding_is_one_line_with_every_place():
    result = calculate(sif(*(group("1oo1", element(name=f"Unit {k}")) for k in range(15))))
    (finding,) = (found for found in result["findings"] if found["code"] == "no_source")
    assert "Unit 0, Unit 1, Unit 2 and 12 more" in finding["message"]
    assert len(finding["paths"]) == 15


def test_short_mission_is_no_error_where_the_whole_interval_passes_too():
    assert "pass_rests_on_short_mission" not in findings(group(), mission_time=100, target={"rrf": 200})


def test_a_low_but_credible_beta_is_no_error():
    assert "low_common_cause" not in findings(group("1oo2", beta="0.5 %"))
