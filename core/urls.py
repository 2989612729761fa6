from django.urls import path

from core.views import plants, trail
from core.views.health import health
from core.views.search import SearchView

urlpatterns = [
    path("", plants.HomeView.as_view(), name="home"),
    path("health/", health, name="health"),
    path("search/", SearchView.as_view(), name="search"),
    path("new-plant/", plants.NewPlantView.as_view(), name="plant-new"),
    path("trail/", trail.InstallationTrailView.as_view(), name="installation-trail"),
    path("plants/<str:plant>/settings/", plants.SettingsView.as_view(), name="plant-settings"),
    path("plants/<str:plant>/settings/history/", plants.PlantHistoryView.as_view(), name="plant-history"),
    path("plants/<str:plant>/settings/archive/", plants.PlantArchiveView.as_view(), name="plant-archive"),
    path("plants/<str:plant>/trail/", trail.TrailView.as_view(), name="trail"),
]
