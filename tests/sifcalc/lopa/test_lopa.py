"""Expected figures are published, or are products worked out in the test from the credit rules."""

import random
from itertools import combinations
from math import prod

import pytest

from sifcalc import calculate
from sifcalc.errors import DocumentError
from sifcalc.lopa import schema, summary


def layer(kind, pfd, *equipment, **keys):
    return {"type": kind, "pfd": pfd, "equipment": list(equipment), **keys}


def cause(*layers, **keys):
    return {"frequency": 0.1, "layers": list(layers), **keys}


def lopa(*causes, **keys):
    criterion = {} if "categories" in keys else {"tolerable_frequency": 1e-5}
    return calculate({"kind": "lopa", "causes": list(causes), **criterion, **keys})


def codes(result):
    return {finding["code"] for finding in result["findings"]}


def credits_in(result):
    return [claim["credited_pfd"] for claim in result["causes"][0]["layers"]]


def test_the_heater_needs_rrf_400_summed_and_100_cause_by_cause():
    # Kwak and Park 2017
    causes = [cause(layer("alarm", 0.1))] * 3 + [cause(frequency=0.01)]
    summed, alone = (lopa(*causes, tolerable_frequency=1e-4, sum_causes=rule) for rule in (True, False))
    assert (summed["mitigated_frequency"], summed["required_rrf"], summed["required_sil"]) == (0.04, 400, 2)
    assert (alone["required_rrf"], alone["required_sil"], alone["demand_rate"]) == (100, 1, 0.04)
    assert "RRF 400" in summary(summed)


def test_the_emergency_disconnect_needs_the_published_pfh_and_budget():
    positioning = {"type": "bpcs", "pfh": 3.27e-5, "exposure": "1 y"}
    keys = {"mode": "high_demand", "pfh_rule": "one_year_exposure", "budget": {"sensor": "35 %"}}
    result = lopa(cause(positioning, frequency=1.25), tolerable_frequency=1e-3, **keys)
    assert (result["required_pfh"], result["required_sil"]) == (pytest.approx(3.19e-7, abs=5e-10), 2)
    assert result["budget"] == {"sensor": pytest.approx(1.12e-7, abs=5e-10)}


def test_in_high_demand_only_later_layers_count_and_the_least_protected_cause_governs():
    first = cause(layer("alarm", 0.1), layer("relief", 0.01, after_sif=True), frequency=50)
    second = cause(layer("passive", 0.1, after_sif=True), frequency=2)
    result = lopa(first, second, mode="high_demand", sif={"pfh": 1e-8})
    assert result["required_pfh"] == pytest.approx(1e-5 / 0.1 / 8760)
    assert (result["residual_frequency"], result["tolerable"]) == (pytest.approx(1e-8 * 8760 * 0.1), True)
    assert result["demand_rate"] == 7


@pytest.mark.parametrize(("count", "sil"), [(0, 3), (1, 2), (2, 1), (3, 0), (5, 0)])
def test_band_edges_are_exact(count, sil):
    result = lopa(cause(*[layer("passive", 0.1)] * count))
    assert (result["required_rrf"], result["required_sil"]) == (float(f"1e{4 - count}"), sil)


def test_three_ways_to_a_frequency():
    # Suh, Yang, Chung and Ryu give the pool: 1.032e-3.
    pool = [{"frequency": f, "weight": w} for f, w in ((5e-4, 0.3), (2e-5, "60 %"), (8.7e-3, 0.1))]
    result = lopa({"sources": pool}, {"opportunities": "1 /month", "error_probability": 0.01}, {"frequency": "1e-5 /h"})
    assert [each["frequency"] for each in result["causes"]] == [1.032e-3, 0.12, 0.0876]


FAILED = {"specific": True, "independent": False, "dependable": True, "auditable": True}


@pytest.mark.parametrize(
    ("claims", "credited", "code"),
    [
        (cause(layer("bpcs", 0.01)), [0.1], "bpcs_credit_limit"),
        (cause(layer("bpcs", 0.5), layer("bpcs", 0.1), layer("bpcs", 0.2)), [1, 0.1, 0.2], "bpcs_layer_count"),
        (cause(layer("bpcs", 0.1), layer("bpcs", 0.1), type="bpcs"), [0.1, 1], "bpcs_layer_count"),
        (cause(layer("bpcs", 0.001, "A"), layer("other", 0.05, "a")), [1, 0.05], "shared_equipment"),
        (
            cause(layer("other", 0.1, "A"), layer("other", 0.01, "B"), layer("other", 0.1, "a ", "b")),
            [1, 0.01, 1],
            "shared_equipment",
        ),
        (cause(layer("alarm", 0.1, "LT-1"), equipment=["lt-1"]), [1], "shared_equipment"),
        (cause(layer("alarm", 0.1, "tt-1"), layer("relief", 0.01)), [1, 0.01], "shared_equipment"),
        (cause(layer("relief", 0.1, id=1), layer("relief", 0.1, id=1)), [0.1, 1], "shared_equipment"),
        (cause(layer("relief", 0.01, "A", tests=FAILED), layer("other", 0.1, "A")), [1, 0.1], "layer_test_failed"),
        (cause(layer("relief", 0.01, tests={"specific": True})), [1], "layer_test_unanswered"),
        (cause(layer("sif", 1e-4, sil=1)), [0.01], "sil_credit_limit"),
        (cause(layer("sif", 1e-8)), [1e-5], "instrumented_credit_limit"),
        (cause(layer("alarm", 1e-6)), [1e-5], "instrumented_credit_limit"),
        (cause(layer("bpcs", 0.1), layer("alarm", 0.1), type="bpcs"), [0.1, 1], "bpcs_layer_count"),
        (cause(*[layer("alarm", 0.1)] * 3), [0.1, 0.1, 1], "bpcs_layer_count"),
        (cause(*[layer("bpcs", 0.1, independent_of_bpcs=True)] * 3), [0.1, 0.1, 1], "independence_ignored"),
        (cause({"pfh": 1e-3, "exposure": "1 y"}), [1], "exposure_too_long"),
        (cause(type="bpcs", frequency=0.01), [], "bpcs_cause_frequency"),
    ],
)
def test_a_claim_that_breaks_a_rule_is_kept_flagged_and_not_credited(claims, credited, code):
    result = lopa(claims, sif={"equipment": ["TT-1"]})
    assert credits_in(result) == credited
    assert code in codes(result)
    assert result["mitigated_frequency"] == pytest.approx(max(claims["frequency"], 0.0876) * prod(credited))


def test_an_alarm_that_is_independent_of_the_bpcs_is_outside_its_limit():
    result = lopa(cause(layer("bpcs", 0.1), layer("alarm", 0.1, independent_of_bpcs=True), type="bpcs"))
    assert (credits_in(result), result["required_rrf"]) == ([0.1, 0.1], 100)


@pytest.mark.parametrize(("frequency", "asked"), [(0.1, False), (0.11, True)])
def test_instrumented_layers_and_the_sif_are_questioned_above_rrf_10_000(frequency, asked):
    # Beside the relief device, they must together give frequency × 0.01 / 1E-7.
    layers = layer("sif", 0.01), layer("alarm", 0.1), layer("relief", 0.01)
    result = lopa(cause(*layers, frequency=frequency), tolerable_frequency=1e-7)
    assert ("instrumented_total_high" in codes(result)) is asked


@pytest.mark.parametrize(
    ("claims", "code"),
    [
        (cause(layer("relief", 1e-6)), "layer_credit_high"),
        (cause(modifiers=[{"probability": 0.01}] * 2), "modifier_credit_high"),
        (cause(*[layer("relief", 0.1, name="PSV 1")] * 2), "credit_repeated"),
        (
            cause(**{key: [{"name": "Manned", "probability": 0.1}] for key in ("modifiers", "enabling_conditions")}),
            "credit_repeated",
        ),
        (cause(layer("relief", 0.01), frequency=10), "demand_rate_rests_on_order"),
        (cause(layer("other", 0.01, name="DCS interlock")), "type_not_given"),
        (cause(frequency=0.01), "type_not_given"),
    ],
)
def test_credit_that_an_assessor_would_question_has_a_warning(claims, code):
    assert code in {each["code"] for each in lopa(claims)["findings"] if each["severity"] == "warning"}


def test_a_scenario_is_tolerable_only_if_every_category_is():
    # Safety governs, and the SIF meets it. For Asset, the cause that defeats the SIF leaves 1E-3 against 1E-4.
    categories = [{"name": "Safety", "tolerable_frequency": 1e-5}, {"name": "Asset", "tolerable_frequency": 1e-4}]
    defeating = cause(frequency=1e-3, equipment=["XV-1"], modifiers=[{"probability": 1e-3, "categories": ["Safety"]}])
    result = lopa(defeating, cause(frequency=0.01), categories=categories, sif={"equipment": ["XV-1"], "pfd": 1e-4})
    assert (result["governing_category"], result["tolerable"]) == ("Safety", False)


def test_the_credit_is_the_best_of_every_subset_that_keeps_the_rules():
    chance = random.Random(5)
    for _ in range(200):
        kinds, pfds = ("bpcs", "bpcs", "other"), (0.5, 0.2, 0.1, 0.01)
        layers = [layer(chance.choice(kinds), chance.choice(pfds), chance.choice("ABCD")) for _ in range(6)]
        kind = chance.choice(kinds)
        best = min(
            prod(max(each["pfd"], 0.1 * (each["type"] == "bpcs")) for each in subset)
            for size in range(5)
            for subset in combinations(layers, size)
            if len({each["equipment"][0] for each in subset}) == size
            if sum(each["type"] == "bpcs" for each in subset) <= 2 - (kind == "bpcs")
        )
        assert prod(credits_in(lopa(cause(*layers, type=kind)))) == pytest.approx(best)


def test_the_worst_category_governs_and_the_waterfall_ends_at_the_residual_risk():
    categories = [{"name": "Safety", "tolerable_frequency": 1e-5}, {"name": "Asset", "tolerable_frequency": 1e-4}]
    claims = cause(
        layer("alarm", 0.1),
        layer("passive", 0.1, categories=["safety"], after_sif=True),
        enabling_conditions=[{"probability": 0.5}],
        modifiers=[{"probability": 0.1, "categories": ["Safety"]}],
    )
    result = lopa(claims, categories=categories, sif={"pfd": 0.05})
    safety, asset = result["categories"]
    assert (safety["required_rrf"], asset["required_rrf"], result["governing_category"]) == (5, 50, "Asset")
    assert [step["frequency"] for step in safety["waterfall"]] == [0.1, 0.05, 5e-3, 2.5e-4, 2.5e-5, 2.5e-6]
    assert (safety["tolerable"], result["tolerable"], result["demand_rate"]) == (True, False, 5e-3)


def test_the_sif_earns_nothing_against_a_cause_that_shares_its_equipment():
    result = lopa(cause(equipment=["LT-1"]), cause(), sif={"equipment": ["lt-1"], "pfd": 0.01})
    assert result["residual_frequency"] == 0.1 + 0.001
    assert "cause_defeats_sif" in codes(result)


def test_frequent_demands_and_a_need_beyond_sil_3_are_findings():
    assert codes(lopa(cause(frequency=2))) == {"demand_rate_too_high", "beyond_sil_3"}
    assert not codes(lopa(cause(frequency=1), tolerable_frequency=1e-4))


@pytest.mark.parametrize(
    ("claims", "path"),
    [
        (cause(frequency=None), "frequency"),
        ({}, "frequency"),
        (cause(opportunities=2, error_probability=0.1), "frequency"),
        ({"opportunities": 2}, "error_probability"),
        ({"sources": [{"frequency": 1, "weight": 0}]}, "sources.0.weight"),
        (cause(modifiers=[{"probability": 1.2}]), "modifiers.0.probability"),
        (cause(layer("alarm", 0)), "layers.0.pfd"),
        (cause({"pfh": 1e-6}), "layers.0.exposure"),
        (cause(layer("alarm", 0.1, categories=["Safty"])), "layers.0.categories"),
        (cause(layres=[]), "layres"),
    ],
)
def test_bad_input_is_refused_at_its_place(claims, path):
    with pytest.raises(DocumentError) as refusal:
        lopa(claims)
    assert [problem.path for problem in refusal.value.problems] == [f"causes.0.{path}"]


def test_the_schema_is_published():
    assert schema()["required"] == ["kind", "causes"]
