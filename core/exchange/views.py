from typing import Any

from django.http import HttpRequest, HttpResponse

from core.downloads import file_download
from core.exchange.formats import record_formats
from core.exchange.writing import plant_file
from core.models import Plant
from core.pages.base import PlantView
from core.pages.navigation import optional_url
from core.pages.wording import sentence_case
from core.roles import Role


def download(plant: Plant, *, with_files: bool) -> HttpResponse:
    response = file_download(plant_file(plant, with_files=with_files), f"{plant.code}.json", "application/json")
    response["Cache-Control"] = "private, no-store"
    return response


class ExportView(PlantView):
    template_name = "core/exchange/export.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        counts = {
            sentence_case(each.model._meta.verbose_name_plural): each.model.objects.filter(plant=self.plant).count()
            for each in record_formats()
        }
        return super().get_context_data(
            counts=sorted((name, count) for name, count in counts.items() if count),
            import_url=optional_url("import-list", self.plant.code) if self.can(Role.ADMINISTRATOR) else "",
            **context,
        )


class DownloadView(PlantView):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return download(self.plant, with_files=request.GET.get("evidence") != "false")
