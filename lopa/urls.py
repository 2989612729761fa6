from django.urls import include, path

urlpatterns = [
    path("", include(f"lopa.{part}.urls"))
    for part in ("criteria", "worksheet", "determinations", "event_trees", "costs")
]
