"""Expected values are closed forms: certificates in series, shares of a requirement, and 1 / (1 + rate × down time)."""

import random

import pytest
from pytest import approx  # noqa: PT013

from sifcalc import DocumentError, calculate
from sifcalc.sif import assess, explain, pfd_curve, summary
from sifcalc.sif.model import METHODS

RESERVED = {"role": "operator", "reserved": True}
HIGH = {"mode": "high_demand", "target": {"pfh": 1e-6}}


def unit(role, pfd, **data):
    element = {"name": role, "pfd_avg": pfd, "pfh": pfd / 1e4, "certified_sil": 3, "certified_hft": 0, **data}
    return {"role": role, "groups": [{"voting": "1oo1", "channel": [element]}]}


def loop(*middle, pfd=4e-3, safe=None, **keys):
    subsystems = [unit("sensor", 0, lambda_su=0), *middle, unit("final_element", pfd, **(safe or {}))]
    document = {"kind": "sif", "mode": "low_demand", "mission_time": "10 y", "target": {"sil": 2}}
    return document | {"subsystems": subsystems} | keys


def erring(probability, **keys):
    return {"role": "operator", "error_probability": probability, **keys}


def codes(result):
    return {finding["code"] for finding in result["findings"]}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("pfd", "met", "sil"), [(8.4e-3, True, 2), (8.6e-3, False, 1)])
def test_a_reserve_lowers_the_allowed_figure_and_counts_towards_the_band(method, pfd, met, sil):
    document = loop(RESERVED, pfd=pfd, method=method)
    result = calculate(document)
    assert (result["pfd_avg"], result["target"]["pfd"]) == approx((pfd, 0.85e-2))
    assert (result["meets_target"], result["sil"]["achieved"], result["sil"]["architecture"]) == (met, sil, 3)
    assert pfd_curve(document)["time_in_band"][str(sil)] == 1
    assert "missing_subsystem" not in codes(result)


def test_reserving_is_never_kinder_than_the_whole_requirement_says():
    rng = random.Random(3)
    for _ in range(50):
        rrf, share, pfd = 10 ** rng.uniform(1.1, 3.9), rng.uniform(0.01, 0.9), 10 ** rng.uniform(-4.5, -1)
        document = loop(RESERVED, pfd=pfd, target={"rrf": rrf}, budget={"operator": share})
        assert assess(document).meets_target == (pfd + share / rrf <= 1 / rrf)


def test_the_budget_sets_allowances_against_what_is_achieved():
    result = calculate(loop(unit("logic_solver", 1e-3), RESERVED, pfd=6e-3, **HIGH))
    roles = {role: (row["allowance"], row["achieved"]) for role, row in result["budget"]["roles"].items()}
    assert roles == {
        "sensor": approx((3.5e-7, 1e-7)),
        "operator": approx((1.5e-7, 1.5e-7)),
        "final_element": approx((5e-7, 6e-7)),
    }
    assert result["meets_target"]
    assert "over_budget" in codes(result)


def test_an_error_probability_counts_in_either_mode():
    low = calculate(loop(erring(0.1), route="1H"))
    assert (low["pfd_avg"], low["methods"]["simplified"]["pfd_avg"]) == approx((1 - 0.9 * 0.996, 0.104))
    assert low["sil"]["architecture"] == 3
    document = loop(erring(0.1), demand_rate=2, **HIGH)
    high = calculate(document)
    assert high["pfh"] == approx(0.2 / 8760 + 4e-7)
    assert not codes(high) & {"often_unavailable", "operator_claim_unsupported"}
    assert any(entry["value"] == approx(high["pfh"]) for entry in explain(document))


@pytest.mark.parametrize(
    ("operator", "warned"), [(erring(0.09), True), (erring(0.09, source="HRA 7"), False), (RESERVED, True)]
)
def test_a_strong_claim_needs_support(operator, warned):
    assert ("operator_claim_unsupported" in codes(calculate(loop(operator)))) == warned


@pytest.mark.parametrize(
    ("document", "path"),
    [
        (loop({"role": "operator"}), "subsystems.1.error_probability"),
        (loop({"role": "operator", "reserved": "false"}), "subsystems.1.reserved"),
        (loop(erring(0)), "subsystems.1.error_probability"),
        (loop(erring(0.1, reserved=True)), "subsystems.1.error_probability"),
        (loop(unit("operator", 0.1) | RESERVED), "subsystems.1.reserved"),
        (loop(unit("sensor", 0.1) | {"reserved": True}), "subsystems.1.reserved"),
        (loop({"role": "sensor"}), "subsystems.1.groups"),
        (loop(erring(0.1), **HIGH), "demand_rate"),
        (loop(erring(0.1), demand_rate=0, **HIGH), "demand_rate"),
        (loop(RESERVED, target=None), "target"),
        (loop(RESERVED, budget={"sensor": 0.5}), "budget.operator"),
        (loop(budget={"sensor": "60 %", "final_element": "50 %"}), "budget"),
    ],
)
def test_an_operator_is_never_silently_zero(document, path):
    with pytest.raises(DocumentError) as refusal:
        calculate(document)
    assert [problem.path for problem in refusal.value.problems] == [path]


def test_spurious_trips_give_their_mean_time_and_availability():
    result = calculate(loop(safe={"lambda_su": 1e-5}, restart_time="1 d"))
    trips = result["spurious_trips"]
    assert (trips["rate"], trips["mean_time_between"]) == approx((1e-5, 1e5))
    assert trips["availability"] == approx(1e5 / (1e5 + 24), rel=1e-12)
    assert "Availability: 99.9760 %" in summary(result)
    assert calculate(loop(safe={"lambda_su": 1e-5}))["spurious_trips"]["availability"] is None


@pytest.mark.parametrize(
    ("safe", "limit", "within", "code"),
    [
        ({"lambda_su": 1e-5}, 0.0876, True, None),
        ({"lambda_su": 1e-5}, 0.08, False, "spurious_trip_limit_exceeded"),
        ({}, 0.08, None, "spurious_trip_limit_unproven"),
    ],
)
def test_the_trip_limit_is_judged_apart_from_safety(safe, limit, within, code):
    document = loop(RESERVED, safe=safe, max_spurious_trip_rate=limit)
    result = calculate(document)
    assert result["meets_target"]
    assert result["spurious_trips"]["within_limit"] is assess(document).within_spurious_trip_limit is within
    assert {found for found in codes(result) if found.startswith("spurious")} == {code} - {None}
