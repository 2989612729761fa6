"""Gaps are from closed forms, and each design has one feature that the formula is known to miss."""

import random

import pytest

from sifcalc import calculate
from sifcalc.errors import DocumentError
from sifcalc.sif.comparison import LARGE, compare_methods
from sifcalc.sif.redundancy import least_redundancy
from tests.sifcalc.designs import YEAR, case, element, group, random_design, sif

RARE = element(1e-8)
STAGGERED = (1 / 12 + 19 * 5 / 24) / 20  # in (λτ)², over twenty half-intervals of which the first starts from new


@pytest.mark.parametrize(
    ("design", "method", "code", "gap"),
    [
        (group("1oo2", RARE, beta=0, staggered=True), "iec61508", "staggered_tests", (1 / 3) / STAGGERED - 1),
        (group("2oo3", RARE, beta=0.1), "pds", "common_cause", 1.0),
        (group("1oo1", element(1e-8, lambda_dd=4.38e-6), mttr=10, mrt=0), "simplified", "detected_failures", -0.5),
        (group("1oo1", element(1e-7), bypass_duration=3.837), "iec61508", "bypass", -0.5),
        (group("1oo1", element(1 / YEAR)), "simplified", "high_rates", 0.5 * 2.71828 - 1),
        (group("1oo1", RARE, proof_test_interval=20 * YEAR), "isa", "part_interval", 1.0),
    ],
)
def test_the_one_feature_that_a_formula_misses_is_named(design, method, code, gap):
    whole, _, part = (item["pfd_avg"][method] for item in compare_methods(sif(design))["parts"])
    assert part["difference"] == pytest.approx(gap, abs=0.01)
    assert part["optimistic"] == (gap < 0)
    assert [reason["code"] for reason in part["reasons"]] == [code]
    assert whole["reasons"][0]["contribution"] == pytest.approx(gap, abs=0.01)


def test_annex_b_misses_a_detected_fault_on_a_hidden_one():
    cell = compare_methods(case("sif-markov-2oo3"))["parts"][-1]["pfh"]["iec61508"]
    assert cell["optimistic"]
    assert cell["reasons"][0]["code"] == "detected_failures"


@pytest.mark.parametrize("seed", range(4))
def test_figures_are_the_results_and_every_large_gap_has_a_reason(seed):
    document = random_design(random.Random(seed), votes_across=seed % 2)
    parts, methods = compare_methods(document)["parts"], calculate(document)["methods"]
    assert {name: cell["value"] for name, cell in parts[0]["pfd_avg"].items()} == {
        name: entry.get("pfd_avg") for name, entry in methods.items()
    }
    for cell in (cell for part in parts for figure in ("pfd_avg", "pfh") for cell in part[figure].values()):
        assert bool(cell["reasons"]) == (abs(cell["difference"] or 0) >= LARGE)


def test_a_method_that_cannot_judge_yields_to_exact():
    found = compare_methods(sif(group(), mode="high_demand", method="isa", target={"sil": 1}))
    assert (found["chosen_method"], found["method"]) == ("isa", "exact")
    assert found["decisions"]["isa"]["meets_target"] is None


def test_least_redundancy_follows_the_standards_tables():
    def row(route, mode, **device):
        return [least_redundancy(sil, **device)["hft"][route][mode] for sil in (1, 2, 3, 4)]

    assert row("61511", "low_demand") == [0, 0, 1, 2]
    assert row("2H", "continuous") == [0, 1, 1, 2]
    assert row("1H", "low_demand") == [1, 2, None, None]
    assert row("1H", "low_demand", device_type="A", sff=0.6) == [0, 0, 1, 2]
    assert row("1H", "high_demand", certified_sil=3, logic_solver=True) == [0, 0, 0, None]
    assert row("61511", "low_demand", certified_sil=3) == [0, 0, 1, None]
    assert row("61511", "low_demand", certified_sil=3, certified_hft=0) == [0, 0, 0, None]
    assert row("61511", "low_demand", certified_sil=2, certified_hft=1) == [0, 1, None, None]
    assert row("2H", "low_demand", sff=0.5, diagnostic_coverage=0.5) == [1, 2, None, None]
    assert [cap["code"] for cap in least_redundancy(3, systematic_capability=2)["caps"]] == ["systematic_capability"]
    with pytest.raises(DocumentError):
        least_redundancy(5)


def test_low_rates_do_not_take_the_blame_for_partial_tests_or_common_cause():
    reasons = compare_methods(case("sif-hds-pst-1y"))["parts"][-1]["pfd_avg"]["pds"]["reasons"]
    assert {reason["code"] for reason in reasons} == {"common_cause", "partial_tests", "high_rates"}


def test_a_reserved_operator_is_marked():
    document = sif(group(), target={"rrf": 100})
    document["subsystems"].append({"role": "operator", "reserved": True})
    found = compare_methods(document)
    assert [part["reserved"] for part in found["parts"]] == [False, False, False, True, True]
    assert found["reserve"] == pytest.approx(0.15 / 100)
