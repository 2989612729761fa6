from django.urls import path

from simulation.sequences.pages import DocumentView, RunView

ONE = "plants/<str:plant>/hydraulic-sequences/<int:pk>/"

urlpatterns = [
    path(f"{ONE}run/", RunView.as_view(), name="sequence-run"),
    path(f"{ONE}document.json", DocumentView.as_view(), name="sequence-document"),
]
