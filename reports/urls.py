from django.urls import include, path

urlpatterns = [
    path("", include(f"reports.{part}.urls")) for part in ("pdf", "regulator", "dashboard", "engine_changes")
]
