"""One category's frequencies, the requirement that they give, and the steps of its waterfall."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from math import prod
from typing import Any

from sifcalc.bands import denoise, sil_from_pfh, sil_from_rrf
from sifcalc.lopa.credit import Claim, credit_layers, credited_frequency, shared_with_sif
from sifcalc.lopa.document import Category, LopaDocument
from sifcalc.lopa.rules import applies
from sifcalc.units import HOURS_PER_YEAR


@dataclass(frozen=True)
class Row:
    """One cause in one category. Frequencies are per year."""

    frequency: float
    enabling: float
    modifiers: float
    claims: list[Claim]
    defeats_sif: bool

    def layers(self, *, after_sif: bool) -> float:
        return prod(claim.credited for claim in self.claims if claim.layer.after_sif == after_sif)

    @property
    def demand_rate(self) -> float:
        return self.frequency * self.enabling * self.layers(after_sif=False)

    @property
    def mitigated(self) -> float:
        return self.demand_rate * self.layers(after_sif=True) * self.modifiers


@dataclass(frozen=True)
class Risk:
    document: LopaDocument
    category: Category
    rows: list[Row]

    @classmethod
    def of(cls, document: LopaDocument, category: Category) -> "Risk":
        rows = [
            Row(
                credited_frequency(cause),
                prod((condition.probability for condition in cause.enabling_conditions), start=1.0),
                prod((each.probability for each in cause.modifiers if applies(each, category.name)), start=1.0),
                credit_layers(cause, f"causes.{number}", document, category.name),
                bool(shared_with_sif(cause, document.sif)),
            )
            for number, cause in enumerate(document.causes)
        ]
        return cls(document, category, rows)

    def total(self, frequencies: Iterable[float]) -> float:
        return denoise(sum(frequencies) if self.document.sum_causes else max(frequencies))

    @property
    def mitigated(self) -> float:
        return self.total(row.mitigated for row in self.rows)

    @property
    def demand_rate(self) -> float:
        """The SIF sees the demands of every cause, whether or not their risks are summed."""
        return denoise(sum(row.demand_rate for row in self.rows))

    @property
    def required_rrf(self) -> float:
        return denoise(self.mitigated / self.category.tolerable_frequency)

    @property
    def required_pfd(self) -> float:
        return denoise(self.category.tolerable_frequency / self.mitigated) if self.required_rrf > 1 else 1.0

    @property
    def pfh_over_one_year(self) -> float:
        return denoise(self.required_pfd / HOURS_PER_YEAR)

    @property
    def pfh_over_later_layers(self) -> float:
        """Any cause may find the SIF failed, so the cause with the least protection after it counts."""
        later = max(row.layers(after_sif=True) for row in self.rows)
        return denoise(self.category.tolerable_frequency / later / HOURS_PER_YEAR)

    @property
    def required_pfh(self) -> float | None:
        if self.document.low_demand:
            return None
        return self.pfh_over_later_layers if self.document.sif_initiates else self.pfh_over_one_year

    @property
    def required_sil(self) -> int:
        return sil_from_rrf(self.required_rrf) if self.required_pfh is None else sil_from_pfh(self.required_pfh)

    @property
    def achieved(self) -> float | None:
        """The SIF's PFD, or its dangerous failures a year."""
        sif = self.document.sif
        if self.document.low_demand:
            return sif.pfd
        return None if sif.pfh is None else sif.pfh * HOURS_PER_YEAR

    def waterfall(self) -> list[dict[str, Any]]:
        """The frequency after each step. The last is the residual frequency if the SIF's figure is known."""
        levels, restarted = [1.0] * len(self.rows), False
        steps: list[dict[str, Any]] = []
        for kind, name, factors in self._steps():
            if kind == "sif" and self.document.sif_initiates:
                levels, restarted = factors, True  # one failure of the SIF, however many causes it meets
            else:
                levels = [level * factor for level, factor in zip(levels, factors, strict=True)]
            before = steps[-1]["frequency"] if steps else None
            frequency = denoise(max(levels)) if restarted else self.total(levels)
            steps.append({"kind": kind, "name": name, "before": before, "frequency": frequency})
        return steps

    def _steps(self) -> Iterator[tuple[str, str, list[float]]]:
        yield "causes", "Initiating events", [row.frequency for row in self.rows]
        if any(row.enabling < 1 for row in self.rows):
            yield "enabling_conditions", "Enabling conditions", [row.enabling for row in self.rows]
        yield from self._layer_steps(after_sif=False)
        if (achieved := self.achieved) is not None:
            if self.document.sif_initiates:
                factors = [achieved + row.demand_rate * row.defeats_sif for row in self.rows]
            else:
                factors = [1.0 if row.defeats_sif else min(achieved, 1.0) for row in self.rows]
            yield "sif", self.document.sif.name or "SIF", factors
        yield from self._layer_steps(after_sif=True)
        if any(row.modifiers < 1 for row in self.rows) and not (self.document.sif_initiates and achieved is not None):
            yield "modifiers", "Conditional modifiers", [row.modifiers for row in self.rows]

    def _layer_steps(self, *, after_sif: bool) -> Iterator[tuple[str, str, list[float]]]:
        factors: dict[str, list[float]] = {}
        for number, row in enumerate(self.rows):
            for claim in row.claims:
                if claim.credited < 1 and claim.layer.after_sif == after_sif:
                    factors.setdefault(claim.name, [1.0] * len(self.rows))[number] *= claim.credited
        return (("layer", name, each) for name, each in factors.items())
