from django.urls import path

from sif_registry.srs.pages import MatrixView, SrsEditView, SrsHistoryView, SrsView, TrailLinkView

BASE = "plants/<str:plant>/sifs/<int:pk>/srs"

urlpatterns = [
    path(f"{BASE}/", SrsView.as_view(), name="sif-srs"),
    path(f"{BASE}/edit/", SrsEditView.as_view(), name="sif-srs-edit"),
    path(f"{BASE}/history/", SrsHistoryView.as_view(), name="sif-srs-history"),
    path("plants/<str:plant>/srs/<int:pk>/history/", TrailLinkView.as_view(), name="srs-history"),
    path("plants/<str:plant>/units/<int:pk>/cause-and-effect/", MatrixView.as_view(), name="unit-cause-and-effect"),
]
