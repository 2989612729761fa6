"""Where a SIF's requirement comes from, and whether the design meets all of its sources together."""

from core import extensions
from core.extensions import Link


def register_links() -> None:
    from verification.concerns import add_check
    from verification.requirement.concerns import short_of_the_sum

    extensions.add_tab("sif", Link("Requirement", "sif-requirement", 50, section="Requirement"))
    add_check(short_of_the_sum)
