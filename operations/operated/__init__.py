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


def register_links() -> None:
    from django.db.models.signals import post_save

    from core import extensions
    from core.concerns import Axis
    from operations.operated import standings, verdicts
    from sif_registry.verdicts import Judge, judges
    from verification.models import Standing

    extensions.add_to_menu(extensions.Link("As operated", "as-operated-list", 305, "activity", "Operation"))
    extensions.add_tab("sif", extensions.Link("As operated", "sif-as-operated", 610, section="Operation"))
    extensions.react_to_changes(standings.follow_records)
    post_save.connect(standings.follow_verification, sender=Standing)
    judges[Axis.OPERATED] = Judge(verdicts.verdicts, verdicts.wanting)
