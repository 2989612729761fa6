"""Monte Carlo runs of SIFs and of stored nets."""

from core import extensions
from core.extensions import Link
from simulation.runs import jobs  # noqa: F401  (declares the kinds of job)
from simulation.runs.concerns import contradicting_run
from simulation.runs.queries import latest_cross_check
from simulation.runs.services import altered_simulations, cancel_run, start_run
from verification.concerns import add_check

__all__ = ["cancel_run", "latest_cross_check", "register_links", "start_run"]


def register_links() -> None:
    extensions.add_to_menu(Link("Simulations", "simulation-list", 260, icon="dice-5", section="Design"))
    extensions.add_tab("sif", Link("Simulation", "sif-simulation", 400, section="Cross-check"))
    extensions.add_tab("net", Link("Simulation", "net-run", 400))
    extensions.audit_checks.append(altered_simulations)
    add_check(contradicting_run)
