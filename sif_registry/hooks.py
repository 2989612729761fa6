"""What this app registers. docs/hooks.md describes each hook."""

from typing import TYPE_CHECKING

from core.exchange.formats import PlantFileRecord, plant_file_records
from core.extensions import ApiRoute, Link, api_routes, audit_checks, menu, reactions, record_pages, referrers, tabs
from core.imports.registry import AnyImporter, declared_importers
from core.inbox import inbox_sources
from core.panels import NoticeSource, Panel, notice_sources, overview_cards
from core.slips import SlipCheck, slip_checks
from sif_registry import equipment_slips, revision_basis
from sif_registry.lifecycle.control import refuse_changes_in_service, refuse_more_time_in_service
from sif_registry.lifecycle.notices import open_requests, waiting_requests
from sif_registry.lifecycle.phases import damaged_evidence
from sif_registry.models import DeviceModel, Instrument, Sif
from sif_registry.replacements import log_replacements
from sif_registry.revisions.basis import revision_parts
from sif_registry.revisions.independence import registry_records, shared_records
from sif_registry.revisions.integrity import altered_revisions
from sif_registry.revisions.notices import approval_notices, open_revision_notices, waiting_revisions

if TYPE_CHECKING:
    from core.pages.records import RecordPages

reactions.register(refuse_changes_in_service, order=100)
reactions.register(refuse_more_time_in_service, order=110)
reactions.register(log_replacements, order=120)

referrers["device"].register(lambda device: Sif.including(devices=[device.pk]).filter(archived=False))
referrers["instrument"].register(lambda each: Sif.including(instruments=[each.pk]).filter(archived=False))

slip_checks[Instrument].register(
    SlipCheck(["installed_on"], equipment_slips.impossible_date),
    SlipCheck(["device"], equipment_slips.model_against_roles),
    SlipCheck(["device", "tag"], equipment_slips.model_against_letters),
)
slip_checks[DeviceModel].register(SlipCheck(["category"], equipment_slips.category_against_uses))

revision_parts.register(revision_basis.PLANT_PART, order=0)
revision_parts.register(revision_basis.REQUIREMENTS_PART, order=15)
revision_parts.register(revision_basis.SIF_PART, order=20)
revision_parts.register(revision_basis.DEVICES_PART, order=30)
revision_parts.register(revision_basis.INSTRUMENTS_PART, order=40)
revision_parts.register(revision_basis.SRS_PART, order=70)
shared_records.register(registry_records)

audit_checks.register(altered_revisions, damaged_evidence)

menu.register(Link("HAZOP nodes", "hazop_node-list", "sitemap", "Analysis"), order=100)
menu.register(Link("Hazards", "hazard-list", "flame", "Analysis"), order=105)
menu.register(Link("Recommendations", "recommendation-list", "checklist", "Analysis"), order=110)
menu.register(Link("Instruments", "instrument-list", "gauge", "Design"), order=220)
menu.register(Link("Device models", "device-list", "cpu", "Design"), order=230)
menu.register(Link("Change requests", "change_request-list", "git-compare", "Operation"), order=390)
menu.register(Link("Plant-wide clauses", "plant_clause-list", "book", "Plant"), order=940)

tabs["sif"].register(Link("SRS", "sif-srs", section="Specification"), order=500)
tabs["sif"].register(Link("Revisions", "sif-revisions", section="Specification"), order=510)
tabs["sif"].register(Link("Lifecycle", "sif-lifecycle", section="Specification"), order=520)
tabs["unit"].register(Link("Cause and effect", "unit-cause-and-effect"), order=100)

inbox_sources.register(waiting_revisions, waiting_requests)
notice_sources["sif"].register(approval_notices, open_revision_notices, open_requests, order=100)


@notice_sources["device"].register_lazily(order=100)
def _device_notices() -> list[NoticeSource]:
    from sif_registry.pages.devices import pending_notice

    return [pending_notice]


@notice_sources["recommendation"].register_lazily(order=100)
def _recommendation_notices() -> list[NoticeSource]:
    from sif_registry.pages.recommendations import overdue_notice

    return [overdue_notice]


@overview_cards.register_lazily(order=110)
def _overview_cards() -> list[Panel]:
    from sif_registry.pages.recommendations import overdue_panel

    return [Panel("sif_registry/overdue_panel.html", overdue_panel)]


@record_pages.register_lazily(order=100)
def _record_pages() -> list["RecordPages"]:
    from sif_registry.lifecycle.pages import AssessmentPages, EvidencePages, FindingPages
    from sif_registry.lifecycle.request_pages import ChangeRequestPages
    from sif_registry.pages.devices import DevicePages
    from sif_registry.pages.hazards import HazardPages
    from sif_registry.pages.instruments import InstrumentPages
    from sif_registry.pages.nodes import NodePages
    from sif_registry.pages.recommendations import RecommendationPages
    from sif_registry.srs.pages import PlantClausePages

    return [
        NodePages(),
        HazardPages(),
        RecommendationPages(),
        DevicePages(),
        InstrumentPages(),
        PlantClausePages(),
        ChangeRequestPages(),
        EvidencePages(),
        AssessmentPages(),
        FindingPages(),
    ]


@api_routes.register_lazily()
def _api_routes() -> list[ApiRoute]:
    from sif_registry import api
    from sif_registry.lifecycle import api as lifecycle_api
    from sif_registry.revisions import api as revisions_api
    from sif_registry.srs import api as srs_api

    return [
        *api.routes,
        *srs_api.urlpatterns,
        *srs_api.routes,
        *revisions_api.urlpatterns,
        *revisions_api.routes,
        *lifecycle_api.routes,
    ]


@declared_importers.register_lazily(order=100)
def _importers() -> list[AnyImporter]:
    from sif_registry.importers import equipment, hazop, sifs

    return [sifs.SifImporter(), equipment.UNITS, equipment.DEVICES, equipment.INSTRUMENTS, hazop.HazopImporter()]


@plant_file_records.register_lazily(order=100)
def _plant_file_records() -> list[PlantFileRecord]:
    from sif_registry.exchange import RECORDS

    return RECORDS
