from django.urls import path

from lopa.determinations.pages import DocumentView, ExampleTablesView

BASE = "plants/<str:plant>/determinations"

urlpatterns = [
    path(f"{BASE}/tables/examples/", ExampleTablesView.as_view(), name="calibration-examples"),
    path(f"{BASE}/<int:pk>/document/", DocumentView.as_view(), name="determination-document"),
]
