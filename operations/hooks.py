"""What this app registers. docs/hooks.md describes each hook."""

from typing import TYPE_CHECKING

from core.concerns import Axis
from core.exchange.formats import PlantFileRecord, plant_file_records
from core.extensions import ApiRoute, Link, api_routes, menu, reactions, record_pages, tabs
from core.imports.registry import AnyImporter, declared_importers
from core.inbox import inbox_sources
from core.jobs.registry import ONLY_AT_START, JobKind, Sweep, job_kinds, sweeps
from core.panels import Panel, overview_cards
from operations.field import standings as field
from operations.operated import standings, verdicts
from operations.records import notices, schedule
from operations.response_times import measured_times
from sif_registry.verdicts import Judge, judges
from verification.services import after_verifying
from verification.timing.measured import measurement_sources

if TYPE_CHECKING:
    from core.pages.records import RecordPages

reactions.register(schedule.keep_current, order=500)
reactions.register(standings.follow_records, order=510)
reactions.register(field.follow_records, order=520)
after_verifying.register(standings.follow_verification, order=500)

judges[Axis.OPERATED].register(Judge(verdicts.verdicts, verdicts.needing_attention))
measurement_sources.register(measured_times)

job_kinds.register(JobKind(standings.REASSESS, standings.reassess_plant, automatic=True))
sweeps.register(
    Sweep(field.watch_earlier_failures, ONLY_AT_START),
    Sweep(field.weigh_what_is_due, 10),
    Sweep(standings.reassess_what_is_due, 10),
)

menu.register(Link("As operated", "as-operated-list", "activity", "Operation"), order=305)
menu.register(Link("Test schedule", "test-schedule", "calendar", "Operation"), order=310)
menu.register(Link("Tests", "proof_test-list", "clipboard-check", "Operation"), order=315)
menu.register(Link("Procedures", "procedure-list", "list-check", "Operation"), order=320)
menu.register(Link("Deferrals", "deferral-list", "hourglass", "Operation"), order=325)
menu.register(Link("Demands and trips", "demand-list", "bolt", "Operation"), order=330)
menu.register(Link("Failures", "failure-list", "tool", "Operation"), order=335)
menu.register(Link("Bypasses", "bypass-list", "ban", "Operation"), order=340)
menu.register(Link("Field rates", "field-rate-list", "chart-dots", "Operation"), order=380)

tabs["sif"].register(Link("Records", "sif-operation", section="Operation"), order=600)
tabs["sif"].register(Link("As operated", "sif-as-operated", section="Operation"), order=610)
tabs["device"].register(Link("Field rates", "device-field-rates"), order=200)

overview_cards.register(Panel("operations/records/bypass_panel.html", notices.bypass_panel), order=50)
overview_cards.register(Panel("operations/records/tests_panel.html", notices.tests_panel), order=60)
inbox_sources.register(notices.waiting_deferrals)


@record_pages.register_lazily(order=500)
def _record_pages() -> list["RecordPages"]:
    from operations.deferrals.pages import DeferralPages
    from operations.records.pages.events import BypassPages, DemandPages, FailurePages, ProofTestPages
    from operations.records.pages.procedures import ProcedurePages

    return [ProcedurePages(), DeferralPages(), ProofTestPages(), DemandPages(), FailurePages(), BypassPages()]


@api_routes.register_lazily()
def _api_routes() -> list[ApiRoute]:
    from operations.deferrals import api as deferrals_api
    from operations.field import api as field_api
    from operations.maintenance import api as maintenance_api
    from operations.operated import api as operated_api
    from operations.records import api as records_api

    return [
        *records_api.routes,
        *deferrals_api.routes,
        *operated_api.urlpatterns,
        *field_api.urlpatterns,
        *maintenance_api.urlpatterns,
        *maintenance_api.routes,
    ]


@declared_importers.register_lazily(order=500)
def _importers() -> list[AnyImporter]:
    from operations.importers import (
        BypassImporter,
        DeferralImporter,
        DemandImporter,
        FailureImporter,
        ProofTestImporter,
    )

    return [DeferralImporter(), ProofTestImporter(), DemandImporter(), FailureImporter(), BypassImporter()]


@plant_file_records.register_lazily(order=500)
def _plant_file_records() -> list[PlantFileRecord]:
    from operations.exchange import RECORDS

    return RECORDS
