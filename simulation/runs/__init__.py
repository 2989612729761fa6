"""Monte Carlo runs of SIFs and of stored nets."""

from simulation.runs.queries import latest_cross_check
from simulation.runs.services import cancel_run, start_run

__all__ = ["cancel_run", "latest_cross_check", "start_run"]
