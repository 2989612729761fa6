"""What this app registers. docs/hooks.md describes each hook."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from core.exchange.formats import plain_format, plant_file_records
from core.extensions import ApiRoute, Link, ListImport, api_routes, audit_checks, list_imports, menu, record_pages
from core.imports import uploads
from core.imports.registry import AnyImporter, Importer, declared_importers, fallback_importers
from core.jobs.registry import JobKind, Sweep, job_kinds, sweeps
from core.jobs.services import prune_finished_jobs
from core.models import Unit
from core.results import catching_up
from core.results.audit import altered_results
from core.roles import Role

if TYPE_CHECKING:
    from core.pages.records import RecordPages

plant_file_records.register(plain_format(Unit), order=0)

audit_checks.register(altered_results)

job_kinds.register(
    JobKind(uploads.IMPORT_JOB, uploads.run_import), JobKind(catching_up.CATCH_UP, catching_up.catch_up, automatic=True)
)
sweeps.register(
    Sweep(prune_finished_jobs, 3600), Sweep(uploads.clear_old_uploads, 600), Sweep(catching_up.find_what_was_left, 60)
)

menu.register(Link("Units", "unit-list", "building-factory-2", "Plant"), order=900)
menu.register(Link("Import", "import-list", "file-import", "Plant", Role.ENGINEER), order=905)
menu.register(Link("Export plant", "plant-export", "file-export", "Plant"), order=906)
menu.register(Link("Members", "member-list", "users", "Plant", Role.ADMINISTRATOR), order=910)
menu.register(Link("Jobs", "job-list", "hourglass", "Plant"), order=920)
menu.register(Link("Audit trail", "trail", "history", "Plant", Role.AUDITOR), order=930)
menu.register(Link("Settings", "plant-settings", "settings", "Plant"), order=990)


@record_pages.register_lazily(order=0)
def _record_pages() -> list["RecordPages"]:
    from core.views.units import UnitPages

    return [UnitPages()]


@api_routes.register_lazily()
def _api_routes() -> list[ApiRoute]:
    from core.api import accounts, plants, search
    from core.exchange import api as exchange_api
    from core.imports import api as imports_api
    from core.jobs import api as jobs_api

    return [
        *plants.routes,
        *imports_api.routes,
        *exchange_api.urlpatterns,
        *jobs_api.routes,
        *search.urlpatterns,
        *accounts.routes,
    ]


@declared_importers.register_lazily(order=0)
def _importers() -> list[AnyImporter]:
    from core.exchange.importer import PlantFileImporter

    return [PlantFileImporter()]


@fallback_importers.register_lazily()
def _row_importers() -> Iterable[Importer]:
    from core.exchange.rows import row_importers

    return row_importers()


@list_imports.register_lazily()
def _list_imports() -> Iterable[ListImport]:
    from core.imports.lists import offered_lists

    return offered_lists()
