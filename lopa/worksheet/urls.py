from django.urls import include, path

from lopa.worksheet import endpoints, pages
from lopa.worksheet.editing import WorksheetView
from lopa.worksheet.new_sif import NewSifView

routes = [
    path("scenarios/new/", WorksheetView.as_view(), name="scenario-new"),
    path("scenarios/<int:pk>/edit/", WorksheetView.as_view(), name="scenario-edit"),
    path("scenarios/<int:pk>/new-sif/", NewSifView.as_view(), name="scenario-new-sif"),
    path("scenarios/<int:pk>/document.json", pages.DocumentView.as_view(), name="scenario-download"),
    path("scenarios/worksheet/preview/", endpoints.PreviewView.as_view(), name="worksheet-preview"),
    path("scenarios/worksheet/save/", endpoints.SaveView.as_view(), name="worksheet-save"),
    path("scenarios/worksheet/layer/", endpoints.AddLayerView.as_view(), name="worksheet-layer"),
    path("hazards/<int:pk>/lopa/", pages.HazardScenariosView.as_view(), name="hazard-lopa"),
]
urlpatterns = [path("plants/<str:plant>/", include(routes))]
