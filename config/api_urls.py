"""Everything under /api/v1/."""

from django.urls import URLPattern, path, re_path
from rest_framework.routers import DefaultRouter

from core.api import accounts, views
from core.extensions import api_routes

app_name = "api"

router = DefaultRouter()
router.include_format_suffixes = False
for prefix, viewset in (route for route in api_routes if not isinstance(route, URLPattern)):
    router.register(prefix, viewset, basename=prefix)

urlpatterns = [
    *(route for route in api_routes if isinstance(route, URLPattern)),
    *router.urls,
    path("calculate/", views.CalculateView.as_view(), name="calculate"),
    path("document-schemas/<slug:kind>/", views.DocumentSchemaView.as_view(), name="document-schema"),
    path("me/", accounts.MeView.as_view(), name="me"),
    path("schema/", views.SchemaView.as_view(), name="schema"),
    path("docs/", views.DocsView.as_view(), name="docs"),
    re_path(r"", views.UnknownAddressView.as_view(), name="unknown"),
]
