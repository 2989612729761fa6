"""Whether a SIF meets its target, by one method and without findings or explanation: the path for sweeps."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from sifcalc.bands import MAX_SIL, denoise, sil_from_pfd, sil_from_pfh
from sifcalc.sif.approximate import solve_formula
from sifcalc.sif.architecture import subsystem_sil, systematic_sil
from sifcalc.sif.build import build_sif
from sifcalc.sif.exact import solve_exact
from sifcalc.sif.model import Figures, Sif
from sifcalc.sif.spurious import trip_rate, within_limit


@dataclass(frozen=True)
class Outcome:
    method: str
    pfd_avg: float | None
    pfh: float | None
    probabilistic_sil: int
    architecture_sil: int
    systematic_sil: int | None
    achieved_sil: int
    missed: tuple[str, ...]  # any of "pfd", "pfh" and "sil"
    meets_target: bool | None
    spurious_trip_rate: float
    # No part of `meets_target`. None without a limit, and where missing safe rates could hide a miss.
    within_spurious_trip_limit: bool | None = None
    meets_integrity: bool | None = None  # `meets_target`, leaving the response time aside
    pfh_conditional: float | None = None  # what a PFH target and the SIL band are held against

    @property
    def rrf(self) -> float | None:
        if self.pfd_avg is None:
            return None
        return 1 / self.pfd_avg if self.pfd_avg else math.inf


def can_judge(sif: Sif, figures: Figures) -> bool:
    """Whether `figures` has every figure that the mode and the target need."""
    target = sif.target
    needs_pfd = sif.low_demand or bool(target and target.pfd)
    needs_pfh = not sif.low_demand or bool(target and target.pfh)
    return not (needs_pfd and figures.pfd_avg is None) and not (needs_pfh and figures.pfh is None)


def _exceeds(value: float | None, limit: float | None) -> bool:
    return limit is not None and (value is None or denoise(value) > denoise(limit))


def judge(sif: Sif, method: str, figures: Figures) -> Outcome:
    value = figures.get(sif.judged_by)
    band = sil_from_pfd if sif.low_demand else sil_from_pfh
    probabilistic = 0 if value is None else band(value + sif.reserve)
    trips = trip_rate(sif)
    architecture = min([subsystem_sil(subsystem, sif) for subsystem in sif.subsystems])
    systematic = systematic_sil(sif)
    achieved = min(probabilistic, architecture, MAX_SIL if systematic is None else systematic)
    missed: tuple[str, ...] = ()
    if target := sif.target:
        checks = {
            "pfd": _exceeds(figures.pfd_avg, target.pfd),
            "pfh": _exceeds(figures.get("pfh_conditional"), target.pfh),
            "sil": achieved < target.sil,
        }
        missed = tuple(name for name, failed in checks.items() if failed)
    meets_integrity = not missed if target else None
    return Outcome(
        method=method,
        pfd_avg=figures.pfd_avg,
        pfh=figures.pfh,
        pfh_conditional=figures.get("pfh_conditional"),
        probabilistic_sil=probabilistic,
        architecture_sil=architecture,
        systematic_sil=systematic,
        achieved_sil=achieved,
        missed=missed,
        meets_target=False if sif.response and sif.response.rules_out_a_pass else meets_integrity,
        meets_integrity=meets_integrity,
        spurious_trip_rate=trips,
        within_spurious_trip_limit=within_limit(sif, trips),
    )


def assess(sif: Sif | Mapping[str, Any], method: str | None = None) -> Outcome:
    """The verdict of `calculate`, for a document or a model. A formula that cannot give it yields to `exact`."""
    if not isinstance(sif, Sif):
        sif = build_sif(sif)
    method = method or sif.method
    if method != "exact" and can_judge(sif, figures := solve_formula(sif, method)[""]):
        return judge(sif, method, figures)
    return judge(sif, "exact", solve_exact(sif, parts=False)[""])
