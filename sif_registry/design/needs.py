"""All that is asked of a SIF, by its sources and by its own minimum, as one requirement."""

from dataclasses import dataclass
from typing import Any

from sif_registry.design.binding import Binding
from sif_registry.models import Mode, Requirement, Sif
from sifcalc.bands import denoise
from sifcalc.errors import Problem


def needs_of(sif: Sif) -> "Needs":
    """Free of queries where `requirements` was prefetched."""
    return Needs(sif, [item for item in sif.requirements.all() if not item.archived] if sif.pk else [])


@dataclass(frozen=True)
class Origin:
    source: Requirement
    figures: dict[str, Any]
    binds: bool


@dataclass(frozen=True)
class Needs:
    sif: Sif
    sources: list[Requirement]

    @property
    def low_demand(self) -> bool:
        return self.sif.mode == Mode.LOW_DEMAND

    @property
    def own(self) -> Requirement | None:
        """The SIF's own minimum, in the shape of a source's requirement. Never saved."""
        sif = self.sif
        figures = {"sil": sif.target_sil, "rrf": sif.target_rrf, "pfh": sif.target_pfh}
        return Requirement(source_label="Own minimum", mode=sif.mode, **figures) if any(figures.values()) else None

    @property
    def everything(self) -> list[Requirement]:
        return [*self.sources, *filter(None, [self.own])]

    @property
    def target(self) -> dict[str, Any]:
        return self.target_of(self.everything)

    def target_of(self, items: list[Requirement]) -> dict[str, Any]:
        """The strictest of each figure, all of which must hold."""
        # A SIL means a band of the source's own measure, which may not be the SIF's.
        crossed = [item.limits(self.sif.mode) for item in items if item.mode and item.high_demand == self.low_demand]
        rrfs = [item.rrf for item in items] + [rrf for rrf, _ in crossed]
        pfhs = [item.pfh for item in items] + [pfh for _, pfh in crossed]
        target = {
            "sil": max((item.sil for item in items if item.sil), default=None),
            "rrf": max((rrf for rrf in rrfs if rrf and denoise(rrf) > 1), default=None),
            "pfh": min(filter(None, pfhs), default=None),
        }
        if stated := {key: value for key, value in target.items() if value}:
            return stated
        return {"sil": 0} if any(item.needs_nothing for item in items) else {}

    @property
    def strictest(self) -> Requirement | None:
        stating = [item for item in self.everything if item.needs_nothing or any(item.limits(self.sif.mode))]
        return max(stating, key=self._strictness, default=None)

    @property
    def binding(self) -> Binding:
        return Binding.of(self.target, self.sif.mode)

    def source_of(self, key: str) -> Requirement | None:
        """Who asks for the target's `sil`, `rrf` or `pfh`. Of several who ask the same, the strictest."""
        asked = self.target.get(key)
        askers = [item for item in self.everything if asked and self.target_of([item]).get(key) == asked]
        return max(askers, key=self._strictness, default=None)

    @property
    def origins(self) -> list["Origin"]:
        """The target's figures by source: those that bind, and then any that another outdoes."""
        target, binding = self.target, self.binding
        origins: dict[tuple[bool, int | None], Origin] = {}
        for key in ("sil", "rrf", "pfh"):
            if source := self.source_of(key):
                binds = binding.figures.get(key) == target[key]
                origins.setdefault((binds, source.pk), Origin(source, {}, binds)).figures[key] = target[key]
        return sorted(origins.values(), key=lambda origin: not origin.binds)

    @property
    def total(self) -> dict[str, float]:
        """What all sources ask together: RRFs add, and so do reciprocal PFHs. The own minimum is no term."""
        limits = [item.limits(self.sif.mode) for item in self.sources]
        # A source that needs nothing by itself still spends its part of the tolerable frequency.
        rrf = sum(least or item.rrf or 0 for item, (least, _) in zip(self.sources, limits, strict=True))
        rrf, hours = rrf if denoise(rrf) > 1 else 0, sum(1 / pfh for _, pfh in limits if pfh)
        return {key: denoise(value) for key, value in (("rrf", rrf), ("pfh", hours and 1 / hours)) if value}

    @property
    def demand_rate(self) -> float | None:
        """Per year: the sum over the sources, or the SIF's own figure if that is higher."""
        rates = [item.demand_rate for item in self.sources if item.demand_rate is not None]
        return max(denoise(sum(rates)), self.sif.demand_rate or 0) if rates else self.sif.demand_rate

    @property
    def budget_source(self) -> Requirement | None:
        offers = [] if self.sif.budget else [item for item in self.sources if item.budget]
        return max(offers, key=self._strictness, default=None)

    @property
    def budget(self) -> dict[str, float]:
        return dict(source.budget) if (source := self.budget_source) else self.sif.budget

    @property
    def problems(self) -> list[Problem]:
        problems = []
        for item in self.sources:
            if item.incomplete:
                problems.append(Problem("requirement", f"The {item} is incomplete: {item.incomplete.rstrip('.')}."))
            if item.high_demand and self.low_demand:
                advice = "Change the SIF's mode" + (" and clear its own RRF." if self.sif.target_rrf else ".")
                mode = item.get_mode_display().lower()
                problems.append(
                    Problem("mode", f"The {item} is in {mode} mode, but the SIF is in low demand. {advice}")
                )
        return problems

    def _strictness(self, item: Requirement) -> tuple[float, float]:
        rrf, pfh = item.limits(self.sif.mode)
        measures = (rrf or 0.0, 1 / pfh if pfh else 0.0)
        return measures if self.low_demand else measures[::-1]
