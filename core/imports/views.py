"""Upload, map the columns, preview, import."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse

from core.imports import uploads
from core.imports.catalogue import importers
from core.imports.forms import MappingForm, UploadForm, samples
from core.imports.lists import heading
from core.imports.registry import AnyImporter, Importer
from core.models import SavedMapping, Upload
from core.pages import PlantView
from core.pages.base import Crumb
from core.pages.export import FORMATS, download
from core.pages.forms import MAX_REASON
from core.pages.navigation import optional_url
from core.roles import Role
from sifcalc.errors import DocumentError

PROBLEMS_SHOWN = 500
STEPS_PER_PAGE = 100


class ImportPage(PlantView):
    def required_role(self) -> Role:
        return uploads.entry_role()

    def offered(self) -> list[AnyImporter]:
        return sorted((each for each in importers().values() if each.role in self.roles), key=lambda each: each.label)

    def fallback_url(self) -> str:
        return reverse("import-list", args=[self.plant.code])


class StartView(ImportPage):
    template_name = "core/imports/start.html"

    def form(self, *sent: Any) -> UploadForm:
        return UploadForm(*sent, offered=self.offered(), saved=SavedMapping.objects.filter(plant=self.plant))

    def page(self, form: UploadForm) -> HttpResponseBase:
        recent = uploads.uploads_for(self.user).filter(plant=self.plant).defer("preview")[:10]
        tabular = [each for each in self.offered() if isinstance(each, Importer) and each.typed_by_hand]
        return self.show(form=form, tabular=tabular, recent=recent)

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return self.page(self.form())

    def post(self, request: HttpRequest, **_: Any) -> HttpResponseBase:
        form = self.form(request.POST, request.FILES)
        if form.is_valid():
            file, preferred = form.cleaned_data["file"], request.GET.get("for", "")
            try:
                upload, source = uploads.receive(self.plant, file, form.choices(), by=self.user, preferred=preferred)
            except ValidationError as error:
                form.add_error("file", error.messages)
            except DocumentError as error:
                form.add_error("file", str(error))
            else:
                if source.doubt:
                    messages.warning(request, "The columns do not show what the file holds. Check the first choice.")
                if source.table or source.importer.options:
                    return redirect("import-mapping", self.plant.code, upload.pk)
                uploads.request_preview(upload, source, by=self.user)
                return redirect(upload)
        return self.page(form)


class TemplateView(PlantView):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        importer, extension = importers().get(kwargs["kind"]), request.GET.get("export", "xlsx")
        if not isinstance(importer, Importer) or extension not in FORMATS:
            raise Http404
        return download(f"{importer.key}-template", extension, [heading(target) for target in importer.targets], [])


class UploadPage(ImportPage):
    upload: Upload

    def prepare(self) -> None:
        self.upload = get_object_or_404(uploads.uploads_for(self.user), plant=self.plant, pk=self.kwargs["pk"])

    def fallback_url(self) -> str:
        return self.upload.get_absolute_url()

    def breadcrumbs(self) -> list[Crumb]:
        return [*super().breadcrumbs(), ("Import", super().fallback_url())]

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(upload=self.upload, **context)


class MappingView(UploadPage):
    template_name = "core/imports/mapping.html"

    def page(self, form: MappingForm) -> HttpResponseBase:
        table, reading = form.source.table, form.source.reading
        values = [(column, samples(table, column)) for column in table.columns] if table else []
        return self.show(
            form=form,
            table=table,
            reading=reading,
            samples=[(column.header, found) for column, found in values],
            unread=[
                (column, found) for column, found in values if found and column.letter not in reading.letters.values()
            ],
        )

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if self.upload.state in ("imported", "working"):
            return redirect(self.upload)
        return self.page(MappingForm(source=uploads.source_of(self.upload), offered=self.offered()))

    def post(self, request: HttpRequest, **_: Any) -> HttpResponseBase:
        uploads.require_open(self.upload, self.user)
        form = MappingForm(request.POST, source=uploads.source_of(self.upload), offered=self.offered())
        if not form.is_valid():
            return self.page(form)
        source = uploads.source_of(self.upload, form.choices())
        try:
            uploads.choose(self.upload, source, by=self.user)
        except DocumentError as error:
            form.add_error(None, str(error))
            return self.page(form)
        if source.table and source.choices.mapping is None:
            messages.info(request, "The file was read again, and its columns proposed afresh. Check them.")
            return redirect(request.path)
        if name := form.cleaned_data["save_as"]:
            uploads.save_mapping(self.upload, name)
            messages.success(request, f"Saved the mapping {name}.")
        if "again" in request.POST:
            return redirect(request.path)
        if source.reading.questions:
            messages.warning(request, "Answer the questions first.")
            return redirect(request.path)
        uploads.request_preview(self.upload, source, by=self.user)
        return redirect(self.upload)


class PreviewView(UploadPage):
    template_name = "core/imports/preview.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        preview = self.upload.preview or {"steps": [], "errors": [], "warnings": []}
        if (extension := request.GET.get("export", "")) in FORMATS:
            keys = ("sheet", "row", "column", "message")
            rows = ([kind, *map(each.get, keys)] for kind in ("error", "warning") for each in preview[f"{kind}s"])
            return download("import-problems", extension, ["Kind", *map(str.title, keys)], rows)
        importer = importers().get(self.upload.choices.get("kind", ""))
        listed = importer and importer.model and optional_url(f"{importer.model.record_type}-list", self.plant.code)
        return self.show(
            preview=preview,
            importer=importer,
            list_url=listed,
            problems=[
                {"title": kind.title(), "shown": preview[kind][:PROBLEMS_SHOWN], "count": len(preview[kind])}
                | {"placed": any(problem["path"] for problem in preview[kind])}
                for kind in ("errors", "warnings")
            ],
            page=Paginator(preview["steps"], STEPS_PER_PAGE).get_page(request.GET.get("page")),
        )

    def post(self, request: HttpRequest, **_: Any) -> HttpResponseBase:
        reason = request.POST.get("reason", "").replace("\0", "")[:MAX_REASON]
        uploads.request_apply(self.upload, request.POST.get("fingerprint", "")[:64], by=self.user, reason=reason)
        return redirect(self.upload)
