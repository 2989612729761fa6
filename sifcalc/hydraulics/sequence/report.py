"""A finished trajectory as a result."""

from sifcalc.documents import ENGINE_VERSION, Json
from sifcalc.findings import ERROR, Finding
from sifcalc.hydraulics.sequence.curves import curves
from sifcalc.hydraulics.sequence.document import Sequence, Step
from sifcalc.hydraulics.sequence.finding_texts import FAILURES, TEXTS
from sifcalc.hydraulics.sequence.findings import warnings
from sifcalc.hydraulics.sequence.integration import Trajectory
from sifcalc.hydraulics.sequence.motion import Stroke
from sifcalc.hydraulics.sequence.recharge import Refill
from sifcalc.hydraulics.sequence.wording import seconds
from sifcalc.hydraulics.units import Measure, figure, show


def result_of(trajectory: Trajectory) -> Json:
    sequence, supply = trajectory.sequence, trajectory.circuit.supply
    steps, drawn = (
        [_step(trajectory, step) for step in sequence.steps],
        sum(_volume(each, "drawn") for each in trajectory.strokes),
    )
    failed = [step for step in steps if step["status"] in FAILURES.codes]
    recharge, in_time = _recharge(sequence), curves(trajectory)
    errors = [TEXTS.finding(step["status"], ERROR, step=step["name"], **step["message"].parameters) for step in failed]
    if recharge and not recharge["meets_limit"]:
        errors.append(Finding(recharge["message"], ERROR))
    total = None if failed else max(step["end"] for step in steps)
    verdict = [] if total is None else [f"The sequence ends after {seconds(total)}."]
    verdict += [each.message for each in errors[: len(failed)]] + ([recharge["message"]] if recharge else [])
    return {
        "kind": "hydraulic_sequence",
        "name": sequence.name,
        "engine_version": ENGINE_VERSION,
        "units": sequence.units,
        "status": "failed" if errors else "completed",
        "verdict": " ".join(verdict),
        "total_time": total,
        "steps": steps,
        "actuators": [_actuator(stroke) for stroke in trajectory.strokes],
        "supply": {
            "ambient_pressure": sequence.ambient_pressure,
            "start_pressure": supply.start,
            "end_pressure": supply.pressure(drawn),
            "stored_volume": supply.liquid if sequence.bank else None,
            "drawn_volume": drawn,
            "returned_volume": sum(_volume(stroke, "returned") for stroke in trajectory.strokes),
        },
        "recharge": recharge,
        "curves": in_time,
        "findings": [each.as_json() for each in (*errors, *warnings(trajectory, in_time, recharge))],
    }


def _volume(stroke: Stroke, way: str) -> float:
    return max(stroke.position, 0.0) * getattr(stroke.cylinder, way)


def _actuator(stroke: Stroke) -> Json:
    actuator = stroke.cylinder.actuator
    status = stroke.failure or ("not_started" if stroke.start is None else "completed")
    return {
        "name": actuator.name,
        "step": actuator.step,
        "count": actuator.count,
        "status": status,
        "start": stroke.start,
        "end": stroke.end if status == "completed" else None,
        "stroke": round(max(stroke.position, 0.0), 9),
        "drawn_volume": _volume(stroke, "drawn"),
        "force_margin": stroke.least_margin if status == "completed" else None,
    }


def _step(trajectory: Trajectory, step: Step) -> Json:
    strokes, ready, end = trajectory.strokes_of(step.name), trajectory.ready_at(step), trajectory.end_of(step.name)
    entry = {"name": step.name, "after": step.after, "start": strokes[0].start, "end": end, "duration": None}
    if ready is None:
        awaited = next(name for name in step.after if trajectory.end_of(name) is None)
        return entry | {"status": "not_started", "message": f"It never starts, because {awaited} does not end."}
    if end is not None:
        return entry | {"status": "completed", "duration": end - ready, "message": ""}
    first = min((stroke for stroke in strokes if stroke.failure), key=lambda stroke: stroke.end or 0.0)
    place = f"{min(max(round(100 * first.position, 1), 0), 99.9):g} %"
    message = FAILURES.message(
        first.failure, name=first.cylinder.actuator.name, place=place, limit=figure(trajectory.sequence.time_limit)
    )
    return entry | {"status": first.failure, "message": message}


def _recharge(sequence: Sequence) -> Json | None:
    if sequence.recharge is None or sequence.bank is None:
        return None
    found = Refill(sequence.recharge, sequence.bank, sequence.fluid).result()
    if found["status"] == "completed":
        time, limit = seconds(found["time"]), figure(found["limit"], 6)
        if found["meets_limit"]:
            return found | {"message": f"The recharge takes {time}, within its limit of {limit} s."}
        message = TEXTS.message("recharge_failed.too_slow", time=time, limit=limit)
    elif found["status"] == "pumps_cut_out":
        volume = show(found["cut_out_volume"], Measure.VOLUME, sequence.units)
        pressure = show(found["cut_out_pressure"], Measure.ABSOLUTE_PRESSURE, sequence.units)
        message = TEXTS.message("recharge_failed.pumps_cut_out", volume=volume, pressure=pressure)
    else:
        message = TEXTS.message("recharge_failed.never_begins")
    return found | {"message": message}
