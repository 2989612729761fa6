from typing import Any

from django.core.paginator import Paginator
from django.db.models import OuterRef, Q, Subquery
from django.http import HttpRequest, HttpResponse

from core.pages import PlantView, RecordView
from core.pages.navigation import optional_url
from lopa.models.scenarios import Scenario
from lopa.worksheet.presentation import Outcome
from reports.pdf.downloads import KINDS
from reports.pdf.editions import standing_revision
from sif_registry.models import Sif
from sif_registry.models.revisions import Revision
from sif_registry.verdicts import attach_verdicts
from verification.pages.queries import BULKY, ranked

ROWS = 50


class RecordPdfView(RecordView):
    kind = ""

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return KINDS[self.kind].response(self.record)


class RegisterPdfView(PlantView):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return KINDS["register"].response(self.plant)


class SifReportsView(RecordView):
    model = Sif
    template_name = "reports/pdf/sif.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(
            standing=standing_revision(self.record),
            revisions=self.record.revisions.select_related("approver").order_by("-number"),
            scenarios=self.record.scenarios.filter(archived=False),
            **context,
        )


class ScenarioReportView(RecordView):
    model = Scenario
    template_name = "reports/pdf/scenario.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(standing=Outcome.current(self.record).standing, **context)


class PlantReportsView(PlantView):
    template_name = "reports/pdf/plant.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        words = self.request.GET.get("q", "").replace("\0", "").strip()
        approved = Revision.objects.filter(sif=OuterRef("pk"), state=Revision.State.APPROVED)
        sifs = Sif.objects.filter(Q(tag__icontains=words) | Q(name__icontains=words), plant=self.plant, archived=False)
        rows = ranked(sifs).defer(*BULKY).annotate(approved=Subquery(approved.values("number")[:1]))
        page = Paginator(rows.select_related("plant"), ROWS).get_page(self.request.GET.get("page"))
        attach_verdicts(page)
        return super().get_context_data(
            page=page,
            words=words,
            bundle_url=optional_url("bundle", self.plant.code),
            **context,
        )
