import json
import math
import random

import numpy as np
import pytest

import sifcalc
from sifcalc.hydraulics import sequence
from sifcalc.hydraulics.sequence.starters import subsea_disconnect
from tests.sifcalc.hydraulics.sequence.circuits import actuator, bank, circuit, load


def random_circuit(seed):
    pick = random.Random(seed)

    def line():
        return {"length": f"{pick.uniform(1, 30)} m", "diameter": f"{pick.uniform(6, 25)} mm"}

    def piston(name):
        drive = pick.choice(["pressure", "pressure", "spring", "pressure_and_spring"])
        return actuator(
            name,
            name,
            drive=drive,
            return_area=None,
            count=pick.randint(1, 3),
            stroke=f"{pick.uniform(0.05, 0.4)} m",
            mass=f"{pick.uniform(1, 300)} kg",
            spring_preload="30 kN" if drive != "pressure" else 0,
            spring_rate=f"{pick.uniform(0, 40)} N/mm",
            load=load((pick.uniform(0, 0.5), 0), (pick.uniform(0.6, 1), pick.uniform(0, 25_000))),
            opening_time=f"{pick.choice([0, 0.3])} s",
            valve={"cv": pick.uniform(0.3, 4)},
            line=line(),
        )

    steps = [{"name": "A"}, {"name": "B", "after": ["A"][: pick.randint(0, 1)], "delay": f"{pick.random()} s"}]
    gas = bank(pick.uniform(150, 400), 60, process=pick.choice(["isothermal", "adiabatic"]))
    shared = {"supply_line": line(), "return_line": line(), "viscosity": f"{pick.choice([2, 30, 300])} cSt"}
    return circuit(piston("A"), piston("B"), steps=steps, bank=gas, **shared)


def assert_conserves_volume(result):
    curves = result["curves"]
    for flow, volume in (("supply_flow", "drawn_volume"), ("return_flow", "returned_volume")):
        assert np.trapezoid(curves[flow], curves["time"]) == pytest.approx(result["supply"][volume], rel=0.01)


def durations(result):
    return [step["duration"] for step in result["steps"]]


@pytest.mark.parametrize("seed", range(5))
def test_random_circuits_conserve_volume_converge_and_slow_down_under_friction(seed):
    document = random_circuit(seed)
    result = sifcalc.calculate(document)
    assert result["status"] == "completed"
    json.dumps(result, allow_nan=False)
    assert_conserves_volume(result)
    assert all(np.diff(each["stroke"]).min() > -1e-5 for each in result["curves"]["actuators"])
    assert durations(sifcalc.calculate(document | {"tolerance": 1e-5})) == pytest.approx(durations(result), rel=1e-4)
    reversed_order = document | {"actuators": document["actuators"][::-1], "tolerance": 1e-5}
    assert durations(sifcalc.calculate(reversed_order)) == pytest.approx(durations(result), rel=1e-4)
    document["actuators"][0]["friction"] = "2 kN"
    assert durations(sifcalc.calculate(document | {"tolerance": 1e-5}))[0] > durations(result)[0]


def test_the_rig_does_not_move_with_the_tolerance_and_draws_the_catalogue_volumes():
    result = sifcalc.calculate(subsea_disconnect())
    tighter = sifcalc.calculate(subsea_disconnect() | {"tolerance": 1e-9})
    assert durations(tighter) == pytest.approx(durations(result), rel=1e-6)
    assert result["supply"]["drawn_volume"] == pytest.approx((38.8 + 8 * 0.75 + 2 * 1 + 12.1) * 3.785412e-3, rel=1e-4)
    assert_conserves_volume(result)
    assert "Unlatch riser connector" in sequence.summary(result)


@pytest.mark.parametrize("seed", range(6))
def test_a_weaker_supply_never_speeds_a_stroke_or_mends_a_failure(seed):
    pick = random.Random(seed)
    piston = actuator(friction=f"{pick.uniform(30, 75)} kN")
    litres, setting = pick.uniform(20, 90), pick.uniform(70, 100)

    def time(litres=litres, supply=101, setting=setting):
        feed = {
            "bank": bank(litres, 50),
            "supply_pressure": f"{supply} bara",
            "regulator": {"pressure": f"{setting} bar"},
        }
        return sifcalc.calculate(circuit(piston, tolerance=1e-5, **feed))["total_time"] or math.inf

    least = time() * (1 - 1e-3)
    assert min(time(litres=0.7 * litres), time(supply=85), time(setting=0.7 * setting)) >= least
