from django.urls import include, path, re_path

from core.api.views import UnknownAddressView
from core.extensions import record_pages

handler500 = "core.views.errors.server_error"

urlpatterns = [
    path("", include("core.urls")),
    path("", include("core.accounts.urls")),
    path("", include("core.jobs.urls")),
    path("", include("core.imports.urls")),
    path("", include("core.exchange.urls")),
    path("", include("sif_registry.urls")),
    path("", include("verification.urls")),
    path("", include("simulation.urls")),
    path("", include("lopa.urls")),
    path("", include("reports.urls")),
    path("", include("operations.urls")),
    *(pattern for pages in record_pages for pattern in pages.urls()),
    path("api/v1/", include("config.api_urls")),
    re_path(r"^api/", UnknownAddressView.as_view(), name="unknown-api-version"),
]
