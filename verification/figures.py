"""How a SIF's figures are written on pages and in drawings."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from sif_registry.design.binding import Binding
from sifcalc import bands
from sifcalc.sif.model import pfhs_differ
from sifcalc.units import HOURS_PER_YEAR, format_rrf, format_scientific


@dataclass(frozen=True)
class Measure:
    """The figure that a mode of operation is judged by."""

    key: str
    label: str
    unit: str
    limit: Callable[[int], float]

    def text(self, value: float) -> str:
        return f"{format_scientific(float(value))}{self.unit}"

    def judged(self, part: Mapping[str, Any]) -> Any:
        """The figure that counts in a result, or in a method, subsystem or group of one. Old results have one PFH."""
        conditional = part.get(f"{self.key}_conditional")
        return part.get(self.key) if conditional is None else conditional


IN_DOUBT = "in_doubt"  # what a pass in doubt is counted and drawn as, in place of its status
PFD = Measure("pfd_avg", "PFDavg", "", bands.pfd_limit)
PFH = Measure("pfh", "PFH", " /h", bands.pfh_limit)


def measure_of(mode: str | None) -> Measure:
    return PFD if mode in (None, "low_demand") else PFH


def rrf_of(pfd: float) -> float:
    return 1 / pfd if pfd else math.inf


def sil_text(sil: int | None) -> str:
    return "Not given" if sil is None else f"SIL {sil}" if sil else "No SIL"


def limit_text(limit: float, measure: Measure) -> str:
    """A requirement keeps more digits than a result, so that rounding does not appear to relax it.

    >>> limit_text(2.5e-3, PFD), limit_text(2.715e-7, PFH)
    ('2.50E-3', '2.715E-7 /h')
    """
    exact = (digits for digits in range(3, 6) if float(format_scientific(limit, digits)) == bands.denoise(limit))
    return format_scientific(limit, next(exact, 3)) + measure.unit


def stated_text(target: Mapping[str, Any] | None) -> str:
    """
    >>> stated_text({"sil": 2, "rrf": 400.0})
    'SIL 2, RRF 400'
    """
    sil, rrf, pfh = ((target or {}).get(key) for key in ("sil", "rrf", "pfh"))
    parts = (sil and sil_text(sil), rrf and f"RRF {format_rrf(rrf, 6)}", pfh and f"PFH {limit_text(pfh, PFH)}")
    return ", ".join(filter(None, parts))


def required_text(target: Mapping[str, Any] | None, mode: str | None = None) -> str:
    """The figures that bind, without a number that the SIL outdoes."""
    return Binding.of(target, mode).text(stated_text)


def pfh_text(pfh: float, conditional: float | None) -> str:
    """The PFH that is judged, with the unconditional one where they differ.

    >>> pfh_text(5.68e-6, 3e-5), pfh_text(1e-7, 1.004e-7), pfh_text(1e-7, None)
    ('3.00E-5 /h (unconditional 5.68E-6 /h)', '1.00E-7 /h', '1.00E-7 /h')
    """
    judged = PFH.text(pfh if conditional is None else conditional)
    return f"{judged} (unconditional {PFH.text(pfh)})" if pfhs_differ(pfh, conditional) else judged


def achieved_text(
    mode: str,
    pfd_avg: float | None,
    pfh: float | None,
    required_rrf: float | None = None,
    pfh_conditional: float | None = None,
) -> str:
    if measure_of(mode) is PFH:
        return "" if pfh is None else f"PFH {pfh_text(pfh, pfh_conditional)}"
    return "" if pfd_avg is None else f"RRF {format_rrf(rrf_of(pfd_avg), target=required_rrf)}"


def allowed_figure(measure: Measure, sil: int | None, number: float | None) -> float | None:
    """The stricter of a required SIL's edge and a required PFD or PFH."""
    return min(filter(None, (sil and measure.limit(sil), number)), default=None)


def percent(share: float) -> str:
    """Whole per cents that never turn a part into nothing or everything.

    >>> percent(0.884), percent(0.001), percent(0.999), percent(1)
    ('88 %', '< 1 %', '> 99 %', '100 %')
    """
    share = bands.denoise(share)
    return "< 1 %" if 0 < share < 0.005 else "> 99 %" if 0.995 <= share < 1 else f"{100 * share:.0f} %"


def reserve_text(output: Mapping[str, Any]) -> str:
    """How a reserved operator divides the requirement; empty where nothing is reserved."""
    budget, measure = output.get("budget"), measure_of(output.get("mode"))
    if not (budget and budget["reserved"]):
        return ""
    whole, reserved, rest = (measure.text(budget[key]) for key in ("requirement", "reserved", "available"))
    return (
        f"Of the required {measure.label} {whole}, {reserved} is reserved for the operator "
        f"and {rest} is left for the hardware."
    )


def availability_text(availability: float) -> str:
    """Enough digits to show two of the time lost, and never rounded up.

    >>> availability_text(0.99987654), availability_text(0.5), availability_text(1)
    ('99.987 %', '50.0 %', '100 %')
    """
    if availability >= 1:
        return "100 %"
    places = min(max(1 - math.floor(math.log10(100 * (1 - availability))), 1), 10)
    return f"{math.floor(availability * 10 ** (places + 2)) / 10**places:.{places}f} %"


def spurious_trips(output: Mapping[str, Any]) -> dict[str, Any]:
    """A result's spurious trips in words. Where safe rates are missing, each figure is worded as the bound it is."""
    if not (trips := output.get("spurious_trips")):
        return {}
    rate, limit, missing = trips["rate"] * HOURS_PER_YEAR, trips["limit"], trips["missing_safe_rates"]
    least, most = ("at least ", "at most ") if missing else ("", "")
    unknown = "Not known" if missing and not rate else ""
    states = {True: ("pass", "Within limit"), False: ("warning", "Over limit"), None: ("warning", "Unproven")}
    return {
        "rate": unknown or f"{least}{rate:.3g} /y",
        "between": unknown or (f"{most}{format_rrf(1 / rate)} y" if rate else "No trip follows from the data"),
        "availability": ""
        if trips["availability"] is None
        else unknown or most + availability_text(trips["availability"]),
        "restart_time": trips["restart_time"],
        "limit": f"{limit * HOURS_PER_YEAR:.6g} /y" if limit else "",
        "state": states[trips["within_limit"]] if limit else None,
        "missing": missing,
    }
