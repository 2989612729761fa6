"""Everything under /api/v1/. A module offers view sets as `routes`, and other views as `urlpatterns`."""

from importlib import import_module

from django.urls import path, re_path
from rest_framework.routers import DefaultRouter

from core.api import accounts, views

app_name = "api"

MODULES = [
    import_module(name)
    for name in (
        "core.api.plants",
        "sif_registry.api",
        "verification.api",
        "verification.methods.api",
        "verification.sensitivity.api",
        "verification.advisor.api",
        "simulation.runs.api",
        "simulation.nets.api",
        "lopa.criteria.api",
        "lopa.scenarios.api",
        "lopa.worksheet.api",
        "lopa.determinations.api",
        "verification.trees.api",
        "lopa.event_trees.api",
        "lopa.costs.api",
        "sif_registry.srs.api",
        "sif_registry.revisions.api",
        "sif_registry.lifecycle.api",
        "reports.pdf.api",
        "reports.regulator.api",
        "core.imports.api",
        "core.exchange.api",
        "operations.records.api",
        "operations.operated.api",
        "operations.field.api",
        "operations.maintenance.api",
        "reports.dashboard.api",
        "reports.engine_changes.api",
        "simulation.sizing.api",
        "simulation.sequences.api",
        "verification.timing.api",
        "core.jobs.api",
        "core.api.search",
        "core.api.accounts",
    )
]

router = DefaultRouter()
router.include_format_suffixes = False
for module in MODULES:
    for prefix, viewset in getattr(module, "routes", []):
        router.register(prefix, viewset, basename=prefix)

urlpatterns = [
    *(pattern for module in MODULES for pattern in getattr(module, "urlpatterns", [])),
    *router.urls,
    path("calculate/", views.CalculateView.as_view(), name="calculate"),
    path("document-schemas/<slug:kind>/", views.DocumentSchemaView.as_view(), name="document-schema"),
    path("me/", accounts.MeView.as_view(), name="me"),
    path("schema/", views.SchemaView.as_view(), name="schema"),
    path("docs/", views.DocsView.as_view(), name="docs"),
    re_path(r"", views.UnknownAddressView.as_view(), name="unknown"),
]
