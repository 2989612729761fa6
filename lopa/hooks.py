"""What this app registers. docs/hooks.md describes each hook."""

from typing import TYPE_CHECKING

from core.exchange.formats import PlantFileRecord, plant_file_records
from core.extensions import ApiRoute, Link, api_routes, menu, reactions, record_pages, referrers, tabs
from core.imports.registry import AnyImporter, declared_importers
from core.results.kinds import result_kinds
from lopa import revision_basis
from lopa.change_impact import ScenarioWatcher
from lopa.criteria.cautions import determination_cautions, scenario_cautions, sifs_cautioned_by
from lopa.determinations import services as determinations
from lopa.determinations.concerns import determination_concerns
from lopa.event_trees.references import event_trees_using
from lopa.models.scenarios import Scenario
from lopa.scenarios.concerns import scenario_concerns, sifs_whose_findings_may_change, unlinked_scenarios
from lopa.scenarios.reactions import follow_verified_sif, recalculate_touched_scenarios
from lopa.scenarios.results import SCENARIO_RESULTS
from lopa.srs_facts import initiating_causes
from sif_registry.design.cautions import caution_finders
from sif_registry.lifecycle.impact import impact_watchers
from sif_registry.revisions.basis import revision_parts
from sif_registry.revisions.independence import shared_records
from sif_registry.srs.compose import srs_facts
from verification.concerns.checks import concern_checks, concern_reaches
from verification.services import after_verifying

if TYPE_CHECKING:
    from core.pages.records import RecordPages

reactions.register(recalculate_touched_scenarios, order=400)
reactions.register(determinations.follow_changes, order=410)
after_verifying.register(follow_verified_sif, order=400)
referrers["sif"].register(event_trees_using)
referrers["tree"].register(Scenario.with_cause_from, event_trees_using)

concern_checks.register(scenario_concerns, unlinked_scenarios, determination_concerns, order=400)
concern_reaches.register(sifs_cautioned_by, sifs_whose_findings_may_change)
caution_finders["scenario"].register(scenario_cautions)
caution_finders["determination"].register(determination_cautions)

revision_parts.register(revision_basis.SCENARIOS_PART, order=50)
revision_parts.register(revision_basis.DETERMINATIONS_PART, order=60)
shared_records.register(revision_basis.records_behind)
srs_facts["demands"].register(initiating_causes, order=400)
impact_watchers.register(ScenarioWatcher, order=400)

result_kinds.register(determinations.DETERMINATION_RESULTS, SCENARIO_RESULTS, order=400)

menu.register(Link("LOPA scenarios", "scenario-list", "stack-2", "Analysis"), order=120)
menu.register(Link("Protection layers", "layer-list", "shield", "Analysis"), order=130)
menu.register(Link("SIL determinations", "determination-list", "target", "Analysis"), order=135)
menu.register(Link("Risk matrix", "risk-matrix", "layout-grid", "Analysis"), order=140)
menu.register(Link("Risk criteria", "risk-criteria", "scale", "Analysis"), order=150)
menu.register(Link("Event trees", "eventtree-list", "git-branch", "Analysis"), order=170)
menu.register(Link("Cost-benefit", "coststudy-list", "scale", "Analysis"), order=180)

tabs["hazard"].register(Link("LOPA", "hazard-lopa"), order=100)


@record_pages.register_lazily(order=400)
def _record_pages() -> list["RecordPages"]:
    from lopa.costs.pages import CostOptionPages, CostStudyPages
    from lopa.determinations.pages import CalibrationPages, DeterminationPages
    from lopa.event_trees.pages import EventTreePages
    from lopa.worksheet.pages import LayerPages, ScenarioPages

    return [
        ScenarioPages(),
        LayerPages(),
        CalibrationPages(),
        DeterminationPages(),
        EventTreePages(),
        CostStudyPages(),
        CostOptionPages(),
    ]


@api_routes.register_lazily()
def _api_routes() -> list[ApiRoute]:
    from lopa.costs import api as costs_api
    from lopa.criteria import api as criteria_api
    from lopa.determinations import api as determinations_api
    from lopa.event_trees import api as event_trees_api
    from lopa.scenarios import api as scenarios_api

    return [
        *criteria_api.urlpatterns,
        *criteria_api.routes,
        *scenarios_api.routes,
        *determinations_api.routes,
        *event_trees_api.routes,
        *costs_api.routes,
    ]


@declared_importers.register_lazily(order=400)
def _importers() -> list[AnyImporter]:
    from lopa.importers.open_pha import OpenPhaImporter
    from lopa.importers.table import LopaImporter

    return [OpenPhaImporter(), LopaImporter()]


@plant_file_records.register_lazily(order=400)
def _plant_file_records() -> list[PlantFileRecord]:
    from lopa.exchange import RECORDS

    return RECORDS
