import random

import pytest

from tests.sifcalc.designs import YEAR, element, figures, group, groups_of, random_design, sif, subsystem
from tests.sifcalc.operated.histories import on_schedule, operated


def varied_design(seed):
    rng = random.Random(seed)
    design = random_design(rng, equal=seed % 2 == 0) | {"mission_time": 6 * YEAR}
    for item in groups_of(design):
        item |= {"staggered": rng.random() < 0.4, "bypass_duration": rng.choice([0, 4])}
    if seed % 3 == 0:
        design |= {"mode": "high_demand"}
    return design


SHARED = element(2e-6, tag="PT-1")
CERTIFIED = {"pfd_avg": 2e-4}
SPECIAL = [
    sif(group("1oo2D", element(lambda_dd=1e-5, lambda_sd=1e-6), beta=0.02, mttr=8)),
    sif(group("1oo1", CERTIFIED), group("1oo2", CERTIFIED, beta=0.1)),
    sif(
        subsystem(
            group("1oo2", channels=[[SHARED], [element()]], beta=0.05, bypass_duration=6),
            group("1oo1", SHARED, element(), bypass_duration=6),
            voting="1oo2",
            beta=0.02,
        )
    ),
    sif(group(), {"role": "operator", "error_probability": 0.01, "groups": []}),
]


@pytest.mark.parametrize("design", [*map(varied_design, range(24)), *SPECIAL])
def test_on_schedule_equals_the_design(design):
    mission = design["mission_time"]
    result = operated(design, mission, tests=on_schedule(design, mission))
    keys = {key: design[key] for key in ("mode", "mission_time")}
    exact = figures(*design["subsystems"], **keys)["pfd_avg" if result["measure"] == "pfd_avg" else "pfh_conditional"]
    assert result["as_operated"]["mean_to_date"] == pytest.approx(exact, rel=1e-9)
    assert result["as_operated"]["running"] == pytest.approx(exact, rel=1e-9)
    assert result["design"]["mean_to_date"] == pytest.approx(exact, rel=1e-9)
    assert result["late"] == []


@pytest.mark.parametrize("seed", range(8))
def test_on_schedule_never_misses_a_target_that_the_design_just_meets(seed):
    design = varied_design(seed) | {"mode": "low_demand"}
    exact = figures(*design["subsystems"], mission_time=design["mission_time"])["pfd_avg"]
    now = random.Random(seed).uniform(0, design["mission_time"])
    result = operated(design | {"target": {"pfd": exact * 1.000001}}, now, tests=on_schedule(design, now))
    assert result["as_operated"]["now"] == pytest.approx(result["design"]["now"], rel=1e-9)
    assert result["as_operated"]["running"] == pytest.approx(exact, rel=1e-9)
    assert result["meets_target"] or result["missed_by"] == "design"  # by its architecture


@pytest.mark.parametrize("seed", [1, 2, 4, 5, 7, 8])
def test_forgetting_tests_or_adding_a_bypass_never_lowers_the_pfd(seed):
    design, rng, now = varied_design(seed), random.Random(seed), 5.5 * YEAR
    tests = on_schedule(design, now)
    fewer = [test for test in tests if rng.random() < 0.7]
    bypasses = [{"start": 5.1 * YEAR, "end": 5.2 * YEAR, "part": "subsystems.0.groups.0.channels.0"}]
    steps = [{"tests": tests}, {"tests": fewer}, {"tests": fewer, "bypasses": bypasses}]
    results = [operated(design, now, **history)["as_operated"] for history in steps]
    for key in ("mean_to_date", "running"):
        assert results[0][key] <= results[1][key] * (1 + 1e-12) < results[2][key]
