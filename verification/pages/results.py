"""Stored results: a SIF's list of them, one in full, its working and its files."""

import json
from typing import Any

from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.http import content_disposition_header

import sifcalc
from core.errors import Refused
from core.pages import PlantView, RecordView
from core.pages.base import Crumb
from sif_registry.models import Sif
from verification.figures import achieved_text
from verification.models import Result, current_result
from verification.pages.equipment import Records, equipment_in
from verification.pages.presentation import METHOD_NAMES, present
from verification.pages.working import working_of

RESULTS_PER_PAGE = 30


class ResultsTab(RecordView):
    model = Sif
    template_name = "verification/results.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        results = Result.objects.filter(sif=self.record).defer("output")
        page = Paginator(results, RESULTS_PER_PAGE).get_page(self.request.GET.get("page"))
        rows = [(result, _achieved(result)) for result in page]
        return super().get_context_data(page=page, rows=rows, current=current_result(self.record), **context)


def _achieved(result: Result) -> str:
    return achieved_text(
        result.document["mode"], result.pfd_avg, result.pfh, result.required_rrf, result.pfh_conditional
    )


class OneResult(PlantView):
    result: Result

    def prepare(self) -> None:
        results = Result.objects.filter(plant=self.plant).select_related("plant", "sif__standing__result")
        self.result = get_object_or_404(results, pk=self.kwargs["pk"])

    def breadcrumbs(self) -> list[Crumb]:
        code, sif = self.plant.code, self.result.sif
        return [
            *super().breadcrumbs(),
            ("SIFs", reverse("sif-list", args=[code])),
            (sif.tag, reverse("sif", args=[code, sif.pk])),
            ("Results", reverse("sif-results", args=[code, sif.pk])),
        ]

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        result = self.result
        own = {
            "result": result,
            "past": current_result(result.sif) != result,
            "successor": Result.objects.filter(sif=result.sif, pk__gt=result.pk).only("created_at", "cause").last(),
        }
        return super().get_context_data(**own | context)


class ResultView(OneResult):
    template_name = "verification/result.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(
            equipment=equipment_in(self.result.document, Records()),
            engine_version=sifcalc.ENGINE_VERSION,
            **present(self.result),
            **context,
        )


class WorkingView(OneResult):
    template_name = "verification/working.html"

    def breadcrumbs(self) -> list[Crumb]:
        return [*super().breadcrumbs(), (f"Result {self.result.pk}", self.result.get_absolute_url())]

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        result, query = self.result, self.request.GET
        if result.output is None:
            raise Http404
        if result.engine_version != sifcalc.ENGINE_VERSION:
            raise Refused(f"Engine {result.engine_version} made this result, and only it can show the working.")
        method = query.get("method", result.output["method"])
        sections = working_of(result.document, result.output, query.get("figure", "sil"), query.get("path", ""), method)
        if not sections:
            raise Http404
        return super().get_context_data(sections=sections, method=METHOD_NAMES.get(method, method), **context)


class DownloadView(OneResult):
    content = "document"  # or "output"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if (data := getattr(self.result, self.content)) is None:
            raise Http404
        name = f"result-{self.result.pk}-{self.content}.json"
        return HttpResponse(
            json.dumps(data, ensure_ascii=False, indent=2) + "\n",
            content_type="application/json",
            headers={"Content-Disposition": content_disposition_header(True, name) or ""},
        )
