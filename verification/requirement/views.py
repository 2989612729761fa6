from typing import Any

from core.pages import RecordView
from sif_registry.design.needs import Needs
from sif_registry.models import Requirement, Sif
from verification.figures import achieved_text
from verification.requirement.summary import summary_of


class RequirementTab(RecordView):
    model = Sif
    template_name = "verification/requirement/tab.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        summary = summary_of(self.record)
        needs, result = summary.needs, summary.result
        strictest = needs.strictest

        def row(item: Requirement) -> dict[str, Any]:
            met = summary.meets(needs.target_of([item]))
            return {"item": item, "strictest": strictest is not None and item.pk == strictest.pk, "met": met}

        if result and summary.judged:
            figures = result.pfd_avg, result.output["pfh"], result.required_rrf, result.output.get("pfh_conditional")
            context["achieved"] = achieved_text(self.record.mode, *figures)
        rows = [row(item) for item in filter(None, [needs.own, *needs.sources])]
        return super().get_context_data(summary=summary, needs=needs, rows=rows, budget=_budget(needs), **context)


def _budget(needs: Needs) -> str:
    return ", ".join(f"{role.replace('_', ' ')} {100 * share:g} %" for role, share in needs.budget.items())
