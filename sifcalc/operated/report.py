"""The result of an `as_operated` document."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from sifcalc.documents import ENGINE_VERSION, Json
from sifcalc.errors import DocumentError
from sifcalc.operated.criterion import Judgement
from sifcalc.operated.curve import TimeCurve
from sifcalc.operated.history import History, inside_sif, read_history, within
from sifcalc.operated.model import Operation
from sifcalc.sif.verdict import format_distinctly, listing
from sifcalc.units import HOURS_PER_YEAR, format_scientific

FIGURES = {"running": "running {}", "mean_to_date": "mean to date"}


def judged(document: Mapping[str, Any]) -> Judgement:
    history = read_history(document)
    try:
        operation = Operation(history)
    except DocumentError as error:
        raise inside_sif(error) from None
    return Judgement(operation)


def _late(history: History) -> Iterator[Json]:
    """Each instrument's tests that are later than the design assumes, and each that has outlived the mission."""
    for instrument, element in history.parts.elements.items():
        renewals = history.replacements[instrument]
        proofs = renewals + history.proof_tests[instrument]
        if element.certificate:
            checks = {} if element.human else {"proof": (proofs, element.proof_test_interval)}
        else:
            checks = {"proof": (proofs, element.proof_test_interval)} if element.lambda_du else {}
            if element.partial_credit:
                checks["partial"] = (proofs + history.partial_tests[instrument], element.partial_test_interval)
            if element.proof_test_coverage < 1:
                checks["overhaul"] = (renewals, history.sif.mission_time)
        for kind, (times, interval) in checks.items():
            last = max(times, default=None)
            if history.now > (due := (last or 0.0) + interval) * (1 + 1e-9):
                names = {"name": element.name, "tag": element.tag or None, "path": element.path}
                yield names | {"kind": kind, "interval": interval, "last": last, "due": due}


def _causes(result: Json) -> list[str]:
    causes = []
    for kind, words in (("proof", "proof test"), ("partial", "partial test"), ("overhaul", "overhaul")):
        if names := listing(item["tag"] or item["name"] for item in result["late"] if item["kind"] == kind):
            causes.append(f"The {words} of {names} is late.")
    added = result["as_operated"]["from_outages"]
    if not causes and result["as_operated"]["running"] - added > result["design"]["mean"] * (1 + 1e-6):
        causes.append("The channels are not tested in turn, as the design assumes.")
    if added:
        causes.append(f"Bypasses and known failures in the last year add {format_scientific(added)}.")
    return causes


def verdict(result: Json, when: Callable[[float], str] = lambda hours: f"at {hours:,.0f} h", fault: str = "") -> str:
    """`when` words a time, such as "on 3 May 2027". `fault` tells of one that the document does not hold."""
    name, unit = ("PFDavg", "") if result["measure"] == "pfd_avg" else ("PFH", " /h")
    figures, limit, missed = result["as_operated"], result["target"], result["missed_by"]
    sentences = ["The function cannot act now: it is bypassed or has failed."] if result["defeated_now"] else []
    if result["degraded_now"] and not result["defeated_now"]:
        sentences.append("A channel is bypassed or has failed, so the function has less redundancy than designed.")
    sentences += [fault] if fault else []
    unable = result["defeated_now"] or fault
    if limit is None:
        sentences.append(f"The running {name} is {format_scientific(figures['running'])}{unit}. No target is set.")
    elif missed == "design":
        value, allowed = format_distinctly(result["design"]["mean"], limit)
        reason = f": its exact {name} is {value}{unit} against {allowed}" if result["design"]["mean"] >= limit else ""
        sentences.append(f"The design itself misses the target{reason}. No testing on schedule makes up for that.")
    elif not result["meets_target"]:
        value, allowed = format_distinctly(figures[missed], limit)
        label = FIGURES[missed].format(name)
        sentences.append(f"As operated, the target is missed: the {label} is {value}{unit} against {allowed}{unit}.")
    else:
        value, allowed = format_distinctly(figures["running"], limit)
        lead = "The averages are still within the target" if unable else "As operated, the target is met"
        sentences.append(f"{lead}: the running {name} is {value}{unit} against {allowed}{unit}.")
        if result["miss_time"] is None:
            sentences.append(f"Even if nothing is done, it is still met {when(result['horizon'])}.")
        else:
            sentences.append(f"If nothing is done, it will be missed {when(result['miss_time'])}.")
    return " ".join(sentences + _causes(result))


def _to_date(curve: TimeCurve, now: float) -> Json:
    value = curve.value(now)
    return {"now": value, "mean_to_date": float(curve.integral(np.array([now]))[0]) / now if now else value}


def _curves(operation: Operation, miss_time: float | None) -> Json:
    """The forecast runs past the miss, unless that is so far off that it would squeeze the history."""
    now = operation.now
    ahead = max(now / 4, HOURS_PER_YEAR)
    if miss_time is not None and miss_time - now < max(now, 10 * HOURS_PER_YEAR):
        ahead = max(ahead, 1.15 * (miss_time - now))
    end = min(now + ahead, operation.horizon)
    return {
        "as_operated": operation.operated.curve(0.0, now),
        "forecast": operation.operated.curve(now, end),
        "design": operation.design.curve(0.0, end),
    }


def calculate(document: Mapping[str, Any]) -> Json:
    judgement = judged(document)
    operation, miss = judgement.operation, judgement.miss
    sif, now = operation.sif, operation.now
    running = {"running": judgement.running, "from_outages": judgement.from_outages}
    result: Json = {
        "kind": "as_operated",
        "name": sif.name,
        "engine_version": ENGINE_VERSION,
        "mode": sif.mode,
        "measure": sif.measure,
        "now": now,
        "horizon": operation.horizon,
        "target": judgement.limit,
        "meets_target": None if judgement.limit is None else not judgement.missed_now,
        "miss_time": miss.time if miss else None,
        "missed_by": miss.figure if miss else None,
        "as_operated": running | _to_date(operation.operated, now),
        "design": {"mean": operation.design_mean} | _to_date(operation.design, now),
        "defeated_now": operation.defeated_now,
        "degraded_now": any(within(spans, np.array([now]))[0] for spans in operation.history.outages.values()),
        "hours_defeated": operation.hours_defeated,
        "late": sorted(_late(operation.history), key=lambda item: item["due"]),
    }
    return result | {"verdict": verdict(result), "curves": _curves(operation, result["miss_time"])}


def summary(result: Mapping[str, Any]) -> str:
    mean, instant = ("PFDavg", "PFD") if result["measure"] == "pfd_avg" else ("PFH", "PFH")
    real, designed = result["as_operated"], result["design"]
    rows = [
        (f"Running {mean}", real["running"], designed["mean"]),
        ("Mean to date", real["mean_to_date"], designed["mean_to_date"]),
        (f"{instant} now", real["now"], designed["now"]),
    ]
    table = [f"{label:<16}{format_scientific(a):>13}{format_scientific(b):>13}" for label, a, b in rows]
    return "\n".join(
        [result["name"], result["verdict"], "", f"{'As operated':>29}{'As designed':>13}", *table]
    ).lstrip()
