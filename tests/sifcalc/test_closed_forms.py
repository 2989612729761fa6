"""Each expected value is a closed form, written out in the test."""

import math
from functools import partial

import pytest

from sifcalc import calculate
from tests.sifcalc.designs import YEAR, element, figures, group, sif, subsystem

approx = partial(pytest.approx, rel=1e-6, abs=0)
T = YEAR


def mean_survival(x):
    """The mean of exp(−λt) over an interval with λT = x."""
    return -math.expm1(-x) / x


@pytest.mark.parametrize("x", [0.01, 0.04, 0.5, 3, 80, 5000])
def test_single_channel_at_any_failures_per_test(x):
    found = figures(group("1oo1", element(x / T)))
    assert found["pfd_avg"] == approx(1 - mean_survival(x), rel=1e-12)
    assert found["pfh"] == approx(x / T * mean_survival(x), rel=1e-12)


@pytest.mark.parametrize("x", [0.2, 2, 30])
def test_two_out_of_three_at_large_failures_per_test(x):
    expected = 1 - 3 * mean_survival(2 * x) + 2 * mean_survival(3 * x)
    assert figures(group("2oo3", element(x / T), beta=0))["pfd_avg"] == approx(expected, rel=1e-12)


@pytest.mark.parametrize("n", [1, 2, 3, 6, 16])
def test_tiny_probabilities_keep_their_precision(n):
    x = 1e-14
    assert figures(group(f"1oo{n}", element(x / T), beta=0))["pfd_avg"] == approx(x**n / (n + 1), rel=1e-12)


def test_mission_that_ends_between_tests():
    rate = 1e-5
    expected = (7 * (1 - mean_survival(rate * T)) + 0.5 * (1 - mean_survival(rate * T / 2))) / 7.5
    assert figures(group("1oo1", element(rate)), mission_time=7.5 * T)["pfd_avg"] == approx(expected, rel=1e-12)


@pytest.mark.parametrize("keys", [{"proof_test_interval": 30 * T}, {"proof_test_coverage": 0}])
def test_failures_that_no_test_finds_build_up_over_the_mission(keys):
    assert figures(group(**keys))["pfd_avg"] == approx(1 - mean_survival(1e-6 * 10 * T), rel=1e-12)


def test_repair_longer_than_the_interval_still_adds_its_whole_time():
    found = figures(group("1oo1", element(1e-9), proof_test_interval=24, mrt=100))
    assert found["pfd_avg"] == approx(1e-9 * (12 + 100), rel=1e-3)


def test_staggering_two_channels_gives_five_twenty_fourths():
    found = figures(group("1oo2", element(1e-9), beta=0, staggered=True), mission_time=1000 * T)
    assert found["pfd_avg"] == approx(5 / 24 * (1e-9 * T) ** 2, rel=1e-3)


def test_detected_faults_alone_trip_the_process_and_are_not_in_the_pfh():
    found = figures(group("2oo3", element(0, lambda_dd=1e-4), mttr=10, beta=0))
    q = 1e-3 / (1 + 1e-3)
    assert found == {"pfd_avg": approx(3 * q**2 - 2 * q**3, rel=1e-12), "pfh": 0, "pfh_conditional": 0}


def test_detected_fault_set_to_trip_moves_from_the_pfd_to_the_spurious_trips():
    result = calculate(
        sif(group("1oo1", element(lambda_dd=1e-4, lambda_su=2e-6), mttr=72, mrt=0, on_detected_fault="trip"))
    )
    assert result["pfd_avg"] == approx(1 - mean_survival(1e-6 * T), rel=1e-12)
    assert result["methods"]["iec61508"]["pfd_avg"] == approx(1e-6 * T / 2)
    assert result["spurious_trip_rate"] == approx(1.02e-4)


def test_bypass_and_diagnostic_interval_add_down_time():
    valve = element(0, lambda_dd=1e-6)
    found = figures(group("1oo1", valve, valve, mttr=8, diagnostic_interval=100, bypass_duration=4))
    assert found["pfd_avg"] == approx(1 - (1 - 4 / T) / (1 + 1e-6 * 58) ** 2, rel=1e-9)


def test_bypassing_a_shared_instrument_defeats_every_channel_it_is_in():
    shared = element(0, tag="SOV-1", bypass_duration=4)
    assert figures(group("1oo2", channels=[[shared], [shared]], beta=0))["pfd_avg"] == approx(4 / T)


@pytest.mark.parametrize("method", ["exact", "iec61508", "simplified", "pds", "isa"])
def test_beta_earns_nothing_where_all_channels_are_needed(method):
    assert figures(group("2oo2", beta=0.2), method=method) == figures(group("2oo2"), method=method)


@pytest.mark.parametrize(("voting", "factor"), [("1oo3", 0.5), ("2oo3", 1.5), ("3oo4", 1.75), ("4oo5", 2)])
def test_table_d5_multiplies_beta_except_in_pds(voting, factor):
    applied = calculate(sif(group(voting, beta=0.1, apply_table_d5=True)))["methods"]
    for method in ("exact", "iec61508", "simplified"):
        assert applied[method]["pfd_avg"] == approx(figures(group(voting, beta=0.1 * factor), method=method)["pfd_avg"])
    assert applied["pds"] == figures(group(voting, beta=0.1), method="pds")


def test_different_channels_share_the_geometric_mean_capped_at_the_least():
    def common_rate(rates, beta):
        return figures(group("1oo2", channels=[[element(rate)] for rate in rates], beta=beta))["pfh"]

    assert common_rate([1e-12, 4e-12], 0.1) == approx(0.1 * 2e-12)
    assert common_rate([1e-14, 1e-10], 0.1) == approx(1e-14)


def test_common_cause_across_groups_equals_one_group_of_those_channels():
    a, b = element(2e-6, lambda_dd=1e-6), element(5e-6, lambda_dd=4e-6)
    across = figures(subsystem(group("1oo1", a, mttr=8), group("1oo1", b, mttr=8), voting="1oo2", beta=0.05))
    assert across == approx(figures(group("1oo2", channels=[[a], [b]], mttr=8, beta=0.05)), rel=1e-12)


def test_instrument_used_twice_in_series_is_counted_once():
    once = group("1oo1", element(lambda_su=3e-6, tag="PT-1"))
    again = group("1oo1", element(lambda_su=3e-6, tag=" pt-1"))
    result = calculate(sif(once, again))
    assert result["pfd_avg"] == approx(1 - mean_survival(1e-6 * T), rel=1e-12)
    assert result["spurious_trip_rate"] == approx(3e-6)
    assert "PT-1" in result["methods"]["iec61508"]["not_applicable"]


def test_the_same_three_transmitters_voted_twice_are_one_vote():
    vote = group("2oo3", channels=[[element(lambda_dd=2e-6, tag=f"PT-{k}")] for k in "ABC"], beta=0.05, mttr=8)
    assert figures(subsystem(vote, vote, voting="1oo2")) == approx(figures(vote), rel=1e-12)


def test_instrument_in_both_channels_is_in_series_with_the_vote():
    solenoid = element(3e-7, tag="SOV-1")
    shared = figures(group("1oo2", channels=[[solenoid, element()], [solenoid, element()]], beta=0.05))
    assert shared == approx(figures(group("1oo1", solenoid), group("1oo2", beta=0.05)), rel=1e-12)


def test_1oo2d_follows_the_annex_b_equations():
    du, dd, sd, beta, mttr = 5e-7, 4.5e-6, 4.5e-6, 0.02, 8
    t = (du * (T / 2 + mttr) + (dd + sd) * mttr) / (du + dd + sd)
    pair = 2 * (1 - beta) * du * ((1 - beta) * du + (1 - beta / 2) * dd + sd) * t
    methods = calculate(sif(group("1oo2D", element(du, lambda_dd=dd, lambda_sd=sd), beta=beta, mttr=mttr)))["methods"]
    pfd, pfh = pair * (T / 3 + mttr) + 0.04 * dd * t + beta * du * (T / 2 + mttr), pair + 0.04 * dd + beta * du
    assert (methods["iec61508"]["pfd_avg"], methods["iec61508"]["pfh"]) == approx((pfd, pfh), rel=1e-12)
    detected_on_hidden = 2 * (dd + sd) * du * T / 2  # which Annex B leaves out of the PFH
    assert (methods["exact"]["pfd_avg"], methods["exact"]["pfh"]) == approx((pfd, pfh + detected_on_hidden), rel=0.01)
    assert "1oo2D" in methods["pds"]["not_applicable"]


@pytest.mark.parametrize("voting", ["1oo1", "2oo2", "1oo2", "2oo3"])
def test_isa_equations(voting):
    d, u, v, b = 2e-6 * (12 + 1), 0.9e-6 * T, 0.1e-6 * 10 * T, 4 / T
    x, c = b * 0.9e-6 * (T / 2 + 12), 0.05 * (u + v) / 2
    expected = {
        "1oo1": d + u / 2 + v / 2 + b,
        "2oo2": 2 * (d + u / 2 + v / 2 + b),
        "1oo2": d**2 + u**2 / 3 + v**2 / 3 + 2 * x + c,
        "2oo3": 3 * d**2 + u**2 + v**2 + 6 * x + c,
    }
    keys = {"mttr": 8, "mrt": 12, "proof_test_coverage": 0.9, "diagnostic_interval": 2, "bypass_duration": 4}
    found = figures(group(voting, element(lambda_dd=2e-6), beta=0.05, **keys), method="isa")
    assert (found["pfd_avg"], found["pfh"]) == (approx(expected[voting], rel=1e-12), None)


@pytest.mark.parametrize(("m", "n"), [(1, 1), (1, 2), (2, 2), (2, 3), (3, 4)])
def test_spurious_trip_formula(m, n):
    result = calculate(sif(group(f"{m}oo{n}", element(lambda_su=6e-6, lambda_sd=4e-6), mrt=8, beta=0.05)))
    expected = m * math.comb(n, m) * 1e-5**m * 8 ** (m - 1) + (0.05 * 1e-5 if n > 1 else 0)
    assert result["spurious_trip_rate"] == approx(expected, rel=1e-12)


def test_spurious_trips_across_groups():
    one = group("1oo1", element(lambda_su=1e-5), mrt=8)
    assert calculate(sif(subsystem(one, one)))["spurious_trip_rate"] == approx(2e-5)
    voted = calculate(sif(subsystem(one, one, one, voting="2oo3", beta=0.05)))
    assert voted["spurious_trip_rate"] == approx(6 * 1e-10 * 8 + 0.05 * 1e-5)


@pytest.mark.parametrize("method", ["exact", "iec61508"])
def test_certificates_in_a_vote_do_not_multiply_averages(method):
    unit = {"pfd_avg": 1e-4}
    assert figures(group("1oo2", unit, beta=0), method=method)["pfd_avg"] == approx(4 / 3 * 1e-8, rel=1e-3)
    assert figures(group("1oo2", unit, beta=0.1), method=method)["pfd_avg"] == approx(1e-5, rel=2e-3)


@pytest.mark.parametrize("pfd", [1e-5, 0.1, 0.7])
def test_certificate_in_a_vote_keeps_its_own_figure(pfd):
    part = subsystem(group("1oo1", {"pfd_avg": pfd}), group(), voting="1oo2")
    result = calculate(sif(part, mission_time=2.5 * T))
    assert result["subsystems"][0]["groups"][0]["pfd_avg"] == approx(pfd, rel=1e-9)


def test_certificate_gives_only_the_figures_it_states():
    result = calculate(sif(group("1oo1", {"pfd_avg": 1e-4}), group()))
    assert result["pfh"] is None
    assert "no PFH" in result["methods"]["exact"]["reason"]
    assert result["subsystems"][1]["pfh"] == approx(1e-6, rel=0.01)
    result = calculate(sif(group("1oo1", {"pfh": 2e-8}), mode="continuous"))
    assert (result["pfd_avg"], result["rrf"], result["pfh"]) == (None, None, approx(2e-8))


def test_two_sets_of_shared_transmitters_are_solved_apart():
    def vote(tags):
        return group("2oo4", channels=[[element(lambda_dd=2e-6, tag=tag)] for tag in tags], beta=0.05, mttr=8)

    first, second = vote("ABCD"), vote("EFGH")
    assert figures(first, second, first, second) == approx(figures(first, second), rel=1e-12)


@pytest.mark.parametrize("values_at_once", [1, 30])
def test_batches_of_any_size_give_the_closed_form(values_at_once, monkeypatch):
    monkeypatch.setattr("sifcalc.sif.exact._VALUES_AT_ONCE", values_at_once)
    x, tests = 0.5, 10  # nothing is reused, as the second element's interval has no period in common with the first's
    other = element(1e-30, proof_test_interval=1000 * math.pi)
    result = figures(group("1oo1", element(x / YEAR), other), mission_time=tests * YEAR)
    assert result["pfd_avg"] == pytest.approx(1 + math.expm1(-x) / x, rel=1e-12)
