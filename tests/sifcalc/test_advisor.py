import json
import random
from copy import deepcopy
from pathlib import Path

import pytest
from pytest import approx  # noqa: PT013

from sifcalc.advisor import Device, Layout, advise
from sifcalc.advisor.moves import Moves, contains
from sifcalc.advisor.search import Search, Trials
from sifcalc.errors import DocumentError
from sifcalc.sif import assess

YEAR = 8760


def valve(rate=1e-6, target=None, **settings):
    element = {"name": "Valve", "lambda_du": rate, "type": "A"}
    group = {"name": "Valve", "voting": "1oo1", "proof_test_interval": "1 y", "channel": [element], **settings}
    whole = {"kind": "sif", "mode": "low_demand", "mission_time": "20 y", "method": "simplified"}
    return whole | {"target": target or {"rrf": 400}, "subsystems": [{"name": "Valves", "groups": [group]}]}


def test_the_longest_interval_is_the_closed_form_rounded_down():
    # λτ/2 ≤ 1/100 gives τ ≤ 20,000 h, which is 27.4 months.
    whole = advise(Layout(valve(target={"rrf": 100}))).longest_intervals[0]
    assert (whole.hours, whole.limited_by) == (27 * 730, "target")


@pytest.mark.parametrize(("extra", "years", "limit"), [({}, 20, "mission"), ({"demand_rate": 0.25}, 2, "demand_rate")])
def test_the_longest_interval_stays_within_the_mission_and_low_demand(extra, years, limit):
    whole = advise(Layout(valve(1e-9) | extra)).longest_intervals[0]
    assert (whole.hours, whole.limited_by) == (years * YEAR, limit)


def test_costs_follow_the_prices_and_an_unknown_price_is_not_zero():
    # λτ/2 is 4.38e-3 yearly and 2.19e-3 half-yearly: one more test a year.
    advice = advise(Layout(valve(), [Device("Valve", proof_test_cost=100)]))
    costs = {item.changes: item.cost for item in advice.suggestions}
    tested, doubled = costs["Proof test Valve every 6 months",], costs["Change Valve from 1oo1 to 1oo2",]
    assert (tested.purchase, tested.yearly, tested.over_mission) == approx((0, 100, 2000))
    assert (doubled.purchase, doubled.over_mission, doubled.unpriced) == (None, None, ("Valve: price",))


def test_a_group_named_after_its_first_element_is_advised_on_as_a_whole():
    series = [{"name": name, "lambda_du": 5e-7, "type": "A"} for name in ("Solenoid", "Valve")]
    suggestions = advise(Layout(valve(name="Solenoid", channel=series))).suggestions
    assert ("Proof test Solenoid + Valve every 6 months",) in [item.changes for item in suggestions]


def test_no_partial_test_is_offered_without_a_coverage_and_an_assumed_beta_is_stated():
    suggestions = advise(Layout(valve())).suggestions
    assert not any(edit.key.startswith("partial") for item in suggestions for edit in item.edits)
    assert any("β = 10 %" in line for item in suggestions for line in item.assumptions)


def test_only_devices_of_the_same_category_are_offered():
    data = {"lambda_du": 1e-7, "type": "A"}
    library = [Device("Valve", "valve"), Device("Better", "valve", data), Device("Switch", "sensor", data)]
    edits = [edit for item in advise(Layout(valve(), library)).suggestions for edit in item.edits]
    assert {edit.value for edit in edits if edit.key == "device"} == {"Better"}


def test_it_says_when_coverage_defeats_testing():
    # What the test misses is 0.2 × 1e-6 × 175,200 / 2 = 1.75e-2 at any interval.
    advice = advise(Layout(valve(proof_test_coverage=0.8)))
    assert "Testing alone cannot" in advice.testing_alone
    assert "coverage" in advice.testing_alone


def test_the_emergency_disconnect_needs_all_three_groups_doubled():
    # The thesis: 1oo1 for position, indication and output fails, and 1oo2 gives 1.89e-7.
    document = json.loads((Path(__file__).parent / "cases" / "sif-emergency-disconnect.json").read_text())
    document["target"] = {"pfh": 2.71e-7}
    groups = [group for part in document["subsystems"] for group in part["groups"]]
    for index in (0, 2, 6):
        groups[index]["voting"] = "1oo1"
    advice = advise(Layout(document), seconds=60)
    best = advice.suggestions[0]
    assert [(edit.key, edit.value) for edit in best.edits] == [("voting", "1oo2")] * 3
    assert best.outcome.pfh == approx(1.89e-7, abs=1e-9)
    assert "architecture" in advice.testing_alone


def test_a_search_that_runs_out_says_so_and_a_target_is_needed():
    assert advise(Layout(valve()), most_trials=2).cut_short
    with pytest.raises(DocumentError, match="target"):
        advise(Layout({key: value for key, value in valve().items() if key != "target"}))


@pytest.mark.parametrize("seed", range(6))
def test_whatever_is_found_passes_and_has_no_part_to_spare(seed):
    draw = random.Random(seed)
    document = valve(draw.uniform(2e-6, 6e-6), {"rrf": draw.choice([300, 900, 2000])})
    document["subsystems"] += valve(draw.uniform(1e-7, 3e-6))["subsystems"]
    before, layout = deepcopy(document), Layout(document, [Device("Valve", partial_test_coverage=0.6)])
    search = Search(Moves(layout), Trials(layout, 1500, 60))
    search.run()
    assert search.found
    for choice in search.found:
        assert assess(search.trial(choice).sif).meets_target
        assert not any(search.passes({s: v for s, v in choice.items() if s != spared}) for spared in choice)
        assert [other for other in search.found if contains(choice, other)] == [choice]
    assert document == before


def test_a_spurious_trip_limit_calls_for_2oo3_instead_of_1oo2():
    # λS is 0.0876 a year: 1oo2 doubles that, and 2oo3 leaves little more than β of it.
    document = valve(mttr=8) | {"max_spurious_trip_rate": 0.1}
    document["subsystems"][0]["groups"][0]["channel"][0] |= {"lambda_su": 1e-5, "lambda_sd": 0}
    edits = [edit for item in advise(Layout(document)).suggestions for edit in item.edits]
    assert {edit.value for edit in edits if edit.key == "voting"} == {"2oo3"}


def test_a_reserved_operator_share_shortens_the_interval():
    # 15 % of 1/100 is reserved, so λτ/2 ≤ 8.5e-3 and τ ≤ 17,000 h, which is 23.3 months.
    document = valve(target={"rrf": 100})
    document["subsystems"].append({"role": "operator", "reserved": True})
    assert [item.hours for item in advise(Layout(document)).longest_intervals] == [23 * 730] * 2


def test_no_fix_passes_only_because_a_function_that_lies_failed_cannot_fail_again():
    # Untested for 20 years, the mean PFH is (1 − exp(−λT)) / T = 5.5e-6, but the channel still fails at λDU = 2e-5.
    document = valve(2e-5, {"pfh": 9e-6}, proof_test_interval="20 y") | {"mode": "continuous", "method": "exact"}
    advice = advise(Layout(document))
    assert advice.outcome.pfh < 9e-6
    assert advice.suggestions
    assert not advice.longest_intervals
    assert all(item.outcome.pfh_conditional <= 9e-6 and not item.testing_only for item in advice.suggestions)


def test_it_says_what_would_restore_the_credit_of_slow_diagnostics():
    document = valve(1e-7, {"pfh": 1e-6}, mttr=8, diagnostic_interval=24) | {"mode": "continuous"}
    document["subsystems"][0]["groups"][0]["channel"][0]["lambda_dd"] = 5e-6
    assert "process safety time" in advise(Layout(document)).diagnostics


@pytest.mark.parametrize(("role", "offered"), [("sensor", True), ("final_element", False)])
def test_two_valves_that_must_both_close_are_not_simply_called_redundant(role, offered):
    document = valve(voting="2oo2")
    document["subsystems"][0]["role"] = role
    changes = [item.changes for item in advise(Layout(document)).suggestions]
    assert (("Change Valve from 2oo2 to 1oo2",) in changes) == offered
