"""Why a formula departs from `exact` for one group, found by experiment: remove a feature and see if the gap closes."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from sifcalc.errors import DocumentError
from sifcalc.sif.approximate import failures_per_test, solve_formula
from sifcalc.sif.exact import solve_exact
from sifcalc.sif.model import Element, Figures, Group, Sif, Subsystem
from sifcalc.vote import Vote

CLOSED = 0.02  # a gap this small needs no further reason
MAX_TRIALS = 300  # exact solutions for one SIF
_LEAST_GAIN = 0.005
Case = tuple[Group, float]  # a group and its mission time


def signed(gap: float) -> str:
    """
    >>> signed(-0.123), signed(0.004), signed(-1e-9)
    ('−12 %', '+0.4 %', '0 %')
    """
    size = f"{abs(gap) * 100:,.{0 if abs(gap) >= 0.0995 else 1}f}"
    return "0 %" if size == "0.0" else f"{'−' if gap < 0 else '+'}{size} %"


def _each(change: Callable[[Element], Element]) -> Callable[[Case], Case]:
    def apply(case: Case) -> Case:
        group, mission = case
        return replace(group, channels=tuple(tuple(map(change, channel)) for channel in group.channels)), mission

    return apply


def _setting(**values: Any) -> Callable[[Case], Case]:
    return _each(lambda element: element._replace(**values))


def _whole_intervals(case: Case) -> Case:
    group, mission = case
    longest = max(element.proof_test_interval for element in group.elements())
    return (group, math.ceil(mission / longest - 1e-9) * longest) if longest else case


def _rarer(case: Case) -> Case:
    if failures_per_test(*case) < CLOSED:
        return case
    # Without a lower β, common cause would swamp the vote's own term and hide its error.
    scale = 100.0 ** -case[0].vote.hft

    def rarer(e: Element) -> Element:
        rates = e._replace(lambda_du=e.lambda_du / 100, lambda_dd=e.lambda_dd / 100, least_pfh=e.least_pfh / 100)
        return rates._replace(beta=e.beta * scale, beta_d=e.beta_d * scale)

    return _each(rarer)(case)


@dataclass(frozen=True)
class Suspect:
    code: str
    cause: str
    trial: str
    remove: Callable[[Case], Case]
    methods: tuple[str, ...] = ("iec61508", "simplified", "isa")


_NO_PARTIAL = {"partial_test_interval": 0.0, "partial_test_coverage": 0.0}
_FEATURES = (
    Suspect(
        "staggered_tests",
        "The formula gives no credit for staggered tests.",
        "all channels tested together",
        lambda case: (replace(case[0], staggered=False), case[1]),
    ),
    Suspect("bypass", "The formula leaves out or approximates the bypass.", "no bypass", _setting(bypass_duration=0.0)),
    Suspect(
        "diagnostic_interval",
        "The formula leaves out the wait for diagnostics.",
        "instant diagnostics",
        _setting(diagnostic_interval=0.0),
        ("iec61508",),
    ),
    Suspect(
        "detected_failures",
        "The formula leaves out detected failures, or some of their combinations with hidden ones.",
        "λDD at 0",
        _setting(lambda_dd=0.0),
    ),
    Suspect("repair_time", "The formula leaves out or approximates repair after a test.", "MRT 0", _setting(mrt=0.0)),
    Suspect(
        "partial_tests",
        "The formula folds partial tests into one interval, or gives them no credit.",
        "no partial tests",
        _setting(**_NO_PARTIAL),
    ),
    Suspect(
        "imperfect_tests",
        "The formula approximates failures that proof tests miss.",
        "perfect proof tests",
        _setting(proof_test_coverage=1.0),
    ),
    Suspect(
        "part_interval",
        "The mission ends part-way through a test interval; the formula assumes whole ones.",
        "a mission of whole intervals",
        _whole_intervals,
    ),
)
_LINEAR = "The formula is linear in λτ, which is not small here"
_RARER = "rates 100 times lower and β scaled to match"
# Lower rates shrink other causes too, so they are tried only when no feature helps.
_LAST_RESORTS = (
    Suspect("high_rates", f"{_LINEAR}.", _RARER, _rarer, ("iec61508", "simplified")),
    Suspect("high_rates", f"{_LINEAR}, and takes no (1 − β) off independent failures.", _RARER, _rarer, ("isa",)),
    Suspect("common_cause", "The formula takes no (1 − β) off.", "β at 0", _setting(beta=0.0, beta_d=0.0), ("isa",)),
)


def _distance(gap: float) -> float:
    return abs(math.log(max(1 + gap, 1e-300)))


class Investigation:
    """Trials on the groups of one SIF, each taken on its own. Methods and figures share the exact solutions."""

    def __init__(self, sif: Sif) -> None:
        self.sif = sif
        self._exact: dict[Case, Figures] = {}

    def _gap(self, subsystem: Subsystem, case: Case, method: str, figure: str) -> float | None:
        group, mission = case
        alone = subsystem._replace(vote=Vote(1, 1), groups=(group,), beta=0.0, beta_d=0.0)
        sif = self.sif._replace(subsystems=(alone,), mission_time=mission)
        if case not in self._exact:
            if len(self._exact) >= MAX_TRIALS:
                return None
            try:
                self._exact[case] = solve_exact(sif, parts=False)[""]
            except DocumentError:  # the trial is past the engine's limits
                self._exact[case] = Figures()
        exact, value = self._exact[case].get(figure), solve_formula(sif, method)[""].get(figure)
        return value / exact - 1 if exact and value is not None else None

    def _best(
        self, subsystem: Subsystem, case: Case, gap: float, method: str, figure: str, tried: set[str]
    ) -> tuple[Suspect, Case, float] | None:
        for suspects in (_FEATURES, _LAST_RESORTS):
            trials = [
                (suspect, changed, left)
                for suspect in suspects
                if method in suspect.methods
                and suspect.code not in tried
                and (changed := suspect.remove(case)) != case
                and (left := self._gap(subsystem, changed, method, figure)) is not None
                and _distance(left) < 0.85 * _distance(gap) - _LEAST_GAIN
            ]
            if trials:
                return min(trials, key=lambda trial: _distance(trial[2]))
        return None

    def reasons(self, subsystem: Subsystem, group: Group, method: str, figure: str, gap: float) -> list[dict[str, Any]]:
        """Each with `code`, `message` and `remaining`, the gap once it and those before it are removed."""
        case: Case = (group, self.sif.mission_time)
        found: list[dict[str, Any]] = []

        def note(code: str, cause: str, trial: str, left: float) -> float:
            also = " as well" if found else ""
            message = f"{cause} With {trial}{also}, the gap goes from {signed(gap)} to {signed(left)}."
            found.append({"code": code, "message": message, "remaining": left})
            return left

        alone = self._gap(subsystem, case, method, figure)
        if alone is not None and abs(alone - gap) > _LEAST_GAIN:
            gap = note("other_groups", "The formula ignores what groups share.", "the group on its own", alone)
        if method == "pds":  # it differs from the simplified formula in common cause alone
            method = "simplified"
            plain = self._gap(subsystem, case, method, figure)
            if plain is not None and abs(plain - gap) > _LEAST_GAIN:
                cause = "PDS multiplies β by C_MooN and takes no (1 − β) off independent failures."
                gap = note("common_cause", cause, "the plain β model", plain)
        while abs(gap) > CLOSED:
            if not (best := self._best(subsystem, case, gap, method, figure, {item["code"] for item in found})):
                message = f"No single feature that was tried accounts for {'the last ' * bool(found)}{signed(gap)}."
                found.append({"code": "unexplained", "message": message, "remaining": gap})
                break
            suspect, case, left = best
            gap = note(suspect.code, suspect.cause, suspect.trial, left)
        return found
