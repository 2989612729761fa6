"""Remarks on the credit that diagnostics, certificates and Route 2H earn."""

from collections import defaultdict
from collections.abc import Iterator

from sifcalc.findings import WARNING, Finding
from sifcalc.sif.architecture import claim_of, is_field_equipment
from sifcalc.sif.credit import DIAGNOSTICS_PER_DEMAND, diagnosed_in_time, without_fault_tolerance
from sifcalc.sif.finding_texts import about
from sifcalc.sif.model import Element, Sif
from sifcalc.units import HOURS_PER_YEAR, Dimension, format_quantity

_LONGEST_USUAL_YEARS = 30


def _listed(sif: Sif) -> list[Element]:
    return [element for group in sif.groups() for element in group.listed_elements() if not element.human]


def what_diagnostics_need(sif: Sif) -> str:
    seconds = sif.process_safety_seconds
    needs = f"within the process safety time ({f'{seconds:,.6g} s' if seconds else 'not given'})"
    if sif.mode != "high_demand":
        return needs
    demands = f"{sif.demand_rate:.4g} demands a year" if sif.demand_rate else "no demand rate is given"
    return f"{needs}, or {DIAGNOSTICS_PER_DEMAND} times a demand ({demands})"


def _diagnostics(sif: Sif) -> Iterator[Finding]:
    if sif.low_demand:
        return
    yield from about(
        [element for element in _listed(sif) if element.uncredited_dd],
        "diagnostics_not_credited",
        WARNING,
        need=what_diagnostics_need(sif),
    )
    alone = [element for element in without_fault_tolerance(sif) if element.lambda_dd]
    yield from about(
        [element for element in alone if "diagnostic_interval" not in element.stated],
        "no_diagnostic_interval",
        WARNING,
        need=what_diagnostics_need(sif),
    )
    tripping = {e.path for group in sif.groups() if group.trips_on_detected_fault for e in group.listed_elements()}
    yield from about(
        [element for element in alone if "diagnostic_interval" in element.stated and element.path not in tripping],
        "detected_fault_must_trip",
        WARNING,
    )
    yield from about(
        [element for element in _listed(sif) if element.lambda_dd and not diagnosed_in_time(element, sif)],
        "slow_diagnostics_in_vote",
        WARNING,
        need=what_diagnostics_need(sif),
    )


def _ignored_terms(element: Element) -> str:
    interval = format_quantity(element.proof_test_interval, Dimension.DURATION)
    stated = "proof_test_interval" in element.stated
    tests = f"proof-test interval of {interval}" if stated else f"mission of {interval} without a proof test"
    return f"{tests} and its proof-test coverage of {element.proof_test_coverage * 100:g} %"


def _field_certificates(sif: Sif) -> Iterator[Finding]:
    field = [e for part in sif.subsystems if is_field_equipment(part) for e in part.elements() if e.certified]
    by_terms = defaultdict(list)
    for element in field:
        if (given := element.certificate) and not given.interval:
            by_terms[_ignored_terms(element)].append(element)
    for terms, elements in by_terms.items():
        yield from about(elements, "no_certified_interval", WARNING, terms=terms)
    yield from about(
        [element for element in field if element.certified_sil is not None and element.certified_hft is None],
        "no_certified_hft",
        WARNING,
    )


def _certificate_terms(sif: Sif) -> Iterator[Finding]:
    dated = [(e, given) for e in _listed(sif) if (given := e.as_stated.certificate) and given.interval]
    yield from about(
        [element for element, _ in dated if element.lambda_du and element.partial_credit],
        "certificate_terms_differ.partial_test",
        WARNING,
    )
    yield from about(
        [element for element, given in dated if (given.interval or 0) > _LONGEST_USUAL_YEARS * HOURS_PER_YEAR],
        "certificate_terms_differ.long_interval",
        WARNING,
        years=_LONGEST_USUAL_YEARS,
    )
    if not sif.low_demand or (sif.target and sif.target.pfh):
        yield from about(
            [e for e, given in dated if given.pfh and e.proof_test_interval > (given.interval or 0)],
            "certificate_terms_differ.rarer_tests",
            WARNING,
        )
        yield from about(
            [element for element, given in dated if given.pfh is None], "certificate_terms_differ.no_pfh", WARNING
        )
    yield from about(
        [
            e
            for e in _listed(sif)
            if (e.certified_hft is not None and (e.certified_sil is None or not e.certified))
            or ("certified_interval" in e.stated and not e.certified)
        ],
        "certificate_term_unused",
        WARNING,
    )


def _route_2h(sif: Sif) -> Iterator[Finding]:
    if sif.route != "2H":
        return
    yield from about(
        [e for part in sif.subsystems for e in part.elements() if claim_of(e, part).barred_from_2h],
        "route_2h_not_available",
        WARNING,
    )
    yield from about(
        [
            element
            for part in sif.subsystems
            for element in part.elements()
            if is_field_equipment(part) and element.certified and element.type == "B" and element.certified_hft is None
        ],
        "route_2h_not_available.certificate",
        WARNING,
    )


def credit_findings(sif: Sif) -> Iterator[Finding]:
    for findings in (_diagnostics, _field_certificates, _certificate_terms, _route_2h):
        yield from findings(sif)
