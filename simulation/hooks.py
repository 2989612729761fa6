"""What this app registers. docs/hooks.md describes each hook."""

from typing import TYPE_CHECKING

from core.exchange.formats import PlantFileRecord, plant_file_records
from core.extensions import ApiRoute, Link, api_routes, audit_checks, menu, reactions, record_pages, tabs
from core.jobs.registry import JobKind, Sweep, job_kinds, sweeps
from core.results.kinds import result_kinds
from sif_registry.design.simulations import simulation_sources
from sif_registry.revisions.basis import revision_parts
from sif_registry.revisions.independence import shared_records
from simulation import linked_models, revision_basis
from simulation.runs import jobs as runs
from simulation.runs.concerns import contradicting_run
from simulation.runs.services import RUN_JOB, altered_simulations
from simulation.sequences import budget
from simulation.sequences import services as sequences
from simulation.sizing import services as sizings
from simulation.sizing import verdict
from verification.concerns.checks import concern_checks, concern_reaches

if TYPE_CHECKING:
    from core.pages.records import RecordPages

reactions.register(budget.follow_sequences, order=300)

concern_checks.register(contradicting_run, linked_models.model_concerns, order=300)
concern_reaches.register(linked_models.linked_sifs)
simulation_sources.register(verdict.simulations, budget.simulations)

revision_parts.register(revision_basis.SIMULATION_PART, order=80)
shared_records.register(revision_basis.records_behind)

audit_checks.register(altered_simulations)
result_kinds.register(sizings.SIZING_RESULTS, sequences.SEQUENCE_RESULTS, order=100)

job_kinds.register(
    JobKind(RUN_JOB, runs.work_on_run),
    JobKind(runs.EXTRA_JOB, runs.work_on_run, automatic=True),
    JobKind(sequences.RUN_JOB, sequences.run_in_job),
)
sweeps.register(Sweep(runs.drop_chunks_of_ended_runs, 600))

menu.register(Link("Petri nets", "net-list", "topology-star", "Design"), order=250)
menu.register(Link("Simulations", "simulation-list", "dice-5", "Design"), order=260)
menu.register(Link("Hydraulic sizing", "sizing-list", "gauge", "Design"), order=270)
menu.register(Link("Hydraulic sequences", "sequence-list", "activity", "Design"), order=275)

tabs["sif"].register(Link("Simulation", "sif-simulation", section="Cross-check"), order=400)
tabs["sif"].register(Link("Petri net", "sif-net", section="Cross-check"), order=410)
tabs["net"].register(Link("Simulation", "net-run"), order=400)


@record_pages.register_lazily(order=300)
def _record_pages() -> list["RecordPages"]:
    from simulation.nets.pages import NetPages
    from simulation.sequences.pages import SequencePages
    from simulation.sizing.pages import SizingPages

    return [NetPages(), SizingPages(), SequencePages()]


@api_routes.register_lazily()
def _api_routes() -> list[ApiRoute]:
    from simulation.nets import api as nets_api
    from simulation.runs import api as runs_api
    from simulation.sequences import api as sequences_api
    from simulation.sizing import api as sizing_api

    return [*runs_api.routes, *nets_api.urlpatterns, *nets_api.routes, *sizing_api.routes, *sequences_api.routes]


@plant_file_records.register_lazily(order=300)
def _plant_file_records() -> list[PlantFileRecord]:
    from simulation.exchange import RECORDS

    return RECORDS
