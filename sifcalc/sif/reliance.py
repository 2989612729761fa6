"""What a pass rests on, found by experiment: take an assumption away and see whether the target is still met."""

from collections.abc import Iterator
from dataclasses import replace
from math import comb
from typing import Any

from sifcalc.errors import DocumentError
from sifcalc.findings import ERROR, INFO, WARNING, Finding
from sifcalc.sif.approximate import failures_per_test
from sifcalc.sif.architecture import claim_of, element_sil, tolerances
from sifcalc.sif.credit import at_design_interval
from sifcalc.sif.finding_texts import TEXTS, about
from sifcalc.sif.model import USUAL_INTERVAL, Element, Group, Sif, Subsystem
from sifcalc.sif.outcome import Outcome, assess
from sifcalc.sif.verdict import listing
from sifcalc.units import HOURS_PER_MONTH
from sifcalc.vote import Vote

# For each input whose default flatters: what is assumed, and the worst that is credible.
_DEFAULTS = {
    "diagnostic_interval": ("a diagnostic interval of 0", "diagnostics as rare as proof tests"),
    "mrt": ("repair after a test within the MTTR, or at once", "a month for that repair"),
    "beta_d": ("a βD of half of β", "βD equal to β"),
    "certified_interval": ("a certificate that holds at the design's interval", "one that holds at a year"),
}


def _holds(sif: Sif, outcome: Outcome) -> bool:
    try:
        return bool(assess(sif, outcome.method).meets_integrity)
    except DocumentError:  # too many tests to follow, so the pass is not shown to hold
        return False


def _short_mission(sif: Sif, outcome: Outcome) -> Iterator[Finding]:
    longest = max((element.proof_test_interval for element in sif.elements() if element.lambda_du), default=0.0)
    if longest > sif.mission_time and not _holds(sif._replace(mission_time=longest), outcome):
        yield TEXTS.finding("pass_rests_on_short_mission", ERROR, "mission_time")


def _fails_easily(vote: Vote, failures: float) -> bool:
    """Whether the independent term, C(N,r) ((1−β) λτ)^r, may fall faster with β than the common one rises."""
    r = vote.failures_to_defeat
    return vote.redundant and r * comb(vote.n, r) * min(failures, 1.0) ** (r - 1) > 0.3


def _without(sif: Sif, key: str, votes: list[Group | Subsystem]) -> Sif:
    """With "beta" or "beta_d" at 0 in these votes."""
    none: dict[str, Any] = {key: 0.0}
    paths = {part.path for part in votes} | {
        e.path for part in votes if isinstance(part, Group) for e in part.elements()
    }
    trial = sif.with_elements(lambda element: element._replace(**none) if element.path in paths else element)
    parts = (part._replace(**none) if part.path in paths else part for part in trial.subsystems)
    return trial._replace(subsystems=tuple(parts))


def _common_cause(sif: Sif, outcome: Outcome) -> Iterator[Finding]:
    """A common cause is taken off each channel's own rate, so a higher β or βD can flatter a vote."""
    failures = {group.path: failures_per_test(group, sif.mission_time) for group in sif.groups()}
    failures |= {part.path: max(g.vote.n * failures[g.path] for g in part.groups) for part in sif.subsystems}
    votes: list[Group | Subsystem] = [*sif.groups(), *sif.subsystems]
    weak = [part for part in votes if _fails_easily(part.vote, failures[part.path])]
    if weak and not _holds(_without(sif, "beta", weak), outcome):
        yield from about(weak, "pass_rests_on_common_cause", ERROR)
    detecting = [part for part in votes if part.vote.redundant and any(e.lambda_dd for e in part.elements())]
    may_flatter = not sif.low_demand or outcome.method == "iec61508"
    if detecting and may_flatter and not _holds(_without(sif, "beta_d", detecting), outcome):
        yield from about(detecting, "pass_rests_on_common_cause.detected", WARNING)


def _harmless_failures(sif: Sif) -> Iterator[Finding]:
    """The routes of IEC 61508 go by shares of the failures, so more safe or detected failures can allow more."""
    wanted = sif.target.sil if sif.target else 0
    yield from about(
        [
            element
            for part in sif.subsystems
            for group, hft in zip(part.groups, tolerances(part), strict=True)
            for element in group.listed_elements()
            if claim_of(element, part).sff
            and element_sil(element._replace(lambda_dd=0.0, lambda_su=0.0, lambda_sd=0.0), hft, part, sif) < wanted
        ],
        "pass_rests_on_harmless_failures",
        INFO,
    )


def _worst_credible(element: Element, *, voted: bool, in_logic: bool) -> dict[str, float]:
    """The inputs that this element leaves to a flattering default."""
    worst = {}
    if element.lambda_dd:
        worst["diagnostic_interval"] = element.proof_test_interval
        if voted and element.beta:
            worst["beta_d"] = element.beta
    if element.lambda_du and element.mrt < HOURS_PER_MONTH:
        worst["mrt"] = HOURS_PER_MONTH
    stated_interval = element.proof_test_interval if "proof_test_interval" in element.stated else 0.0
    if in_logic and element.certificate and element.certificate.pfd_avg and stated_interval > USUAL_INTERVAL:
        worst["certified_interval"] = USUAL_INTERVAL
    return {key: value for key, value in worst.items() if key not in element.stated}


class _Defaults:
    """The inputs that a SIF leaves to a flattering default."""

    def __init__(self, sif: Sif) -> None:
        self.sif = sif
        self._worst = {
            element.path: _worst_credible(element, voted=group.vote.redundant, in_logic=part.role == "logic_solver")
            for part in sif.subsystems
            for group in part.groups
            for element in group.listed_elements()
        }
        self._worst |= {part.path: {"beta_d": part.beta} for part in sif.subsystems if _leaves_beta_d(part)}
        self.keys = [key for key in _DEFAULTS if any(key in values for values in self._worst.values())]

    def _values(self, part: Element | Subsystem, keys: list[str]) -> dict[str, Any]:
        return {key: value for key, value in self._worst.get(part.path, {}).items() if key in keys}

    def parts(self, keys: list[str]) -> list[Element | Subsystem]:
        every: list[Element | Subsystem] = [*self.sif.elements(), *self.sif.subsystems]
        return [part for part in every if self._values(part, keys)]

    def at_worst(self, keys: list[str]) -> Sif:
        def worsened(element: Element) -> Element:
            values = self._values(element, keys)
            if (interval := values.pop("certified_interval", None)) and (given := element.certificate):
                return at_design_interval(element._replace(certificate=replace(given, interval=interval)))
            return element._replace(**values)

        trial = self.sif.with_elements(worsened)
        return trial._replace(subsystems=tuple(part._replace(**self._values(part, keys)) for part in trial.subsystems))


def _defaults(sif: Sif, outcome: Outcome) -> Iterator[Finding]:
    defaults = _Defaults(sif)
    if not (keys := defaults.keys):
        return
    trials = [keys]
    if "beta_d" in keys and not sif.low_demand:  # a higher βD can lower a PFH, and so hide what the others add
        trials.append([key for key in keys if key != "beta_d"])
    failing = next((trial for trial in trials if not _holds(defaults.at_worst(trial), outcome)), [])
    if len(failing) > 1:
        failing = [key for key in failing if not _holds(defaults.at_worst([key]), outcome)] or failing
    assumed, tried = (listing(_DEFAULTS[key][n] for key in failing or keys) for n in (0, 1))
    if failing:
        yield from about(defaults.parts(failing), "optimistic_default.missed", WARNING, assumed=assumed, tried=tried)
    else:
        yield from about(defaults.parts(keys), "optimistic_default.met", INFO, assumed=assumed, tried=tried)


def _leaves_beta_d(part: Subsystem) -> bool:
    detects = any(element.lambda_dd for element in part.elements())
    return part.vote.redundant and bool(part.beta) and not part.beta_d_stated and detects


def reliance_findings(sif: Sif, outcome: Outcome) -> Iterator[Finding]:
    if outcome.meets_integrity:
        yield from _short_mission(sif, outcome)
        yield from _common_cause(sif, outcome)
        yield from _harmless_failures(sif)
        yield from _defaults(sif, outcome)
