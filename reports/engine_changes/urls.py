from django.urls import path

from reports.engine_changes.views import EngineChangesView, PlantEngineChangesView

urlpatterns = [
    path("engine-changes/", EngineChangesView.as_view(), name="engine-changes"),
    path("plants/<str:plant>/engine-changes/", PlantEngineChangesView.as_view(), name="plant-engine-changes"),
]
