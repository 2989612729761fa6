"""Units known only by a certificate.

`credit` has turned those that state their test interval into rates. Any other's figure is simply added in series.
In a redundant vote that would multiply averages, which is optimistic, so there the unit stands in as a hidden failure
rate that gives the certified figure on its own.
"""

from sifcalc.sif.equivalent_rate import equivalent_rate
from sifcalc.sif.model import USUAL_INTERVAL, Certificate, Element, Group, Sif, Subsystem, repeated_tags


def _stand_in(element: Element, certificate: Certificate, figure: str, mission_time: float) -> Element:
    interval, pfd = element.proof_test_interval, certificate.pfd_avg or 0.0
    if figure == "pfd_avg":
        rate = equivalent_rate(pfd, interval, mission_time)
    else:
        # A rate taken at the design's own interval would fall as tests grow rarer, and the PFH with it.
        rate = max(equivalent_rate(pfd, USUAL_INTERVAL, mission_time), certificate.pfh or 0.0)
        interval = max(interval, USUAL_INTERVAL) if pfd else interval
    # The certified figure already holds the unit's own test coverage and repairs.
    return element._replace(
        certificate=None,
        lambda_du=rate,
        proof_test_interval=interval,
        bypass_duration=element.bypass_duration * (interval / element.proof_test_interval),
        proof_test_coverage=1.0,
        partial_test_interval=0.0,
        mrt=0.0,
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
