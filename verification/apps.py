from django.apps import AppConfig

from core import extensions


class VerificationConfig(AppConfig):
    name = "verification"

    def ready(self) -> None:
        from verification import advisor, concerns, methods, pages, requirement, sensitivity, timing, trees
        from verification.integrity import altered_results
        from verification.outdating import outdate_touched_sifs
        from verification.reasons import require_reason_for_failing_sifs

        extensions.react_to_changes(require_reason_for_failing_sifs)
        extensions.react_to_changes(outdate_touched_sifs)
        extensions.audit_checks.append(altered_results)
        for part in (concerns, pages, requirement, methods, sensitivity, advisor, trees, timing):
            part.register_links()
