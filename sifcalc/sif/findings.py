"""What an assessor would remark on."""

import math
from collections.abc import Iterator
from dataclasses import replace

from sifcalc.bands import denoise
from sifcalc.findings import ERROR, INFO, WARNING, Finding, worst_first
from sifcalc.sif.approximate import FIGURES, VALID_UP_TO, failures_per_test
from sifcalc.sif.certificates import for_figure
from sifcalc.sif.credit_findings import credit_findings
from sifcalc.sif.element_checks import ELEMENT_CHECKS
from sifcalc.sif.events import Failures
from sifcalc.sif.finding_texts import TEXTS, about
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
    for key, severity, applies in ELEMENT_CHECKS:
        yield from about([element for element in elements if applies(element, sif)], key, severity)
    yield from about(
        [e for e in _hardware(sif) if e.systematic_capability is None and e.certified_sil is None],
        "no_systematic_capability",
        WARNING,
    )
    yield from about(
        [e for e in _hardware(sif) if e.certified and e.certified_sil is None], "no_certified_sil", WARNING
    )


def _structure_findings(sif: Sif) -> Iterator[Finding]:
    redundant = [group for group in sif.groups() if group.vote.redundant]
    across = [subsystem for subsystem in sif.subsystems if subsystem.vote.redundant]
    yield from about(
        [e for group in redundant for e in group.elements() if not e.beta and (e.lambda_du or e.certificate)],
        "no_common_cause",
        WARNING,
    )
    yield from about(
        [subsystem for subsystem in across if not subsystem.beta], "no_common_cause.between_groups", WARNING
    )
    betas: list[Element | Subsystem] = [*(e for group in redundant for e in group.elements()), *across]
    yield from about([part for part in betas if 0 < denoise(part.beta) < _LEAST_BETA], "low_common_cause", ERROR)
    diverse: list[Group | Subsystem] = [group for group in redundant if not group.has_equal_channels]
    if diverse := diverse + [subsystem for subsystem in across if subsystem.beta]:
        unmatched = Failures(for_figure(sif, sif.measure), sif.measure).unmatched
        yield from about([part for part in diverse if part.path in unmatched], "common_cause_understated", WARNING)
    votes: list[Group | Subsystem] = [*redundant, *across]
    yield from about(
        [element for part in votes for element in part.elements() if element.certificate],
        "certificate_in_vote",
        WARNING,
    )
    repeated = repeated_tags(sif.elements())
    within_a_group = {tag for group in sif.groups() for tag in repeated_tags(group.elements())}
    yield from about(
        [element for element in sif.elements() if element.tag in repeated],
        "shared_instrument",
        WARNING if within_a_group else INFO,
        tags=listing(sorted(repeated)),
    )
    roles = {subsystem.role for subsystem in sif.subsystems}
    if "operator" in roles:
        roles.add("logic_solver")
    if missing := [name for role, name in _ROLES.items() if role not in roles]:
        yield TEXTS.finding("missing_subsystem", WARNING, "subsystems", roles=" and no ".join(missing))


def _target_findings(sif: Sif, outcome: Outcome) -> Iterator[Finding]:
    for reason, clause in shortfalls(sif, outcome).items():
        yield TEXTS.finding(_SHORTFALL_CODES.get(reason, "target_missed"), ERROR, "target", shortfall=sentence(clause))
    if sif.low_demand and denoise(sif.demand_rate or 0) > 1:
        yield TEXTS.finding("demand_rate_too_high", ERROR, "mode", demand_rate=f"{sif.demand_rate:.3g}")
    if sif.target and (sif.target.pfh if sif.low_demand else sif.target.pfd):
        given, used = ("PFH", "PFDavg") if sif.low_demand else ("PFD or RRF", "PFH")
        yield TEXTS.finding("target_does_not_suit_mode", WARNING, "target", given=given, used=used)


def _availability_findings(sif: Sif, exact: Figures) -> Iterator[Finding]:
    # An operator's errors are no time spent failed.
    acts = math.prod(1 - (e.certificate.pfd_avg or 0) for e in sif.elements() if e.human and e.certificate)
    failed = 1 - (1 - exact.time_failed) / acts if acts else 0
    if not sif.low_demand and failed > 0.05:
        yield TEXTS.finding("often_unavailable", WARNING, percent=f"{failed * 100:.0f}")


def _method_findings(sif: Sif, outcome: Outcome, solutions: dict[str, Solution]) -> Iterator[Finding]:
    if outcome.method != sif.method:
        yield TEXTS.finding(
            "method_not_applicable", WARNING, "method", method=sif.method, reason=solutions[sif.method][""].reason
        )
    yield from about(
        [group for group in sif.groups() if failures_per_test(group, sif.mission_time) > VALID_UP_TO],
        "formula_out_of_range",
        INFO if outcome.method == "exact" else WARNING,
        limit=VALID_UP_TO,
    )
    exact = solutions["exact"][""].get(sif.judged_by) or 0.0
    lower = {
        method: 1 - value / exact
        for method, solution in solutions.items()
        if (value := solution[""].get(sif.judged_by)) is not None and value < exact * (1 - _OPTIMISM_NOTED)
    }
    if outcome.meets_integrity and not judge(sif, "exact", solutions["exact"][""]).meets_integrity:
        yield TEXTS.finding(
            "formula_optimistic.false_pass",
            ERROR,
            "method",
            method=outcome.method,
            figure=FIGURES[sif.measure],
            exact=format_scientific(exact),
        )
    elif outcome.method in lower:
        yield TEXTS.finding(
            "formula_optimistic.verdict",
            WARNING,
            "method",
            method=outcome.method,
            percent=f"{lower[outcome.method] * 100:.0f}",
            figure=FIGURES[sif.measure],
            exact=format_scientific(exact),
        )
    if others := [f"{method} by {gap * 100:.0f} %" for method, gap in lower.items() if method != outcome.method]:
        yield TEXTS.finding(
            "formula_optimistic.other_methods",
            INFO,
            "method",
            figure=FIGURES[sif.measure],
            exact=format_scientific(exact),
            methods=listing(others),
        )


def find(sif: Sif, outcome: Outcome, solutions: dict[str, Solution]) -> list[Finding]:
    """The most severe first."""
    solution = solutions[outcome.method]
    remarks = [*trip_remarks(sif, outcome), *operator_remarks(sif, solution), *budget_remarks(sif, solution)]
    if sif.response:
        remarks += timing.remarks(sif.response, {part.role for part in sif.subsystems if part.role})
    findings = [
        *_target_findings(sif, outcome),
        *(replace(remark, paths=(remark.path,)) for remark in remarks),
        *_availability_findings(sif, solutions["exact"][""]),
        *credit_findings(sif),
        *reliance_findings(sif, outcome),
        *_method_findings(sif, outcome, solutions),
        *_structure_findings(sif),
        *_element_findings(sif),
    ]
    return worst_first(findings)
