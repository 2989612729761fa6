from django.urls import path

from simulation.sizing.pages import DocumentView

urlpatterns = [
    path("plants/<str:plant>/sizings/<int:pk>/document.json", DocumentView.as_view(), name="sizing-document"),
]
