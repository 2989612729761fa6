"""What this app registers. docs/hooks.md describes each hook."""

from django.db.models.signals import post_save

from core.extensions import Link, audit_checks, menu, reactions, referrers, tabs
from lopa.criteria.cautions import determination_cautions, scenario_cautions, sifs_cautioned_by
from lopa.determinations import services as determinations
from lopa.determinations.concerns import determination_concerns
from lopa.event_trees.references import event_trees_using
from lopa.models.scenarios import Scenario
from lopa.scenarios.concerns import scenario_concerns, sifs_whose_findings_may_change, unlinked_scenarios
from lopa.scenarios.reactions import follow_verified_sif, recalculate_touched_scenarios
from lopa.scenarios.results import altered_results
from sif_registry.design.cautions import caution_finders
from verification.concerns.checks import concern_checks, concern_reaches
from verification.models import Standing

reactions.register(recalculate_touched_scenarios, order=400)
reactions.register(determinations.follow_changes, order=410)
post_save.connect(follow_verified_sif, sender=Standing)
referrers["sif"].register(event_trees_using)
referrers["tree"].register(Scenario.with_cause_from, event_trees_using)

concern_checks.register(scenario_concerns, unlinked_scenarios, determination_concerns, order=400)
concern_reaches.register(sifs_cautioned_by, sifs_whose_findings_may_change)
caution_finders["scenario"].register(scenario_cautions)
caution_finders["determination"].register(determination_cautions)

audit_checks.append(altered_results)
audit_checks.append(determinations.altered_results)

menu.register(Link("LOPA scenarios", "scenario-list", "stack-2", "Analysis"), order=120)
menu.register(Link("Protection layers", "layer-list", "shield", "Analysis"), order=130)
menu.register(Link("SIL determinations", "determination-list", "target", "Analysis"), order=135)
menu.register(Link("Risk matrix", "risk-matrix", "layout-grid", "Analysis"), order=140)
menu.register(Link("Risk criteria", "risk-criteria", "scale", "Analysis"), order=150)
menu.register(Link("Event trees", "eventtree-list", "git-branch", "Analysis"), order=170)
menu.register(Link("Cost-benefit", "coststudy-list", "scale", "Analysis"), order=180)

tabs["hazard"].register(Link("LOPA", "hazard-lopa"), order=100)
