"""The verdict in words: the outcome, its reason, and the biggest contributor."""

from collections.abc import Iterable

from sifcalc.bands import denoise, pfd_limit, pfh_limit
from sifcalc.sif.architecture import element_sil, route_of, subsystem_sil, tolerances
from sifcalc.sif.model import Sif, pfhs_differ
from sifcalc.sif.outcome import Outcome
from sifcalc.timing import report as timing
from sifcalc.units import format_rrf, format_scientific

ROUTE_NAMES = {"61511": "IEC 61511", "1H": "Route 1H", "2H": "Route 2H"}


def listing(names: Iterable[str], most: int = 4) -> str:
    """
    >>> listing("abb"), listing("abcdef")
    ('a and b', 'a, b, c and 3 more')
    """
    unique = list(dict.fromkeys(names))
    if len(unique) > most:
        unique[most - 1 :] = [f"{len(unique) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(unique[:-1]), *unique[-1:]]))


def sil_name(sil: int) -> str:
    return f"SIL {sil}" if sil else "no SIL"


def format_distinctly(value: float, limit: float) -> tuple[str, str]:
    """Both figures, with enough digits that a miss does not read as equal to its limit."""
    digits = 3
    while digits < 12 and denoise(value) > denoise(limit) and f"{value:.{digits - 1}e}" == f"{limit:.{digits - 1}e}":
        digits += 1
    return format_scientific(value, digits), format_scientific(limit, digits)


def _pfh(outcome: Outcome, conditional: str) -> str:
    if pfhs_differ(outcome.pfh, outcome.pfh_conditional):
        return f"conditional PFH {conditional} /h (unconditional {format_scientific(outcome.pfh or 0)} /h)"
    return f"PFH {conditional} /h"


def _against_target(sif: Sif, outcome: Outcome) -> dict[str, str]:
    """How each number in the target compares."""
    clauses = {}
    target = sif.target
    if target and target.rrf and outcome.rrf:
        digits = 3
        while (
            digits < 12
            and "pfd" in outcome.missed
            and format_rrf(target.rrf, digits) == format_rrf(outcome.rrf, digits, target=target.rrf)
        ):
            digits += 1
        required = format_rrf(target.rrf, max(digits, 6 if float(target.rrf).is_integer() else 3))
        verb = "is short of" if "pfd" in outcome.missed else "meets"
        clauses["pfd"] = f"RRF {format_rrf(outcome.rrf, digits, target=target.rrf)} {verb} the required {required}"
    if target and target.pfh and outcome.pfh_conditional is not None:
        value, limit = format_distinctly(outcome.pfh_conditional, target.pfh)
        verb = "exceeds" if "pfh" in outcome.missed else "is within"
        clauses["pfh"] = f"{_pfh(outcome, value)} {verb} the allowed {limit} /h"
    return clauses


def _figure(sif: Sif, outcome: Outcome) -> str:
    if sif.low_demand:
        edge = 10**outcome.probabilistic_sil * 10
        return f"PFDavg {format_scientific(outcome.pfd_avg or 0)} (RRF {format_rrf(outcome.rrf or 0, target=edge)})"
    return _pfh(outcome, format_scientific(outcome.pfh_conditional or 0))


def _limiting_routes(sif: Sif, wanted: int) -> str:
    return listing(
        ROUTE_NAMES[route_of(element, subsystem, sif)]
        for subsystem in sif.subsystems
        for group, hft in zip(subsystem.groups, tolerances(subsystem), strict=True)
        for element in group.listed_elements()
        if element_sil(element, hft, subsystem, sif) < wanted
    )


def limits_on_sil(sif: Sif, outcome: Outcome, wanted: int) -> dict[str, str]:
    """What keeps the function below SIL `wanted`, by "probabilistic", "architecture" and "systematic"."""
    clauses = {}
    if outcome.probabilistic_sil < wanted:
        limit = f"{pfd_limit(wanted):.0E}" if sif.low_demand else f"{pfh_limit(wanted):.0E} /h"
        figure = _figure(sif, outcome) + (" with the operator's reserve" if sif.reserve else "")
        clauses["probabilistic"] = f"{figure} is not below {limit.replace('E-0', 'E-')}"
    if outcome.architecture_sil < wanted:
        names = listing(item.name for item in sif.subsystems if subsystem_sil(item, sif) < wanted)
        allowed = sil_name(outcome.architecture_sil)
        clauses["architecture"] = f"the architecture of {names} allows {allowed} by {_limiting_routes(sif, wanted)}"
    if outcome.systematic_sil is not None and outcome.systematic_sil < wanted:
        names = listing(e.name for e in sif.elements() if e.systematic_capability == outcome.systematic_sil)
        clauses["systematic"] = f"the systematic capability of {names} allows {sil_name(outcome.systematic_sil)}"
    return clauses


def shortfalls(sif: Sif, outcome: Outcome) -> dict[str, str]:
    """Every reason why the target is missed."""
    clauses = {key: text for key, text in _against_target(sif, outcome).items() if key in outcome.missed}
    if sif.target and "sil" in outcome.missed:
        limits = limits_on_sil(sif, outcome, sif.target.sil)
        if ("pfd" if sif.low_demand else "pfh") in clauses:
            limits.pop("probabilistic", None)
        clauses |= limits
    return clauses


def sentence(clause: str) -> str:
    return f"{clause[0].upper()}{clause[1:]}."


def verdict(sif: Sif, outcome: Outcome, shares: dict[str, float]) -> str:
    reached = f"{sil_name(outcome.achieved_sil)} reached"
    if sif.target is None:
        sentences = [f"{reached}, with {_figure(sif, outcome)}"]
        sentences += limits_on_sil(sif, outcome, outcome.probabilistic_sil).values()
        sentences.append("no target is set")
    elif outcome.meets_integrity:
        numbers = " and ".join(_against_target(sif, outcome).values())
        required = f"the target is {sil_name(sif.target.sil)}"
        sentences = [f"{reached}, and {numbers}" if numbers else f"{reached}, with {_figure(sif, outcome)}; {required}"]
    else:
        reasons = ", and ".join(shortfalls(sif, outcome).values())
        needs = f"SIL {sif.target.sil} is required: " if "sil" in outcome.missed else ""
        sentences = [f"{reached}, but {needs}{reasons}"]
    if sif.reserve:
        share, unit = dict(sif.budget)["operator"], "" if sif.low_demand else " /h"
        whole = f"{'PFDavg' if sif.low_demand else 'PFH'} {format_scientific(sif.reserve / share)}{unit}"
        sentences.append(f"of the whole requirement, {whole}, {share * 100:g} % is reserved for the operator")
    if sif.low_demand and denoise(sif.demand_rate or 0) > 1:
        sentences.append("with more than one demand a year, it must be verified in high demand instead")
    biggest = max(sif.subsystems, key=lambda subsystem: shares[subsystem.path])
    if len(sif.subsystems) > 1 and (share := shares[biggest.path]):
        measure = "PFD" if sif.low_demand else "PFH"
        sentences.append(f"the biggest contributor is {biggest.name}, with {share * 100:.0f} % of the {measure}")
    if sif.response and (speed := timing.clause(sif.response)):
        if outcome.meets_integrity and not outcome.meets_target:
            sentences[0] += f", but {speed}"
        else:
            sentences.append(speed)
    return " ".join(map(sentence, sentences))
