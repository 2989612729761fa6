"""A SIF's time budget: its tab, its editor, and where higher apps supply simulated and measured times."""

from core import extensions
from verification.timing.measured import Measurement, provide_measurements
from verification.timing.supply import supply_times

__all__ = ["Measurement", "provide_measurements", "register_links", "supply_times"]


def register_links() -> None:
    extensions.add_tab("sif", extensions.Link("Response time", "sif-response-time", 60, section="Requirement"))
