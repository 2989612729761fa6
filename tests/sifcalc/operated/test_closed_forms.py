import math

import pytest
from scipy.optimize import brentq

from sifcalc import calculate
from sifcalc.documents import document_schema, module_for
from sifcalc.errors import DocumentError
from sifcalc.operated.report import judged
from tests.sifcalc.designs import YEAR, element, group, sif
from tests.sifcalc.operated.histories import down_time, operated, yearly

RATE = 1e-6
SINGLE = sif(group("1oo1", element(RATE, type="A")), target={"pfd": 1e-2})
CYCLE = down_time(RATE, YEAR)
PAIR = sif(group("1oo2", channels=[[element(tag="A")], [element(tag="B")]], beta=0))


def total(result):
    return result["as_operated"]["mean_to_date"] * result["now"]


def test_a_skipped_test_joins_two_cycles():
    result = operated(SINGLE, 4 * YEAR, tests=yearly(1, 3, 4))
    assert total(result) == pytest.approx(2 * CYCLE + down_time(RATE, 2 * YEAR), rel=1e-11)
    assert result["design"]["mean_to_date"] == pytest.approx(CYCLE / YEAR, rel=1e-11)


@pytest.mark.parametrize("key", ["bypasses", "failures"])
def test_an_outage_adds_the_time_in_which_the_function_would_have_worked(key):
    overlapping = [{"start": YEAR + 100, "end": YEAR + 120}, {"start": YEAR + 110, "end": YEAR + 124}]
    result = operated(SINGLE, 2 * YEAR, tests=yearly(1, 2), **{key: overlapping})
    added = (math.exp(-RATE * 100) - math.exp(-RATE * 124)) / RATE
    assert total(result) == pytest.approx(2 * CYCLE + added, rel=1e-11)
    assert result["as_operated"]["running"] == pytest.approx((CYCLE + added) / YEAR, rel=1e-10)
    assert result["hours_defeated"] == 24


def test_a_bypassed_channel_leaves_the_other_alone():
    result = operated(PAIR, YEAR, bypasses=[{"start": 0, "tag": "a"}])
    assert total(result) == pytest.approx(CYCLE, rel=1e-11)
    assert not result["defeated_now"]
    both = operated(PAIR, YEAR, bypasses=[{"start": 0, "tag": "A"}], failures=[{"start": YEAR - 5, "tag": "B"}])
    assert (both["defeated_now"], both["hours_defeated"], both["as_operated"]["now"]) == (True, 5, 1)


def test_a_test_of_one_channel_clears_it_and_the_common_cause():
    design = sif(PAIR["subsystems"][0]["groups"][0] | {"beta": 0.1})
    result = operated(design, 3 * YEAR, tests=yearly(2, tag="A"))
    a, b, common = (-math.expm1(-RATE * YEAR * share) for share in (0.9, 0.9 * 3, 0.1))
    assert result["as_operated"]["now"] == pytest.approx(common + (1 - common) * a * b, rel=1e-11)
    assert [item["tag"] for item in result["late"]] == ["B"]


def test_each_share_of_the_rate_ages_from_what_finds_it():
    design = sif(group(proof_test_coverage=0.9, partial_test_interval=2190, partial_test_coverage=0.6))
    tests = yearly(11) + yearly(11.5, kind="partial")
    old = operated(design, 12 * YEAR, tests=tests)
    assert old["as_operated"]["now"] == pytest.approx(
        -math.expm1(-RATE * YEAR * (0.6 * 0.5 + 0.3 + 0.1 * 12)), rel=1e-11
    )
    assert {item["kind"] for item in old["late"]} == {"partial", "overhaul"}
    renewed = operated(design, 12 * YEAR, tests=tests, replacements=yearly(10))
    assert renewed["as_operated"]["now"] == pytest.approx(-math.expm1(-RATE * YEAR * (0.3 + 0.3 + 0.1 * 2)), rel=1e-11)
    assert renewed["design"]["now"] < renewed["as_operated"]["now"]


def test_replacing_one_channel_does_not_clear_a_common_cause_that_no_test_finds():
    design = sif(PAIR["subsystems"][0]["groups"][0] | {"beta": 1, "proof_test_coverage": 0})
    one = operated(design, 3 * YEAR, replacements=yearly(2, tag="A"))
    both = operated(design, 3 * YEAR, replacements=yearly(2, tag="A") + yearly(1, tag="B"))
    assert one["as_operated"]["now"] == pytest.approx(-math.expm1(-3 * RATE * YEAR))
    assert both["as_operated"]["now"] == pytest.approx(-math.expm1(-2 * RATE * YEAR))


def test_a_certificate_does_not_hide_a_late_test():
    result = operated(sif(group("1oo1", {"pfd_avg": 1e-5})), 3 * YEAR)
    assert result["as_operated"]["mean_to_date"] == pytest.approx(3e-5, rel=1e-4)
    assert result["as_operated"]["running"] == pytest.approx(3e-5, rel=1e-4)


@pytest.mark.parametrize(
    ("start", "hours", "counted"), [(YEAR - 8, 8, 8), (YEAR - 2, 2, 8), (YEAR - 20, 20, 20), (99, 5, 13)]
)
def test_a_bypass_for_a_test_is_not_counted_twice(start, hours, counted):
    design = sif(group("1oo1", element(1e-12), bypass_duration=8))
    result = operated(design, YEAR, tests=yearly(1), bypasses=[{"start": start, "end": start + hours}])
    assert total(result) == pytest.approx(counted, rel=1e-3)


def test_channels_tested_together_lose_the_credit_for_staggering():
    pair = group("1oo2", beta=1, staggered=True)
    result = operated(sif(pair), 3 * YEAR - 1e-3, tests=yearly(1, 2))
    assert result["as_operated"]["running"] == pytest.approx(CYCLE / YEAR, rel=1e-6)
    assert "not tested in turn" in result["verdict"]


def test_the_miss_is_when_the_mean_since_the_last_test_reaches_the_target():
    wait = brentq(lambda hours: down_time(RATE, hours) / hours - 1e-2, YEAR, 5 * YEAR)
    result = operated(SINGLE, 5.5 * YEAR, tests=yearly(1, 2, 3, 4, 5))
    assert (result["meets_target"], result["missed_by"]) == (True, "running")
    assert 0 <= 5 * YEAR + wait - result["miss_time"] < 0.02


def test_good_years_do_not_hide_an_overdue_test():
    result = operated(SINGLE, 33 * YEAR, tests=yearly(*range(1, 31)))
    assert result["as_operated"]["mean_to_date"] < 0.6e-2
    assert result["as_operated"]["running"] == pytest.approx(down_time(RATE, 3 * YEAR) / (3 * YEAR), rel=1e-10)
    assert (result["meets_target"], result["miss_time"]) == (False, 33 * YEAR)


def test_one_test_does_not_wipe_out_years_of_neglect():
    result = operated(SINGLE, 6.1 * YEAR, tests=yearly(6))
    assert result["as_operated"]["running"] == pytest.approx(CYCLE / YEAR)
    assert (result["meets_target"], result["missed_by"]) == (False, "mean_to_date")


def test_the_mean_to_date_can_be_the_first_to_miss():
    before = down_time(RATE, 2.5 * YEAR)
    result = operated(SINGLE, 4 * YEAR, tests=yearly(2.5))
    miss = brentq(lambda t: (before + down_time(RATE, t - 2.5 * YEAR)) / t - 1e-2, 4 * YEAR, 6 * YEAR)
    assert (result["missed_by"], result["miss_time"]) == ("mean_to_date", pytest.approx(miss, abs=0.02))


def test_an_open_bypass_uses_up_the_margin_within_days():
    result = operated(SINGLE, 9 * YEAR + 1, tests=yearly(*range(1, 10)), bypasses=[{"start": 9 * YEAR}])
    hours = -math.log1p(-RATE * (1e-2 * YEAR - CYCLE)) / RATE
    assert result["miss_time"] == pytest.approx(9 * YEAR + hours, abs=0.02)
    assert result["verdict"].startswith("The function cannot act now")


def test_a_bypass_stops_counting_after_a_year():
    tests, bypasses = yearly(1, 2, 3, 4, 5), [{"start": 4.6 * YEAR, "end": 4.6 * YEAR + 40}]
    with_it, without = (operated(SINGLE, 5.5 * YEAR, tests=tests, bypasses=given) for given in (bypasses, []))
    assert with_it["miss_time"] == pytest.approx(without["miss_time"], abs=0.02)


def test_a_design_that_fails_is_never_passed():
    result = operated(SINGLE | {"target": {"sil": 3}}, 10)
    assert (result["meets_target"], result["missed_by"]) == (False, "design")


def test_high_demand_counts_a_lost_channel_and_the_demands_on_a_lost_function():
    design = PAIR | {"mode": "high_demand", "demand_rate": 10}
    alone = operated(design, YEAR, bypasses=[{"start": 0, "tag": "A"}])
    assert total(alone) == pytest.approx(RATE * YEAR, rel=1e-9)
    assert total(operated(design, 100, bypasses=[{"start": 0}])) == pytest.approx(100 * 10 / YEAR)


def test_a_deferral_stretches_only_its_own_kind_of_test():
    design = sif(group("1oo1", element(1e-9), partial_test_interval=YEAR / 4, partial_test_coverage=0.6))
    judgement = judged({"kind": "as_operated", "sif": design, "now": 100})
    assert judgement.deferred("proof", 2 * YEAR) == pytest.approx(1e-9 * YEAR * (0.6 / 4 + 0.4 * 2) / 2, rel=1e-4)
    assert judgement.deferred("partial", YEAR / 2) == pytest.approx(1e-9 * YEAR * (0.6 / 2 + 0.4) / 2, rel=1e-4)


def test_the_first_moment_of_service_has_figures_a_summary_and_a_schema():
    result = operated(SINGLE, 0)
    assert result["as_operated"]["mean_to_date"] == 0
    assert "Running PFDavg" in module_for("as_operated").summary(result)
    assert "bypasses" in document_schema("as_operated")["properties"]


@pytest.mark.parametrize(
    ("keys", "path"),
    [
        ({"tests": [{"time": 101}]}, "tests.0.time"),
        ({"tests": [{"time": -1}]}, "tests.0.time"),
        ({"tests": [{"time": 1, "tag": "X"}]}, "tests.0.tag"),
        ({"tests": [{"time": 1, "tag": " "}]}, "tests.0.tag"),
        ({"replacements": [{"time": 1, "part": "subsystems.3"}]}, "replacements.0.part"),
        ({"bypasses": [{"start": 5, "end": 4}]}, "bypasses.0.end"),
        ({"failures": [{"start": 5, "tag": "A", "part": "subsystems.0"}]}, "failures.0.tag"),
        ({"sif": sif(group("1oo2"))}, "sif.subsystems.0.groups.0.beta"),
        ({"sif": 3}, "sif"),
    ],
)
def test_a_bad_history_is_refused_at_its_place(keys, path):
    with pytest.raises(DocumentError) as refusal:
        calculate({"kind": "as_operated", "sif": PAIR, "now": 100} | keys)
    assert [problem.path for problem in refusal.value.problems] == [path]
