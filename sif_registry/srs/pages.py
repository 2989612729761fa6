from typing import Any

from django.http import Http404, HttpRequest, QueryDict
from django.shortcuts import redirect

from core.models import Unit
from core.pages import Column, Fact, RecordForm, RecordPages, RecordView, Section
from core.pages.base import Crumb
from core.pages.editing import FormPage
from core.pages.export import FORMATS, download
from core.pages.history import events_of, page_of_events
from core.pages.navigation import optional_url
from sif_registry.models import Sif
from sif_registry.models.srs import PlantClause, Srs
from sif_registry.schemas.clauses import BY_KEY, NUMBERS
from sif_registry.srs.compose import fill
from sif_registry.srs.forms import PlantClauseForm, SrsForm
from sif_registry.srs.matrix import as_table, cause_and_effect
from sif_registry.srs.points import under_present_names
from sif_registry.srs.services import require_editable, save_srs


class SrsView(RecordView):
    model = Sif
    template_name = "sif_registry/srs/srs.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        clauses = fill(self.record)
        return super().get_context_data(
            clauses=clauses,
            missing=[item for item in clauses if item.lacking],
            pdf_url=optional_url("sif-srs-pdf", self.plant.code, self.record.pk),
            **context,
        )


class SrsHistoryView(RecordView):
    model = Sif
    template_name = "sif_registry/srs/history.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        srs = Srs.of(self.record)
        events = events_of(srs) if srs.pk else events_of(self.record).none()
        return super().get_context_data(events=page_of_events(self.request, events), **context)


class TrailLinkView(RecordView):
    """The audit trail links an event by its own record's id."""

    model = Srs

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return redirect("sif-srs-history", self.plant.code, self.record.sif_id)


class SrsEditView(FormPage, RecordView):
    model = Sif
    writes = True
    template_name = "sif_registry/srs/edit.html"

    def get_form(self, data: QueryDict | None = None) -> RecordForm:
        if data is None:
            require_editable(self.record, self.user)
        return SrsForm(data, plant=self.plant, instance=under_present_names(Srs.of(self.record)))

    def save(self, form: RecordForm) -> None:
        save_srs(form.instance, by=self.user, reason=form.cleaned_data["reason"])

    def breadcrumbs(self) -> list[Crumb]:
        return [*super().breadcrumbs(), (str(self.record), self.route("srs", self.record.pk))]

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        clauses = [(item, context["form"].layout(item.clause.key)) for item in fill(self.record)]
        return super().get_context_data(clauses=clauses, **context)


class MatrixView(RecordView):
    model = Unit
    template_name = "sif_registry/srs/matrix.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        matrix = cause_and_effect(self.record)
        if not (extension := request.GET.get("export")):
            return self.show(matrix=matrix)
        if extension not in FORMATS:
            raise Http404
        return download(f"{self.plant.code}-{self.record.code}-cause-and-effect", extension, *as_table(matrix))


class PlantClausePages(RecordPages):
    model = PlantClause
    segment = "plant-clauses"
    form = PlantClauseForm
    icon = "book"
    introduction = "Wording that every SRS in the plant inherits, unless it gives its own."
    advice = "Write once what holds for every SIF, such as the rules for bypasses, resets and the environment."
    columns = ["key", Column("number", "No.", lambda item: NUMBERS[item.key], numeric=True), "text", "not_applicable"]
    search = ["key", "text"]
    bulk_view = None

    def sections_for(self, record: PlantClause) -> list[Section]:
        records = Srs.objects.filter(plant=record.plant, sif__archived=False).select_related("sif")
        own = ", ".join(srs.sif.tag for srs in records if record.key in srs.clauses)
        guidance = Fact("What to cover", BY_KEY[record.key].guidance)
        return [Section("Clause", [guidance, "text", "not_applicable", Fact("Overridden by", own or "No SIF")])]
