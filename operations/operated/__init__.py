"""As operated against as designed: what the recorded history does to a SIF's PFD, and what it warns of."""

from datetime import date
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from operations.operated.assessment import DeferralEffect
    from sif_registry.models import Sif


def deferral_effect(sif: "Sif", kind: str, until: date) -> "DeferralEffect":
    """What putting off the "proof" or "partial" tests to the end of `until` does. Raises Refused with the reason."""
    from operations.operated.assessment import effect_of_deferral

    return effect_of_deferral(sif, kind, until)
