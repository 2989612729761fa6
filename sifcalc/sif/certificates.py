"""Units known only by a certificate.

A certificate that states its test interval is the hidden failure rate that gives its PFDavg there. Any other's figure
is simply added in series. In a redundant vote that would multiply averages, which is optimistic, so there the unit
stands in as a hidden failure rate that gives the certified figure on its own.
"""

import math
from functools import lru_cache

from sifcalc.sif.model import Certificate, Element, Group, Sif, Subsystem, repeated_tags


def _down_time(rate: float, hours: float) -> float:
    """The integral of 1 − exp(−λt) from 0 to `hours`."""
    x = rate * hours
    return hours * (x / 2 - x**2 / 6 + x**3 / 24 if x < 1e-4 else 1 + math.expm1(-x) / x)


@lru_cache(maxsize=256)
def equivalent_rate(pfd: float, interval: float, mission_time: float) -> float:
    """The λDU whose mean PFD over the mission is `pfd`, under perfect tests; about 2 PFD / T1.

    >>> round(equivalent_rate(1e-6, 1000, 10_000) * 1e9, 4)
    2.0
    """
    tests, rest = divmod(mission_time, interval)
    low = pfd / min(interval, mission_time)
    high = low * 1e9
    for _ in range(60):
        middle = math.sqrt(low) * math.sqrt(high)
        if tests * _down_time(middle, interval) + _down_time(middle, rest) < pfd * mission_time:
            low = middle
        else:
            high = middle
    return high


def at_design_interval(element: Element) -> Element:
    """A certificate with a PFDavg and its interval as a λDU, which the design's own tests then act on."""
    given = element.certificate
    if not given or given.pfd_avg is None or not given.interval:
        return element
    rate = equivalent_rate(given.pfd_avg, given.interval, given.interval)
    return element._replace(certificate=None, lambda_du=rate, least_pfh=given.pfh or 0.0, original=element)


def _stand_in(element: Element, certificate: Certificate, figure: str, mission_time: float) -> Element:
    rate = equivalent_rate(certificate.pfd_avg or 0.0, element.proof_test_interval, mission_time)
    if figure == "pfh":
        rate = max(rate, certificate.pfh or 0.0)
    # The certified figure already holds the unit's own test coverage and repairs.
    return element._replace(
        certificate=None, lambda_du=rate, proof_test_coverage=1.0, partial_test_interval=0.0, mrt=0.0
    )


def for_figure(sif: Sif, figure: str) -> Sif:
    """The SIF to solve for "pfd_avg" or for "pfh": no certificate is left inside a redundant vote."""
    in_votes = [
        element
        for subsystem in sif.subsystems
        for group in subsystem.groups
        if subsystem.vote.redundant or group.vote.redundant
        for element in group.elements()
        if element.certificate
    ]
    raised = figure == "pfh" and any(element.least_pfh > element.lambda_du for element in sif.elements())
    if not in_votes and not raised:
        return sif
    paths = {element.path for element in in_votes}
    tags = {element.tag for element in in_votes} & repeated_tags(sif.elements())

    def element_for(element: Element) -> Element:
        if element.certificate and (element.path in paths or element.tag in tags):
            return _stand_in(element, element.certificate, figure, sif.mission_time)
        return element._replace(lambda_du=max(element.lambda_du, element.least_pfh)) if raised else element

    return sif.with_elements(element_for)


def missing_figure(part: Sif | Subsystem | Group, figure: str) -> str:
    """Why `figure` cannot be given for this part, or "" if it can."""
    for element in part.elements():
        if element.certificate and getattr(element.certificate, figure) is None:
            if element.human:
                return f"The PFH of {element.name} needs a demand rate."
            return f"The certificate of {element.name} gives no {'PFH' if figure == 'pfh' else 'PFDavg'}."
    return ""
