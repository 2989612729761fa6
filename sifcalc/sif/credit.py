"""Data that do not count as they are stated. Every method, net and tree is made from the SIF that `credited` gives."""

from sifcalc.bands import denoise
from sifcalc.sif.architecture import tolerances
from sifcalc.sif.equivalent_rate import equivalent_rate
from sifcalc.sif.model import Element, Sif
from sifcalc.units import HOURS_PER_YEAR

DIAGNOSTICS_PER_DEMAND = 100


def diagnosed_in_time(element: Element, sif: Sif) -> bool:
    """Whether a fault is found before it can do harm (IEC 61508-2, 7.4.4.1.4 and 7.4.5.3)."""
    hours, safety_seconds = element.diagnostic_interval, sif.process_safety_seconds
    if not hours or (safety_seconds and denoise(hours * 3600) < safety_seconds):
        return True
    if sif.mode != "high_demand" or not sif.demand_rate:
        return False
    return denoise(HOURS_PER_YEAR / sif.demand_rate / hours) >= DIAGNOSTICS_PER_DEMAND


def without_fault_tolerance(sif: Sif) -> list[Element]:
    """The elements at HFT 0, once redundancy across groups and shared instruments are counted."""
    return [
        element
        for subsystem in sif.subsystems
        for group, hft in zip(subsystem.groups, tolerances(subsystem), strict=True)
        if not hft
        for element in group.listed_elements()
    ]


def _without_slow_diagnostics(sif: Sif) -> Sif:
    if sif.low_demand or all(diagnosed_in_time(element, sif) for element in sif.elements()):
        return sif
    # An instrument has one set of rates, wherever else it is used.
    slow = {e.tag or e.path for e in without_fault_tolerance(sif) if e.lambda_dd and not diagnosed_in_time(e, sif)}

    def undetected(element: Element) -> Element:
        if (element.tag or element.path) not in slow:
            return element
        return element._replace(lambda_du=element.lambda_du + element.lambda_dd, lambda_dd=0.0, original=element)

    return sif.with_elements(undetected)


def at_design_interval(element: Element) -> Element:
    """A certificate with a PFDavg and its interval as a λDU, which the design's own tests then act on."""
    given = element.certificate
    if not given or given.pfd_avg is None or not given.interval:
        return element
    rate = equivalent_rate(given.pfd_avg, given.interval, given.interval)
    return element._replace(certificate=None, lambda_du=rate, least_pfh=given.pfh or 0.0, original=element)


def credited(sif: Sif) -> Sif:
    if any(element.certificate and element.certificate.interval for element in sif.elements()):
        sif = sif.with_elements(at_design_interval)
    return _without_slow_diagnostics(sif)
