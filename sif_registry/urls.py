from django.urls import include, path

urlpatterns = [path("", include(f"sif_registry.{part}.urls")) for part in ("srs", "revisions", "lifecycle")]
