"""Hydraulic sizings: accumulator banks for a list of actuators."""

from core import extensions
from core.extensions import Link


def register_links() -> None:
    from sif_registry.design.simulations import provide_simulations
    from simulation.sizing import verdict
    from simulation.sizing.services import altered_results

    extensions.add_to_menu(Link("Hydraulic sizing", "sizing-list", 270, icon="gauge", section="Design"))
    extensions.audit_checks.append(altered_results)
    provide_simulations(verdict.simulations)
