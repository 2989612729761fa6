"""LOPA scenarios and the register of layers: from a worksheet to a requirement on a SIF."""


def register_links() -> None:
    from django.db.models.signals import post_save

    from core import extensions
    from lopa.models.scenarios import Scenario
    from lopa.scenarios.concerns import scenario_concerns, sifs_whose_findings_may_change, unlinked_scenarios
    from lopa.scenarios.reactions import follow_verified_sif, recalculate_touched_scenarios
    from lopa.scenarios.results import altered_results
    from verification.concerns import add_check
    from verification.models import Standing

    extensions.react_to_changes(recalculate_touched_scenarios)
    extensions.add_users("tree", Scenario.with_cause_from)
    extensions.audit_checks.append(altered_results)
    add_check(scenario_concerns, reaches=sifs_whose_findings_may_change)
    add_check(unlinked_scenarios)
    post_save.connect(follow_verified_sif, sender=Standing)
