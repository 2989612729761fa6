"""Where a result may be kinder than the equipment."""

import math
from collections.abc import Iterator

from sifcalc.documents import Json
from sifcalc.findings import WARNING, Finding
from sifcalc.hydraulics.sequence.document import Sequence
from sifcalc.hydraulics.sequence.finding_texts import TEXTS
from sifcalc.hydraulics.sequence.integration import Trajectory
from sifcalc.hydraulics.sequence.motion import Stroke
from sifcalc.hydraulics.sequence.recharge import head_of
from sifcalc.hydraulics.units import Measure, figure, show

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
    liquid = trajectory.circuit.supply.liquid
    if liquid * (1 - THIN_MARGIN) < trajectory.circuit.demand <= liquid:
        yield TEXTS.finding("little_liquid_left", WARNING)


def _barely_recharged(sequence: Sequence, recharge: Json | None) -> Iterator[Finding]:
    if recharge and recharge["time"] is not None and recharge["time"] > (1 - NOTICEABLE) * recharge["cut_out_time"]:
        volume = show(recharge["cut_out_volume"], Measure.VOLUME, sequence.units)
        yield TEXTS.finding("barely_recharged", WARNING, volume=volume)


def _starting_pressure(sequence: Sequence) -> Iterator[Finding]:
    if sequence.recharge:
        lowest = max(pump.cut_in for pump in sequence.recharge.pumps) + head_of(sequence.recharge, sequence.fluid)
        if lowest < sequence.supply_pressure * (1 - 1e-3):
            start, low = (
                show(each, Measure.ABSOLUTE_PRESSURE, sequence.units) for each in (sequence.supply_pressure, lowest)
            )
            yield TEXTS.finding("starts_above_cut_in", WARNING, start=start, low=low)


def _moving_back(stroke: Stroke, curves: Json) -> Iterator[Finding]:
    cylinder, name = stroke.cylinder, stroke.cylinder.actuator.name
    if stroke.was_held:
        yield TEXTS.finding("halts", WARNING, name=name)
    later = [
        pressure
        for time, pressure in zip(curves["time"], curves["manifold_pressure"], strict=True)
        if time > (stroke.end or 0.0) * (1 + 1e-5)
    ]
    if cylinder.spring(1) < 0 and later and cylinder.inlet_area * min(later) < -cylinder.spring(1):
        yield TEXTS.finding("may_move_back", WARNING, name=name)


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
        yield TEXTS.finding("compressibility", WARNING, name=cylinder.actuator.name, percent=figure(100 * share, 2))


def _thin_margin(stroke: Stroke) -> Iterator[Finding]:
    if stroke.least_margin < THIN_MARGIN:
        spare = figure(100 * stroke.least_margin, 2)
        yield TEXTS.finding("near_stall", WARNING, name=stroke.cylinder.actuator.name, spare=spare)
