"""What a scenario requires, in words."""

from sifcalc.documents import Json
from sifcalc.units import format_required_rrf, format_scientific


def required(figures: Json) -> str:
    sil = f"SIL {figures['required_sil']}" if figures["required_sil"] else "below SIL 1"
    if figures["required_pfh"] is not None:
        return f"PFH {format_scientific(figures['required_pfh'])} /h, {sil}"
    return (
        f"RRF {format_required_rrf(figures['required_rrf'])}, {sil}" if figures["required_rrf"] > 1 else "No SIF needed"
    )
