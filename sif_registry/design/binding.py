"""Which figures of a target bind. A SIL and a number from different sources may each ask more than the other."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from sif_registry.models import Mode
from sifcalc.bands import denoise, pfd_limit, pfh_limit, sil_from_pfh, sil_from_rrf
from sifcalc.units import format_scientific

Target = Mapping[str, Any]


class Binding(NamedTuple):
    """`measure` is the number that shares its bands with the SIL: `rrf` in low demand, and else `pfh`."""

    figures: dict[str, Any]  # without a number that the SIL outdoes, and with the SIL raised to the number's band
    measure: str
    edge: float | None = None  # the limit of the SIL's band, where it takes the place of the number

    @classmethod
    def of(cls, target: Target | None, mode: str | None = None) -> "Binding":
        """Without a mode, a target with a PFH is taken to be outside low demand."""
        figures = {key: value for key in ("sil", "rrf", "pfh") if (value := (target or {}).get(key))}
        low_demand = mode == Mode.LOW_DEMAND if mode else "pfh" not in figures
        measure = "rrf" if low_demand else "pfh"
        sil, number = figures.get("sil"), figures.get(measure)
        if not (sil and number):
            return cls(figures, measure)
        band = sil_from_rrf(number) if low_demand else sil_from_pfh(number)
        if band >= sil:
            return cls(figures | {"sil": band}, measure)
        del figures[measure]
        return cls(figures, measure, denoise(1 / pfd_limit(sil)) if low_demand else pfh_limit(sil))

    @property
    def limits(self) -> dict[str, Any]:
        return self.figures | ({self.measure: self.edge} if self.edge else {})

    @property
    def edge_text(self) -> str:
        if self.edge is None:
            return ""
        return (
            f"RRF above {self.edge:,.0f}" if self.measure == "rrf" else f"PFH below {format_scientific(self.edge)} /h"
        )

    def text(self, write: Callable[[Target], str]) -> str:
        """`write` words plain figures."""
        if self.edge is None:
            return write(self.figures)
        rest = write({key: value for key, value in self.figures.items() if key != "sil"})
        return ", ".join(filter(None, [f"SIL {self.figures['sil']} ({self.edge_text})", rest]))
