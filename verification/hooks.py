"""What this app registers. docs/hooks.md describes each hook."""

from typing import TYPE_CHECKING

from core.concerns import Axis
from core.exchange.formats import PlantFileRecord, plant_file_records
from core.extensions import ApiRoute, Link, api_routes, menu, reactions, record_pages, referrers, tabs
from core.jobs.registry import JobKind, job_kinds
from core.panels import NoticeSource, notice_sources
from core.results.kinds import result_kinds
from sif_registry.lifecycle.impact import impact_watchers
from sif_registry.revisions.basis import revision_parts
from sif_registry.srs.compose import srs_facts
from sif_registry.verdicts import Judge, judges
from verification import outdating, revision_basis
from verification.advisor.notices import advice_on_failure
from verification.change_impact import SifWatcher
from verification.concerns import (
    equipment,
    examples,
    reliance,
    slips,
    sources,
    specification,
    standing,
    unlikely,
    unused,
)
from verification.concerns.checks import concern_checks, concern_reaches
from verification.reasons import require_reason_for_failing_sifs
from verification.requirement.concerns import short_of_the_sum
from verification.services import VERIFICATIONS
from verification.srs_facts import time_budget
from verification.trees import services as trees

if TYPE_CHECKING:
    from core.pages.records import RecordPages

reactions.register(require_reason_for_failing_sifs, order=200)
reactions.register(outdating.outdate_touched_sifs, order=210)
reactions.register(trees.outdate_touched_trees, order=220)
referrers["device"].register(trees.trees_using)

judges[Axis.DESIGNED].register(Judge(standing.verdicts, standing.needing_attention))
concern_checks.register(
    sources.cautions,
    slips.doubtful_tags,
    slips.coverages_above_the_device,
    unused.unused_settings,
    examples.example_data,
    equipment.unsuitable_devices,
    equipment.channels_without_tags,
    equipment.impossible_dates,
    unlikely.device_data,
    unlikely.requirements,
    unlikely.settings,
    reliance.doubtful_settings,
    specification.rows_without_a_group,
    short_of_the_sum,
    order=200,
)
concern_reaches.register(equipment.entry_corrected, specification.rows_changed)

revision_parts.register(revision_basis.VERIFICATION_PART, order=10)
srs_facts["response_time"].register(time_budget, order=200)
impact_watchers.register(SifWatcher, order=200)

result_kinds.register(trees.SOLUTIONS, order=200)
result_kinds.register(VERIFICATIONS, order=900)

job_kinds.register(JobKind(trees.SOLVE, trees.solve_as_job, automatic=True))

menu.register(Link("Overview", "plant", "layout-dashboard"), order=0)
menu.register(Link("Fault trees", "tree-list", "binary-tree", "Analysis"), order=160)
menu.register(Link("SIFs", "sif-list", "shield-check", "Design"), order=200)

tabs["sif"].register(Link("Requirement", "sif-requirement", section="Requirement"), order=50)
tabs["sif"].register(Link("Response time", "sif-response-time", section="Requirement"), order=60)
tabs["sif"].register(Link("Methods", "sif-methods", section="Explain"), order=100)
tabs["sif"].register(Link("Sensitivity", "sif-sensitivity", section="Explain"), order=200)
tabs["sif"].register(Link("Uncertainty", "sif-uncertainty", section="Explain"), order=210)
tabs["sif"].register(Link("Advisor", "sif-advisor", section="Improve"), order=300)
tabs["sif"].register(Link("Alternatives", "sif-alternatives", section="Improve"), order=310)
tabs["sif"].register(Link("Fault tree", "sif-tree", section="Cross-check"), order=420)
tabs["sif"].register(Link("Results", "sif-results"), order=800)
tabs["device"].register(Link("Redundancy", "device-redundancy"), order=100)

notice_sources["sif"].register(advice_on_failure, order=200)


@notice_sources["tree"].register_lazily(order=200)
def _tree_notices() -> list[NoticeSource]:
    from verification.trees.pages import example_data_notices

    return [example_data_notices]


@record_pages.register_lazily(order=200)
def _record_pages() -> list["RecordPages"]:
    from verification.advisor.views import AlternativePages
    from verification.pages.sif import SifPages
    from verification.trees.pages import TreePages
    from verification.trees.retrofit_pages import RetrofitPages

    return [SifPages(), AlternativePages(), TreePages(), RetrofitPages()]


@api_routes.register_lazily()
def _api_routes() -> list[ApiRoute]:
    from verification import api
    from verification.advisor import api as advisor_api
    from verification.methods import api as methods_api
    from verification.sensitivity import api as sensitivity_api
    from verification.timing import api as timing_api
    from verification.trees import api as trees_api

    return [
        *api.routes,
        *methods_api.urlpatterns,
        *sensitivity_api.urlpatterns,
        *advisor_api.urlpatterns,
        *advisor_api.routes,
        *trees_api.urlpatterns,
        *trees_api.routes,
        *timing_api.urlpatterns,
    ]


@plant_file_records.register_lazily(order=200)
def _plant_file_records() -> list[PlantFileRecord]:
    from verification.exchange import RECORDS

    return RECORDS
