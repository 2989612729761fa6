"""What an assessor would remark on."""

import math
from collections.abc import Iterator

from sifcalc.bands import denoise
from sifcalc.sif.approximate import FIGURES, VALID_UP_TO, failures_per_test
from sifcalc.sif.certificates import for_figure
from sifcalc.sif.credit_findings import credit_findings
from sifcalc.sif.element_checks import ELEMENT_CHECKS
from sifcalc.sif.events import Failures
from sifcalc.sif.finding import ERROR, INFO, SEVERITIES, WARNING, Finding, about
from sifcalc.sif.loop_findings import budget_remarks, operator_remarks, trip_remarks
from sifcalc.sif.model import Element, Figures, Group, Sif, Solution, Subsystem, repeated_tags
from sifcalc.sif.outcome import Outcome, judge
from sifcalc.sif.reliance import reliance_findings
from sifcalc.sif.verdict import listing, sentence, shortfalls
from sifcalc.timing import report as timing
from sifcalc.units import format_scientific

_OPTIMISM_NOTED = 0.01  # a formula this much below `exact`
_LEAST_BETA = 0.0025  # a usual β of up to 0.2, typed as a percentage, is below this
_ROLES = {"sensor": "sensor", "logic_solver": "logic solver", "final_element": "final element"}
_SHORTFALL_CODES = {"architecture": "architecture_short", "systematic": "systematic_capability_short"}


def _hardware(sif: Sif) -> list[Element]:
    return [
        element
        for subsystem in sif.subsystems
        for element in subsystem.elements()
        if subsystem.role != "operator" or not element.certified
    ]


def _element_findings(sif: Sif) -> Iterator[Finding]:
    elements = [element for group in sif.groups() for element in group.listed_elements() if not element.human]
    for code, severity, applies, message in ELEMENT_CHECKS:
        yield from about([element for element in elements if applies(element, sif)], code, severity, message)
    yield from about(
        [e for e in _hardware(sif) if e.systematic_capability is None and e.certified_sil is None],
        "no_systematic_capability",
        WARNING,
        "No systematic capability is given for {}. The achieved SIL assumes that prior use or a certificate covers it.",
    )
    yield from about(
        [e for e in _hardware(sif) if e.certified and e.certified_sil is None],
        "no_certified_sil",
        WARNING,
        "No certified SIL is given for {}, so its architecture is judged with no credit for safe failures.",
    )


def _structure_findings(sif: Sif) -> Iterator[Finding]:
    redundant = [group for group in sif.groups() if group.vote.redundant]
    across = [subsystem for subsystem in sif.subsystems if subsystem.vote.redundant]
    yield from about(
        [e for group in redundant for e in group.elements() if not e.beta and (e.lambda_du or e.certificate)],
        "no_common_cause",
        WARNING,
        "β is 0 for {} in a redundant vote. Common cause usually dominates such a vote, so this is optimistic.",
    )
    yield from about(
        [subsystem for subsystem in across if not subsystem.beta],
        "no_common_cause",
        WARNING,
        "No common cause is counted between the redundant groups of {}. Give the subsystem a β.",
    )
    betas: list[Element | Subsystem] = [*(e for group in redundant for e in group.elements()), *across]
    yield from about(
        [part for part in betas if 0 < denoise(part.beta) < _LEAST_BETA],
        "low_common_cause",
        ERROR,
        "β is under 0.25 % for {}, which is hardly credible. Check that a fraction was not typed as a percentage.",
    )
    diverse: list[Group | Subsystem] = [group for group in redundant if not group.has_equal_channels]
    if diverse := diverse + [subsystem for subsystem in across if subsystem.beta]:
        unmatched = Failures(for_figure(sif, sif.measure), sif.measure).unmatched
        yield from about(
            [part for part in diverse if part.path in unmatched],
            "common_cause_understated",
            WARNING,
            "The channels of {} differ so much in test coverage that over a tenth of their common cause is taken to "
            "be found by the better test. Check the result with the worse coverage on all channels.",
        )
    votes: list[Group | Subsystem] = [*redundant, *across]
    yield from about(
        [element for part in votes for element in part.elements() if element.certificate],
        "certificate_in_vote",
        WARNING,
        "A redundant vote holds {}, known only by a certificate. It is taken as a hidden failure rate that gives the "
        "certified figure. Failure rates, or the certificate's test interval, would be better.",
    )
    repeated = repeated_tags(sif.elements())
    within_a_group = {tag for group in sif.groups() for tag in repeated_tags(group.elements())}
    yield from about(
        [element for element in sif.elements() if element.tag in repeated],
        "shared_instrument",
        WARNING if within_a_group else INFO,
        f"Used more than once: {listing(sorted(repeated))}. Each tag is one instrument: "
        "it fails everywhere at once, is counted once, and earns no fault tolerance against itself.",
    )
    roles = {subsystem.role for subsystem in sif.subsystems}
    if "operator" in roles:
        roles.add("logic_solver")
    if missing := [name for role, name in _ROLES.items() if role not in roles]:
        yield Finding(
            "missing_subsystem",
            WARNING,
            f"The function has no {' and no '.join(missing)}. The figures cover only what is listed.",
            "subsystems",
        )


def _target_findings(sif: Sif, outcome: Outcome) -> Iterator[Finding]:
    for reason, clause in shortfalls(sif, outcome).items():
        yield Finding(_SHORTFALL_CODES.get(reason, "target_missed"), ERROR, sentence(clause), "target")
    if sif.low_demand and denoise(sif.demand_rate or 0) > 1:
        message = f"Low demand is claimed at {sif.demand_rate:.3g} demands a year. Above one, verify in high demand."
        yield Finding("demand_rate_too_high", ERROR, message, "mode")
    if sif.target and (sif.target.pfh if sif.low_demand else sif.target.pfd):
        given, used = ("PFH", "PFDavg") if sif.low_demand else ("PFD or RRF", "PFH")
        message = f"The target is a {given}, but this mode is judged by {used}. Both that number and its SIL are held."
        yield Finding("target_does_not_suit_mode", WARNING, message, "target")


def _availability_findings(sif: Sif, exact: Figures) -> Iterator[Finding]:
    # An operator's errors are no time spent failed.
    acts = math.prod(1 - (e.certificate.pfd_avg or 0) for e in sif.elements() if e.human and e.certificate)
    failed = 1 - (1 - exact.time_failed) / acts if acts else 0
    if not sif.low_demand and failed > 0.05:
        message = (
            f"The function is failed {failed * 100:.0f} % of the time. It cannot fail again meanwhile, "
            "so the unconditional PFH understates the risk, and the verdict uses the conditional one."
        )
        yield Finding("often_unavailable", WARNING, message)


def _method_findings(sif: Sif, outcome: Outcome, solutions: dict[str, Solution]) -> Iterator[Finding]:
    if outcome.method != sif.method:
        message = f"The verdict is by exact, because {sif.method} cannot give it. {solutions[sif.method][''].reason}"
        yield Finding("method_not_applicable", WARNING, message, "method")
    yield from about(
        [group for group in sif.groups() if failures_per_test(group, sif.mission_time) > VALID_UP_TO],
        "formula_out_of_range",
        INFO if outcome.method == "exact" else WARNING,
        f"λτ exceeds {VALID_UP_TO} in {{}}, so the formula methods are outside their range. The exact method is not.",
    )
    exact = solutions["exact"][""].get(sif.judged_by) or 0.0
    lower = {
        method: 1 - value / exact
        for method, solution in solutions.items()
        if (value := solution[""].get(sif.judged_by)) is not None and value < exact * (1 - _OPTIMISM_NOTED)
    }
    by_exact = f"the exact {FIGURES[sif.measure]} of {format_scientific(exact)}"
    if outcome.meets_integrity and not judge(sif, "exact", solutions["exact"][""]).meets_integrity:
        message = f"The target is met by {outcome.method} but missed with {by_exact}. Do not rely on this verdict."
        yield Finding("formula_optimistic", ERROR, message, "method")
    elif outcome.method in lower:
        message = f"The verdict is by {outcome.method}, which is {lower[outcome.method] * 100:.0f} % below {by_exact}."
        yield Finding("formula_optimistic", WARNING, message, "method")
    if others := [f"{method} by {gap * 100:.0f} %" for method, gap in lower.items() if method != outcome.method]:
        yield Finding("formula_optimistic", INFO, f"More optimistic than {by_exact}: {listing(others)}.", "method")


def find(sif: Sif, outcome: Outcome, solutions: dict[str, Solution]) -> list[Finding]:
    """The most severe first."""
    solution = solutions[outcome.method]
    remarks = [*trip_remarks(sif, outcome), *operator_remarks(sif, solution), *budget_remarks(sif, solution)]
    if sif.response:
        remarks += timing.remarks(sif.response, {part.role for part in sif.subsystems if part.role})
    findings = [
        *_target_findings(sif, outcome),
        *(Finding(code, severity, message, path, (path,)) for code, severity, message, path in remarks),
        *_availability_findings(sif, solutions["exact"][""]),
        *credit_findings(sif),
        *reliance_findings(sif, outcome),
        *_method_findings(sif, outcome, solutions),
        *_structure_findings(sif),
        *_element_findings(sif),
    ]
    return sorted(findings, key=lambda finding: SEVERITIES.index(finding.severity))
