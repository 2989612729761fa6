"""Properties of any scenario, in every mode: what is worse, or left unsaid, never quietly asks less of the SIF."""

import random
from copy import deepcopy

import pytest

from sifcalc import calculate
from sifcalc.lopa.document import TESTS

SCENARIOS = 25
CATEGORIES = ("Safety", "Asset")
EVERY_MODE = pytest.mark.parametrize(
    ("mode", "rule"),
    [
        ("low_demand", "layers_after_sif"),
        ("high_demand", "layers_after_sif"),
        ("high_demand", "one_year_exposure"),
        ("continuous", "layers_after_sif"),
    ],
)
# The finding that must own up, for each optional key whose absence can ask less.
OWNED_UP_BY = {
    "type": "type_not_given",
    "equipment": "equipment_not_given",
    "tests": "layer_tests_assumed",
    "sil": "layer_sil_not_given",
    "categories": "credited_in_all_categories",
    "pfh_rule": "pfh_rule_less_strict",
}


def scenario(seed, mode, rule):
    chance = random.Random(f"{seed} {mode} {rule}")

    def some(probability, **keys):
        return keys if chance.random() < probability else {}

    def factor():
        return {"probability": chance.choice((0.1, 0.5, 1))}

    def layer():
        kind = chance.choice(("bpcs", "bpcs", "alarm", "alarm", "relief", "passive", "sif", "other"))
        return {
            "type": kind,
            **(some(0.2, pfh=1e-6, exposure="1 y") or {"pfd": chance.choice((0.5, 0.1, 0.1, 0.01, 1e-3, 1e-6))}),
            # One tag each. A layer with two joins others, which are then denied credit that they earn without it.
            "equipment": [chance.choice("ABCDEF")],
            "after_sif": chance.random() < 0.5,
            **some(0.3 * (kind == "alarm"), independent_of_bpcs=True),
            **some(0.5 * (kind == "sif"), sil=chance.randint(1, 3)),
            **some(0.5, tests={test: chance.random() < 0.9 for test in TESTS}),
            **some(0.3, categories=[chance.choice(CATEGORIES)]),
        }

    def cause():
        pool = [{"frequency": chance.choice((0.01, 1)), "weight": 0.5} for _ in range(2)]
        return {
            "type": chance.choice(("bpcs", "human", "equipment")),
            **(
                some(0.2, opportunities=12, error_probability=0.01)
                or some(0.2, sources=pool)
                or {"frequency": chance.choice((1e-3, 0.1, 5))}
            ),
            "equipment": [chance.choice("AGHIJ")],
            "enabling_conditions": [factor() for _ in range(chance.randint(0, 1))],
            "modifiers": [factor() | some(0.5, categories=["Safety"]) for _ in range(chance.randint(0, 1))],
            "layers": [layer() for _ in range(chance.randint(0, 5))],
        }

    achieved = {"pfd": 10 ** chance.uniform(-4, -1)} if mode == "low_demand" else {"pfh": 10 ** chance.uniform(-9, -5)}
    return {
        "kind": "lopa",
        "mode": mode,
        "pfh_rule": rule,
        "sum_causes": chance.random() < 0.7,
        "categories": [{"name": name, "tolerable_frequency": 10 ** -chance.randint(3, 6)} for name in CATEGORIES],
        "sif": {"equipment": [chance.choice("BGXY")], **achieved},
        "causes": [cause() for _ in range(chance.choice((1, 1, 2)))],
    }


def places(value, path=()):
    for key, item in value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ():
        yield (*path, key), item
        yield from places(item, (*path, key))


def changed(document, path, *value):
    """With the value at `path` replaced, or else left out."""
    holder = document = deepcopy(document)
    for key in path[:-1]:
        holder = holder[key]
    if value:
        holder[path[-1]] = value[0]
    else:
        del holder[path[-1]]
    return document


def worse_variants(document):
    for path, value in places(document):
        if path[-1] in ("frequency", "opportunities", "pfh"):
            yield path, changed(document, path, value * 7)
        elif path[-1] in ("pfd", "probability", "error_probability"):
            yield path, changed(document, path, min(value * 7, 1))
        elif path[-1] == "tolerable_frequency":
            yield path, changed(document, path, value / 7)
        elif path[-1] in ("independent", "independent_of_bpcs") and value:
            yield path, changed(document, path, False)
        elif path[-2:-1] in (("layers",), ("modifiers",), ("enabling_conditions",)):
            yield path, changed(document, path)


def asks_less(after, before):
    if before["required_pfh"] is None:
        eased = after["required_rrf"] < before["required_rrf"] * (1 - 1e-9)
    else:
        eased = after["required_pfh"] > before["required_pfh"] * (1 + 1e-9)
    return eased or after["required_sil"] < before["required_sil"] or after["tolerable"] > before["tolerable"]


@EVERY_MODE
def test_a_worse_input_never_asks_less_or_turns_a_fail_into_a_pass(mode, rule):
    verdicts = set()
    for seed in range(SCENARIOS):
        before = calculate(document := scenario(seed, mode, rule))
        verdicts.add(before["tolerable"])
        for path, variant in worse_variants(document):
            assert not asks_less(calculate(variant), before), (seed, path)
    assert verdicts == {True, False}


@EVERY_MODE
def test_leaving_out_an_optional_input_never_asks_less_without_a_finding(mode, rule):
    optional, eased = {*OWNED_UP_BY, "after_sif", "independent_of_bpcs", "sum_causes"}, set()
    for seed in range(SCENARIOS):
        before = calculate(document := scenario(seed, mode, rule))
        for path, _ in places(document):
            if path[-1] in optional and path != ("categories",):
                after = calculate(changed(document, path))
                if asks_less(after, before):
                    eased.add(path[-1])
                    assert OWNED_UP_BY.get(path[-1]) in {each["code"] for each in after["findings"]}, (seed, path)
    assert len(eased) >= 3


def test_in_high_demand_a_layer_before_the_sif_does_not_take_the_credit_of_one_after_it():
    layers = [{"type": "bpcs", "pfd": 0.1}, {"type": "alarm", "pfd": 0.1, "after_sif": True}]
    cause = {"type": "bpcs", "frequency": 5, "layers": layers}
    result = calculate({"kind": "lopa", "mode": "high_demand", "tolerable_frequency": 1e-4, "causes": [cause]})
    assert result["required_pfh"] == pytest.approx(1e-4 / 0.1 / 8760)
