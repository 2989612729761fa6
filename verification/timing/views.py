"""The Response time tab."""

from typing import Any

from django.utils.safestring import mark_safe

from core.concerns import TONES, Severity
from core.pages import RecordView
from sif_registry.models import Sif
from sifcalc.timing.report import told_in_verdict
from verification.timing import wording
from verification.timing.chart import timeline_svg
from verification.timing.review import Review


def presented(review: Review, measured: float | None = None) -> dict[str, Any]:
    response, told = review.result, told_in_verdict(review.schedule)
    return {
        "response": response,
        "headline": wording.headline(response, doubtful=any(each.severity == "error" for each in review.findings)),
        "steps": wording.step_rows(response),
        "limits": wording.limit_rows(response),
        "timeline": mark_safe(timeline_svg(response, measured=measured)) if response["steps"] else "",
        "remarks": [
            (TONES[Severity(each.severity)], Severity(each.severity).label, each.message)
            for each in review.findings
            if each not in told
        ],
    }


class ResponseTimeTab(RecordView):
    model, template_name = Sif, "verification/timing/tab.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        review = Review(self.record)
        latest = next((item.measurement.seconds for item in review.measured if item.measurement.whole), None)
        context |= presented(review, latest)
        context["measured"] = [(item, wording.signed(item.measurement.seconds)) for item in review.measured]
        context["times"] = {
            key: wording.signed(review.result[f"{key}_seconds"]) for key in ("required", "process_safety")
        }
        return super().get_context_data(review=review, **context)
