"""`hydraulic_sizing` documents: from a list of actuators to the accumulator bank that drives them."""

from collections.abc import Iterator, Mapping
from typing import Any

from sifcalc.documents import Json
from sifcalc.errors import DocumentError, Problem
from sifcalc.hydraulics.sizing.actuators import Need, need_of, problems_of
from sifcalc.hydraulics.sizing.bank import Duty, SizedBank
from sifcalc.hydraulics.sizing.document import Sizing, read
from sifcalc.hydraulics.sizing.problem_texts import PROBLEMS
from sifcalc.hydraulics.sizing.report import result_of, summary
from sifcalc.hydraulics.sizing.working import absolute, density, difference, step, volume
from sifcalc.hydraulics.units import ATMOSPHERE, GRAVITY, Measure, show

__all__ = ["calculate", "schema", "summary", "validate"]


def schema() -> Json:
    return Sizing.model_json_schema()


def validate(document: Mapping[str, Any]) -> Sizing:
    """Every check that needs no calculation. Raises DocumentError."""
    given = read(Sizing, document)
    problems = [
        problem for index, each in enumerate(given.actuators) for problem in problems_of(each, f"actuators.{index}")
    ]
    names = [each.name for each in given.actuators]
    repeated = (index for index, name in enumerate(names) if name in names[:index])
    problems += [Problem(f"actuators.{index}.name", PROBLEMS.message("duplicate.actuator")) for index in repeated]
    if (given.water_depth or given.air_gap) and given.control_fluid_density is None:
        problems.append(Problem("control_fluid_density", PROBLEMS.message("needed.for_fluid_weight")))
    if problems:
        raise DocumentError(problems)
    return given


def calculate(document: Mapping[str, Any]) -> Json:
    given = validate(document)
    needs = [
        need_of(each, f"actuators.{index}", at_larger_volume=given.strokes_at_larger_volume)
        for index, each in enumerate(given.actuators)
    ]
    operating, governing = max(zip((need.pressure for need in needs), given.actuators, strict=True), key=lambda x: x[0])
    head = given.seawater_density * GRAVITY * given.water_depth
    fluid_head = (given.control_fluid_density or 0) * GRAVITY * (given.water_depth + given.air_gap)
    duty = Duty(
        volume=sum(need.volume for need in needs),
        charged=given.supply_pressure + fluid_head,
        minimum=ATMOSPHERE + head + operating + given.pressure_margin,
        ambient=ATMOSPHERE + head,
        precharge=given.precharge_pressure,
    )
    if duty.charged <= duty.minimum:
        least = show(duty.minimum - fluid_head, Measure.GAUGE_PRESSURE, given.units)
        raise DocumentError(
            [
                Problem(
                    "supply_pressure",
                    PROBLEMS.message("too_small.supply_for_actuator", name=governing.name, least=least),
                )
            ]
        )
    sized = SizedBank(given, duty, charged_key="supply_pressure")
    steps = list(_working(given, needs, duty, head))
    return result_of("hydraulic_sizing", sized, steps) | {
        "hydrostatic_head": head,
        "control_fluid_head": fluid_head,
        "operating_pressure": operating,
        "shear_pressure": max((need.shear_pressure for need in needs if need.shear_pressure), default=None),
        "governing_actuator": governing.name,
        "actuators": [
            {"name": each.name, "count": each.count, "volume": need.volume}
            | {"operating_pressure": need.pressure, "shear_pressure": need.shear_pressure}
            for each, need in zip(given.actuators, needs, strict=True)
        ],
    }


def _working(given: Sizing, needs: list[Need], duty: Duty, head: float) -> Iterator[Json]:
    yield from (need.volume_step for need in needs)
    volumes, pattern = (volume(need.volume) for need in needs), " + ".join(["{}"] * len(needs))
    yield step("functional_volume", "Functional volume", "Sum over actuators", volume(duty.volume), pattern, *volumes)
    yield from (each for need in needs for each in need.pressure_steps)
    depth, gap = (given.water_depth, Measure.DISTANCE), (given.air_gap, Measure.DISTANCE)
    if head:
        formula, sea = "Seawater density × g × depth", density(given.seawater_density)
        yield step("hydrostatic_head", "Hydrostatic head", formula, difference(head), "{} × g × {}", sea, depth)
    yield step(
        "minimum_operating_pressure",
        "Minimum operating pressure",
        "Highest actuator pressure + margin + hydrostatic head + atmosphere",
        absolute(duty.minimum),
        "{} + {} + {} + {}",
        *map(difference, (max(need.pressure for need in needs), given.pressure_margin, head)),
        absolute(ATMOSPHERE),
    )
    if given.control_fluid_density and (given.water_depth or given.air_gap):
        yield step(
            "charged_pressure",
            "Charged pressure",
            "Supply + control fluid density × g × (depth + air gap)",
            absolute(duty.charged),
            "{} + {} × g × ({} + {})",
            *(absolute(given.supply_pressure), density(given.control_fluid_density), depth, gap),
        )
    else:
        formula, terms = "Supply + atmosphere", ((duty.charged, Measure.GAUGE_PRESSURE), absolute(ATMOSPHERE))
        yield step("charged_pressure", "Charged pressure", formula, absolute(duty.charged), "{} + {}", *terms)
