"""What this app registers. docs/hooks.md describes each hook."""

from core.concerns import Axis
from core.extensions import Link, audit_checks, menu, reactions, referrers, tabs
from core.panels import NoticeSource, notice_sources
from sif_registry.verdicts import Judge, judges
from verification import outdating
from verification.advisor.notices import advice_on_failure
from verification.concerns import equipment, examples, reliance, slips, sources, standing, unlikely, unused
from verification.concerns.checks import concern_checks, concern_reaches
from verification.integrity import altered_results
from verification.reasons import require_reason_for_failing_sifs
from verification.requirement.concerns import short_of_the_sum
from verification.trees import services as trees

reactions.register(require_reason_for_failing_sifs, order=200)
reactions.register(outdating.outdate_touched_sifs, order=210)
reactions.register(trees.outdate_touched_trees, order=220)
referrers["device"].register(trees.trees_using)

judges[Axis.DESIGNED].register(Judge(standing.verdicts, standing.wanting))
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
    short_of_the_sum,
    order=200,
)
concern_reaches.register(examples.plant_relabelled, equipment.entry_corrected)

audit_checks.append(altered_results)
audit_checks.append(trees.altered_results)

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
