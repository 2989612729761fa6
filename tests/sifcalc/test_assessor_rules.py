"""The conditional PFH, credit for diagnostics, certificates and Route 2H, against closed forms."""

import math
from copy import deepcopy

import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

from sifcalc import DocumentError, calculate, document_hash
from sifcalc.petri.generation.failures import SifOutages
from sifcalc.petri.generation.net import generate_net
from sifcalc.sensitivity import parameters, tornado, uncertainty
from sifcalc.sif import assess, build_sif, explain, integrity_basis
from sifcalc.sif.comparison import compare_methods
from sifcalc.trees import tree_of_sif
from tests.sifcalc.designs import YEAR, element, findings, group, sif, subsystem

MISSION = 10 * YEAR
PLC = subsystem(group("1oo1", {"name": "PLC", "pfh": 1e-9, "certified_sil": 3}), role="logic_solver")
FORMULAS = ("iec61508", "simplified", "pds")


def never_tested(voting="1oo1", rate=3e-5, **keys):
    return group(voting, element(rate, type="A"), proof_test_interval=MISSION, **keys)


def continuous(*parts, **keys):
    return sif(*parts, **{"mode": "continuous"} | keys)


@pytest.mark.parametrize("rate", [1e-9, 3e-5, 1e-2, 0.9])
def test_the_conditional_pfh_of_parts_in_series_is_the_sum_of_their_rates(rate):
    result = calculate(continuous(never_tested(rate=rate), never_tested("2oo2", 1e-6), PLC))
    assert result["pfh_conditional"] == pytest.approx(rate + 2e-6 + 1e-9, rel=1e-9)
    assert [part["pfh_conditional"] for part in result["subsystems"]] == pytest.approx([rate, 2e-6, 1e-9], rel=1e-9)
    assert result["subsystems"][0]["share"] == pytest.approx(rate / (rate + 2e-6 + 1e-9))
    assert result["subsystems"][0]["groups"][0]["pfh"] == pytest.approx(
        -math.expm1(-rate * MISSION) / MISSION, rel=1e-6
    )


@pytest.mark.parametrize("rate", [1e-7, 3e-5, 2e-3])
@pytest.mark.parametrize("shared", [False, True])
def test_the_conditional_pfh_of_a_vote_is_the_log_of_its_survival_over_the_mission(rate, shared):
    # With no repair, the integral of w / (1 − PFD) is −ln R. For 1oo2, R = e^−λt (2 − e^−λt).
    exposure = rate * MISSION - math.log1p(-math.expm1(-rate * MISSION))
    channels = [[element(rate), *[element(rate, tag="S")] * shared] for _ in range(2)]
    result = calculate(continuous(group("1oo2", channels=channels, beta=0, proof_test_interval=MISSION)))
    assert result["pfh_conditional"] == pytest.approx(exposure / MISSION + rate * shared, rel=1e-7)


def test_the_conditional_pfh_of_a_tested_2oo3_agrees_with_quadrature():
    def hazard(time):
        up = math.exp(-4e-5 * time)
        return 6 * 4e-5 * up**2 * (1 - up) / (3 * up**2 - 2 * up**3)

    result = calculate(continuous(group("2oo3", element(4e-5), beta=0)))
    assert result["pfh_conditional"] == pytest.approx(quad(hazard, 0, YEAR)[0] / YEAR, rel=1e-9)


@pytest.mark.parametrize("method", ["exact", *FORMULAS, "isa"])
@pytest.mark.parametrize("target", [{"sil": 1}, {"pfh": 2e-5}])
def test_never_testing_passes_by_no_method_even_beside_a_certificate_with_only_a_pfh(method, target):
    document = continuous(never_tested(), PLC, target=target, method=method, mission_time=3 * MISSION)
    document["subsystems"][0]["groups"][0]["proof_test_interval"] = 3 * MISSION
    result = calculate(document)
    assert result["methods"]["exact"]["pfh"] < 1e-5
    assert result["meets_target"] is assess(document).meets_target is False
    assert "often_unavailable" in [finding["code"] for finding in result["findings"]]
    assert result["budget"]["roles"]["sensor"]["achieved"] == pytest.approx(3e-5)
    assert {item["meets_target"] for item in compare_methods(document)["decisions"].values()} <= {False, None}


def test_both_pfhs_are_worded_only_where_they_differ():
    assert "conditional PFH 3.00E-5 /h (unconditional 1.06E-5" in calculate(continuous(never_tested()))["verdict"]
    assert "conditional" not in calculate(continuous(never_tested(rate=1e-8)))["verdict"]


def test_studies_use_the_conditional_pfh():
    document = continuous(never_tested(), target={"pfh": 2e-5})
    assert tornado(document)["present"]["figure"] == pytest.approx(3e-5)
    assert uncertainty(document, assumed_error_factor=1.5, samples=128)["mean"]["value"] == pytest.approx(
        3e-5, rel=0.02
    )


def diagnosed(voting="1oo1", *, tag=None, **keys):
    sensor = element(2e-8, lambda_dd=5e-6, lambda_su=1e-7, tag=tag)
    return group(voting, sensor, mttr=8, beta=0.05, **keys)


def safety_time(text):
    return {"response_time": {"process_safety_time": text}}


@pytest.mark.parametrize(
    ("mode", "interval", "keys", "credited"),
    [
        ("high_demand", "1 h", {"demand_rate": 87.6}, True),
        ("high_demand", "1 h", {"demand_rate": 88}, False),
        ("high_demand", "1 h", {"demand_rate": 0}, False),
        ("high_demand", "1 h", {}, False),
        ("high_demand", "1 h", {"demand_rate": 88, **safety_time("61 min")}, True),
        ("continuous", "1 s", {"demand_rate": 2}, False),
        ("continuous", "59 s", safety_time("1 min"), True),
        ("continuous", "60 s", safety_time("1 min"), False),
        ("continuous", "1 s", {"response_time": {"required": "1 min"}}, False),
        ("continuous", 0, {}, True),
        ("low_demand", "30 d", {}, True),
    ],
)
def test_diagnostics_at_hft_0_earn_credit_only_if_fast_enough(mode, interval, keys, credited):
    result = calculate(sif(diagnosed(diagnostic_interval=interval), mode=mode, route="1H", **keys))
    for method in ("exact", *FORMULAS):
        assert result["methods"][method]["pfh_conditional"] == pytest.approx(2e-8 if credited else 5.02e-6)
    [sensor] = result["subsystems"][0]["groups"][0]["elements"]
    assert (sensor["sff"], sensor["architecture_sil"]) == (
        (pytest.approx(5.1 / 5.12), 3) if credited else (pytest.approx(0.1 / 5.12), 0)
    )
    assert ("diagnostics_not_credited" in [finding["code"] for finding in result["findings"]]) != credited


def test_an_interval_that_is_not_given_is_taken_as_0_and_says_that_the_process_must_be_shut_down():
    result = calculate(continuous(diagnosed()))
    [finding] = [item for item in result["findings"] if item["code"] == "no_diagnostic_interval"]
    assert (result["pfh_conditional"], finding["severity"]) == (pytest.approx(2e-8), "warning")
    assert "taken as 0" in finding["message"]
    assert "must be shut down" in finding["message"]


def test_the_fault_tolerance_that_decides_the_credit_is_the_real_one():
    def credited(*parts):
        return "diagnostics_not_credited" not in findings(*parts, mode="continuous")

    slow = {"diagnostic_interval": "1 d"}
    assert credited(diagnosed("1oo2", **slow))
    assert credited(subsystem(diagnosed(**slow), diagnosed(**slow), voting="1oo2"))
    assert not credited(diagnosed("2oo2", **slow))
    assert not credited(diagnosed("1oo2", tag="PT-1", **slow))


def test_an_instrument_that_loses_its_credit_in_one_place_loses_it_everywhere():
    def design(sensor):
        vote = group("1oo2", channels=[[sensor], [element()]], beta=0.05, mttr=8, diagnostic_interval=24)
        return continuous(group("1oo1", sensor, mttr=8, diagnostic_interval=24), vote)

    stated, counted = (design(element(du, lambda_dd=dd, tag="A")) for du, dd in ((1e-7, 5e-6), (5.1e-6, 0)))
    assert calculate(stated)["pfh_conditional"] == pytest.approx(calculate(counted)["pfh_conditional"])


def test_slow_diagnostics_still_trip_the_process_spuriously():
    result = calculate(continuous(diagnosed(diagnostic_interval="1 d", on_detected_fault="trip")))
    assert (result["pfh_conditional"], result["spurious_trip_rate"]) == pytest.approx((5.02e-6, 5.1e-6))


def test_a_study_varies_the_stated_rates_and_finds_the_credit_again():
    document = continuous(diagnosed(diagnostic_interval="90 s"), **safety_time("1 min"))
    bars = {bar["setting"]: bar for bar in tornado(document)["bars"]}
    assert (bars["lambda_du"]["value"], bars["lambda_du"]["high"]["figure"]) == pytest.approx((2e-8, 5.04e-6))
    assert bars["diagnostic_interval"]["low"]["figure"] == pytest.approx(2e-8)


def test_the_integrity_basis_holds_the_process_safety_time_only_where_a_figure_depends_on_it():
    def basis(mode, text):
        return document_hash(
            integrity_basis(sif(diagnosed(diagnostic_interval="30 s"), mode=mode, **safety_time(text)))
        )

    without = sif(diagnosed(diagnostic_interval="30 s"), mode="continuous")
    assert basis("continuous", "1 min") != basis("continuous", "10 s") == document_hash(without)
    assert basis("low_demand", "1 min") == basis("low_demand", "10 s")


def certificate(**keys):
    return {"name": "Valve", "type": "A", "pfd_avg": 6e-4, "certified_sil": 3, **keys}


RATE = brentq(lambda rate: 1 + math.expm1(-rate * YEAR) / (rate * YEAR) - 6e-4, 1e-9, 1e-5, xtol=1e-20)
TESTS = {"proof_test_interval": 4 * YEAR, "proof_test_coverage": 0.8, "mttr": 8, "beta": 0.1}


@pytest.mark.parametrize("voting", ["1oo1", "1oo2", "2oo3"])
@pytest.mark.parametrize("mode", ["low_demand", "continuous"])
def test_a_certificate_with_its_interval_is_the_rate_that_gives_its_mean(voting, mode):
    certified, rated = (
        sif(group(voting, valve, **TESTS), mode=mode)
        for valve in (certificate(certified_interval="1 y"), element(RATE, name="Valve"))
    )
    found, expected = calculate(certified)["methods"], calculate(rated)["methods"]
    for method in found:
        for key in ("pfd_avg",) if method == "isa" else ("pfd_avg", "pfh", "pfh_conditional"):
            assert found[method][key] == pytest.approx(expected[method][key], rel=1e-8)
    assert [event["rate"] for event in tree_of_sif(certified)["events"]] == pytest.approx(
        [event["rate"] for event in tree_of_sif(rated)["events"]]
    )
    assert len(generate_net(certified)["transitions"]) == len(generate_net(rated)["transitions"])
    assert "proof_test_interval" in [item["setting"] for item in parameters(certified)]


def test_a_certified_pfh_above_that_rate_still_counts():
    result = calculate(continuous(group("1oo1", certificate(certified_interval=YEAR, pfh=1e-6))))
    assert (result["pfd_avg"], result["pfh_conditional"]) == pytest.approx((6e-4, 1e-6))
    assert result["methods"]["iec61508"]["pfh"] == pytest.approx(1e-6)


def test_a_certificate_that_follows_tests_needs_them():
    document = sif({"voting": "1oo1", "channel": [certificate(certified_interval=YEAR)]})
    with pytest.raises(DocumentError, match="proof_test_interval is required"):
        calculate(document)


@pytest.mark.parametrize("role", ["sensor", "final_element", None, "logic_solver"])
def test_a_certificate_without_its_interval_keeps_its_figure_and_names_what_is_ignored(role):
    result = calculate(sif(subsystem(group("1oo1", certificate(), **TESTS), role=role)))
    messages = [item["message"] for item in result["findings"] if item["code"] == "no_certified_interval"]
    assert result["pfd_avg"] == pytest.approx(6e-4)
    assert ["4 y" in text and "80 %" in text for text in messages] == ([] if role == "logic_solver" else [True])


@pytest.mark.parametrize(
    ("role", "voting", "keys", "route", "sil"),
    [
        ("final_element", "1oo1", {}, "61511", 2),
        ("final_element", "1oo1", {"certified_interval": YEAR}, "61511", 2),
        (None, "1oo1", {}, "2H", 2),
        ("sensor", "1oo1", {}, "1H", 1),
        ("sensor", "1oo2", {}, "61511", 3),
        ("sensor", "1oo3", {}, "61511", 3),
        ("sensor", "1oo1", {"certified_hft": 0}, "1H", 3),
        ("sensor", "1oo1", {"certified_hft": 1}, "61511", 2),
        ("sensor", "1oo1", {"certified_hft": 1, "certified_sil": 2}, "61511", 1),
        ("sensor", "1oo2", {"certified_hft": "HFT 1"}, "1H", 3),
        ("sensor", "1oo2", {"certified_hft": 1, "tag": "one instrument"}, "61511", 2),
        ("logic_solver", "1oo1", {}, "1H", 3),
        ("logic_solver", "1oo1", {"certified_interval": YEAR, "type": "B"}, "2H", 3),
        ("logic_solver", "1oo1", {"certified_hft": 1}, "61511", 2),
    ],
)
def test_a_certified_sil_holds_only_at_its_fault_tolerance(role, voting, keys, route, sil):
    document = sif(subsystem(group(voting, certificate(**keys), beta=0.1), role=role), route=route)
    assert calculate(document)["sil"]["architecture"] == sil
    [working] = [entry for entry in explain(document) if (entry["path"], entry["figure"]) == ("", "architecture")]
    assert working["value"] == sil


def test_one_tag_cannot_have_two_certified_intervals():
    uses = (group("1oo1", certificate(tag="V", certified_interval=hours)) for hours in (YEAR, 2 * YEAR))
    with pytest.raises(DocumentError, match="its data differ"):
        calculate(sif(*uses))


@pytest.mark.parametrize(
    ("keys", "sil", "route"),
    [
        ({}, 0, "1H"),
        ({"type": "A"}, 2, "2H"),
        ({"lambda_dd": 1.49e-6, "lambda_su": 1e-6}, 1, "1H"),
        ({"lambda_dd": 1.5e-6}, 2, "2H"),
        ({"lambda_su": 1e-3}, 2, "1H"),
    ],
)
def test_type_b_needs_60_per_cent_coverage_for_route_2h_and_gains_nothing_by_losing_it(keys, sil, route):
    result = calculate(sif(group("1oo1", element(**keys), mttr=8), route="2H", target={"sil": 2}))
    [judged] = result["subsystems"][0]["groups"][0]["elements"]
    assert (result["sil"]["architecture"], judged["route"]) == (sil, route)
    assert ("by Route 1H" in result["verdict"]) == (sil < 2)


@pytest.mark.parametrize("coverage", [1, 0.5, 0.01, 0])
def test_a_poorer_test_of_one_channel_takes_no_common_cause_away(coverage):
    # With rates this low, the PFH is the common cause alone: β λDU.
    channels = [[element(1e-10)], [element(1e-10, proof_test_coverage=coverage)]]
    document = continuous(group("1oo2", channels=channels, beta=0.1))
    assert calculate(document)["pfh_conditional"] == pytest.approx(1e-11, rel=1e-3, abs=0)
    outages = SifOutages(build_sif(document), "pfh", 0.0).outages()
    assert sum(outage.rate for outage in outages if outage.common) == pytest.approx(1e-11, abs=1e-20)


def test_a_shared_instrument_takes_no_common_cause_from_the_other_elements():
    shared = element(1e-9, tag="S")
    channels = [[element(1e-10), shared], [element(4e-10), shared]]
    document = continuous(group("1oo2", channels=channels, beta=0.1))
    assert calculate(document)["pfh_conditional"] - 1e-9 == pytest.approx(0.1 * 2e-10, rel=1e-3, abs=0)
    outages = SifOutages(build_sif(document), "pfh", 0.0).outages()
    assert sum(outage.rate for outage in outages if outage.common) == pytest.approx(2e-11, abs=1e-20)


@pytest.mark.parametrize("years", [0.25, 1, 5])
def test_rarer_tests_do_not_lower_the_common_cause_of_certificates_in_a_vote(years):
    document = continuous(group("1oo2", certificate(pfh=1e-9), beta=1, proof_test_interval=years * YEAR))
    assert calculate(document)["pfh_conditional"] == pytest.approx(RATE)


def test_a_vote_across_groups_adds_no_fault_tolerance_that_a_shared_instrument_defeats():
    # A and B together defeat both groups, so B has HFT 1, at which Route 1H allows it SIL 1.
    good, poor = element(tag="A", type="A", lambda_su=1e-4), element(tag="B")
    part = subsystem(group("1oo1", good), group("1oo2", channels=[[good], [poor]], beta=0.1), voting="1oo2")
    assert calculate(sif(part, route="1H"))["sil"]["architecture"] == 1


@pytest.mark.parametrize("pfd", [0, 0.5, 1])
def test_any_certified_mean_comes_back_at_its_own_interval(pfd):
    result = calculate(sif(group("1oo1", certificate(pfd_avg=pfd, certified_interval=YEAR))))
    assert result["pfd_avg"] == pytest.approx(pfd, rel=1e-6)


@pytest.mark.parametrize(("rrf", "severity"), [(10, "info"), (1000, "warning")])
def test_a_default_is_a_warning_only_where_the_pass_rests_on_it(rrf, severity):
    # Diagnostics as rare as the yearly test would add λDD × T / 2 = 0.02.
    assert findings(diagnosed(), target={"rrf": rrf})["optimistic_default"] == severity


def test_a_certified_sil_beside_rates_limits_a_higher_systematic_capability():
    result = calculate(sif(group("1oo1", element(systematic_capability=3, certified_sil=1))))
    assert result["sil"]["systematic"] == 1


@pytest.mark.parametrize("method", ["exact", "iec61508"])
def test_the_working_shows_where_a_counted_rate_comes_from(method):
    document = continuous(diagnosed(diagnostic_interval="1 d"), group("1oo1", certificate(certified_interval=YEAR)))
    before = deepcopy(document)
    entries = {e["path"]: e for e in explain(document) if (e["method"], e["figure"]) == (method, "pfh_conditional")}
    slow, certified = (entries[f"subsystems.{n}.groups.0"]["steps"][0] for n in (0, 1))
    assert (slow["filled"], slow["value"]) == ("2E-8 + 5E-6", pytest.approx(5.02e-6))
    assert (certified["filled"], certified["value"]) == ("PFDavg 6E-4 at T = 8760 h", pytest.approx(RATE))
    assert (entries[""]["value"], document) == (pytest.approx(5.02e-6 + RATE), before)
