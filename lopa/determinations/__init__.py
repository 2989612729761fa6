from core import extensions
from core.extensions import Link


def register_links() -> None:
    from lopa.determinations.concerns import determination_concerns
    from lopa.determinations.services import altered_results, follow_changes
    from verification.concerns import add_check

    extensions.add_to_menu(Link("SIL determinations", "determination-list", 135, "target", "Analysis"))
    extensions.react_to_changes(follow_changes)
    extensions.audit_checks.append(altered_results)
    add_check(determination_concerns)
