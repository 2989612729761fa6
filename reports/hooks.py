"""What this app registers. docs/hooks.md describes each hook."""

from core.extensions import ApiRoute, Link, api_routes, menu, tabs
from core.jobs.registry import JobKind, Sweep, job_kinds, sweeps
from core.roles import Role
from reports.regulator import bundle

job_kinds.register(JobKind(bundle.JOB, bundle.bundle_as_job))
sweeps.register(Sweep(bundle.drop_old_bundles, 3600))

menu.register(Link("Dashboard", "plant-dashboard", "chart-bar"), order=10)
menu.register(Link("Reports", "plant-reports", "file-type-pdf", "Plant"), order=925)
menu.register(Link("Engine changes", "plant-engine-changes", "history", "Plant"), order=932)
menu.register(Link("Regulator's bundle", "bundle", "file-export", "Plant", Role.AUDITOR), order=935)

tabs["sif"].register(Link("Trace", "sif-trace", section="Specification"), order=530)
tabs["sif"].register(Link("On a date", "sif-as-of", section="Specification"), order=535)
tabs["sif"].register(Link("Reports", "sif-reports", section="Specification"), order=540)
tabs["scenario"].register(Link("Report", "scenario-report"), order=540)


@api_routes.register_lazily()
def _api_routes() -> list[ApiRoute]:
    from reports.dashboard import api as dashboard_api
    from reports.engine_changes import api as engine_changes_api
    from reports.pdf import api as pdf_api
    from reports.regulator import api as regulator_api

    return [
        *pdf_api.urlpatterns,
        *regulator_api.urlpatterns,
        *dashboard_api.urlpatterns,
        *engine_changes_api.urlpatterns,
    ]
