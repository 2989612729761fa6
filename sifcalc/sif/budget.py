"""The requirement divided by role, and what a reserved operator takes from it."""

from collections import defaultdict
from typing import Any

from sifcalc.bands import denoise, pfd_limit, pfh_limit
from sifcalc.sif.model import Sif, Solution, Target

ROLES = ("sensor", "logic_solver", "operator", "final_element")


def default_budget(*, has_operator: bool) -> dict[str, float]:
    return {"sensor": 0.35, "operator" if has_operator else "logic_solver": 0.15, "final_element": 0.5}


def allowed_by(target: Target | None, *, low_demand: bool) -> float | None:
    """The stricter of the target's number and the edge of its SIL, as a PFD or a PFH.

    >>> allowed_by(Target(2, None, None, None), low_demand=True)
    0.01
    """
    if target is None:
        return None
    number, edge = (target.pfd, pfd_limit) if low_demand else (target.pfh, pfh_limit)
    return min(filter(None, (number, target.sil and edge(target.sil))), default=None)


def with_reserve(sif: Sif) -> Sif:
    """Take a reserved operator's share out of the target. The role's share is taken once, however many act."""
    whole, allowed = sif.target, allowed_by(sif.target, low_demand=sif.low_demand)
    if not (whole and allowed and any(subsystem.reserved for subsystem in sif.subsystems)):
        return sif
    share = dict(sif.budget)["operator"]
    limits = (allowed, whole.pfh) if sif.low_demand else (whole.pfd, allowed)
    pfd, pfh = (denoise(limit * (1 - share)) if limit else None for limit in limits)
    return sif._replace(target=Target(whole.sil, pfd, 1 / pfd if pfd else None, pfh), reserve=denoise(allowed * share))


def budget_of(sif: Sif, solution: Solution) -> dict[str, Any] | None:
    """Each role's allowance against the sum of its subsystems' figures; None without a requirement to divide."""
    allowed = allowed_by(sif.requirement, low_demand=sif.low_demand)
    if allowed is None:
        return None
    shares = dict(sif.budget)
    members = defaultdict(list)
    for subsystem in sif.subsystems:
        # Where an operator decides, a logic solver with no share of its own is part of the alarm.
        is_alarm = subsystem.role == "logic_solver" and "logic_solver" not in shares and "operator" in shares
        members["sensor" if is_alarm else subsystem.role or "other"].append(subsystem)

    def row(role: str) -> dict[str, Any]:
        reserved = any(subsystem.reserved for subsystem in members[role])
        achieved = sum(solution[item.path].get(sif.judged_by) or 0 for item in members[role]) + sif.reserve * reserved
        allowance = denoise(shares[role] * allowed) if role in shares else None
        return {
            "share": shares.get(role),
            "allowance": allowance,
            "achieved": achieved if members[role] else None,
            "reserved": reserved,
            "within_allowance": denoise(achieved) <= allowance if members[role] and allowance is not None else None,
            "subsystems": [subsystem.name for subsystem in members[role]],
        }

    return {
        "measure": sif.measure,
        "requirement": allowed,
        "reserved": sif.reserve,
        "available": denoise(allowed - sif.reserve),
        "roles": {role: row(role) for role in (*ROLES, "other") if role in shares or members[role]},
    }
