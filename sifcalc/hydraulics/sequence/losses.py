"""Pressure lost in valves and lines by a flow in m³/s. A loss has the sign of its flow."""

from fluids.fittings import Cv_to_K
from fluids.friction import LAMINAR_TRANSITION_PIPE, Clamond

from sifcalc.hydraulics.sequence.document import Fluid, Line, Valve, circle_area

# The jump from laminar to turbulent friction is bridged up to here, as a flow could otherwise settle on neither side.
FULLY_TURBULENT = 2300


def cv_resistance(cv: float, fluid: Fluid) -> float:
    """R in Δp = R Q². The diameter that K refers to cancels out."""
    return float(Cv_to_K(cv, 1.0)) * fluid.density / 2 / circle_area(1.0) ** 2


def valve_resistance(valve: Valve, fluid: Fluid) -> float:
    """R in Δp = R Q², fully open. An orifice passes Q = Cd A √(2 Δp / ρ)."""
    if valve.orifice is None:
        assert valve.cv is not None
        return cv_resistance(valve.cv, fluid)
    return fluid.density / 2 / (valve.discharge_coefficient * circle_area(valve.orifice)) ** 2


class Pipe:
    """Darcy-Weisbach with Colebrook's friction factor, plus fittings. Without a line it loses nothing."""

    def __init__(self, line: Line | None, fluid: Fluid) -> None:
        self.line = line
        self.volume = self.inertance = 0.0
        if line:
            section = circle_area(line.diameter)
            self.volume = section * line.length
            self.inertance = fluid.density * line.length / section
            self._reynolds_per_flow = line.diameter / section / fluid.viscosity
            self._head_per_square_flow = fluid.density / 2 / section**2
            self._laminar = 64 / self._reynolds_per_flow * line.length / line.diameter

    def loss(self, flow: float) -> float:
        if (line := self.line) is None:
            return 0.0
        size = abs(flow)
        reynolds = size * self._reynolds_per_flow
        wall = self._laminar
        if reynolds > LAMINAR_TRANSITION_PIPE:
            turbulent = Clamond(reynolds, line.roughness / line.diameter) * line.length / line.diameter * size
            share = min(1.0, (reynolds - LAMINAR_TRANSITION_PIPE) / (FULLY_TURBULENT - LAMINAR_TRANSITION_PIPE))
            wall += share * (turbulent - wall)
        return (wall + line.fittings * size) * flow * self._head_per_square_flow
