"""The result of a `sif` document."""

import math
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from sifcalc.documents import ENGINE_VERSION
from sifcalc.sif import architecture
from sifcalc.sif.approximate import solve_formula
from sifcalc.sif.budget import budget_of
from sifcalc.sif.build import build_sif
from sifcalc.sif.exact import solve_exact
from sifcalc.sif.findings import find
from sifcalc.sif.model import METHODS, Element, Figures, Group, Sif, Solution, Subsystem
from sifcalc.sif.outcome import can_judge, judge
from sifcalc.sif.spurious import SpuriousTrips, trip_figures
from sifcalc.sif.verdict import verdict
from sifcalc.timing import report as timing


def solve_all(sif: Sif) -> tuple[str, dict[str, Solution]]:
    """The method that gives the verdict, and every method's figures."""
    solutions = {method: solve_exact(sif) if method == "exact" else solve_formula(sif, method) for method in METHODS}
    return sif.method if can_judge(sif, solutions[sif.method][""]) else "exact", solutions


def _shares(sif: Sif, solution: Solution) -> dict[str, float]:
    """Each part's share of the whole SIF. A subsystem's share is divided among its groups by their own figures."""

    def divide(whole: float, parts: tuple[Subsystem, ...] | tuple[Group, ...]) -> dict[str, float]:
        values = {part.path: solution[part.path].get(sif.judged_by) or 0.0 for part in parts}
        total = sum(values.values())
        return {path: whole * (value / total) if total else 0.0 for path, value in values.items()}

    shares = divide(1.0, sif.subsystems)
    for subsystem in sif.subsystems:
        shares |= divide(shares[subsystem.path], subsystem.groups)
    return shares


def _numbers(figures: Figures) -> dict[str, Any]:
    return {key: figures.get(key) for key in ("pfd_avg", "pfh", "pfh_conditional")}


def _method(figures: Figures) -> dict[str, Any]:
    if figures.pfd_avg is None and figures.pfh is None:
        return {"not_applicable": figures.reason}
    entry = _numbers(figures)
    if figures.reason:
        entry["reason"] = figures.reason
    if figures.notes:
        entry["notes"] = list(figures.notes)
    return entry


class _Report:
    def __init__(self, sif: Sif) -> None:
        self.sif = sif
        self.method, self.solutions = solve_all(sif)
        self.shares = _shares(sif, self.solutions[self.method])
        self.trips = SpuriousTrips(sif).rates

    def _methods(self, path: str) -> dict[str, Any]:
        return {method: _method(solution[path]) for method, solution in self.solutions.items()}

    def _part(self, part: Subsystem | Group, hft: int, architecture_sil: int) -> dict[str, Any]:
        figures = self.solutions[self.method][part.path]
        return {
            "name": part.name,
            "path": part.path,
            "voting": str(part.vote),
            **_numbers(figures),
            "share": self.shares[part.path],
            "spurious_trip_rate": self.trips[part.path],
            "hft": hft,
            "architecture_sil": architecture_sil,
            "systematic_sil": architecture.systematic_sil(part),
            "methods": self._methods(part.path),
        }

    def _element(self, element: Element, hft: int, subsystem: Subsystem) -> dict[str, Any]:
        return {
            "name": element.name,
            "path": element.path,
            "tag": element.tag or None,
            "human": element.human,
            "type": element.type,
            "sff": element.sff,
            "diagnostic_coverage": element.diagnostic_coverage,
            "architecture_sil": architecture.element_sil(element, hft, subsystem, self.sif),
            "systematic_capability": element.systematic_capability,
            "certified_sil": element.certified_sil,
            "route": architecture.route_of(element, subsystem, self.sif),
            "counted_lambda_du": element.lambda_du if element.original else None,
        }

    def _group(self, group: Group, subsystem: Subsystem) -> dict[str, Any]:
        hft = architecture.group_hft(group)
        return {
            **self._part(group, hft, architecture.group_sil(group, hft, subsystem, self.sif)),
            "elements": [self._element(element, hft, subsystem) for element in group.listed_elements()],
        }

    def _subsystem(self, subsystem: Subsystem) -> dict[str, Any]:
        hft = min(architecture.tolerances(subsystem))
        return {
            **self._part(subsystem, hft, architecture.subsystem_sil(subsystem, self.sif)),
            "role": subsystem.role,
            "reserved": subsystem.reserved,
            "groups": [self._group(group, subsystem) for group in subsystem.groups],
        }

    def result(self) -> dict[str, Any]:
        sif = self.sif
        outcome = judge(sif, self.method, self.solutions[self.method][""])
        response = sif.response and timing.result(sif.response) | {"meets_integrity": outcome.meets_integrity}
        return {
            "kind": "sif",
            "name": sif.name,
            "engine_version": ENGINE_VERSION,
            "mode": sif.mode,
            "method": self.method,
            "route": sif.route,
            "mission_time": sif.mission_time,
            "target": asdict(sif.target) if sif.target else None,
            "requirement": asdict(sif.requirement) if sif.requirement else None,
            "pfd_avg": outcome.pfd_avg,
            "pfh": outcome.pfh,
            "pfh_conditional": outcome.pfh_conditional,
            "rrf": outcome.rrf,
            "meets_target": outcome.meets_target,
            "verdict": verdict(sif, outcome, self.shares),
            "spurious_trip_rate": outcome.spurious_trip_rate,
            "mean_time_to_spurious_trip": 1 / outcome.spurious_trip_rate if outcome.spurious_trip_rate else math.inf,
            "spurious_trips": trip_figures(sif, outcome.spurious_trip_rate),
            "budget": budget_of(sif, self.solutions[self.method]),
            **({"response_time": response} if response else {}),
            "sil": {
                "probabilistic": outcome.probabilistic_sil,
                "architecture": outcome.architecture_sil,
                "systematic": outcome.systematic_sil,
                "achieved": outcome.achieved_sil,
            },
            "methods": self._methods(""),
            "subsystems": [self._subsystem(subsystem) for subsystem in sif.subsystems],
            "findings": [each.as_json() | {"paths": each.paths} for each in find(sif, outcome, self.solutions)],
        }


def calculate(document: Mapping[str, Any]) -> dict[str, Any]:
    return _Report(build_sif(document)).result()
