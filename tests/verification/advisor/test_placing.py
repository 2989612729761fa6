"""Where advice is written. Figures are closed forms, or those of the engine's own search over the document."""

import random

import pytest
from pytest import approx  # noqa: PT013

from core.changes import SYSTEM
from core.services.records import save_record
from demo import hds
from sif_registry.design.identity import without_ids
from sif_registry.models import Instrument, Sif
from sif_registry.schemas.design import Design
from sif_registry.services import save_sif
from sifcalc.advisor.edits import edited
from sifcalc.advisor.moves import Moves
from sifcalc.errors import DocumentError
from sifcalc.sif import assess, build_sif
from tests.factories import make, make_device, make_sif, result_of, simple_design
from verification.advisor.advice import advice_for
from verification.advisor.comparison import Comparison
from verification.advisor.designs import with_edits
from verification.advisor.services import apply_design

YEAR = 8760


def applied(sif, words):
    proposal = next(item for item in advice_for(sif).suggestions if words in item.name)
    sif = apply_design(sif, proposal.option.design, by=SYSTEM, version=sif.version, reason="")
    assert result_of(sif).pfd_avg == proposal.option.result.pfd_avg
    return sif


def valve_group(design):
    return without_ids(design["subsystems"][-1]["groups"][0])


def overrides(design):
    return [element.settings() for _, element in Design.read(design).elements() if element.settings()]


def with_valve(plant, valve, **group):
    sensor = make_device(plant, category="sensor", lambda_du=1e-9)
    return make_sif(plant, design=simple_design(sensor, **{"channel": [{"device": valve.pk}]} | group))


def test_the_advised_partial_test_can_be_changed_in_the_group(db):
    # RRF 441 yearly and 315 two-yearly, by a separate implementation (docs/validation.md).
    sif = Sif.objects.get(plant=hds.load(), tag="105-UC-010-1")
    sif.design = {"subsystems": hds.subsystems()}
    sif = save_sif(sif, by=SYSTEM)
    before = overrides(sif.design)
    sif = applied(sif, "Partial stroke test 105-UV-036/037 and 105-UV-038/039 every 1 y")
    assert overrides(sif.design) == before
    stroked = [
        group for part in sif.design["subsystems"] for group in part["groups"] if "partial_test_interval" in group
    ]
    for group in stroked:
        assert group["partial_test_interval"] == YEAR
        group["partial_test_interval"] = "2 y"
    result = result_of(save_sif(sif, by=SYSTEM))
    assert (result.status, 1 / result.pfd_avg) == ("fail", approx(315, abs=1))


def test_a_corrected_device_still_counts_after_advice(plant):
    valve = make_device(plant, "Valve", lambda_du=3e-6, partial_test_coverage=0.7)
    sif = applied(with_valve(plant, valve), "Partial stroke test")
    assert valve_group(sif.design) == {"partial_test_interval": YEAR / 2, "channel": [{"device": valve.pk}]}
    valve.partial_test_coverage = 0.1
    save_record(valve, by=SYSTEM)
    assert result_of(sif).status == "fail"  # λ/2 × (0.1 × 4,380 + 0.9 × 8,760) = 1.25e-2


def test_new_redundancy_has_its_beta_on_the_group(plant):
    sif = applied(with_valve(plant, make_device(plant, "Valve", lambda_du=3e-6)), "to 1oo2")
    assert (valve_group(sif.design)["beta"], overrides(sif.design)) == (0.1, [])


def test_a_shorter_interval_goes_on_the_group_and_leaves_a_still_shorter_override(plant):
    valve, solenoid = make_device(plant, "Valve", lambda_du=3e-6), make_device(plant, "Solenoid")
    channel = [{"device": valve.pk}, {"device": solenoid.pk, "proof_test_interval": 730}]
    sif = applied(with_valve(plant, valve, channel=channel), "Proof test")
    assert valve_group(sif.design) == {"proof_test_interval": YEAR / 2, "channel": channel}


def test_advice_keeps_the_layout_of_a_group_whose_tags_are_different_devices(plant):
    for tag in ("XV-1", "XV-2"):
        make(Instrument, plant, tag=tag, device=make_device(plant, f"Valve {tag}", lambda_du=1.5e-6))
    channel = [{"instruments": ["XV-1", "XV-2"]}]
    sif = make_sif(plant, design=simple_design(make_device(plant), voting="2oo2", channel=channel))
    before = valve_group(sif.design)
    assert valve_group(applied(sif, "Proof test").design) == before | {"proof_test_interval": YEAR / 2}


def test_the_longest_interval_replaces_overrides_and_leaves_a_plain_certificate_alone(plant):
    valve = make_device(plant, "Valve")
    relay = make_device(plant, "Relay", lambda_du=None, pfd_avg=1e-5, certified_sil=3)
    sif = with_valve(plant, valve, channel=[{"device": valve.pk, "proof_test_interval": 730}])
    sif.design["subsystems"].insert(1, {"role": "logic_solver", "groups": [{"channel": [{"device": relay.pk}]}]})
    longest, proposal = advice_for(save_sif(sif, by=SYSTEM)).longest_intervals[0]
    groups = [part["groups"][0].get("proof_test_interval") for part in proposal.option.design["subsystems"]]
    assert (groups, overrides(proposal.option.design)) == ([longest.hours, None, longest.hours], [])


@pytest.mark.parametrize(("claimed", "kept"), [(None, None), (0.95, 0.95), (1.0, None)])
def test_a_new_device_brings_its_own_coverage_unless_the_design_claims_less(plant, claimed, kept):
    valve = make_device(plant, "Valve", category="final_element", lambda_du=3e-6, proof_test_coverage=0.9)
    better = make_device(plant, "Better", category="final_element", proof_test_coverage=0.98, diagnostic_interval=1)
    group = valve_group(applied(with_valve(plant, valve, proof_test_coverage=claimed), "with Better").design)
    assert (group.get("proof_test_coverage"), group["channel"]) == (kept, [{"device": better.pk}])


CERTIFIED = {"lambda_du": None, "pfd_avg": 8e-3, "certified_sil": 2, "certified_hft": 0}


@pytest.mark.parametrize(
    ("data", "datum"),
    [
        ({"lambda_du": 1e-6}, {"proof_test_coverage": 0.6}),
        ({}, {"systematic_capability": 1}),
        (CERTIFIED, {"certified_interval": YEAR / 4}),
    ],
)
def test_a_device_is_not_offered_for_lacking_the_datum_that_fails_the_present_one(plant, data, datum):
    make_device(plant, "Twin", category="final_element", **data)
    advice = advice_for(with_valve(plant, make_device(plant, "Valve", category="final_element", **data, **datum)))
    assert advice.present.status == "fail"
    assert not [item.name for item in advice.suggestions if "Twin" in item.name]


def test_a_certificate_that_states_its_interval_can_be_tested_more_often(plant):
    valve = make_device(plant, "Valve", certified_interval=YEAR, **CERTIFIED)
    sif = applied(with_valve(plant, valve, proof_test_interval="4 y", mrt=0), "Proof test")
    assert valve_group(sif.design)["proof_test_interval"] == YEAR
    assert result_of(sif).pfd_avg == approx(8e-3, rel=1e-3)


@pytest.mark.parametrize("seed", range(4))
def test_any_choice_of_moves_gives_the_design_the_figure_of_the_searched_document(plant, seed):
    draw = random.Random(seed)

    def some(**choices):
        return {key: draw.choice(values) for key, values in choices.items() if draw.random() < 0.5}

    coverages = {"proof_test_coverage": (0.8, 0.9, 0.99), "diagnostic_interval": (1, 24)}
    devices = [
        make_device(
            plant,
            f"Valve {number}",
            category="final_element",
            lambda_du=draw.uniform(1e-7, 3e-6),
            lambda_dd=1e-6,
            partial_test_coverage=draw.choice((0.5, 0.7)),
            **some(**coverages),
        )
        for number in range(5)
    ]
    settings = coverages | {"proof_test_interval": (YEAR / 2, 4 * YEAR), "partial_test_coverage": (0.4, 0.6)}
    channel = [{"device": device.pk, **some(**settings)} for device in devices[:2]]
    sif = with_valve(plant, devices[0], channel=channel, **some(partial_test_interval=(2190,), **settings))
    comparison = Comparison(sif)
    moves, compared = Moves(comparison.present.layout), 0
    for _ in range(12):
        slots = [slot for slot in moves.options if draw.random() < 0.5]
        edits = moves.edits({slot: draw.choice(moves.options[slot]) for slot in slots})
        try:
            searched = assess(build_sif(edited(moves.layout, edits)[0]))
        except DocumentError:
            continue
        option = comparison.option(with_edits(sif, Design.read(sif.design), edits, comparison.devices))
        assert option.result.pfd_avg == approx(searched.pfd_avg, rel=1e-9)
        compared += 1
    assert compared
