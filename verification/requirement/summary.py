"""A SIF's requirement set against its current result: source by source, and all sources together."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from core.concerns import Concern, Severity, Source
from sif_registry.design.cautions import concerns_on
from sif_registry.design.needs import Needs, Origin, needs_of
from sif_registry.models import Requirement, Sif
from sif_registry.models.requirements import NO_NEED
from sifcalc.sif.build import build_sif
from sifcalc.sif.model import Figures
from sifcalc.sif.outcome import judge
from verification.figures import stated_text
from verification.models import Result, Status, current_result


def summary_of(sif: Sif) -> "Summary":
    return Summary(needs_of(sif), current_result(sif))


@dataclass
class Summary:
    needs: Needs
    result: Result | None

    @property
    def judged(self) -> bool:
        return self.result is not None and self.result.status != Status.INCOMPLETE

    @cached_property
    def concerns(self) -> list[Concern]:
        """The errors and warnings about the sources. Fewer are known while the SIF is out of date."""
        found = self.result.as_designed.concerns if self.result else concerns_on(self.needs.sources)
        return [each for each in found if each.source == Source.REQUIREMENT and each.severity != Severity.INFO]

    @property
    def total(self) -> dict[str, float]:
        """Empty while a source is incomplete: the sum of the others would pass for the whole."""
        return {} if any(item.incomplete for item in self.needs.sources) else self.needs.total

    @cached_property
    def origins(self) -> list[tuple[str, Requirement, bool]]:
        """Each part of the requirement in words, with its own source and whether it binds."""
        needs, edge = self.needs, self.needs.binding.edge_text
        if needs.strictest and needs.strictest.needs_nothing:
            return [(NO_NEED, needs.strictest, True)]

        def text(origin: Origin) -> str:
            words = stated_text(origin.figures)
            return words.replace(sil := f"SIL {origin.figures.get('sil')}", f"{sil} ({edge})") if edge else words

        return [(text(origin), origin.source, origin.binds) for origin in needs.origins]

    @property
    def origin_text(self) -> str:
        return " ".join(
            f"{text}, from {source if source.pk else 'its own minimum'}{'' if binds else ', asks less'}."
            for text, source, binds in self.origins
        )

    @property
    def total_text(self) -> str:
        return stated_text(self.total)

    @property
    def meets_strictest(self) -> bool | None:
        return self.result.meets_integrity if self.result and self.judged else None

    @cached_property
    def meets_sum(self) -> bool | None:
        if not (self.judged and self.total):
            return None
        if self.meets_strictest and len(self.needs.sources) == 1:
            return True
        return self.meets(self.needs.target_of(self.needs.sources) | self.total)

    def meets(self, target: dict[str, Any]) -> bool | None:
        """The engine's verdict on the stored figures, so that the SIL that a number implies and a reserve count too."""
        if not (self.result and self.judged and target):
            return None
        sif = build_sif({**self.result.document, "target": target})
        figures = Figures(**{key: self.result.output.get(key) for key in ("pfd_avg", "pfh", "pfh_conditional")})
        return judge(sif, sif.method, figures).meets_integrity
