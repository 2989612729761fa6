"""Where a result may be kinder than the equipment."""

import math
from collections.abc import Iterator

from sifcalc.documents import Json
from sifcalc.hydraulics.sequence.document import Sequence
from sifcalc.hydraulics.sequence.integration import Trajectory
from sifcalc.hydraulics.sequence.motion import Stroke
from sifcalc.hydraulics.sequence.recharge import head_of
from sifcalc.hydraulics.units import Measure, figure, show

Finding = tuple[str, str]
NOTICEABLE = 0.05  # of a stroke's volume or time
THIN_MARGIN = 0.1


def warnings(trajectory: Trajectory, curves: Json, recharge: Json | None) -> Iterator[Finding]:
    yield from _starting_pressure(trajectory.sequence)
    yield from _barely_recharged(trajectory.sequence, recharge)
    for stroke in trajectory.strokes:
        if stroke.end is not None and not stroke.failure:
            yield from _moving_back(stroke, curves)
            yield from _long_line(trajectory, stroke)
            yield from _thin_margin(stroke)
    if (
        trajectory.circuit.supply.liquid * (1 - THIN_MARGIN)
        < trajectory.circuit.demand
        <= trajectory.circuit.supply.liquid
    ):
        yield "little_liquid_left", "The sequence takes more than 90 % of the liquid in the bank."


def _barely_recharged(sequence: Sequence, recharge: Json | None) -> Iterator[Finding]:
    if recharge and recharge["time"] is not None and recharge["time"] > (1 - NOTICEABLE) * recharge["cut_out_time"]:
        volume = show(recharge["cut_out_volume"], Measure.VOLUME, sequence.units)
        message = f"The pumps cut out after {volume}, only just beyond the goal of the recharge."
        yield "barely_recharged", f"{message} A slightly lower cut-out would never complete it."


def _starting_pressure(sequence: Sequence) -> Iterator[Finding]:
    if sequence.recharge:
        lowest = max(pump.cut_in for pump in sequence.recharge.pumps) + head_of(sequence.recharge, sequence.fluid)
        if lowest < sequence.supply_pressure * (1 - 1e-3):
            start, low = (
                show(each, Measure.ABSOLUTE_PRESSURE, sequence.units) for each in (sequence.supply_pressure, lowest)
            )
            message = f"The bank starts at {start}, but can fall to {low} before a pump cuts in."
            yield "starts_above_cut_in", f"{message} Start from there for the worst case."


def _moving_back(stroke: Stroke, curves: Json) -> Iterator[Finding]:
    cylinder, name = stroke.cylinder, stroke.cylinder.actuator.name
    if stroke.was_held:
        message = f"{name} halts while other actuators take the pressure. It is assumed not to slip back meanwhile."
        yield "halts", message
    later = [
        pressure
        for time, pressure in zip(curves["time"], curves["manifold_pressure"], strict=True)
        if time > (stroke.end or 0.0) * (1 + 1e-5)
    ]
    if cylinder.spring(1) < 0 and later and cylinder.inlet_area * min(later) < -cylinder.spring(1):
        message = f"After its stroke the pressure falls too low to hold {name} against its spring."
        yield "may_move_back", f"{message} It is assumed to stay."


def _long_line(trajectory: Trajectory, stroke: Stroke) -> Iterator[Finding]:
    """The model's liquid is rigid, so it leaves out filling a line to pressure and the time that a wave takes."""
    circuit, cylinder, fluid = trajectory.circuit, stroke.cylinder, trajectory.sequence.fluid
    swept = cylinder.actuator.area * cylinder.stroke
    squeezed = (cylinder.inlet.volume + swept) * circuit.working_pressure / fluid.bulk_modulus
    shared = circuit.supply_line if cylinder.drawn else circuit.return_line
    length = sum(pipe.line.length for pipe in (shared, cylinder.inlet) if pipe.line)
    wave = length / math.sqrt(fluid.bulk_modulus / fluid.density)
    share = max(squeezed / swept, wave / ((stroke.end or 0.0) - (stroke.start or 0.0)))
    if share > NOTICEABLE:
        message = (
            f"The give of the liquid in the lines of {cylinder.actuator.name} is not simulated, and could add "
            f"{figure(100 * share, 2)} % or more to its time. Allow for it with a delay, or measure the stroke."
        )
        yield "compressibility", message


def _thin_margin(stroke: Stroke) -> Iterator[Finding]:
    if stroke.least_margin < THIN_MARGIN:
        spare = figure(100 * stroke.least_margin, 2)
        yield "near_stall", f"{stroke.cylinder.actuator.name} comes within {spare} % of its driving force of stalling."
