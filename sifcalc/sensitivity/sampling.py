"""Uncertain failure data, carried through to the SIF's figure and verdict."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from sifcalc.distributions import Array, Distribution, Gamma, Lognormal, draw_levels, estimate
from sifcalc.documents import Json
from sifcalc.errors import refusal
from sifcalc.sensitivity.problem_texts import PROBLEMS
from sifcalc.sensitivity.study import Study, changed, names_of, part_at, read
from sifcalc.sif import limits
from sifcalc.sif.model import Element
from sifcalc.sif.outcome import assess
from sifcalc.units import Dimension, parse_quantity

SAMPLE_COUNTS = (128, 256, 512, 1024, 2048, 4096, 8192)
DEFAULT_SEED = 1
MAX_SEED = 2**32 - 1
USUAL_WORK = 75_000_000  # what the default number of samples may take
LEVELS = {"median": 0.5, "upper_70": 0.7, "upper_90": 0.9}
_PERCENTILES = (1, *range(5, 100, 5), 99)
_HIGHEST_RATE = 0.999 * limits.MAX_RATE


@dataclass(frozen=True)
class _Uncertain:
    elements: list[Element]
    distribution: Distribution
    assumed: bool
    draw: int  # the same for all elements with the same failure data


def _stated(study: Study, element: Element) -> Distribution | None:
    given = part_at(study.document, element.path)
    factor, shape = given.get("error_factor"), given.get("gamma_shape")
    if factor is not None and shape is not None:
        raise refusal(f"{element.path}.gamma_shape", PROBLEMS.message("one_of.spread"))
    if factor is not None:
        return Lognormal(parse_quantity(factor, Dimension.NUMBER))
    return None if shape is None else Gamma(parse_quantity(shape, Dimension.NUMBER))


def _sort_devices(study: Study, assumed: Distribution | None) -> tuple[list[_Uncertain], list[str]]:
    """The uncertain devices, and the names of those held fixed."""
    uncertain: list[_Uncertain] = []
    fixed: list[str] = []
    for elements in study.devices():
        draw = len({device.draw for device in uncertain})
        by_distribution: dict[Distribution | None, list[Element]] = defaultdict(list)
        for element in elements:
            by_distribution[_stated(study, element)].append(element)
        for stated, alike in by_distribution.items():
            if distribution := stated or assumed:
                uncertain.append(_Uncertain(alike, distribution, stated is None, draw))
            else:
                fixed += [element.name for element in alike]
    return uncertain, list(dict.fromkeys(fixed))


def _scaled(element: Element, factor: float) -> Json:
    """All of a device's rates move together, which keeps its safe failure fraction and so its architecture."""
    keys: Json = {key: getattr(element, key) for key in ("lambda_du", "lambda_dd", "lambda_su", "lambda_sd")}
    certificate = element.certificate
    if certificate and certificate.pfh is not None:
        keys["pfh"] = certificate.pfh
    keys = {key: min(rate * factor, _HIGHEST_RATE) for key, rate in keys.items()}
    if certificate and certificate.pfd_avg is not None:
        keys["pfd_avg"] = min(certificate.pfd_avg * factor, 1.0)
    return keys | {"lambda_total": None}


def _sample_count(study: Study, samples: int | None) -> int:
    if samples is None:
        affordable = USUAL_WORK // study.work(study.sif)
        samples = max((count for count in SAMPLE_COUNTS if count <= affordable), default=SAMPLE_COUNTS[0])
    elif samples not in SAMPLE_COUNTS:
        raise refusal("samples", PROBLEMS.message("unknown_choice.samples", choices=", ".join(map(str, SAMPLE_COUNTS))))
    fewer = samples > SAMPLE_COUNTS[0]
    study.plan(samples, "samples", "Ask for fewer samples." if fewer else "Use a formula method, or a shorter mission.")
    return int(samples)


def _chance(study: Study, met: Array) -> Json | None:
    if study.sif.target is None:
        return None
    chance = estimate(met, np.mean)
    # Replicates can agree by luck, but nothing finer than one sample has been seen.
    return chance | {"standard_error": 0.0 if study.barred() else max(chance["standard_error"], 1 / len(met))}


def _tail_notes(devices: list[_Uncertain], factors: list[Array], mean: dict[str, float]) -> list[str]:
    missed = [e for device, drawn in zip(devices, factors, strict=True) if drawn.mean() < 0.95 for e in device.elements]
    if missed or mean["standard_error"] > 0.1 * mean["value"]:
        whose = f" of {names_of(missed)}" if missed else ""
        return [f"The samples barely reach the long upper tail{whose}, so the mean may be too low. Rely on the bounds."]
    return []


def uncertainty(
    document: Mapping[str, Any],
    *,
    assumed_error_factor: object = None,
    samples: int | None = None,
    seed: int = DEFAULT_SEED,
) -> Json:
    """The distribution of the figure. With no uncertain device nothing is sampled, and the estimates are None.

    `assumed_error_factor` is for the devices that state no uncertainty; without it they are held fixed.
    """
    seed = int(read("seed", seed, Dimension.NUMBER, 0, MAX_SEED))
    assumed = None
    if assumed_error_factor is not None:
        assumed = read("assumed_error_factor", assumed_error_factor, Dimension.NUMBER, 1, limits.MAX_ERROR_FACTOR)
    study = Study(document)
    devices, fixed = _sort_devices(study, Lognormal(assumed) if assumed else None)
    result = study.heading() | {
        "seed": seed,
        "samples": 0,
        "assumed_error_factor": assumed,
        "uncertain": [
            {"name": names_of(d.elements), "distribution": str(d.distribution), "assumed": d.assumed} for d in devices
        ],
        "held_fixed": fixed,
        **dict.fromkeys(["mean", *LEVELS, "probability_of_meeting_target"]),
        "percentiles": [],
        "notes": study.notes(),
    }
    if not devices:
        return result
    count = _sample_count(study, samples)
    levels = draw_levels(count, devices[-1].draw + 1, seed)
    factors = [device.distribution.quantiles(levels[:, device.draw]) for device in devices]
    figures, met = np.empty(count), np.empty(count)
    for row in range(count):
        changes = {
            element.path: _scaled(element, float(drawn[row]))
            for device, drawn in zip(devices, factors, strict=True)
            for element in device.elements
        }
        outcome = assess(changed(document, changes))
        figures[row], met[row] = getattr(outcome, study.sif.judged_by), bool(outcome.meets_target)
    if study.barred():
        met[:] = 0  # a draw that underflows to zero has no safe failure fraction, and must not slip through
    mean = estimate(figures, np.mean)
    return result | {
        "samples": count,
        "mean": mean,
        **{name: estimate(figures, partial(np.quantile, q=level)) for name, level in LEVELS.items()},
        "probability_of_meeting_target": _chance(study, met),
        "percentiles": [{"level": p / 100, "figure": float(np.percentile(figures, p))} for p in _PERCENTILES],
        "notes": study.notes() + _tail_notes(devices, factors, mean),
    }
