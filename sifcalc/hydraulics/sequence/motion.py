"""The equations of motion between two events."""

from dataclasses import dataclass

import numpy as np

from sifcalc.hydraulics.sequence.circuit import Array, Circuit, Cylinder, Headers

STALL_MARGIN = 1e-3  # of the driving force. With less to spare, an actuator would creep for ever.
SLACK = 1e-6  # between halting and moving on, so that the two cannot alternate without end
DRY = 1e-9  # the share of its liquid at which a bank counts as empty


@dataclass
class Stroke:
    """How far one set of actuators has got."""

    cylinder: Cylinder
    start: float | None = None
    end: float | None = None
    failure: str = ""
    position: float = 0.0
    speed: float = 0.0
    leg: int = 0
    held: bool = False  # at rest while others take the pressure
    was_held: bool = False
    least_margin: float = 1.0  # the force to spare at rest, over the driving force

    @property
    def is_under_way(self) -> bool:
        return self.start is not None and self.end is None


class Motion:
    """The strokes under way from `start`. The state is their positions, then their speeds; time counts from `start`."""

    def __init__(self, circuit: Circuit, strokes: list[Stroke], start: float) -> None:
        self.circuit, self.start = circuit, start
        self.strokes = [stroke for stroke in strokes if stroke.is_under_way]
        self.size = len(self.strokes)
        self.cylinders = [stroke.cylinder for stroke in self.strokes]
        self.state = np.array([each.position for each in self.strokes] + [each.speed for each in self.strokes])
        self.resting = {stroke.cylinder: stroke.position for stroke in strokes if not stroke.is_under_way}
        self.legs, self.held = [each.leg for each in self.strokes], [each.held for each in self.strokes]
        self._ages = [start - (each.start or 0.0) for each in self.strokes]
        self._drawn_before = sum(cylinder.drawn * position for cylinder, position in self.resting.items())
        self._scales = [circuit.driving_force(cylinder) for cylinder in self.cylinders]
        self._inertia = circuit.inertia(self.cylinders)
        moving = np.flatnonzero(np.logical_not(self.held))
        self._mobility = np.zeros((self.size, self.size))
        self._mobility[np.ix_(moving, moving)] = np.linalg.inv(self._inertia[np.ix_(moving, moving)])

    def drawn(self, state: list[float]) -> float:
        return self._drawn_before + sum(each.drawn * at for each, at in zip(self.cylinders, state, strict=False))

    def headers(self, state: list[float]) -> Headers:
        inflow = outflow = 0.0
        for cylinder, speed in zip(self.cylinders, state[self.size :], strict=True):
            inflow += cylinder.drawn * speed
            outflow += cylinder.returned * speed
        return self.circuit.headers(self.drawn(state), inflow, outflow)

    def forces(self, time: float, state: list[float]) -> list[float]:
        headers, forces = self.headers(state), []
        for index, cylinder in enumerate(self.cylinders):
            way_in, way_out = cylinder.losses(state[self.size + index], self._ages[index] + time)
            push = cylinder.inlet_area * (headers.manifold - way_in) - cylinder.outlet_area * (headers.drain + way_out)
            forces.append(push - cylinder.resistance(state[index], self.legs[index]))
        return forces

    def rates(self, time: float, state: Array) -> Array:
        return np.concatenate((state[self.size :], self._mobility @ self.forces(time, state.tolist())))

    def chamber_pressure(self, index: int, time: float, state: list[float]) -> float:
        """On the actuator's `area`: what balances the piston, leaving out inertia."""
        cylinder, headers = self.cylinders[index], self.headers(state)
        resistance = cylinder.resistance(state[index], self.legs[index])
        if not cylinder.inlet_area:
            return -resistance / cylinder.outlet_area
        if self.held[index]:
            return headers.manifold
        _, way_out = cylinder.losses(state[self.size + index], self._ages[index] + time)
        return (resistance + cylinder.outlet_area * (headers.drain + way_out)) / cylinder.inlet_area

    def margins(self, state: list[float]) -> list[float]:
        """What each has to spare if nothing flowed. Momentum is given no credit for passing a peak of the load."""
        pressure, back = self.circuit.at_rest(self.drawn(state)), self.circuit.sequence.back_pressure
        return [
            (each.inlet_area * pressure - each.outlet_area * back - each.resistance(at, leg)) / scale - STALL_MARGIN
            for each, at, leg, scale in zip(self.cylinders, state, self.legs, self._scales, strict=False)
        ]

    def force_imbalances(self, time: float, state: list[float]) -> list[float]:
        """The unbalanced force on each that is held, over its driving force."""
        forces = np.array(self.forces(time, state))
        return list((forces - self._inertia @ (self._mobility @ forces)) / self._scales)

    def liquid_left(self, state: list[float]) -> float:
        return 1 - self.drawn(state) / self.circuit.supply.liquid

    def distance_to_event(self, time: float, array: Array) -> float:
        """Positive until a corner of a load or the end of a stroke, a stall, a halt, a restart or an empty bank."""
        state = array.tolist()
        distances = self.margins(state)
        distances += [
            each.corners[leg + 1] - at for each, leg, at in zip(self.cylinders, self.legs, state, strict=False)
        ]
        distances += [speed + SLACK for speed, held in zip(state[self.size :], self.held, strict=True) if not held]
        if any(self.held):
            distances += [
                SLACK - imbalance
                for imbalance, held in zip(self.force_imbalances(time, state), self.held, strict=True)
                if held
            ]
        if any(cylinder.drawn for cylinder in self.cylinders):
            distances.append(self.liquid_left(state))
        return min(distances)
