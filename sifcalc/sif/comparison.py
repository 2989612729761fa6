"""Every method beside `exact`: figures, differences and their reasons, and the verdict that each would give."""

from collections.abc import Mapping
from typing import Any

from sifcalc.documents import Json
from sifcalc.sif.build import build_sif
from sifcalc.sif.differences import Investigation, signed
from sifcalc.sif.model import METHODS, Group, Sif, Subsystem
from sifcalc.sif.outcome import can_judge, judge
from sifcalc.sif.report import solve_all

FIGURES = ("pfd_avg", "pfh", "pfh_conditional")
LARGE = 0.05  # a difference from this size up is given a reason
OPTIMISTIC = 0.01  # a figure further than this below `exact` is marked


class _Comparison:
    def __init__(self, sif: Sif) -> None:
        self.sif = sif
        self.method, self.solutions = solve_all(sif)
        self.investigation = Investigation(sif)

    def _excess(self, path: str, method: str, figure: str) -> float:
        value, exact = (self.solutions[name][path].get(figure) or 0.0 for name in (method, "exact"))
        return value - exact

    def _sources(self, whole: Sif | Subsystem, method: str, figure: str, exact: float) -> list[Json]:
        """The formulas add groups up, so a whole's gap divides among its groups and the adding itself."""
        subsystems = whole.subsystems if isinstance(whole, Sif) else (whole,)
        groups = [group for subsystem in subsystems for group in subsystem.groups]
        shares = [("group", group.name, self._excess(group.path, method, figure) / exact) for group in groups]
        rest = self._excess(whole.path, method, figure) / exact - sum(share for *_, share in shares)
        shares.append(("series", "Adding groups as though their failures never overlapped", rest))
        shares.sort(key=lambda item: -abs(item[2]))
        return [
            {"code": code, "message": f"{name} accounts for {signed(share)}.", "contribution": share}
            for code, name, share in shares
            if abs(share) >= 0.1 * abs(shares[0][2])
        ]

    def _cell(self, part: Sif | Subsystem | Group, parent: Subsystem | None, method: str, figure: str) -> Json:
        figures = self.solutions[method][part.path]
        value, exact = figures.get(figure), self.solutions["exact"][part.path].get(figure)
        cell: Json = {"value": value, "difference": None, "optimistic": False, "reasons": []}
        if value is None:
            return cell | {"not_applicable": figures.reason}
        if method == "exact" or not exact:
            return cell
        gap = value / exact - 1
        cell |= {"difference": gap, "optimistic": gap < -OPTIMISTIC}
        if abs(gap) >= LARGE:
            if isinstance(part, Group):
                assert parent
                cell["reasons"] = self.investigation.reasons(parent, part, method, figure, gap)
            else:
                cell["reasons"] = self._sources(part, method, figure, exact)
        return cell

    def _part(self, part: Sif | Subsystem | Group, level: str, parent: Subsystem | None = None) -> Json:
        return {
            "path": part.path,
            "level": level,
            "name": part.name,
            "reserved": isinstance(subsystem := parent or part, Subsystem) and subsystem.reserved,
            "voting": None if isinstance(part, Sif) else str(part.vote),
            **{figure: {method: self._cell(part, parent, method, figure) for method in METHODS} for figure in FIGURES},
        }

    def _decision(self, method: str) -> Json:
        figures = self.solutions[method][""]
        if not can_judge(self.sif, figures):
            return {"meets_target": None, "sil": None, "not_applicable": figures.reason}
        outcome = judge(self.sif, method, figures)
        return {"meets_target": outcome.meets_target, "sil": outcome.achieved_sil}

    def result(self) -> Json:
        parts = [self._part(self.sif, "sif")]
        for subsystem in self.sif.subsystems:
            parts.append(self._part(subsystem, "subsystem"))
            parts += (self._part(group, "group", subsystem) for group in subsystem.groups)
        decisions = {method: self._decision(method) for method in METHODS}
        verdicts = {item["meets_target"] for item in decisions.values() if "not_applicable" not in item}
        return {
            "chosen_method": self.sif.method,
            "method": self.method,
            "measure": self.sif.measure,
            "judged_by": self.sif.judged_by,
            "reserve": self.sif.reserve,
            "verdicts_agree": len(verdicts) <= 1,
            "decisions": decisions,
            "parts": parts,
        }


def compare_methods(document: Mapping[str, Any]) -> Json:
    """`method` gives the verdict: `chosen_method`, or `exact` where that cannot. A `difference` is value/exact − 1."""
    return _Comparison(build_sif(document)).result()
