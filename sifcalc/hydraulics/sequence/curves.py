"""Stroke, pressure and flow in time, for charts."""

from collections.abc import Iterator

import numpy as np

from sifcalc.documents import Json
from sifcalc.hydraulics.sequence.integration import Piece, Trajectory
from sifcalc.hydraulics.sequence.motion import DRY

POINTS = 300
HEADERS = {"supply_pressure": "supply", "manifold_pressure": "manifold", "return_pressure": "drain"}
FLOWS = {"supply_flow": "inflow", "return_flow": "outflow"}


def short(value: float) -> float:
    return float(f"{value:.6g}")


def _moments(trajectory: Trajectory) -> Iterator[tuple[Piece, float]]:
    """Evenly spaced, and on both sides of every event."""
    even = np.linspace(0, trajectory.time, POINTS + 1)[1:-1].tolist()
    for piece in trajectory.pieces:
        start = piece.motion.start
        for time in (start, *(each for each in even if start < each < piece.end), piece.end):
            yield piece, time


def curves(trajectory: Trajectory) -> Json:
    cylinders = trajectory.circuit.cylinders
    shared: Json = {key: [] for key in ("time", *HEADERS, *FLOWS)}
    own: list[Json] = [{"name": each.actuator.name, "stroke": [], "pressure": [], "flow": []} for each in cylinders]
    for piece, time in _moments(trajectory):
        motion = piece.motion
        state = piece.state_at(time - motion.start).tolist()
        headers, dry = motion.headers(state), motion.liquid_left(motion.state.tolist()) <= DRY
        shared["time"].append(short(time))
        for key, name in (HEADERS | FLOWS).items():
            shared[key].append(0.0 if dry and name in ("supply", "manifold") else short(getattr(headers, name)))
        for cylinder, curve in zip(cylinders, own, strict=True):
            if cylinder in motion.resting:
                position, pressure, flow = motion.resting[cylinder], None, 0.0
            else:
                index = motion.cylinders.index(cylinder)
                position, flow = state[index], state[motion.size + index] * (cylinder.drawn or cylinder.returned)
                pressure = short(motion.chamber_pressure(index, time - motion.start, state))
            curve["stroke"].append(short(min(max(position, 0.0), 1.0)))
            curve["pressure"].append(pressure)
            curve["flow"].append(short(flow))
    return shared | {"actuators": own}
