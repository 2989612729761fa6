"""The fluid and the pressure that each actuator needs."""

from collections.abc import Iterator
from dataclasses import dataclass

from sifcalc.documents import Json
from sifcalc.errors import Problem
from sifcalc.hydraulics.sizing.document import Actuator, Shear
from sifcalc.hydraulics.sizing.problem_texts import PROBLEMS
from sifcalc.hydraulics.sizing.working import Term, difference, step, volume
from sifcalc.hydraulics.units import Measure

PIPE_FACTOR = 2.92  # inferred from a published result; times OD² − ID² in in², it is about a pipe's weight in lb/ft


@dataclass(frozen=True)
class Need:
    """`pressure` is above the surrounding sea or air: the highest of those that the actuator's data give."""

    volume: float
    pressure: float
    shear_pressure: float | None
    volume_step: Json
    pressure_steps: list[Json]


def shear_pressure(ram: Shear) -> float:
    """(C3 × 2.92 (OD² − ID²) × yield + well pressure × C2) / C1. Empirical: it holds for what C3 was measured on."""
    cutting = ram.constant * PIPE_FACTOR * (ram.outer_diameter**2 - ram.inner_diameter**2) * ram.yield_strength
    return (cutting + ram.well_pressure * ram.rod_area) / ram.closing_area


def problems_of(actuator: Actuator, place: str) -> Iterator[Problem]:
    if actuator.working_pressure and not actuator.closing_ratio:
        yield Problem(f"{place}.closing_ratio", PROBLEMS.message("needed.closing_ratio"))
    elif actuator.closing_ratio and not actuator.working_pressure:
        yield Problem(f"{place}.working_pressure", PROBLEMS.message("needed.working_pressure"))
    elif not (actuator.operating_pressure or actuator.closing_ratio or actuator.shear):
        yield Problem(f"{place}.operating_pressure", PROBLEMS.message("one_of.actuator_pressure"))
    if ram := actuator.shear:
        if ram.inner_diameter >= ram.outer_diameter:
            yield Problem(f"{place}.shear.inner_diameter", PROBLEMS.message("too_large.inner_diameter"))
        if ram.rod_area >= ram.closing_area:
            yield Problem(f"{place}.shear.rod_area", PROBLEMS.message("too_large.rod_area"))


def need_of(actuator: Actuator, place: str, *, at_larger_volume: bool) -> Need:
    closing, opening = actuator.close_volume, actuator.open_volume
    formula = "Count × (closings × close volume + openings × open volume)"
    if at_larger_volume:
        closing = opening = max(closing, opening)
        formula = "Count × (closings + openings), each at the larger volume"
    total = actuator.count * (actuator.closings * closing + actuator.openings * opening)
    terms = actuator.count, actuator.closings, volume(closing), actuator.openings, volume(opening)
    label = f"{actuator.name}: volume"
    volume_step = step(f"{place}.volume", label, formula, volume(total), "{} × ({} × {} + {} × {})", *terms)

    pressures, steps = {}, []

    def add(name: str, value: float, formula: str, pattern: str, *terms: Term) -> None:
        pressures[name] = value
        label = f"{actuator.name}: {name} pressure"
        steps.append(step(f"{place}.{name}_pressure", label, formula, difference(value), pattern, *terms))

    if given := actuator.operating_pressure:
        add("operating", given, "As given", "{}", difference(given))
    if (against := actuator.working_pressure) and (ratio := actuator.closing_ratio):
        add("closing", against / ratio, "Working pressure / closing ratio", "{} / {}", difference(against), ratio)
    if ram := actuator.shear:
        add(
            "shear",
            shear_pressure(ram),
            "(C3 × 2.92 (OD² − ID²) × yield + well pressure × C2) / C1",
            "({} × {} × (({})² − ({})²) × {} + {} × {}) / {}",
            *(ram.constant, PIPE_FACTOR, (ram.outer_diameter, Measure.LENGTH), (ram.inner_diameter, Measure.LENGTH)),
            *((ram.yield_strength, Measure.STRESS), difference(ram.well_pressure)),
            *((ram.rod_area, Measure.AREA), (ram.closing_area, Measure.AREA)),
        )
    return Need(total, max(pressures.values()), pressures.get("shear"), volume_step, steps)
