"""Seeded designs that miss their target by a hair: no worse input, and no input left out, may quietly pass them."""

import random
from copy import deepcopy

import pytest

from sifcalc import DocumentError, calculate
from sifcalc.sif import assess, build_sif
from tests.sifcalc.designs import YEAR, groups_of, sif, subsystem

MODES = ("low_demand", "high_demand", "continuous")
SEEDS = range(12)
HAIR = 1e-3  # a channel under repair cannot fail unseen, so λDD and MTTR can take about λDD × MTTR off a PFH


def some(rng, **values):
    return {key: value for key, value in values.items() if rng.random() < 0.7}


def random_element(rng):
    common = some(rng, type=rng.choice("AB"), systematic_capability=rng.randint(2, 4), useful_life=5 * YEAR)
    if rng.random() < 0.25:
        figures = {"pfd_avg": 10 ** rng.uniform(-5, -2.5), "pfh": 10 ** rng.uniform(-9, -6.5)}
        terms = {"certified_sil": rng.randint(1, 3), "certified_hft": rng.randint(0, 2)}
        if "systematic_capability" in common:  # a certified SIL implies that capability
            common["systematic_capability"] = max(common["systematic_capability"], terms["certified_sil"])
        return common | figures | some(rng, certified_interval=rng.choice([1, 2]) * YEAR, **terms)
    rates = {key: 10 ** rng.uniform(-7.5, -5) for key in ("lambda_dd", "lambda_su", "lambda_sd")}
    return common | {"lambda_du": 10 ** rng.uniform(-8, -5)} | some(rng, **rates)


def random_group(rng):
    voting = rng.choice(["1oo1", "1oo1", "1oo2", "2oo2", "2oo3", "1oo3", "1oo2D"])
    keys = {"voting": voting, "proof_test_interval": rng.choice([0.5, 1, 2]) * YEAR, "mttr": rng.choice([8, 72])}
    keys |= {"beta": rng.choice([0.02, 0.1]), "staggered": rng.random() < 0.15}
    keys |= some(rng, proof_test_coverage=rng.choice([0.7, 0.9, 1]), mrt=rng.choice([8, 200, 700]))
    keys |= some(rng, beta_d=keys["beta"], diagnostic_interval=rng.choice([0.001, 0.1, 24, 730]))
    if rng.random() < 0.25:
        keys |= {"partial_test_interval": 730, "partial_test_coverage": 0.3}
    if voting != "1oo2D" and rng.random() < 0.2:
        keys["on_detected_fault"] = "trip"
    if rng.random() < 0.7:
        return keys | {"channel": [random_element(rng) for _ in range(rng.randint(1, 2))]}
    shared = [random_element(rng) | {"tag": f"S{rng.random()}"}] * (rng.random() < 0.3)
    return keys | {"channels": [[random_element(rng), *shared] for _ in range(int(voting[3]))]}


def random_sif(rng, mode):
    parts = [subsystem(random_group(rng), role=rng.choice(["sensor", "logic_solver", "final_element"]))]
    for element in elements_of(sif(*parts)) if parts[0]["role"] == "logic_solver" else ():
        element.pop("certified_hft", None)  # its certificate covers its inner redundancy, so none is the usual case
    if rng.random() < 0.3:
        parts.append(subsystem(random_group(rng), random_group(rng), voting="1oo2", beta=0.05, beta_d=0.05))
    keys = {
        "route": rng.choice(["61511", "1H", "2H"]),
        "method": rng.choice(["exact"] * 4 + ["iec61508", "simplified", "pds", "isa"]),
    }
    keys |= some(rng, demand_rate=0.1 if mode == "low_demand" else rng.choice([2, 300]))
    keys |= some(rng, response_time={"process_safety_time": rng.choice(["10 s", "1 h"])})
    return sif(*parts, mode=mode, mission_time=12 * YEAR, **keys)


def elements_of(document):
    channels = (channel for group in groups_of(document) for channel in group.get("channels") or [group["channel"]])
    return list({id(element): element for channel in channels for element in channel}.values())


def places(document, key):
    return [
        part
        for part in (document, *document["subsystems"], *groups_of(document), *elements_of(document))
        if key in part
    ]


def edits(document, changes):
    """(key, a copy with that key changed in one place) for every place; a change to None leaves the key out."""
    for key, change in changes.items():
        for index in range(len(places(document, key))):
            part = places(copy := deepcopy(document), key)[index]
            if (value := change(part.pop(key))) is not None:
                part[key] = value
            yield key, copy


def gains(document, changes):
    """(key, the result under a target that only the changed design meets) for each change that helps."""
    model, before = build_sif(document), assess(document)
    figure = getattr(before, model.judged_by)
    for key, changed in edits(document, changes):
        try:
            after = assess(changed)
        except DocumentError:
            continue
        targets = []
        if getattr(after, model.judged_by) < figure * (1 - HAIR):
            targets.append({"pfd" if model.low_demand else "pfh": figure * (1 - HAIR)})
        if after.achieved_sil > before.achieved_sil and after.probabilistic_sil <= before.probabilistic_sil:
            targets.append({"sil": after.achieved_sil})
        for target in targets:
            if (result := calculate(changed | {"target": target}))["meets_target"]:
                yield key, result


def codes(result, *severities):
    return {finding["code"] for finding in result["findings"] if finding["severity"] in severities}


WORSE = {
    **dict.fromkeys(("lambda_du", "lambda_dd", "pfd_avg", "pfh", "beta", "beta_d"), lambda value: value * 3),
    **dict.fromkeys(("proof_test_interval", "partial_test_interval", "mttr", "mrt"), lambda value: value * 3),
    **dict.fromkeys(("proof_test_coverage", "partial_test_coverage", "certified_interval"), lambda value: value / 2),
    **dict.fromkeys(("certified_sil", "systematic_capability"), lambda value: value - 1),
    "certified_hft": lambda value: value + 1,
    "diagnostic_interval": lambda value: value * 10,
    "demand_rate": lambda value: value * 10,
    "type": lambda _: "B",
}
# The standards' own models reward these, so the pass stands and says what it rests on.
REWARDED = {
    "lambda_dd": "pass_rests_on_harmless_failures",
    "beta": "pass_rests_on_common_cause",
    "beta_d": "pass_rests_on_common_cause",
}
# What must warn when leaving the key out passes the design. Nothing at all may come of leaving out one with no code.
WARNED_BY = {
    **{key: set() for key in ("type", "useful_life", "demand_rate", "response_time", "role", "lambda_su")},
    **{key: set() for key in ("partial_test_interval", "partial_test_coverage", "on_detected_fault")},
    "proof_test_coverage": {"perfect_proof_test"},
    "diagnostic_interval": {"no_diagnostic_interval", "optimistic_default"},
    "mttr": {"optimistic_default"},
    "mrt": {"optimistic_default"},
    "beta": {"no_common_cause"},
    "beta_d": {"optimistic_default", "pass_rests_on_common_cause"},
    "systematic_capability": {"no_systematic_capability"},
    "certified_sil": {"no_certified_sil"},
    "certified_hft": {"no_certified_hft"},
    "certified_interval": {"no_certified_interval", "certificate_in_vote", "optimistic_default"},
    "pfd_avg": {"certificate_in_vote", "certificate_terms_differ"},
    "pfh": {"certificate_terms_differ"},
}


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("seed", SEEDS)
def test_a_worse_input_never_passes_a_failing_sif(seed, mode):
    for key, result in gains(random_sif(random.Random(f"{mode}{seed}"), mode), WORSE):
        assert REWARDED.get(key) in codes(result, "error", "warning", "info"), key


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("seed", SEEDS)
def test_leaving_an_input_out_never_passes_a_failing_sif_without_a_warning(seed, mode):
    left_out = dict.fromkeys(WARNED_BY, lambda _: None)
    for key, result in gains(random_sif(random.Random(f"{mode}{seed}"), mode), left_out):
        assert WARNED_BY[key] & codes(result, "error", "warning"), key
