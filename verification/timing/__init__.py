"""A SIF's time budget: its tab, its editor, and where higher apps supply simulated and measured times."""

from verification.timing.measured import Measurement
from verification.timing.supply import supply_times

__all__ = ["Measurement", "supply_times"]
