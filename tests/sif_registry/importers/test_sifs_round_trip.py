"""Export, then import into an empty plant. The original plant is the reference."""

import random

import pytest

from demo import STUDIES
from sif_registry.design.document import draft_document
from sif_registry.models import DeviceModel, Instrument, Sif
from sif_registry.services import calculate_draft
from tests.factories import make, make_device, make_plant, make_sif
from tests.sif_registry.importers.sif_sheets import exported, load, plan_of

DEFAULTS = ("proof_test_interval", "repair_time", "mission_time", "method", "route")


def assert_round_trip(plant):
    text = exported(plant)
    again = plan_of(plant, text)
    assert not again.errors
    assert [step for step in again.steps if step.action != "unchanged"] == []
    copy = make_plant("COPY", **{name: getattr(plant, name) for name in DEFAULTS})
    load(copy, text)
    assert not plan_of(copy, text).writes
    for sif in Sif.objects.filter(plant=plant):
        twin = Sif.objects.get(plant=copy, tag=sif.tag)
        assert twin.readable() | {"Plant": "", "Hazard": ""} == sif.readable() | {"Plant": "", "Hazard": ""}
        ours, theirs = draft_document(sif), draft_document(twin)
        assert theirs.document["subsystems"] == ours.document["subsystems"]
        if not sif.requirements.exists():
            assert (theirs.document, theirs.missing) == (ours.document, ours.missing)
            assert ours.missing or calculate_draft(theirs) == calculate_draft(ours)


@pytest.mark.parametrize("code", STUDIES)
def test_demo_plants(db, code):
    assert_round_trip(STUDIES[code]())


def random_design(chance, plant, devices):
    def some(**values):
        return {key: value for key, value in values.items() if chance.random() < 0.5}

    def instrument(device):
        tag = chance.choice(["PT-{}", "밸브 {}, B", "A/{}; x"]).format(Instrument.objects.count())
        return make(Instrument, plant, tag=tag, device=device).pk

    def element(room):
        device, style = chance.choice(devices), chance.randrange(5)
        own = some(name="Part", proof_test_interval=chance.uniform(4000, 9000), mttr=24, beta=0.02)
        if style == 0:
            return own | {"instruments": [instrument(chance.choice(devices)) for _ in range(room)]}
        if style == 1:
            return own | {"device": device.pk, "instruments": [None] * (room - 1) + [instrument(device)]}
        return own | {"device": device.pk, "instruments": [instrument(device) for _ in range(room * (style == 2))]}

    def group():
        m, n = chance.choice([(1, 1), (1, 2), (2, 2), (2, 3)])
        own = some(name="Group", staggered=True, on_detected_fault="trip", proof_test_coverage=0.9, mrt=0)
        own |= {"voting": f"{m}oo{n}", "beta": chance.choice([0.05, 0.05, 0, None])}
        if chance.random() < 0.3:
            return own | {"channels": [[element(1) for _ in range(chance.randint(0, 2))] for _ in range(n)]}
        return own | {"channel": [element(n) for _ in range(chance.choice([0, 1, 1, 1, 2]))]}

    def subsystem(role):
        groups = [group() for _ in range(chance.choice([0, 1, 1, 1, 2, 2]))]
        return {"role": role, "groups": groups} | (some(voting="1oo2", beta=0.03) if len(groups) == 2 else {})

    operator = chance.choice([{}, {"reserved": True}, {"error_probability": 0.05, "source": "A study"}])
    return {"subsystems": [subsystem("sensor"), {"role": "operator"} | operator, subsystem("final_element")]}


def test_seeded_random_designs(plant):
    chance = random.Random(8)
    devices = [make_device(plant, f"D{n}", lambda_du=chance.uniform(1e-8, 1e-6), lambda_dd=1e-7) for n in range(4)]
    devices.append(make(DeviceModel, plant, name="Awaited", data_pending=True, lambda_su=1e-7))
    make_sif(plant, "Empty", {"subsystems": []})
    make_sif(plant, "Blank element", {"subsystems": [{"role": "sensor", "groups": [{"channel": [{}]}]}]})
    for number in range(20):
        make_sif(plant, f"Z-{number}", random_design(chance, plant, devices), restart_time=chance.choice([None, 12]))
    assert_round_trip(plant)
