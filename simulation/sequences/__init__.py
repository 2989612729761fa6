"""Hydraulic sequences: simulated as jobs, with their times given to a SIF's time budget."""

from core import extensions
from core.extensions import Link


def register_links() -> None:
    from sif_registry.design.simulations import provide_simulations
    from simulation.sequences import budget, services

    extensions.add_to_menu(Link("Hydraulic sequences", "sequence-list", 275, icon="activity", section="Design"))
    extensions.react_to_changes(budget.follow_sequences)
    extensions.audit_checks.append(services.altered_results)
    provide_simulations(budget.simulations)
