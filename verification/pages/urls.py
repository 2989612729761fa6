from django.urls import path

from verification.pages.overview import OverviewView
from verification.pages.results import DownloadView, ResultsTab, ResultView, WorkingView

RESULT = "plants/<str:plant>/results/<int:pk>/"

urlpatterns = [
    path("plants/<str:plant>/", OverviewView.as_view(), name="plant"),
    path("plants/<str:plant>/sifs/<int:pk>/results/", ResultsTab.as_view(), name="sif-results"),
    path(RESULT, ResultView.as_view(), name="result"),
    path(f"{RESULT}working/", WorkingView.as_view(), name="result-working"),
    path(f"{RESULT}document/", DownloadView.as_view(content="document"), name="result-document"),
    path(f"{RESULT}output/", DownloadView.as_view(content="output"), name="result-output"),
]
