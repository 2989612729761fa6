"""The As operated tab of a SIF, and its document."""

import json
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from core.downloads import file_download
from core.errors import Refused
from core.pages import RecordView
from operations.operated.assessment import Assessment, assess
from operations.operated.chart import operated_chart
from operations.operated.history import StartOfServiceUnusable, basis_of
from operations.operated.verdicts import verdict_now
from sif_registry.models import Sif
from sifcalc.documents import Json

LATE_KINDS = {"proof": "Proof test", "partial": "Partial stroke test", "overhaul": "Overhaul at the end of the mission"}


def _gist(assessment: Assessment) -> str:
    """What the verdict's own word leaves unsaid."""
    output = assessment.output
    if output["defeated_now"]:
        return "Not protecting now."
    if assessment.too_slow:
        return "Too slow as measured."
    return "It meets its target for now." if output["late"] and assessment.status == "pass" else ""


def _presented(assessment: Assessment) -> Json:
    output, basis = assessment.output, assessment.basis
    late = [
        item
        | {"what": LATE_KINDS[item["kind"]], "due_at": basis.moment(item["due"])}
        | {"last_at": None if item["last"] is None else basis.moment(item["last"])}
        for item in output["late"]
    ]
    mean, instant = ("PFDavg", "PFD") if output["measure"] == "pfd_avg" else ("PFH", "PFH")
    return {
        "assessment": assessment,
        "output": output,
        "gist": _gist(assessment),
        "mean": mean,
        "instant": instant,
        "figure": operated_chart(assessment),
        "late": late,
        "started": basis.moment(0),
        "averages_miss_at": None if output["miss_time"] is None else basis.moment(output["miss_time"]),
        "horizon": basis.moment(output["horizon"]),
    }


class AsOperatedTab(RecordView):
    model = Sif
    template_name = "operations/operated/tab.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        try:
            context |= _presented(assess(self.record))
        except Refused as refusal:
            context |= {"reason": str(refusal), "lifecycle_can_mend": isinstance(refusal, StartOfServiceUnusable)}
        return super().get_context_data(verdict=verdict_now(self.record, context.get("assessment")), **context)


class AsOperatedDocument(RecordView):
    model = Sif

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        try:
            document = basis_of(self.record).document
        except Refused:  # the tab gives the reason
            return redirect("sif-as-operated", self.plant.code, self.record.pk)
        name = f"{self.record.tag}-as-operated.json"
        return file_download(json.dumps(document, indent=1, ensure_ascii=False), name, "application/json")
