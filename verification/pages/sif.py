"""A SIF's pages. The editor has its own package."""

from typing import Any

from django.db.models import QuerySet

from core.pages import RecordPages, RecordView
from core.panels import notices_for
from sif_registry.design.document import draft_document
from sif_registry.models import Sif
from sif_registry.verdicts import verdict_of
from verification.models import current_result
from verification.pages import sif_list
from verification.pages.equipment import Records, equipment_in
from verification.pages.presentation import present
from verification.pages.queries import ranked
from verification.requirement.summary import summary_of


class SifView(RecordView):
    template_name = "verification/sif.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        sif = self.record
        if result := current_result(sif):
            context |= present(result)
        else:  # the design as it is now, and no figure
            context["document"] = draft_document(sif).document
        context |= verdict_of(sif)._asdict()
        context["summary"] = summary_of(sif)
        equipment = equipment_in(context["document"], Records.of(sif))
        return super().get_context_data(equipment=equipment, notices=notices_for(self.request, sif), **context)


class SifPages(RecordPages):
    model, segment, icon = Sif, "sifs", "shield-check"
    introduction = "Safety instrumented functions, each against its requirement. Search also finds instrument tags."
    advice = "Start from a template, pick its devices, and the SIF is verified when you save it."
    columns = sif_list.COLUMNS
    filterset = sif_list.SifFilters
    bulk_fields = ("unit", "mission_time", "route")

    list_view, bulk_view, detail_view = sif_list.SifListView, sif_list.SifBulkView, SifView
    new_view = edit_view = None
    templates = {"list": "verification/sif_list.html"}

    def queryset(self) -> QuerySet[Any]:
        return ranked(super().queryset())
