"""Concerns as designed. They are gathered when a SIF is verified, and stored with its result."""

from verification.concerns.checks import Subject, add_check, add_reach, gather

__all__ = ["Subject", "add_check", "add_reach", "gather", "register_links"]


def register_links() -> None:
    from core.concerns import Axis
    from sif_registry import verdicts
    from verification.concerns import equipment, examples, reliance, slips, sources, standing, unlikely, unused

    verdicts.judges[Axis.DESIGNED] = verdicts.Judge(standing.verdicts, standing.wanting)
    add_check(sources.cautions)
    add_check(slips.doubtful_tags)
    add_check(slips.coverages_above_the_device)
    add_check(unused.unused_settings)
    add_check(examples.example_data, reaches=examples.plant_relabelled)
    add_check(equipment.unsuitable_devices)
    add_check(equipment.channels_without_tags)
    add_check(equipment.impossible_dates, reaches=equipment.entry_corrected)
    add_check(unlikely.device_data)
    add_check(unlikely.requirements)
    add_check(unlikely.settings)
    add_check(reliance.doubtful_settings)
