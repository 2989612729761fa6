"""The least hardware fault tolerance that each route demands of one kind of device."""

from typing import Any

from sifcalc.bands import SILS
from sifcalc.errors import DocumentError, Problem
from sifcalc.sif.architecture import Claim
from sifcalc.sif.problem_texts import PROBLEMS
from sifcalc.sif.verdict import ROUTE_NAMES

MODES = ("low_demand", "high_demand", "continuous")


def least_redundancy(
    sil: int,
    *,
    device_type: str | None = None,
    sff: float | None = None,
    systematic_capability: int | None = None,
    certified_sil: int | None = None,
    certified_hft: int | None = None,
    diagnostic_coverage: float | None = None,
    logic_solver: bool = False,
) -> dict[str, Any]:
    """`hft[route][mode]` is None where no redundancy satisfies the route. `caps` are limits that no HFT lifts.

    An unknown type counts as B and an unknown SFF as the lowest. `certified_sil` is for a certified unit. It stands
    in for the routes' tables only from `certified_hft` up, or for a `logic_solver`.

    >>> least_redundancy(2, device_type="B", sff=0.75)["hft"]["1H"]["low_demand"]
    1
    """
    if sil not in SILS:
        raise DocumentError([Problem("sil", PROBLEMS.message("out_of_range.sil"))])
    if device_type not in (None, "", "A", "B"):
        raise DocumentError([Problem("device_type", PROBLEMS.message("unknown_choice.type"))])
    for name, share in (("sff", sff), ("diagnostic_coverage", diagnostic_coverage)):
        if share is not None and not 0 <= share <= 1:
            raise DocumentError([Problem(name, PROBLEMS.message("out_of_range.fraction"))])
    claim = Claim(device_type or "B", sff, diagnostic_coverage, certified_sil, certified_hft, not logic_solver)

    def needed(route: str, mode: str) -> int | None:
        return next((hft for hft in range(3) if claim.sil(route, hft, low_demand=mode == "low_demand") >= sil), None)

    limits = (
        ("systematic_capability", "Its systematic capability", systematic_capability),
        ("certificate", "Its certificate", certified_sil),
    )
    return {
        "sil": sil,
        "hft": {route: {mode: needed(route, mode) for mode in MODES} for route in ROUTE_NAMES},
        "caps": [
            {"code": code, "sil": limit, "message": f"{name} allows at most SIL {limit}, whatever the redundancy."}
            for code, name, limit in limits
            if limit is not None and limit < sil
        ],
    }
