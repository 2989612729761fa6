import json
import random

import pytest

from demo.sizing import SHEAR, SUBSEA, SURFACE
from sifcalc import DocumentError, calculate, document_schema
from sifcalc.hydraulics.sizing import summary
from sifcalc.hydraulics.units import BAR, GALLON, PSI

BANK = {
    "kind": "accumulator",
    "method": "A",
    "functional_volume": "50 gal",
    "bottle_volume": "10 gal",
    "charged_pressure": "3000 psi",
    "minimum_operating_pressure": "1200 psi",
    "ambient_pressure": "15 psi",
    "temperature": "20 degC",
}
VALVE = {"name": "Valve", "close_volume": 0, "open_volume": "2 L", "openings": 3, "operating_pressure": "99 bar"}
SMALL = {
    "kind": "hydraulic_sizing",
    "method": "A",
    "bottle_volume": "10 L",
    "supply_pressure": "200 bara",
    "temperature": "15 degC",
    "actuators": [VALVE],
}


def codes(result):
    return {each["code"]: each["severity"] for each in result["findings"]}


def refused(document):
    with pytest.raises(DocumentError) as caught:
        calculate(document)
    return [problem.path for problem in caught.value.problems]


def test_the_rig_gives_the_figures_of_the_thesis():
    result = calculate(SUBSEA)
    assert result["functional_volume"] / GALLON == pytest.approx(123.8)
    assert result["shear_pressure"] / PSI == pytest.approx(2459, abs=1.5)
    assert result["hydrostatic_head"] / PSI == pytest.approx(4450)
    assert result["minimum_operating_pressure"] / PSI == pytest.approx(6924, abs=1.5)
    assert (result["bottles"], result["usable_volume"] / GALLON) == (70, pytest.approx(125.4, rel=0.003))
    assert codes(result) == {"rapid_discharge": "warning"}
    assert all(text in summary(result) for text in ("70 bottles", "2,460 psi", "15,000 psi / 10"))


def test_the_surface_bank_follows_boyles_law():
    charged, minimum = 5014.7, 2474.7
    efficiency = (1 / minimum - 1 / charged) / (1.5 / minimum - 0.5 / charged)
    assert calculate(SURFACE)["volumetric_efficiency"] == pytest.approx(efficiency, rel=1e-3)


def test_the_four_states_of_the_textbook_bottle():
    # 10 gal precharged to 1,000 psi holds 6.67 gal at 3,000 psi and 1.67 gal at 1,200 psi.
    result = calculate(BANK | {"precharge_pressure": "1000 psi", "installed_bottles": 1})
    assert [state["liquid_volume"] / GALLON for state in result["states"].values()] == pytest.approx(
        [0, 20 / 3, 5 / 3, 0]
    )
    assert result["volumetric_efficiency"] == pytest.approx(2 / 3 / 1.5)
    assert (result["bottles"], result["sufficient"], codes(result)["too_few_bottles"]) == (12, False, "error")
    assert result["rapid_discharge"]["usable_volume"] / GALLON == pytest.approx(10 / 3 * (2.5 ** (1 / 1.4) - 1))


def test_a_bank_that_is_exactly_enough_takes_no_extra_bottle():
    assert calculate(BANK | {"precharge_pressure": "1000 psi", "volume_design_factor": 1})["bottles"] == 10


def test_a_precharge_above_the_minimum_delivers_only_what_is_stored():
    result = calculate(BANK | {"precharge_pressure": "1500 psi"})
    assert result["pressure_limited_efficiency"] == pytest.approx(0.5)
    assert result["states"]["minimum_operating"] == result["states"]["precharged"]
    assert "precharge_above_minimum" in codes(result)


def test_a_precharge_below_ambient_leaves_fluid_behind():
    result = calculate(BANK | {"precharge_pressure": "500 psi", "ambient_pressure": "1000 psi", "installed_bottles": 1})
    assert result["states"]["discharged"]["liquid_volume"] == pytest.approx(5 * GALLON)
    assert {"precharge_below_ambient", "high_compression"} <= set(codes(result))


def test_a_precharge_set_warm_falls_in_the_cold():
    result = calculate(
        BANK | {"precharge_pressure": "1000 psi", "precharge_temperature": "300 K", "temperature": "270 K"}
    )
    assert result["states"]["precharged"]["pressure"] == pytest.approx(900 * PSI)
    assert result["precharge"]["pressure"] == pytest.approx(1000 * PSI)


def test_an_ideal_gas_passes_nothing_in_deep_water():
    result = calculate(SUBSEA | {"method": "A"})
    assert (result["sufficient"], codes(result)["ideal_gas_out_of_range"]) == (None, "error")


def test_a_spring_return_valve_needs_no_depth_and_no_shear():
    result = calculate(SMALL | {"precharge_pressure": "80 bara", "pressure_margin": "1 bar"})
    assert (result["functional_volume"], result["units"]) == (pytest.approx(0.006), "si")
    assert result["minimum_operating_pressure"] == pytest.approx(101.01325 * BAR)
    assert (result["bottles"], result["volumetric_efficiency"]) == (2, pytest.approx(80 / 101.01325 - 0.4))


@pytest.mark.parametrize(
    ("change", "path"),
    [
        ({"charged_pressure": "1200 psi"}, "charged_pressure"),
        ({"charged_pressure": "50000 psi"}, "charged_pressure"),
        ({"charged_pressure": "1200.001 psi"}, "bottle_volume"),
        ({"ambient_pressure": "1190 psig"}, "minimum_operating_pressure"),
        ({"precharge_pressure": "3000 psi"}, "precharge_pressure"),
        ({"precharge_pressure": "2900 psi", "precharge_temperature": "-20 degC"}, "precharge_pressure"),
        ({"temperature": "20 K"}, "temperature"),
        ({"bottle_volume": 10}, "bottle_volume"),
        ({"method": "C"}, "method"),
    ],
)
def test_an_impossible_bank_is_refused_at_its_place(change, path):
    assert refused(BANK | change) == [path]


@pytest.mark.parametrize(
    ("change", "path"),
    [
        ({"supply_pressure": "90 barg"}, "supply_pressure"),
        ({"supply_pressure": "200 bar"}, "supply_pressure"),
        ({"water_depth": "100 m"}, "control_fluid_density"),
        ({"actuators": [VALVE, VALVE]}, "actuators.1.name"),
        ({"actuators": [VALVE | {"openings": 0}]}, "actuators.0"),
        ({"actuators": [VALVE | {"operating_pressure": None}]}, "actuators.0.operating_pressure"),
        ({"actuators": [VALVE | {"working_pressure": "9 bar"}]}, "actuators.0.closing_ratio"),
        ({"actuators": [VALVE | {"shear": SHEAR | {"inner_diameter": "6 in"}}]}, "actuators.0.shear.inner_diameter"),
    ],
)
def test_an_impossible_sizing_is_refused_at_its_place(change, path):
    assert refused(SMALL | change) == [path]


@pytest.mark.parametrize("method", ["A", "B"])
def test_no_precharge_beats_the_best_and_rapid_discharge_never_gives_more(method):
    draw = random.Random(16)
    for _ in range(30):
        ambient, minimum, charged = sorted(10 ** draw.uniform(0, 3.3) for _ in range(3))
        levels = {"ambient": ambient, "minimum_operating": minimum, "charged": charged}
        document = BANK | {f"{key}_pressure": f"{value} bar" for key, value in levels.items()}
        document |= {"method": method, "temperature": f"{draw.uniform(-80, 200)} degC", "functional_volume": "1 L"}
        best = calculate(document)
        other = calculate(document | {"precharge_pressure": f"{draw.uniform(ambient, charged)} bar"})
        if "precharge_below_ambient" not in codes(best):
            assert other["volumetric_efficiency"] <= best["volumetric_efficiency"] * (1 + 1e-9)
        for result in (best, other):
            json.dumps(result, allow_nan=False)
            slow = result["states"]["charged"]["liquid_volume"] - result["states"]["minimum_operating"]["liquid_volume"]
            assert (result["rapid_discharge"] or {"usable_volume": 0})["usable_volume"] <= slow * (1 + 1e-9)
            assert result["usable_volume"] >= result["functional_volume"]


def test_both_kinds_publish_a_schema():
    assert "charged_pressure" in document_schema("accumulator")["required"]
    assert "actuators" in document_schema("hydraulic_sizing")["required"]


@pytest.mark.parametrize("method", ["A", "B"])
def test_a_weaker_supply_or_a_greater_demand_never_needs_fewer_bottles(method):
    draw = random.Random(14)
    for _ in range(15):
        supply, needed, size = draw.uniform(200, 330), draw.uniform(40, 140), draw.uniform(2, 20)

        def bottles(supply=supply, needed=needed, size=size, openings=30):
            valve = VALVE | {"operating_pressure": f"{needed} bar", "openings": openings}
            given = {"supply_pressure": f"{supply} barg", "bottle_volume": f"{size} L", "actuators": [valve]}
            return calculate(SMALL | given | {"method": method})["bottles"]

        worse = (
            bottles(supply=0.9 * supply),
            bottles(needed=1.2 * needed),
            bottles(size=0.8 * size),
            bottles(openings=40),
        )
        assert min(worse) >= bottles()
